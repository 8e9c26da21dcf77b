-- Each file that is still there and good is read again, and replaces these.
INSERT INTO source_files BY NAME
SELECT
    file, 'loaded' AS status, layout, sha256, 'only its published counts survived damage to the working database' AS warning,
    n AS rows_read, n AS rows_stored, 0 AS rows_rejected, 0 AS rows_duplicate
FROM (
    SELECT file, layout, sha256, coalesce(sum(row_count), 0) AS n
    FROM old.source_files LEFT JOIN working.file_months USING (file)
    WHERE sha256 IS NOT NULL
    GROUP BY ALL
);
