SELECT airport, list((month, digest) ORDER BY month) FROM working.airport_months GROUP BY airport;
