-- Stored curves, and the caveats on them.

-- name: caveats_of
SELECT message, first_day, last_day FROM data_warnings WHERE effect = 'caveat' AND airport = $airport ORDER BY ALL;

-- name: of_group
-- The asked curves, the corrected ones and those from spacing, each with the verdict on its window's planning curve.
SELECT
    c.window_minutes, c.curve_id, c.method, c.caveat, d.verdict, d.reason, x.author, x.reason, x.derived,
    list([arrivals, departures] ORDER BY position)
FROM curves c
JOIN curve_vertices v ON v.curve_id = c.curve_id AND v.group_id = $group_id
LEFT JOIN corrections x ON x.curve_id = c.curve_id
LEFT JOIN curves p ON p.group_id = $group_id AND p.window_minutes = c.window_minutes AND p.is_planning
LEFT JOIN curve_diagnostics d ON d.curve_id = p.curve_id
WHERE c.group_id = $group_id
    AND (c.method IN ('corrected', 'spacing') OR c.method = $method AND c.percentile IS NOT DISTINCT FROM $percentile)
GROUP BY ALL
ORDER BY ALL;

-- name: of_airport
SELECT configuration, weather, method, percentile
FROM curves
WHERE airport = $airport AND window_minutes = 15 AND (percentile IS NOT NULL OR method = 'spacing')
ORDER BY ALL;

-- name: airports
SELECT DISTINCT airport FROM curves WHERE window_minutes = 15 AND method <> 'airfield' ORDER BY airport;

-- name: planning
SELECT curve_id, configuration, weather, window_minutes, coverage, list([arrivals, departures] ORDER BY position)
FROM curves JOIN curve_vertices USING (curve_id, group_id)
WHERE airport = $airport AND is_planning
GROUP BY ALL
ORDER BY ALL;

-- name: departure_capacity
-- The inner names are unusual so that they cannot capture a caller's columns of the same name.
CREATE OR REPLACE MACRO departure_capacity(curve_id, arrivals) AS (
    SELECT CASE
        WHEN bool_and(arrivals >= 0 AND (_d > 0 OR _a * arrivals <= _bound))
        THEN min((_bound - _a * arrivals) / _d) FILTER (WHERE _d > 0)
    END
    FROM (
        SELECT _c.curve_id AS _id, _c.per_arrival AS _a, _c.per_departure AS _d, _c.bound AS _bound
        FROM curve_constraints _c
    )
    WHERE _id = curve_id
);

-- name: overview
-- For each group, its planning curve at its shortest window, with any correction of it and the observations behind it.
WITH outlines AS (
    SELECT group_id, window_minutes, is_planning, list([arrivals, departures] ORDER BY position) AS vertices
    FROM curves JOIN curve_vertices USING (curve_id, group_id)
    WHERE group_id IN $keys AND (is_planning OR method = 'corrected')
    GROUP BY ALL
), shown AS (
    SELECT group_id, window_minutes,
        any_value(vertices) FILTER (is_planning) AS planning, any_value(vertices) FILTER (NOT is_planning) AS corrected
    FROM outlines
    GROUP BY group_id, window_minutes
    QUALIFY window_minutes = min(window_minutes) OVER (PARTITION BY group_id)
), histograms AS (
    SELECT group_id, list(arrivals) AS arrivals, list(departures) AS departures, list(frequency) AS frequency
    FROM observations SEMI JOIN shown USING (group_id, window_minutes)
    WHERE $with_observations
    GROUP BY group_id
)
SELECT * FROM shown LEFT JOIN histograms USING (group_id);
