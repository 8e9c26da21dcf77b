-- Every day of those months between the airport's first and last, so that one with no counts is reported too.
SELECT strftime(day, '%Y-%m-%d')
FROM (SELECT unnest(generate_series(first_slot::DATE, last_slot::DATE, INTERVAL 1 DAY)) AS day FROM airports WHERE airport = $airport)
WHERE strftime(day, '%Y-%m') BETWEEN $first AND $last
ORDER BY ALL;
