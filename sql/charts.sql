-- The data of each chart: first an airport's curves, then a scenario's plan.

-- name: find
SELECT airport, group_id, curve_id
FROM curves
WHERE curve_id = $id OR (group_id IN ($id, $id || '.ALL.ALL') AND (is_planning OR method = 'spacing'))
ORDER BY NOT is_planning, window_minutes;

-- name: curves
SELECT
    curve_id, group_id, c.airport, configuration, weather, window_minutes, method, percentile, is_planning,
    observations, caveat, verdict, arrivals, departures,
    concat_ws(
        ' ', method, format('{:g}%', percentile),
        CASE WHEN percentile IS NULL THEN 'at ' || threshold WHEN is_planning THEN '(planning)' END
    ) AS curve
FROM curves c JOIN curve_vertices USING (curve_id, group_id) LEFT JOIN curve_diagnostics USING (curve_id)
WHERE c.airport = $airport AND group_id = coalesce($group_id, group_id)
ORDER BY configuration <> 'ALL', configuration, list_position(['ALL', 'VFR', 'VMC', 'MVFR', 'IMC', 'IFR', 'LIFR'], weather),
    window_minutes, percentile DESC NULLS LAST, curve_id, position;

-- name: observations
SELECT group_id, window_minutes, arrivals, departures, frequency AS observations
FROM observations
WHERE airport = $airport AND group_id = coalesce($group_id, group_id);

-- name: bands
-- Out along the outer edge and back along the inner one.
SELECT group_id, window_minutes, curve_id, arrival_share, CASE edge WHEN 1 THEN high_total ELSE low_total END AS total
FROM curve_bands JOIN curves USING (curve_id, airport), (VALUES (1), (-1)) edges (edge)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id)
ORDER BY curve_id, edge DESC, edge * arrival_share;

-- name: rates
-- A rate of one direction is drawn on its axis.
SELECT group_id, window_minutes, name, coalesce(arrivals, 0) AS arrivals, coalesce(departures, 0) AS departures,
    r.percentile
FROM rate_comparisons r JOIN curves USING (curve_id, airport, window_minutes)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id) AND total IS NULL;

-- name: months
SELECT group_id, window_minutes, local_month AS month, round(size, 1) AS size, m.observations,
    CASE WHEN departs THEN 'departs' ELSE 'usual' END AS kind
FROM monthly_curves m JOIN curves USING (curve_id, airport)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id)
ORDER BY month;

-- name: month_vertices
SELECT group_id, window_minutes, local_month AS name, arrivals, departures
FROM monthly_curve_vertices JOIN curves USING (curve_id, airport)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id)
QUALIFY dense_rank() OVER (PARTITION BY curve_id ORDER BY local_month DESC) <= 12
ORDER BY name, arrivals;

-- name: kept_up
-- The mean departures beside each number of arrivals, in saturated slots.
SELECT configuration, weather, arrivals, round(weighted_avg(mean_departures, slots), 2) AS departures
FROM departure_rates
WHERE airport = $airport AND saturated
GROUP BY ALL
HAVING sum(slots) >= 5
ORDER BY ALL;

-- name: saturation
-- For the slots with the fewest, middling and most arrivals, of those with a queue.
WITH rates AS (FROM departure_rates WHERE airport = $airport AND (configuration, weather) = ('ALL', 'ALL')), thirds AS (
    SELECT arrivals, floor(3 * (sum(slots) OVER (ORDER BY arrivals) - slots / 2) / sum(slots) OVER ()) AS third
    FROM (SELECT arrivals, sum(slots * (queue > 0)::INT) + 0.001 AS slots FROM rates GROUP BY arrivals)
), named AS (
    SELECT *, concat(min(arrivals) OVER own, ' to ', max(arrivals) OVER own) AS name FROM thirds WINDOW own AS (PARTITION BY third)
)
SELECT third, name AS arrivals, queue, round(weighted_avg(mean_departures, slots), 2) AS departures, sum(slots)::INT AS slots
FROM rates JOIN named USING (arrivals)
GROUP BY third, name, queue
HAVING sum(slots) >= 10
ORDER BY third, queue;

-- name: airfields
-- Each airfield's hourly curve, after those of the real group that it starts from or is compared with.
WITH drawn AS (
    SELECT curve_id, 'what if' AS kind, 'what if: ' || airfield AS name
    FROM airfields JOIN curves ON curves.airport = airfield_id AND method = 'airfield'
    WHERE airfield_id IN $ids AND window_minutes = 60
    UNION
    SELECT curve_id, 'measured',
        concat_ws(
            ', ', CASE WHEN is_planning THEN 'planning' ELSE method END, c.airport, nullif(configuration, 'ALL'),
            nullif(weather, 'ALL')
        )
    FROM airfields JOIN curves c USING (group_id)
    WHERE airfield_id IN $ids AND window_minutes = 60 AND (is_planning OR method IN ('spacing', 'corrected'))
)
SELECT kind, name, arrivals, departures FROM drawn JOIN curve_vertices USING (curve_id) ORDER BY kind, name, position;

-- name: plan
WITH best AS (FROM allocations WHERE scenario = $scenario), plans AS (
    SELECT 'plan' AS plan, slot, arrivals, departures, arrival_queue, departure_queue FROM best
    UNION ALL SELECT 'demand', slot, arrival_demand, departure_demand, NULL, NULL FROM best
    UNION ALL SELECT baseline, slot, arrivals, departures, arrival_queue, departure_queue
    FROM baseline_allocations WHERE scenario = $scenario
)
-- The number in front keeps times in order across midnight.
SELECT plan, slot, format('{:04} {}', slot, left(local_time::VARCHAR, 5)) AS time, measure, flights
FROM plans UNPIVOT (
    flights FOR measure IN (
        arrivals AS "Arrivals", departures AS "Departures",
        arrival_queue AS "Arrival queue", departure_queue AS "Departure queue"
    )
)
JOIN (SELECT slot, local_time FROM best) USING (slot)
ORDER BY measure LIKE '%queue', measure, plan = 'plan', plan, slot;

-- name: plan_points
SELECT 'demand' AS kind, slot, arrival_demand AS arrivals, departure_demand AS departures
FROM allocations WHERE scenario = $scenario
UNION ALL
SELECT 'served', slot, arrivals, departures FROM allocations WHERE scenario = $scenario
ORDER BY ALL;

-- name: limits
-- Each distinct 15-minute curve, named by its first use.
WITH stretches AS (
    SELECT first_slot, list({per_arrival: per_arrival, per_departure: per_departure, bound: bound} ORDER BY per_arrival, bound) AS limits
    FROM allocation_constraints
    WHERE scenario = $scenario AND window_minutes = 15 AND part IS NULL
    GROUP BY first_slot
)
SELECT coalesce(split_part(curve_id, '.15min', 1), 'from slot ' || slot) AS name, unnest(limits, recursive := true)
FROM (SELECT min(first_slot) AS slot, limits FROM stretches GROUP BY limits)
JOIN (SELECT slot, curve_id FROM allocations WHERE scenario = $scenario) USING (slot)
ORDER BY slot;

-- name: alternatives
SELECT 'alternative' AS kind, alternative, total_arrival_queue, total_departure_queue, cost
FROM alternatives WHERE scenario = $scenario
UNION ALL
SELECT 'the plan', NULL, sum(arrival_queue)::BIGINT, sum(departure_queue)::BIGINT, any_value(cost)
FROM allocations JOIN allocation_summaries USING (scenario) WHERE scenario = $scenario
ORDER BY ALL;

-- name: parts
SELECT kind, part, slot, measure, flights
FROM (FROM allocation_parts WHERE scenario = $scenario) UNPIVOT (
    flights FOR measure IN (
        arrivals AS "Arrivals", departures AS "Departures", arrival_queue AS "Arrival queue",
        departure_queue AS "Departure queue", released AS "Arrivals released", air_queue AS "Waiting in the air"
    )
)
QUALIFY kind = 'configuration' OR max(flights) OVER (PARTITION BY kind, part, measure LIKE 'Departure%') > 0
ORDER BY kind, part, slot;
