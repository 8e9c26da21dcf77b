-- For each airport whose counts come from flight lists, the signs that they hold only some of its flights.
WITH movements AS NOT MATERIALIZED (
    SELECT file, layout, airport, direction, time, flight, registration,
        nullif(regexp_extract(flight, '^([A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z])[0-9]{1,4}[A-Z]{0,2}$', 1), '') AS airline
    FROM working.movement_rows
    WHERE reason IS NULL
), counted AS (
    SELECT *
    FROM movements ANTI JOIN uncounted_movements USING (file, airport, direction, time)
    WHERE airport IN (SELECT airport FROM counts WHERE airport IN $airports AND line IS NULL)
), file_airlines AS (
    SELECT file, CASE WHEN min(airline) = max(airline) AND count(airline) >= 0.95 * count(*) THEN min(airline) END AS sole
    FROM movements
    WHERE file IN (SELECT file FROM source_airports WHERE airport IN $airports)
    GROUP BY file
), airports AS (
    SELECT airport, count(*) AS movements, min(time)::DATE AS first_day, max(time)::DATE AS last_day,
        CASE WHEN count(sole) = count(*) AND min(sole) = max(sole) THEN min(sole) END AS airline
    FROM counted JOIN file_airlines USING (file)
    GROUP BY airport
), aircraft AS (
    SELECT airport, count(turns) AS aircraft_pairs, count_if(turns)::BIGINT AS alternations
    FROM (
        SELECT airport, direction <> lag(direction) OVER (PARTITION BY airport, registration ORDER BY time, direction) AS turns
        FROM counted
        WHERE registration IS NOT NULL
    )
    GROUP BY airport
), flights AS (
    SELECT airport, count(days) AS flight_pairs, count_if(days <= 1 OR days % 7 = 0 OR (days + earlier) = 7)::BIGINT AS regular_returns
    FROM (
        SELECT airport, days, lag(days) OVER (PARTITION BY airport, direction, flight ORDER BY time) AS earlier
        FROM (
            SELECT *, round((epoch(time) - lag(epoch(time)) OVER (PARTITION BY airport, direction, flight ORDER BY time)) / 86400) AS days
            FROM counted
            WHERE airline IS NOT NULL
        )
    )
    GROUP BY airport
)
SELECT airports.*, coalesce(COLUMNS('_pairs|alternations|regular_returns'), 0)
FROM airports LEFT JOIN aircraft USING (airport) LEFT JOIN flights USING (airport)
ORDER BY airport;
