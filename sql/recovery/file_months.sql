INSERT INTO working.file_months BY NAME
SELECT file, month, 'counts' AS kind, count(*) AS row_count, 'restored' AS digest FROM working.count_rows GROUP BY ALL;
