-- Counted afresh from the published inequalities: at each number of arrivals, the observations up to the ceiling.
WITH ceilings AS (
    SELECT curve_id, group_id, window_minutes, arrivals,
        min((bound - per_arrival * arrivals) // per_departure) AS departures
    FROM (SELECT *, unnest(range(max_arrivals + 1)) AS arrivals FROM curves WHERE group_id IN $keys)
    JOIN curve_constraints USING (curve_id, group_id)
    WHERE per_departure > 0
    GROUP BY ALL
), stacked AS (
    SELECT group_id, window_minutes, arrivals, departures,
        sum(frequency) OVER (PARTITION BY group_id, window_minutes, arrivals ORDER BY departures) AS at_or_under
    FROM observations
    WHERE group_id IN $keys
), counted AS (
    SELECT curve_id, sum(at_or_under)::BIGINT AS counted
    FROM ceilings ASOF JOIN stacked USING (group_id, window_minutes, arrivals, departures)
    GROUP BY curve_id
)
SELECT curve_id, percentile, observations, enveloped, counted
FROM curves LEFT JOIN counted USING (curve_id)
WHERE group_id IN $keys AND observations > 0
    AND (coalesce(counted, 0) <> enveloped OR 100 * counted + 1e-6 < percentile * observations);
