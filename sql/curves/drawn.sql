-- The percentile curves of a group's planning method, at its shortest window.
SELECT airport, configuration, weather, window_minutes, method, percentile, is_planning, position, arrivals, departures
FROM curves JOIN curve_vertices USING (curve_id, group_id)
WHERE group_id = $group_id AND percentile IS NOT NULL
QUALIFY window_minutes = min(window_minutes) OVER () AND method = max(method) FILTER (is_planning) OVER ()
ORDER BY percentile DESC, position;
