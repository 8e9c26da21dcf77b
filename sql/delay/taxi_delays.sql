-- What delay is measured from, and how its fits are read back.
-- A check lists the rows of the parts $keys that break its rule.

-- name: departures
-- Each once, and only at true runway times.
SELECT time, off_block, stand, runway, coalesce(timezone, 'UTC') AS timezone
FROM working.movement_rows m
ANTI JOIN (FROM uncounted_movements WHERE airport = $airport AND reason <> 'one direction only') u
    ON (m.file, m.line, m.direction, m.time) = (u.file, u.line, u.direction, u.time) AND m.part IS NOT DISTINCT FROM u.part
WHERE airport = $airport AND direction = 'departure' AND m.reason IS NULL AND NOT to_the_hour
    AND file NOT IN (SELECT file FROM working.file_findings WHERE finding = 'not runway times' AND file IS NOT NULL);

-- name: conditions
-- A configuration that is inferred from the runways used follows the traffic, so it does not count here or below.
SELECT slot_start, arrivals, weather, CASE WHEN configuration_source = 'inferred' THEN 'UNKNOWN' ELSE configuration END AS configuration
FROM counts
WHERE airport = $airport AND slot_minutes = 15;

-- name: fits
SELECT curve, configuration, weather, kept_share, departures_an_hour, other_minutes
FROM delay_models
WHERE airport = $airport AND local_month IS NOT DISTINCT FROM $month
ORDER BY ALL;

-- name: predicted_from_earlier_months
SELECT airport, local_hour, predicted_minutes
FROM taxi_delays
WHERE airport IN $keys
QUALIFY predicted_minutes IS NOT NULL AND date_trunc('month', local_hour) <= min(local_hour) OVER (PARTITION BY airport);
