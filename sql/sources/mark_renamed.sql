UPDATE working.file_months SET digest = md5(digest || $new)
WHERE file IN (SELECT file FROM source_airports WHERE airport = $old);
