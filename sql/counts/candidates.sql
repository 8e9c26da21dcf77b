-- Counts made from movements have no line.
SELECT *, file IN (SELECT file FROM source_files WHERE status = 'missing') AS missing
FROM (
    SELECT * FROM working.count_rows WHERE month = $month
    UNION ALL BY NAME
    SELECT *, 15::BIGINT AS slot_minutes, 'UNKNOWN' AS weather FROM working.movement_counts WHERE month = $month
);
