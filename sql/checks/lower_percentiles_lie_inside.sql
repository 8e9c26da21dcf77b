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
