-- What indicators are made from.

-- name: with_timed_flights
SELECT DISTINCT airport FROM working.movement_rows
WHERE seconds_late IS NOT NULL OR off_block < time OR entry_time < time OR in_block > time;

-- name: total_an_hour
-- The highest that is declared for the airport as a whole, or else its capacity to quote. A percentile is no declaration.
SELECT total_an_hour, basis
FROM (
    SELECT max(total * 60 / window_minutes) AS total_an_hour, 'declared' AS basis
    FROM working.rate_rows
    WHERE (airport, configuration, weather) = ($airport, 'ALL', 'ALL') AND name NOT LIKE '%percentile%' AND total > 0
    GROUP BY window_minutes ORDER BY window_minutes DESC LIMIT 1
)
UNION ALL
SELECT total_an_hour, basis FROM capacities WHERE (airport, configuration, weather) = ($airport, 'ALL', 'ALL')
ORDER BY basis <> 'declared'
LIMIT 1;

-- name: counted_hours
-- The hour that occurs twice is two hours.
SELECT date_trunc('hour', local_start) AS starts, sum(arrivals + departures)::BIGINT AS movements, sum(slot_minutes)::BIGINT AS known_minutes
FROM counts
WHERE airport = $airport
GROUP BY starts, epoch(slot_start) - epoch(local_start);

-- name: measured_hours
SELECT indicator, local_hour AS starts, flights, measured, by_place, coalesce(measured * value, 0) AS total
FROM hourly_indicators
WHERE airport = $airport
ORDER BY local_hour;
