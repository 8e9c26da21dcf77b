SELECT airport, list((message, first_day, last_day) ORDER BY message, first_day, last_day)
FROM data_warnings
WHERE effect = 'caveat'
GROUP BY airport;
