-- A file's other months are checked when they are built; here they count as the rows it had in them.
WITH accounted AS (
    SELECT file, count(*) AS n FROM counts WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, count(*) FROM duplicate_rows WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, count(*) FROM rejected_rows WHERE NOT file_refused GROUP BY file
    UNION ALL SELECT file, row_count FROM working.file_months WHERE month NOT IN $keys
)
SELECT file, rows_read, coalesce(sum(n), 0)::BIGINT AS rows_accounted_for
FROM source_files FULL JOIN accounted USING (file)
GROUP BY file, rows_read
HAVING rows_read IS DISTINCT FROM rows_accounted_for;
