-- How a declaration is read back.

-- name: stored
SELECT
    struct_pack(airport, limit_minutes, basis, punctuality, calibrated, usual_busiest_hour, most_scheduled_an_hour) AS figures,
    operating_from, operating_hours, caveat,
    (
        SELECT list(struct_pack(arrivals, departures, total, mean_wait_minutes) ORDER BY total)
        FROM delays_by_declaration WHERE airport = $airport
    ) AS levels
FROM declarations
WHERE airport = $airport AND minutes = 60;

-- name: lower_bounds
-- Those that can have cost it its declaration: the pooled one; or, in a run that made declarations, a weather's.
SELECT weather
FROM capacities
WHERE airport = $airport AND configuration = 'ALL' AND basis = 'at least'
    AND (weather = 'ALL' OR airport IN (SELECT airport FROM usual_days));
