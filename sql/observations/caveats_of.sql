SELECT message, first_day, last_day FROM data_warnings WHERE effect = 'caveat' AND airport = $airport ORDER BY ALL;
