SELECT group_id, window_minutes, local_month AS month, round(size, 1) AS size, m.observations,
    CASE WHEN departs THEN 'departs' ELSE 'usual' END AS kind
FROM monthly_curves m JOIN curves USING (curve_id, airport)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id)
ORDER BY month;
