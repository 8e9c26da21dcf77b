-- How a declaration is read back.

-- name: stored
SELECT
    struct_pack(airport, basis, punctuality, usual_busiest_hour, most_scheduled_an_hour) AS figures, caveat,
    day, scheduled, list([b.arrivals, b.departures] ORDER BY local_time) AS by_step
FROM declarations JOIN busy_days b USING (airport)
WHERE airport = $airport AND minutes = 60
GROUP BY ALL;

-- name: pooled_lower_bound
FROM capacities WHERE airport = $airport AND configuration = 'ALL' AND weather = 'ALL' AND basis = 'at least';
