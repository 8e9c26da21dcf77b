SELECT file, status, layout, rows_read AS "rows read", rows_rejected AS rejected, rows_duplicate AS duplicates
FROM source_files
ORDER BY status = 'loaded', file;
