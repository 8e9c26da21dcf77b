SELECT month, list((file, digest, status = 'missing') ORDER BY file, digest)
FROM working.file_months JOIN source_files USING (file)
WHERE kind = $kind
GROUP BY month;
