-- A file's caveat is left out where other files have replaced all of its traffic.
WITH counted AS (
    SELECT file, airport, bool_or(line IS NULL) AS from_movements FROM counts WHERE airport IN $airports GROUP BY ALL
), unbeaten_lists AS (
    SELECT file, airport
    FROM (
        SELECT file, airport, 1 AS n FROM working.movement_rows
        UNION ALL SELECT file, airport, -1 FROM uncounted_movements WHERE reason <> 'one direction only'
    )
    WHERE airport IN $airports
    GROUP BY ALL
    HAVING sum(n) > 0
), in_use AS (
    SELECT file, airport FROM counted
    UNION SELECT file, airport FROM unbeaten_lists
    WHERE airport IN (SELECT airport FROM counted WHERE from_movements) OR airport NOT IN (SELECT airport FROM counted)
)
SELECT findings.*
FROM working.file_findings findings LEFT JOIN in_use USING (file, airport)
WHERE airport IN $airports AND (effect <> 'caveat' OR in_use.file IS NOT NULL)
ORDER BY ALL;
