-- The rows that a month of counts is made from.
-- A check lists the rows of the parts $keys that break its rule.

-- name: months
SELECT month FROM working.file_months WHERE kind = 'counts' UNION SELECT month FROM working.movement_counts;

-- name: candidates
-- Counts made from movements have no line.
SELECT *, file IN (SELECT file FROM source_files WHERE status = 'missing') AS file_is_gone
FROM (
    SELECT * FROM working.count_rows WHERE slot_start >= $start AND slot_start < $end
    UNION ALL BY NAME
    SELECT *, 'UNKNOWN' AS weather
    FROM working.movement_counts WHERE slot_start >= $start AND slot_start < $end
);

-- name: reports
SELECT airport, time, configuration, weather, issued
FROM working.condition_rows JOIN source_files USING (file)
WHERE time >= $start AND time < $end
ORDER BY status <> 'missing', file, line;

-- name: rows_accounted_for
-- For count files. Their other months are checked when built; here those count as the rows that they had.
WITH accounted AS (
    SELECT file, count(line) AS n FROM counts WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, count(line) FROM duplicate_rows WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, count(line) FROM unknown_slots WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, row_count FROM working.file_months WHERE month NOT IN $keys
)
SELECT file, rows_stored + rows_duplicate AS good_rows, coalesce(sum(n), 0)::BIGINT AS rows_accounted_for
FROM source_files LEFT JOIN accounted USING (file)
WHERE file IN (SELECT file FROM working.file_months GROUP BY file HAVING bool_and(kind = 'counts'))
GROUP BY ALL
HAVING good_rows <> rows_accounted_for;
