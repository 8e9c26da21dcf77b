-- A caveat is said once for all its airports. Of other findings, the first few of each kind at each airport are said.
WITH findings AS (
    SELECT *, count(*) OVER alike AS alike, row_number() OVER (alike ORDER BY first_day, file, message) AS place
    FROM data_warnings
    WHERE effect <> 'caveat'
    WINDOW alike AS (PARTITION BY airport, finding)
)
SELECT concat(
    file || ': ', message, '; ', remedy,
    CASE WHEN place = 3 AND alike > 3 THEN format('. data_warnings has {} more of this kind', alike - 3) END
) AS warning
FROM findings
WHERE place <= 3
UNION ALL
SELECT format('{}: {}; {}', string_agg(DISTINCT airport, ', ' ORDER BY airport), message, remedy)
FROM data_warnings
WHERE effect = 'caveat'
GROUP BY message, remedy
ORDER BY warning;
