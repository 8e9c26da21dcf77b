-- Tallies for the questions in aircap/traffic/plausibility/of_an_airport.py.

-- name: file_findings
-- A file's caveat is left out where other files have replaced all of its traffic.
WITH counted AS (
    SELECT file, airport, bool_or(line IS NULL) AS from_movements FROM counts WHERE airport IN $airports GROUP BY ALL
), unbeaten_lists AS (
    SELECT file, airport
    FROM (
        SELECT file, airport, 1 AS n FROM working.movement_rows
        UNION ALL SELECT file, airport, -1 FROM uncounted_movements WHERE reason <> 'one direction only'
    )
    WHERE airport IN $airports
    GROUP BY ALL
    HAVING sum(n) > 0
), in_use AS (
    SELECT file, airport FROM counted
    UNION SELECT file, airport FROM unbeaten_lists
    WHERE airport IN (SELECT airport FROM counted WHERE from_movements) OR airport NOT IN (SELECT airport FROM counted)
)
SELECT findings.*
FROM working.file_findings findings LEFT JOIN in_use USING (file, airport)
WHERE airport IN $airports AND (effect <> 'caveat' OR in_use.file IS NOT NULL)
ORDER BY ALL;

-- name: days
-- A local day is whole if, at each end, its slots reach midnight or those of the next day are only a night away.
WITH days AS (
    SELECT airport, local_start::DATE AS day, sum(arrivals)::BIGINT AS arrivals, sum(departures)::BIGINT AS departures,
        min(local_start) AS starts, max(local_start + to_minutes(slot_minutes)) AS ends
    FROM counts
    WHERE airport IN $airports
    GROUP BY ALL
)
SELECT airport, day, arrivals, departures,
    (starts = day OR starts - lag(ends) OVER in_order <= INTERVAL 10 HOUR)
        AND (ends >= day + 1 OR lead(starts) OVER in_order - ends <= INTERVAL 10 HOUR) AS is_whole
FROM days
WINDOW in_order AS (PARTITION BY airport ORDER BY day)
ORDER BY airport, day;

-- name: months
SELECT file, airport, date_trunc('month', local_start)::DATE AS month, sum(slot_minutes)::BIGINT AS minutes
FROM counts
WHERE airport IN $airports
GROUP BY ALL;

-- name: reports
-- Weather that was observed, and logs of the configuration. A month of a file is of use if it reaches a month's slots.
WITH reports AS (
    SELECT file, airport, kind, min(time) AS starts, max(time) AS ends
    FROM (
        SELECT *, CASE WHEN weather IS NULL THEN 'configuration log' ELSE 'weather' END AS kind
        FROM working.condition_rows
        WHERE issued IS NULL AND airport IN $airports
    )
    GROUP BY file, airport, kind, month
), slots AS (
    SELECT airport, min(slot_start) AS starts, max(slot_start) + to_minutes(max(slot_minutes)) AS ends,
        min(local_start)::DATE AS first_day, max(local_start)::DATE AS last_day
    FROM counts
    GROUP BY airport, month
)
SELECT
    file, airport, kind, min(reports.starts)::DATE AS first_day, max(reports.ends)::DATE AS last_day,
    min(slots.first_day) AS counts_from, max(slots.last_day) AS counts_to,
    coalesce(bool_or(
        reports.starts < slots.ends
        AND reports.ends + CASE kind WHEN 'weather' THEN $report_lasts ELSE $entry_lasts END >= slots.starts
    ), false) AS is_used
FROM reports LEFT JOIN slots USING (airport)
WHERE EXISTS (FROM slots)
GROUP BY file, airport, kind
ORDER BY ALL;

-- name: files_of_days
-- A slot that is counted from flight lists names only one of them, so those are looked up.
WITH slots AS (
    SELECT file, line, slot_start FROM counts WHERE airport = $airport AND local_start::DATE BETWEEN $first_day AND $last_day
)
SELECT file FROM slots
UNION
SELECT file FROM working.movement_rows
WHERE airport = $airport AND time >= (SELECT min(slot_start) FROM slots WHERE line IS NULL)
    AND time <= (SELECT max(slot_start) FROM slots WHERE line IS NULL)
ORDER BY file;

-- name: uncounted
-- `listed` is the file's flights of that direction that were not cancelled, diverted or the like.
WITH listed AS (
    SELECT airport, file, direction, count(*) AS listed
    FROM working.movement_rows
    WHERE airport IN $airports AND (reason IS NULL OR reason = 'no runway time')
    GROUP BY ALL
), rivals AS (
    SELECT airport, file, string_agg(DISTINCT rival, ' and ' ORDER BY rival) AS rivals FROM working.list_overlaps GROUP BY ALL
)
SELECT airport, file, direction, reason, listed, rivals,
    count(*) AS flights, min(time)::DATE AS first_day, max(time)::DATE AS last_day
FROM uncounted_movements JOIN listed USING (airport, file, direction) LEFT JOIN rivals USING (airport, file)
WHERE reason IN ('one direction only', 'revised', 'no runway time')
GROUP BY ALL
ORDER BY ALL;

-- name: overlaps
SELECT airport, file, list, rival, is_added, sum(flights)::BIGINT AS flights, min(first_day) AS first_day, max(last_day) AS last_day
FROM working.list_overlaps
WHERE airport IN $airports AND verdict = 'cannot tell'
GROUP BY ALL
ORDER BY ALL;

-- name: lists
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
), by_airport AS (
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
SELECT by_airport.*, coalesce(COLUMNS('_pairs|alternations|regular_returns'), 0)
FROM by_airport LEFT JOIN aircraft USING (airport) LEFT JOIN flights USING (airport)
ORDER BY airport;
