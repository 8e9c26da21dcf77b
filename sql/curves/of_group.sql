SELECT window_minutes, list([arrivals, departures] ORDER BY position), any_value(caveat)
FROM curves JOIN curve_vertices USING (curve_id, group_id)
WHERE group_id = $group_id AND method = $method AND percentile = $percentile
GROUP BY window_minutes
ORDER BY window_minutes;
