SELECT * FROM working.rate_rows WHERE airport = $airport ORDER BY ALL;
