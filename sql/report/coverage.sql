SELECT airport, strftime(month, '%Y-%m') AS month, least(round(100 * minutes / (1440 * day(last_day(month)))), 100) AS percent
FROM (SELECT airport, date_trunc('month', local_start) AS month, sum(slot_minutes) AS minutes FROM counts GROUP BY ALL)
ORDER BY ALL;
