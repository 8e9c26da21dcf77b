SELECT
    configuration, weather, round(percent_of_time, 1) AS "% of time", round(COLUMNS('p9.*'), 1) AS '\0'
FROM peak_rates
WHERE airport = $airport AND hours > 0
ORDER BY percent_of_time DESC, group_id;
