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
