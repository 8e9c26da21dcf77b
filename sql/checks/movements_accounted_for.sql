SELECT month, airport, sum(n)::BIGINT AS movements_unaccounted_for
FROM (
    SELECT month, airport, 1 AS n FROM working.movement_rows
    UNION ALL SELECT month, airport, -(arrivals + departures) FROM working.movement_counts
    UNION ALL SELECT month, airport, -1 FROM uncounted_movements
)
WHERE month IN $keys
GROUP BY month, airport
HAVING sum(n) <> 0;
