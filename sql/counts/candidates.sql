-- Counts made from movements have no line.
SELECT *, file IN (SELECT file FROM source_files WHERE status = 'missing') AS file_is_gone
FROM (
    SELECT * FROM working.count_rows WHERE slot_start >= $start AND slot_start < $end
    UNION ALL BY NAME
    SELECT *, 15::BIGINT AS slot_minutes, 'UNKNOWN' AS weather
    FROM working.movement_counts WHERE slot_start >= $start AND slot_start < $end
);
