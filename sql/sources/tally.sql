-- Overlap is settled month by month, so a file's totals are known only once every month is built.
UPDATE source_files
SET rows_duplicate = tally.duplicates, rows_stored = rows_read - rows_rejected - tally.duplicates
FROM (
    SELECT file, count(line) AS duplicates
    FROM source_files LEFT JOIN (
        SELECT file, line FROM duplicate_rows
        UNION ALL SELECT DISTINCT file, line FROM uncounted_movements WHERE reason IN ('duplicate', 'code share', 'revised')
    ) USING (file)
    GROUP BY file
) tally
WHERE source_files.file = tally.file;
