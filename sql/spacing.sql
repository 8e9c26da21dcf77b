-- What runway spacing is measured from, and what is read back of it.

-- name: movements
-- Each once, and only at true runway times. A list of one direction makes no counts, but it does show intervals.
SELECT time, runway, direction = 'departure' AS departs, coalesce(wake, 'UNKNOWN') AS wake
FROM working.movement_rows m
ANTI JOIN (FROM uncounted_movements WHERE airport = $airport AND reason <> 'one direction only') u
    ON (m.file, m.line, m.direction, m.time) = (u.file, u.line, u.direction, u.time) AND m.part IS NOT DISTINCT FROM u.part
WHERE airport = $airport AND runway IS NOT NULL AND m.reason IS NULL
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

-- name: groups
SELECT configuration, weather, runways, vertices_an_hour IS NOT NULL, notes
FROM spacing_curves
WHERE airport = $airport
ORDER BY ALL;

-- name: intervals
SELECT runway, weather, leader, follower, leader_wake, follower_wake, interval_seconds, pairs
FROM runway_spacings
WHERE airport = $airport
ORDER BY ALL;

-- name: conflicts
SELECT weather, runway, direction, other_runway, other_direction, cycle_seconds
FROM runway_conflicts
WHERE airport = $airport;

-- name: modelled
-- The curves that come from intervals, and not from counts. An airfield stands as an airport of its own.
SELECT airport, configuration, weather, 'spacing' AS method, vertices_an_hour, notes
FROM spacing_curves
WHERE vertices_an_hour IS NOT NULL
UNION ALL
SELECT airfield_id, 'ALL', 'ALL', 'airfield', vertices_an_hour, notes
FROM airfields
WHERE vertices_an_hour IS NOT NULL
ORDER BY ALL;

-- name: curves
-- An airport's spacing curves, with their bands where they have one.
SELECT curve_id, configuration, weather, window_minutes, list([arrivals, departures] ORDER BY position), any_value(band)
FROM curves
JOIN curve_vertices USING (curve_id, group_id)
LEFT JOIN (SELECT group_id, list(percent ORDER BY arrival_share) AS band FROM working.spacing_bands GROUP BY group_id)
    USING (group_id)
WHERE airport = $airport AND method = 'spacing'
GROUP BY ALL
ORDER BY curve_id;

-- name: hourly_percent
-- A group's 60-minute planning curve against its spacing curve. There is no row without diagnostics.
SELECT percent_of_spacing
FROM curve_diagnostics JOIN curves USING (curve_id)
WHERE group_id = $group_id AND window_minutes = 60;

-- name: doubts
-- The caveat on a group's data, and the 95th percentile of its hours' movements in percent of the most by spacing.
WITH hours AS (
    SELECT arrivals + departures AS total, sum(frequency) OVER (ORDER BY total) / sum(frequency) OVER () AS share
    FROM observations
    WHERE group_id = $group_id AND window_minutes = 60
)
SELECT caveat, 100 * (SELECT min(total) FROM hours WHERE share >= 0.95) / total_an_hour
FROM spacing_curves LEFT JOIN airports USING (airport)
WHERE group_id = $group_id;
