-- The input files: what is known of each.

-- name: states
-- A file with times in the future is read again once they may have come.
SELECT file, signature, recipe
FROM working.file_states
WHERE file NOT IN (SELECT file FROM working.file_findings WHERE finding = 'in the future' AND first_day <= current_date + 1);

-- name: tally
-- Overlap is settled month by month, so a file's totals are known only once every month is built. No step reads
-- them, so they are left out of the row's digest.
UPDATE source_files
SET rows_duplicate = tally.duplicates, rows_stored = rows_stored + rows_duplicate - tally.duplicates
FROM (
    SELECT file, count(line) AS duplicates
    FROM source_files LEFT JOIN (
        SELECT file, line FROM duplicate_rows
        UNION ALL SELECT DISTINCT ON (file, part, line) file, line
        FROM uncounted_movements WHERE reason IN ('duplicate', 'code share', 'revised')
    ) USING (file)
    GROUP BY file
) tally
WHERE source_files.file = tally.file;
