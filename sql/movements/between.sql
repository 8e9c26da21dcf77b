SELECT * REPLACE (coalesce(code_share, false) AS code_share),
    file IN (SELECT file FROM source_files WHERE status = 'missing') AS file_is_gone,
    file IN (SELECT file FROM working.file_findings WHERE finding = 'not runway times') AS other_times
FROM working.movement_rows
WHERE (time >= $start AND time < $end) OR (time IS NULL AND month = $month);
