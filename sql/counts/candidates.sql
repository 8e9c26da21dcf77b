SELECT *, file IN (SELECT file FROM source_files WHERE status = 'missing') AS missing
FROM working.count_rows
WHERE month = $month;
