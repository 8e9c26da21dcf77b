SELECT
    name, configuration, weather, window_minutes AS minutes, arrivals, departures, total, position,
    round(percent_of_curve) AS "% of curve", percentile
FROM rate_comparisons
WHERE airport = $airport
ORDER BY ALL;
