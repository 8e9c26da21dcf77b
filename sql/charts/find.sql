SELECT airport, group_id, curve_id
FROM curves
WHERE curve_id = $id OR (group_id IN ($id, $id || '.ALL.ALL') AND is_planning)
ORDER BY window_minutes;
