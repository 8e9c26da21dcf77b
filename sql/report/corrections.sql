SELECT configuration, weather, window_minutes AS minutes, action, author, reason, derived
FROM corrections
WHERE airport = $airport
ORDER BY ALL;
