-- What runway spacing is measured from.
-- A check lists the rows of the parts $keys that break its rule.

-- name: movements
-- Each once, and only at true runway times. A list of one direction makes no counts, but it does show intervals.
SELECT time, runway, direction = 'departure' AS departs, coalesce(wake, 'UNKNOWN') AS wake
FROM working.movement_rows m
ANTI JOIN (FROM uncounted_movements WHERE airport = $airport AND reason <> 'one direction only') u
    ON (m.file, m.line, m.direction, m.time) = (u.file, u.line, u.direction, u.time) AND m.part IS NOT DISTINCT FROM u.part
WHERE airport = $airport AND runway IS NOT NULL AND m.reason IS NULL AND NOT to_the_hour
    AND file NOT IN (SELECT file FROM working.file_findings WHERE finding = 'not runway times' AND file IS NOT NULL);

-- name: conditions
-- Each holds from its time until the next. They are UNKNOWN before the first slot, and in any gap between slots.
WITH slots AS (
    SELECT slot_start AS time, make_timestamptz(epoch_us(slot_start) + 60_000_000 * slot_minutes) AS ending, configuration, weather
    FROM counts
    WHERE airport = $airport
)
SELECT time, configuration, weather FROM slots
UNION ALL SELECT time, 'UNKNOWN', 'UNKNOWN' FROM (SELECT ending AS time FROM slots EXCEPT SELECT time FROM slots)
UNION ALL SELECT TIMESTAMPTZ '0001-01-01 00:00:00+00', 'UNKNOWN', 'UNKNOWN'
ORDER BY time;

-- name: waiting_pairs_were_seen
SELECT airport, runway, weather, leader, follower, leader_wake, follower_wake, interval_seconds, waiting_pairs, pairs
FROM runway_spacings
WHERE airport IN $keys AND (waiting_pairs > pairs OR (interval_seconds IS NOT NULL) <> (waiting_pairs >= 10));
