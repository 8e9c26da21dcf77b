-- The data of each chart: first an airport's curves, delay and traffic, then a scenario's plan.

-- name: find
SELECT airport, group_id, curve_id
FROM curves
WHERE curve_id = $id OR (group_id IN ($id, $id || '.ALL.ALL') AND (is_planning OR method = 'spacing'))
ORDER BY NOT is_planning, window_minutes;

-- name: observations
SELECT group_id, window_minutes, arrivals, departures, frequency AS observations
FROM observations
WHERE airport = $airport AND group_id = coalesce($group_id, group_id);

-- name: bands
-- Out along the outer edge and back along the inner one.
WITH points AS (
    SELECT *, CASE edge WHEN 1 THEN high_total ELSE low_total END AS total
    FROM curve_bands JOIN curves USING (curve_id, airport), (VALUES (1), (-1)) edges (edge)
    WHERE airport = $airport AND group_id = coalesce($group_id, group_id)
)
SELECT
    group_id, window_minutes, curve_id, round(total * arrival_share, 2) AS arrivals,
    round(total * (1 - arrival_share), 2) AS departures,
    row_number() OVER (PARTITION BY curve_id ORDER BY edge DESC, edge * arrival_share) AS "order"
FROM points
ORDER BY curve_id, "order";

-- name: rates
-- A rate of one direction is drawn on its axis.
SELECT group_id, window_minutes, name, coalesce(arrivals, 0) AS arrivals, coalesce(departures, 0) AS departures,
    r.percentile, r.file IS NULL AS is_called
FROM rate_comparisons r JOIN curves USING (curve_id, airport, window_minutes)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id) AND total IS NULL;

-- name: months
SELECT group_id, window_minutes, local_month AS month, round(size, 1) AS movements, m.observations,
    CASE WHEN departs THEN 'unusual month' ELSE 'usual month' END AS kind
FROM monthly_curves m JOIN curves USING (curve_id, airport)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id)
ORDER BY month;

-- name: month_vertices
SELECT group_id, window_minutes, local_month, list([arrivals, departures] ORDER BY arrivals)
FROM monthly_curve_vertices JOIN curves USING (curve_id, airport)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id)
GROUP BY group_id, window_minutes, local_month
QUALIFY row_number() OVER (PARTITION BY group_id, window_minutes ORDER BY local_month DESC) <= 12
ORDER BY local_month;

-- name: saturated
-- The mean departures beside each number of arrivals in saturated slots, scaled to each window.
SELECT
    group_id, window_minutes, arrivals * window_minutes // 15 AS arrivals,
    round(weighted_avg(mean_departures, slots) * window_minutes / 15, 1) AS departures
FROM departure_rates r JOIN curves USING (airport, configuration, weather)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id) AND is_planning AND saturated
GROUP BY group_id, window_minutes, r.arrivals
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
-- Each airfield's hourly curve, after those of the real group that it starts from or is drawn beside.
WITH drawn AS (
    SELECT curve_id, 'what if' AS kind,
        'what if: ' || airfield || CASE weather WHEN 'VMC' THEN ', visual' WHEN 'IMC' THEN ', instrument' ELSE '' END AS name
    FROM airfields JOIN curves ON curves.airport = airfield_id AND method = 'airfield'
    WHERE (airfield_id IN $ids OR airfield IN (SELECT compared_with FROM airfields WHERE airfield_id IN $ids))
        AND window_minutes = 60
    QUALIFY weather <> 'ALL' OR count(*) OVER (PARTITION BY airfield_id) = 1
    UNION
    SELECT curve_id, 'measured',
        concat_ws(
            ', ', c.airport || ' ' || CASE WHEN is_planning THEN 'planning' ELSE method END || ' curve',
            nullif(configuration, 'ALL'), nullif(weather, 'ALL')
        )
    FROM airfields JOIN curves c USING (group_id)
    WHERE airfield_id IN $ids AND window_minutes = 60 AND (is_planning OR method IN ('spacing', 'corrected'))
)
SELECT name, curve_id FROM drawn ORDER BY kind, name;

-- name: typical_day
-- Stacked bars: each hour's mean arrivals and departures, and above them what one day in ten passes.
WITH hours AS (
    SELECT hour(min(local_start)) AS hour, sum(arrivals) AS arrivals, sum(departures) AS departures
    FROM counts
    WHERE airport = $airport AND local_start::DATE BETWEEN $last_day::DATE - 364 AND $last_day
    GROUP BY date_trunc('hour', local_start)
    HAVING sum(slot_minutes) = 60
), means AS (
    SELECT hour, avg(arrivals) AS landed, avg(arrivals + departures) AS flown, quantile_cont(arrivals + departures, 0.9) AS busy
    FROM hours
    GROUP BY hour
), bars AS (
    SELECT hour, 'arrivals' AS kind, 0 AS low, landed AS high, landed AS flights FROM means
    UNION ALL SELECT hour, 'departures', landed, flown, flown - landed FROM means
    UNION ALL SELECT hour, 'one day in ten', flown, greatest(busy, flown), busy FROM means
)
SELECT
    hour, (hour + 0.06)::DOUBLE AS "from", (hour + 0.94)::DOUBLE AS "to", kind,
    round(low, 1) AS from_flights, round(high, 1) AS to_flights, round(flights, 1) AS flights
FROM bars
ORDER BY ALL;

-- name: calendar
-- Every day of the latest months that have counts, from the airport's first day to its last. A day on which a file
-- begins or ends is usually only a part of one, and no worse for that.
WITH counted AS (
    SELECT local_start::DATE AS date, sum(arrivals + departures)::BIGINT AS movements, sum(slot_minutes) AS minutes
    FROM counts WHERE airport = $airport GROUP BY ALL
), months AS (SELECT DISTINCT date_trunc('month', date) AS start FROM counted ORDER BY start DESC LIMIT $months),
days AS (
    SELECT unnest(generate_series(start, last_day(start), INTERVAL 1 DAY))::DATE AS date FROM months
), ends AS (
    SELECT unnest([min(local_start), max(local_start)])::DATE FROM counts WHERE airport = $airport GROUP BY file
), warned AS (
    SELECT date, min(finding) AS finding
    FROM days JOIN data_warnings ON date BETWEEN first_day AND last_day
    WHERE airport = $airport AND effect <> 'caveat' AND finding <> 'off-block after take-off'  -- which leaves the counts sound
    GROUP BY date
)
SELECT
    date::VARCHAR AS date, strftime(date, '%b %Y') AS month, day(date) AS day, movements,
    coalesce(finding, CASE
        WHEN minutes < 0.8 * (SELECT median(minutes) FROM counted) AND date NOT IN (FROM ends) THEN 'much is missing'
    END) AS doubt
FROM days LEFT JOIN counted USING (date) LEFT JOIN warned USING (date)
WHERE date BETWEEN (SELECT min(date) FROM counted) AND (SELECT max(date) FROM counted)
ORDER BY days.date;

-- name: taxi
-- By hour of the day, over the hours that have a prediction; or else over all.
WITH own AS (
    FROM taxi_delays WHERE airport = $airport QUALIFY predicted_minutes IS NOT NULL OR count(predicted_minutes) OVER () = 0
), hours AS (
    SELECT hour(local_hour) AS hour, round(weighted_avg(COLUMNS('(measured|predicted|runway)_minutes'), flights), 1) AS '\1'
    FROM own GROUP BY hour(local_hour)
)
FROM hours UNPIVOT (minutes FOR kind IN (measured, predicted, runway AS "of it, runway")) ORDER BY kind, hour;

-- name: plan
SELECT
    slot,
    nullif(concat_ws(
        ' ', CASE WHEN count(DISTINCT local_start::DATE) OVER () > 1 THEN strftime(local_start, '%-d %b') END, left(local_time::VARCHAR, 5)
    ), '') AS time,
    arrival_demand, departure_demand, arrivals, departures, arrival_queue,
    departure_queue
FROM allocations
WHERE scenario = $scenario
ORDER BY slot;

-- name: baselines
FROM baseline_allocations WHERE scenario = $scenario ORDER BY baseline, slot;

-- name: limits
-- Each distinct 15-minute curve, with its first use.
WITH stretches AS (
    SELECT first_slot, list({per_arrival: per_arrival, per_departure: per_departure, bound: bound} ORDER BY per_arrival, bound) AS limits
    FROM allocation_constraints
    WHERE scenario = $scenario AND window_minutes = 15 AND part IS NULL
    GROUP BY first_slot
)
SELECT slot, configuration, weather, unnest(limits, recursive := true)
FROM (SELECT min(first_slot) AS slot, limits FROM stretches GROUP BY limits)
JOIN (SELECT slot, curve_id FROM allocations WHERE scenario = $scenario) USING (slot)
LEFT JOIN curves USING (curve_id)
ORDER BY slot;

-- name: alternatives
SELECT 'alternative' AS kind, alternative, total_arrival_queue, total_departure_queue, cost
FROM alternatives WHERE scenario = $scenario
UNION ALL
SELECT 'the plan', NULL, sum(arrival_queue)::BIGINT, sum(departure_queue)::BIGINT, any_value(cost)
FROM allocations JOIN allocation_summaries USING (scenario) WHERE scenario = $scenario
ORDER BY ALL;

-- name: parts
FROM allocation_parts WHERE scenario = $scenario ORDER BY kind, part, slot;

-- name: trends
SELECT indicator, month, value
FROM indicators
WHERE airport = $airport AND month <= $last
    AND strptime(month, '%Y-%m') > strptime($last, '%Y-%m') - to_months($months::INTEGER)
ORDER BY month;
