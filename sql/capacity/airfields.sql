-- The measurements that a what-if airfield starts from.

-- name: groups
SELECT configuration, weather, runways, vertices_an_hour, notes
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

-- name: doubts
-- The caveat on a group's data, and the 95th percentile of its hours' movements in percent of the most by spacing.
WITH hours AS (
    SELECT arrivals + departures AS total, sum(frequency) OVER (ORDER BY total) / sum(frequency) OVER () AS share
    FROM observations
    WHERE group_id = $group_id AND window_minutes = 60
)
SELECT caveat, 100 * (SELECT min(total) FROM hours WHERE share >= 0.95) / total_an_hour AS busy_percent
FROM spacing_curves LEFT JOIN airports USING (airport)
WHERE group_id = $group_id;
