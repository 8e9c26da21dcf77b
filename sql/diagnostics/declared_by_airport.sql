SELECT airport, list(r::VARCHAR ORDER BY r) FROM working.rate_rows r GROUP BY airport;
