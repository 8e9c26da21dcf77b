-- `listed` is the file's flights of that direction that were not cancelled, diverted or the like.
WITH listed AS (
    SELECT airport, file, direction, count(*) AS listed
    FROM working.movement_rows
    WHERE airport IN $airports AND (reason IS NULL OR reason = 'no runway time')
    GROUP BY ALL
)
SELECT airport, file, direction, reason, listed,
    count(*) AS flights, min(time)::DATE AS first_day, max(time)::DATE AS last_day
FROM uncounted_movements JOIN listed USING (airport, file, direction)
WHERE reason IN ('one direction only', 'revised', 'no runway time')
GROUP BY ALL
ORDER BY ALL;
