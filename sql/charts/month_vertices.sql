SELECT group_id, window_minutes, local_month AS name, arrivals, departures
FROM monthly_curve_vertices JOIN curves USING (curve_id, airport)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id)
QUALIFY dense_rank() OVER (PARTITION BY curve_id ORDER BY local_month DESC) <= 12
ORDER BY name, arrivals;
