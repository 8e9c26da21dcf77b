-- A local day is whole if, at each end, its slots reach midnight or those of the next day are only a night away.
WITH days AS (
    SELECT airport, local_start::DATE AS day, sum(arrivals)::BIGINT AS arrivals, sum(departures)::BIGINT AS departures,
        min(local_start) AS starts, max(local_start + to_minutes(slot_minutes)) AS ends
    FROM counts
    WHERE airport IN $airports
    GROUP BY ALL
)
SELECT airport, day, arrivals, departures
FROM days
WINDOW in_order AS (PARTITION BY airport ORDER BY day)
QUALIFY (starts = day OR starts - lag(ends) OVER in_order <= INTERVAL 10 HOUR)
    AND (ends >= day + 1 OR lead(starts) OVER in_order - ends <= INTERVAL 10 HOUR)
ORDER BY airport, day;
