-- The flights that a month is counted from.
-- A check lists the rows of the parts $keys that break its rule.

-- name: movements
SELECT * REPLACE (coalesce(code_share, false) AS code_share), concat_ws('/', file, part) AS list,
    file IN (SELECT file FROM source_files WHERE status = 'missing') AS file_is_gone,
    file IN (SELECT file FROM working.file_findings WHERE finding = 'not runway times') AS other_times
FROM working.movement_rows
WHERE (time >= $start AND time < $end) OR (time IS NULL AND month = $month);

-- name: movements_accounted_for
-- Where the clock is half an hour off UTC, an hour's count may reach into the next month, and takes its flights with it.
WITH flights AS (
    SELECT month, airport, time, 1 AS n FROM working.movement_rows
    UNION ALL SELECT month, airport, time, -1 FROM uncounted_movements
), last_hours AS (
    FROM working.movement_counts WHERE slot_minutes = 60 AND strftime(slot_start + INTERVAL 59 MINUTE, '%Y-%m') <> month
)
SELECT month, airport, sum(n)::BIGINT AS movements_unaccounted_for
FROM (
    SELECT coalesce(hour.month, flights.month) AS month, flights.airport, n
    FROM flights LEFT JOIN last_hours hour
        ON flights.airport = hour.airport AND time >= slot_start AND time < slot_start + INTERVAL 1 HOUR
    UNION ALL SELECT month, airport, -(arrivals + departures) FROM working.movement_counts
)
WHERE month IN $keys
GROUP BY month, airport
HAVING sum(n) <> 0;
