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
