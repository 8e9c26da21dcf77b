SELECT *, file IN (SELECT file FROM source_files WHERE status = 'missing') AS missing
FROM working.movement_rows
WHERE time >= $start AND time < $end;
