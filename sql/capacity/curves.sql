-- What curves are made from, and how they are read back.
-- A check lists the rows of the parts $keys that break its rule.

-- name: modelled
-- The curves that come from intervals, and not from counts. An airfield stands as an airport of its own.
SELECT airport, configuration, weather, 'spacing' AS method, runways, vertices_an_hour, notes
FROM spacing_curves
WHERE vertices_an_hour IS NOT NULL
UNION ALL
SELECT airfield_id, 'ALL', 'ALL', 'airfield', runways, vertices_an_hour, notes
FROM airfields
WHERE vertices_an_hour IS NOT NULL
UNION ALL
SELECT airfield_id, 'ALL', unnest(['IMC', 'VMC']), 'airfield', runways, unnest([vertices_an_hour, visual_vertices_an_hour]), notes
FROM airfields
WHERE approaches = 'both'
ORDER BY ALL;

-- name: stored
SELECT
    configuration, weather, caveat, curve_id, window_minutes, method, percentile, threshold, is_planning, observations,
    enveloped, basis, list([arrivals, departures] ORDER BY position) AS vertices
FROM curves JOIN curve_vertices v USING (curve_id)
WHERE airport = $airport AND starts_with(v.group_id, $airport || '.') AND v.group_id = coalesce($group_id, v.group_id)
    AND ($every_level OR is_planning OR method IN ('corrected', 'adjusted', 'spacing', 'airfield'))
GROUP BY ALL
ORDER BY curve_id;

-- name: quoted
SELECT configuration, weather, verdict, caveat FROM capacities WHERE airport = $airport;

-- name: departure_capacity
-- The inner names are unusual so that they cannot capture a caller's columns of the same name.
CREATE OR REPLACE MACRO departure_capacity(curve_id, arrivals) AS (
    SELECT CASE
        WHEN count(*) = 0 AND curve_id IS NOT NULL THEN error('there is no curve "' || curve_id || '"; see the table curves')
        WHEN bool_and(arrivals >= 0 AND (_d > 0 OR _a * arrivals <= _bound))
        THEN min((_bound - _a * arrivals) / _d) FILTER (WHERE _d > 0)
    END
    FROM (
        SELECT _c.curve_id AS _id, _c.per_arrival AS _a, _c.per_departure AS _d, _c.bound AS _bound
        FROM curve_constraints _c
    )
    WHERE _id = curve_id
);

-- name: histograms
-- Behind each group's picture: the observations at its shortest window that has a curve to plan on.
WITH shown AS (
    SELECT group_id, coalesce(min(window_minutes) FILTER (basis IS NOT NULL), 15) AS window_minutes
    FROM curves
    WHERE group_id IN (SELECT unnest($keys))
    GROUP BY group_id
)
SELECT group_id, list(arrivals) AS arrivals, list(departures) AS departures, list(frequency) AS frequencies
FROM observations SEMI JOIN shown USING (group_id, window_minutes)
GROUP BY group_id;

-- name: curves_are_concave
WITH edges AS (
    SELECT *, arrivals - lag(arrivals) OVER along AS run, departures - lag(departures) OVER along AS rise
    FROM curve_vertices
    WHERE group_id IN (SELECT unnest($keys))
    WINDOW along AS (PARTITION BY curve_id ORDER BY position)
)
SELECT curve_id, position, arrivals, departures
FROM edges
WINDOW along AS (PARTITION BY curve_id ORDER BY position)
QUALIFY (run IS NULL AND arrivals <> 0) OR run <= 0 OR rise > 0
    OR lead(rise) OVER along * run >= rise * lead(run) OVER along;

-- name: curves_cover_their_percentile
-- Counted afresh from the published inequalities: at each number of arrivals, the observations up to the ceiling.
-- Curves and their samples are numbered, because the last join is several times slower on text.
WITH checked AS MATERIALIZED (
    SELECT *, row_number() OVER () AS curve, dense_rank() OVER (ORDER BY group_id, window_minutes) AS sample
    FROM curves
    WHERE group_id IN (SELECT unnest($keys)) AND observations > 0
), ceilings AS (
    SELECT curve, sample, arrivals, min((bound - per_arrival * arrivals) // per_departure) AS ceiling
    FROM (SELECT *, unnest(range(max_arrivals + 1)) AS arrivals FROM checked JOIN curve_constraints USING (curve_id))
    WHERE per_departure > 0
    GROUP BY ALL
), counted AS (
    SELECT curve, sum(frequency)::BIGINT AS counted
    FROM observations
    JOIN (SELECT DISTINCT sample, group_id, window_minutes FROM checked) USING (group_id, window_minutes)
    JOIN ceilings USING (sample, arrivals)
    WHERE departures <= ceiling
    GROUP BY curve
)
SELECT curve_id, percentile, observations, enveloped, counted
FROM checked LEFT JOIN counted USING (curve)
WHERE coalesce(counted, 0) <> enveloped OR 100 * counted + 1e-6 < percentile * observations;

-- name: lower_percentiles_lie_inside
WITH neighbours AS (
    SELECT curve_id AS inner_id,
        lead(curve_id) OVER (PARTITION BY group_id, window_minutes, method ORDER BY percentile) AS outer_id
    FROM curves
    WHERE group_id IN (SELECT unnest($keys)) AND percentile IS NOT NULL
)
SELECT DISTINCT inner_id, outer_id, v.arrivals, v.departures
FROM neighbours
JOIN curve_vertices v ON v.curve_id = inner_id
JOIN curve_constraints c ON c.curve_id = outer_id
WHERE c.per_arrival * v.arrivals + c.per_departure * v.departures > c.bound;

-- name: lower_bounds_were_flown
SELECT group_id, total_an_hour, record_an_hour
FROM capacities JOIN curves USING (curve_id, group_id)
WHERE group_id IN (SELECT unnest($keys)) AND is_planning AND total_an_hour > record_an_hour;
