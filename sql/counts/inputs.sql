SELECT month, list((file, digest, status = 'missing') ORDER BY file)
FROM working.file_months JOIN source_files USING (file)
GROUP BY month;
