-- For count files. Their other months are checked when built; here those count as the rows that they had.
WITH accounted AS (
    SELECT file, count(line) AS n FROM counts WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, count(line) FROM duplicate_rows WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, count(line) FROM unknown_slots WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, count(*) FROM rejected_rows WHERE NOT file_refused GROUP BY file
    UNION ALL SELECT file, row_count FROM working.file_months WHERE month NOT IN $keys
)
SELECT file, rows_read, coalesce(sum(n), 0)::BIGINT AS rows_accounted_for
FROM source_files LEFT JOIN accounted USING (file)
WHERE file IN (SELECT file FROM working.file_months GROUP BY file HAVING bool_and(kind = 'counts'))
GROUP BY file, rows_read
HAVING rows_read <> rows_accounted_for;
