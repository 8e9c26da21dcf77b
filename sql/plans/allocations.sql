-- What a scenario is told of its curves.
-- A check lists the rows of the parts $keys that break its rule.

-- name: corrections
SELECT DISTINCT entry, author, reason FROM corrections WHERE group_id = $group_id AND curve_id IS NOT NULL ORDER BY entry;

-- name: arrival_share
SELECT round(sum(frequency * arrivals) / nullif(sum(frequency * (arrivals + departures)), 0), 2) AS share
FROM observations
WHERE airport = $airport AND (configuration, weather, window_minutes) = ('ALL', 'ALL', 15);

-- name: levels
SELECT configuration, weather, method, percentile
FROM curves
WHERE airport = $airport AND window_minutes = 15 AND (percentile IS NOT NULL OR method = 'spacing')
ORDER BY ALL;

-- name: airports
SELECT DISTINCT airport FROM curves WHERE window_minutes = 15 AND method <> 'airfield' ORDER BY airport;

-- name: current_until
SELECT least((SELECT min(current_until) FROM allocation_summaries), (SELECT min(current_until) FROM coordinations));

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

-- name: retimings_keep_their_limits
SELECT scenario, format('{} in {} minutes from {}', counted, minutes, w.start_time) AS fault
FROM coordination_windows w JOIN coordinations USING (scenario, scenario_id)
WHERE scenario_id IN $keys AND limits_met AND proposed > most_flights
UNION ALL
SELECT scenario, format('{} moves {} minutes', flight, shift_minutes)
FROM coordinated_flights JOIN coordinations USING (scenario, scenario_id)
WHERE scenario_id IN $keys AND abs(shift_minutes) > CASE WHEN exempt THEN 0 ELSE max_shift_minutes END;
