-- The rows that a month of counts is made from.

-- name: months
SELECT month FROM working.file_months WHERE kind = 'counts' UNION SELECT month FROM working.movement_counts;

-- name: movements
SELECT * REPLACE (coalesce(code_share, false) AS code_share), concat_ws('/', file, part) AS list,
    file IN (SELECT file FROM source_files WHERE status = 'missing') AS file_is_gone,
    file IN (SELECT file FROM working.file_findings WHERE finding = 'not runway times') AS other_times
FROM working.movement_rows
WHERE (time >= $start AND time < $end) OR (time IS NULL AND month = $month);

-- name: candidates
-- Counts made from movements have no line.
SELECT *, file IN (SELECT file FROM source_files WHERE status = 'missing') AS file_is_gone
FROM (
    SELECT * FROM working.count_rows WHERE slot_start >= $start AND slot_start < $end
    UNION ALL BY NAME
    SELECT *, 15::BIGINT AS slot_minutes, 'UNKNOWN' AS weather
    FROM working.movement_counts WHERE slot_start >= $start AND slot_start < $end
);

-- name: reports
SELECT airport, time, configuration, weather, issued
FROM working.condition_rows JOIN source_files USING (file)
WHERE time >= $start AND time < $end
ORDER BY status <> 'missing', file, line;
