-- Overlap is settled month by month, so a file's totals are known only once every month is built.
UPDATE source_files
SET rows_duplicate = tally.duplicates, rows_stored = rows_read - rows_rejected - tally.duplicates
FROM (
    SELECT f.file, count(d.line) AS duplicates
    FROM source_files f LEFT JOIN duplicate_rows d USING (file)
    GROUP BY f.file
) tally
WHERE source_files.file = tally.file;
