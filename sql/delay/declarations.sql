-- How a declaration is read back.

-- name: stored
SELECT
    struct_pack(
        airport, limit_minutes, basis, punctuality, calibrated, arrivals_calibrated, usual_busiest_hour, most_scheduled_an_hour
    ) AS figures,
    operating_from, operating_hours, caveat,
    (
        SELECT list(struct_pack(arrivals, departures, total, mean_wait_minutes) ORDER BY total)
        FROM delays_by_declaration WHERE airport = $airport
    ) AS levels
FROM declarations
WHERE airport = $airport AND minutes = 60;

-- name: pooled_lower_bound
FROM capacities WHERE airport = $airport AND configuration = 'ALL' AND weather = 'ALL' AND basis = 'at least';
