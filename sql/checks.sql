-- The asset checks. Each lists the rows of the parts $keys that break its rule.

-- name: movements_accounted_for
SELECT month, airport, sum(n)::BIGINT AS movements_unaccounted_for
FROM (
    SELECT month, airport, 1 AS n FROM working.movement_rows
    UNION ALL SELECT month, airport, -(arrivals + departures) FROM working.movement_counts
    UNION ALL SELECT month, airport, -1 FROM uncounted_movements
)
WHERE month IN $keys
GROUP BY month, airport
HAVING sum(n) <> 0;

-- name: rows_accounted_for
-- For count files. Their other months are checked when built; here those count as the rows that they had.
WITH accounted AS (
    SELECT file, count(line) AS n FROM counts WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, count(line) FROM duplicate_rows WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, count(line) FROM unknown_slots WHERE month IN $keys GROUP BY file
    UNION ALL SELECT file, count(*) FROM rejected_rows WHERE NOT file_refused GROUP BY file
    UNION ALL SELECT file, row_count FROM working.file_months WHERE month NOT IN $keys
)
SELECT file, rows_read, coalesce(sum(n), 0)::BIGINT AS rows_accounted_for
FROM source_files LEFT JOIN accounted USING (file)
WHERE file IN (SELECT file FROM working.file_months GROUP BY file HAVING bool_and(kind = 'counts'))
GROUP BY file, rows_read
HAVING rows_read <> rows_accounted_for;

-- name: slots_all_observed
WITH slots AS (
    SELECT airport, count(*) AS slots FROM counts WHERE airport IN $keys AND slot_minutes = 15 GROUP BY airport
), observed AS (
    SELECT airport, sum(frequency)::BIGINT AS observations
    FROM observations
    WHERE airport IN $keys AND configuration = 'ALL' AND weather = 'ALL' AND window_minutes = 15
    GROUP BY airport
)
SELECT airport, s.slots, quarter_hours_left_out, observations
FROM slots s JOIN observed USING (airport) JOIN airports USING (airport)
WHERE s.slots <> quarter_hours_left_out + observations;

-- name: waiting_pairs_were_seen
SELECT airport, runway, weather, leader, follower, leader_wake, follower_wake, interval_seconds, waiting_pairs, pairs
FROM runway_spacings
WHERE airport IN $keys AND (waiting_pairs > pairs OR (interval_seconds IS NOT NULL) <> (waiting_pairs >= 10));

-- name: predicted_from_earlier_months
SELECT airport, local_hour, predicted_minutes
FROM taxi_delays
WHERE airport IN $keys
QUALIFY predicted_minutes IS NOT NULL AND date_trunc('month', local_hour) <= min(local_hour) OVER (PARTITION BY airport);

-- name: curves_are_concave
WITH edges AS (
    SELECT *, arrivals - lag(arrivals) OVER along AS run, departures - lag(departures) OVER along AS rise
    FROM curve_vertices
    WHERE group_id IN $keys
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
    WHERE group_id IN $keys AND observations > 0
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
    WHERE group_id IN $keys AND percentile IS NOT NULL
)
SELECT DISTINCT inner_id, outer_id, v.arrivals, v.departures
FROM neighbours
JOIN curve_vertices v ON v.curve_id = inner_id
JOIN curve_constraints c ON c.curve_id = outer_id
WHERE c.per_arrival * v.arrivals + c.per_departure * v.departures > c.bound;

-- name: planning_curves_all_judged
SELECT curve_id, verdict
FROM (SELECT curve_id, true AS planning FROM curves WHERE is_planning AND airport IN $keys)
FULL JOIN (SELECT curve_id, verdict FROM curve_diagnostics WHERE airport IN $keys) USING (curve_id)
WHERE planning IS NULL OR verdict IS NULL;

-- name: plans_fit_their_curves
WITH plans AS (
    SELECT scenario_id, NULL AS part, 'best' AS plan, slot, arrivals, departures FROM allocations
    UNION ALL SELECT scenario_id, NULL, baseline, slot, arrivals, departures FROM baseline_allocations
    UNION ALL SELECT scenario_id, NULL, 'alternative ' || alternative, slot, arrivals, departures FROM alternative_allocations
    UNION ALL SELECT scenario_id, part, kind, slot, arrivals, departures FROM allocation_parts
), windows AS (
    SELECT scenario_id, part, plan, slot - back AS first, 15 * length AS window_minutes, first + length - 1 AS last,
        sum(arrivals)::BIGINT AS arrivals, sum(departures)::BIGINT AS departures
    FROM plans, range(1, 5) lengths (length), range(4) backs (back)
    WHERE scenario_id IN $keys AND back < length
    GROUP BY scenario_id, part, plan, slot - back, length
)
SELECT DISTINCT scenario, w.part, plan, first AS slot, window_minutes, arrivals, departures
FROM windows w JOIN allocation_constraints c USING (scenario_id, window_minutes)
WHERE w.part IS NOT DISTINCT FROM c.part AND first >= first_slot AND last <= last_slot
    AND per_arrival * arrivals + per_departure * departures > bound;
