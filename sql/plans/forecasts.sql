-- What a plan of the future is made from. A null $as_of is no limit.

-- name: covering
-- The latest first. Of two that were issued at once, the one further down the files is taken for the correction.
SELECT source, issued, valid_from, valid_to, weather, worst_weather, wind_degrees, wind_kt, file || ' ' || line AS place
FROM forecasts
WHERE airport = $airport AND valid_to > $start AND valid_from < $end AND issued <= coalesce($as_of, issued)
ORDER BY issued DESC, file DESC, line DESC, valid_from;

-- name: latest
SELECT source, issued, valid_from, valid_to, weather, worst_weather, wind_degrees, wind_kt, file || ' ' || line AS place
FROM forecasts
WHERE airport = $airport AND issued <= coalesce($as_of, issued)
ORDER BY issued DESC, valid_to DESC, file DESC, line DESC
LIMIT 1;

-- name: winds
-- A year of hours, the latest first.
SELECT configuration, local_start::DATE - DATE '1970-01-01' AS day, hour(local_start) AS hour, wind_degrees, wind_kt
FROM winds
WHERE airport = $airport AND slot_start <= $before - INTERVAL 1 HOUR
ORDER BY slot_start DESC
LIMIT 8760;

-- name: recent_days
-- Each slot with its first quarter-hour of the day, and the number that it spans.
WITH slots AS MATERIALIZED (
    SELECT local_start::DATE AS day, local_start, slot_start, slot_minutes, arrivals, departures
    FROM counts
    WHERE airport = $airport AND slot_start >= $since AND slot_start < $before AND isodow(local_start) = $weekday
), whole_days AS (
    SELECT day
    FROM slots
    GROUP BY day
    HAVING sum(slot_minutes) FILTER (hour(local_start) IN $daytime) >= $least_minutes
        AND max(slot_start + (day + INTERVAL 1 DAY - local_start)) <= $before
    ORDER BY day DESC
    LIMIT $weeks
)
SELECT day, hour(local_start) * 4 + minute(local_start) // 15 AS first, slot_minutes // 15 AS quarters, arrivals, departures
FROM slots JOIN whole_days USING (day)
ORDER BY slot_start;
