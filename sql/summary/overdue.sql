-- The day's grace keeps a few slots that spill past a month's end from counting as the next month.
-- An airport that is over half a year overdue is an archive.
SELECT airport, strftime(expected, '%Y-%m')
FROM (SELECT airport, date_trunc('month', last_slot - INTERVAL 1 DAY) + INTERVAL 1 MONTH AS expected FROM airports)
WHERE $days > 0 AND date_diff('day', expected + INTERVAL 1 MONTH, $today) - $days BETWEEN 1 AND 180
ORDER BY expected DESC, airport;
