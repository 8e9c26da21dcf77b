-- What punctuality is measured from, and how it is read back.

-- name: flights
-- Each once, and only at true runway times. A departure is ready at off-block plus the airport's unimpeded taxi time.
WITH moved AS (
    FROM working.movement_rows m
    ANTI JOIN (FROM uncounted_movements WHERE reason <> 'one direction only') u
        ON (m.file, m.line, m.direction, m.time) = (u.file, u.line, u.direction, u.time) AND m.part IS NOT DISTINCT FROM u.part
    WHERE m.reason IS NULL AND NOT to_the_hour AND scheduled IS NOT NULL
        AND file NOT IN (SELECT file FROM working.file_findings WHERE finding = 'not runway times' AND file IS NOT NULL)
), unimpeded AS (
    SELECT quantile_disc(epoch(time) - epoch(off_block), $reference_share) AS taxi_seconds FROM moved WHERE off_block < time
)
SELECT
    airport, direction, time, coalesce(timezone, 'UTC') AS timezone,
    (floor(least(epoch(off_block) + taxi_seconds, epoch(time)) / 900) - floor(epoch(scheduled) / 900))::BIGINT AS slots_late
FROM moved, unimpeded;

-- name: tallies
-- Over the latest twelve months that have any; or the latest before $month.
SELECT direction, slots_late, sum(flights)::BIGINT AS flights
FROM (
    FROM punctuality
    WHERE airport = $airport AND local_month < coalesce($month, '9999')
    QUALIFY dense_rank() OVER (ORDER BY local_month DESC) <= 12
)
GROUP BY ALL
ORDER BY ALL;
