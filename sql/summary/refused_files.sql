SELECT message || CASE WHEN sha256 IS NULL THEN '' ELSE '. Its last good version is still in use' END
FROM source_files
WHERE status = 'refused'
ORDER BY file;
