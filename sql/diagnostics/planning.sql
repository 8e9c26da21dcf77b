SELECT curve_id, configuration, weather, window_minutes, coverage, list([arrivals, departures] ORDER BY position)
FROM curves JOIN curve_vertices USING (curve_id, group_id)
WHERE airport = $airport AND is_planning
GROUP BY ALL
ORDER BY ALL;
