-- For each airport, all that its warnings depend on.
WITH files AS (
    SELECT file, airport, NULL AS finding FROM source_airports
    UNION ALL SELECT file, airport, finding || message || effect FROM working.file_findings
)
SELECT airport, md5(list((file, status = 'missing', sha256, digests, finding) ORDER BY file, finding)::VARCHAR)
FROM files
JOIN source_files USING (file)
LEFT JOIN (SELECT file, md5(list(digest ORDER BY digest)::VARCHAR) AS digests FROM working.file_months GROUP BY file) USING (file)
GROUP BY airport;
