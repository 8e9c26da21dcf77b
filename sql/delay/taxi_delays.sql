-- What delay is measured from, and how its fits are read back.
-- A check lists the rows of the parts $keys that break its rule.

-- name: flights
-- Each once. Only a true runway time can be measured from.
SELECT
    direction, time, runway, stand, entry_point, entry_bearing, seconds_late, coalesce(timezone, 'UTC') AS timezone,
    scheduled, off_block, in_block, entry_time,
    NOT to_the_hour AND file NOT IN (
        SELECT file FROM working.file_findings WHERE finding = 'not runway times' AND file IS NOT NULL
    ) AS has_runway_time
FROM working.movement_rows m
ANTI JOIN (FROM uncounted_movements WHERE airport = $airport AND reason <> 'one direction only') u
    ON (m.file, m.line, m.direction, m.time) = (u.file, u.line, u.direction, u.time) AND m.part IS NOT DISTINCT FROM u.part
WHERE airport = $airport AND m.reason IS NULL;

-- name: conditions
-- A configuration that is inferred from the runways used follows the traffic, so it does not count here or below.
SELECT
    slot_start, arrivals, departures, weather,
    CASE WHEN configuration_source = 'inferred' THEN 'UNKNOWN' ELSE configuration END AS configuration
FROM counts
WHERE airport = $airport AND slot_minutes = 15;

-- name: fits
SELECT direction, curve, configuration, weather, kept_share, flights_an_hour, other_minutes
FROM (
    SELECT 'departure' AS direction, * RENAME (departures_an_hour AS flights_an_hour) FROM delay_models
    UNION ALL BY NAME SELECT 'arrival' AS direction, * RENAME (arrivals_an_hour AS flights_an_hour) FROM terminal_models
)
WHERE airport = $airport AND local_month IS NOT DISTINCT FROM $month
ORDER BY ALL;

-- name: months_with_fits
SELECT local_month FROM delay_models WHERE airport = $airport
UNION SELECT local_month FROM terminal_models WHERE airport = $airport;

-- name: caveats
SELECT caveat FROM taxi_delays WHERE airport = $airport
UNION SELECT caveat FROM terminal_delays WHERE airport = $airport
ORDER BY caveat DESC;

-- name: predicted_from_earlier_months
SELECT airport, local_hour, predicted_minutes
FROM taxi_delays
WHERE airport IN $keys
QUALIFY predicted_minutes IS NOT NULL AND date_trunc('month', local_hour) <= min(local_hour) OVER (PARTITION BY airport);
