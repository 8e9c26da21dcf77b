SELECT * FROM source_files ORDER BY file;
