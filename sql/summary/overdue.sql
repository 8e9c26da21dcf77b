-- The day's grace keeps a few slots that spill past a month's end from counting as the next month.
SELECT airport, strftime(expected, '%Y-%m')
FROM (SELECT airport, date_trunc('month', last_slot - INTERVAL 1 DAY) + INTERVAL 1 MONTH AS expected FROM airports)
WHERE $days > 0 AND expected + INTERVAL 1 MONTH + to_days($days::INTEGER) < $today
ORDER BY expected DESC, airport;
