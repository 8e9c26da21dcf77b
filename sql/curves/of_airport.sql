SELECT configuration, weather, method, percentile
FROM curves
WHERE airport = $airport AND window_minutes = 15 AND percentile IS NOT NULL
ORDER BY ALL;
