-- The figures and tables of an airport's profile. In a table, a column's name is its heading.

-- name: facts
SELECT
    airport, strftime(first_slot, '%-d %B %Y') AS first_day, strftime(last_slot, '%-d %B %Y') AS last_day, caveat,
    slots_used < slots AS is_filtered,
    (SELECT count(DISTINCT local_start::DATE) FROM counts WHERE airport = $airport) AS days,
    (SELECT bool_or(weather <> 'ALL') FROM curves WHERE airport = $airport) AS has_weather,
    json_extract_string(settings, '$.curves.planning_method') AS method,
    json_extract(settings, '$.curves.planning_percentile')::DOUBLE AS percentile
FROM airports, metadata
WHERE airport = $airport;

-- name: hourly
-- Each group's capacity to quote: the pooled ones first, and then each configuration by its share of the traffic.
WITH quoted AS (FROM capacities WHERE airport = $airport), busiest AS (
    SELECT curve_id, round(avg(arrivals / nullif(total_an_hour, 0)), 1) AS arrival_share
    FROM quoted JOIN curve_vertices USING (curve_id, group_id)
    WHERE arrivals + departures = total_an_hour
    GROUP BY curve_id
), margins AS (
    -- An adjusted curve has the band of the one that it was made from.
    SELECT q.curve_id, greatest(round((high_total - low_total) / 2), 1)::INT AS margin
    FROM quoted q
    JOIN busiest USING (curve_id)
    JOIN curves c ON (c.group_id, c.window_minutes) = (q.group_id, 60)
        AND CASE q.basis WHEN 'spacing' THEN c.method = 'spacing' ELSE c.is_planning AND q.basis <> 'corrected' END
    JOIN curve_bands b ON b.curve_id = c.curve_id AND round(b.arrival_share, 1) = busiest.arrival_share
), rates AS (
    -- Published ones, and not those that were called. A group's own beat those of its configurations, and totals beat the rest.
    SELECT shown AS configuration, weather, round(COLUMNS('^(arrivals|departures|total)$') * 60 / window_minutes)::INT AS '\1'
    FROM rate_comparisons r, unnest([r.configuration, 'ALL']) rows (shown)
    WHERE airport = $airport AND file IS NOT NULL
    QUALIFY rank() OVER (PARTITION BY shown, weather ORDER BY shown <> r.configuration, r.total IS NULL, window_minutes DESC) = 1
), ranges AS (
    SELECT configuration, weather, CASE WHEN count(total) > 0 THEN [min(total), max(total)] END AS declared_totals,
        nullif(concat_ws(' to ', min(COLUMNS('^(arrivals|departures|total)$')), nullif(max(COLUMNS('^(arrivals|departures|total)$')), min(COLUMNS('^(arrivals|departures|total)$')))), '') AS '\1'
    FROM rates
    GROUP BY configuration, weather
), declared AS (
    -- The two directions' rates need not hold at once, so they are not added up.
    SELECT configuration, weather, declared_totals,
        coalesce(total, concat_ws('; ', arrivals || ' arrivals', departures || ' departures')) AS declared
    FROM ranges
), traffic AS (
    SELECT group_id, sum(frequency * (arrivals + departures)) AS movements
    FROM observations
    WHERE airport = $airport AND window_minutes = 60
    GROUP BY group_id
), days AS (
    SELECT group_id, days FROM curves JOIN curve_diagnostics USING (curve_id, airport) WHERE airport = $airport AND window_minutes = 60
)
SELECT
    configuration, weather, round(percent_of_time, 1) AS percent_of_time, arrivals_an_hour AS arrivals,
    departures_an_hour AS departures, total_an_hour AS total, margin, basis, record_an_hour AS record, declared, declared_totals, verdict, days,
    100 * movements / (SELECT max(movements) FROM traffic) AS percent_of_traffic, curve_id, quoted.caveat
FROM quoted
LEFT JOIN peak_rates USING (group_id, configuration, weather)
LEFT JOIN days USING (group_id)
LEFT JOIN traffic USING (group_id)
LEFT JOIN margins USING (curve_id)
LEFT JOIN declared USING (configuration, weather)
ORDER BY
    configuration <> 'ALL', max(movements) OVER (PARTITION BY configuration) DESC, configuration,
    list_position(['ALL', 'VFR', 'VMC', 'MVFR', 'IMC', 'IFR', 'LIFR'], weather);

-- name: scenarios
-- Its plans and coordinated schedules, which it links to.
SELECT scenario, scenario_id FROM allocation_summaries WHERE airport = $airport
UNION ALL
SELECT scenario, scenario_id FROM coordinations WHERE airport = $airport
ORDER BY ALL;

-- name: taxi
-- The latest twelve months.
SELECT
    strftime(date_trunc('month', local_hour), '%b %Y') AS month, sum(flights)::BIGINT AS departures,
    round(weighted_avg(measured_minutes, flights), 1) AS "additional taxi-out, minutes",
    round(weighted_avg(predicted_minutes, flights), 1) AS "predicted, minutes",
    round(weighted_avg(runway_minutes, flights), 1) AS "of it, waiting for the runway",
    round(weighted_avg(other_minutes, flights), 1) AS "of it, other causes"
FROM taxi_delays
WHERE airport = $airport
GROUP BY date_trunc('month', local_hour)
HAVING sum(flights) >= 30
QUALIFY row_number() OVER (ORDER BY min(local_hour) DESC) <= 12
ORDER BY min(local_hour);

-- name: doubts
-- Each kind once, by its first case, with every file that has it. A caveat is at the top of the page instead.
SELECT finding, count(*) AS cases, first(file ORDER BY first_day, file, message) AS file,
    first(message ORDER BY first_day, file, message) AS message, remedy, list(DISTINCT file).list_sort() AS files
FROM data_warnings
WHERE airport = $airport AND finding <> 'refused file' AND NOT list_contains($said::VARCHAR[], message)
GROUP BY finding, remedy
ORDER BY min(first_day), finding, remedy;

-- name: refused_files
-- With the airports of its last good version, if it has had one, and those that the refused version is known to have.
SELECT
    file, message, (SELECT list(airport) FROM source_airports WHERE source_airports.file = s.file) AS airports_in_use,
    (SELECT list(airport) FROM data_warnings w WHERE w.file = s.file AND finding = 'refused file') AS airports_refused
FROM source_files s
WHERE status = 'refused'
ORDER BY file;

-- name: verdicts
SELECT
    curve_id, configuration, weather, window_minutes AS minutes, max_total AS total,
    round(held_out_coverage) AS "later days covered, %", round(percent_of_spacing) AS "of spacing, %", verdict, reason
FROM curves LEFT JOIN curve_diagnostics USING (curve_id, airport)
WHERE airport = $airport AND is_planning
ORDER BY configuration <> 'ALL', configuration, weather <> 'ALL', weather, window_minutes;

-- name: spacing_curves
-- In whole flights, as everywhere on the page.
SELECT
    configuration, weather, runways, max_arrivals AS "arrivals an hour", max_departures AS "departures an hour",
    max_total AS "total an hour", notes
FROM spacing_curves
LEFT JOIN (FROM curves WHERE method = 'spacing' AND window_minutes = 60) USING (airport, configuration, weather)
WHERE airport = $airport
ORDER BY configuration <> 'ALL', configuration, weather <> 'ALL', weather;

-- name: spacings
SELECT
    runway, follower || ' behind ' || leader AS pair, round(interval_seconds) AS "interval, seconds",
    round(spread_seconds) AS "spread, seconds", waiting_pairs AS "pairs waiting", pairs AS "pairs in all"
FROM runway_spacings
WHERE airport = $airport AND weather = 'ALL' AND leader_wake = 'ALL' AND runway <> 'ALL'
ORDER BY ALL;

-- name: peak_rates
SELECT
    configuration, weather, round(percent_of_time, 1) AS "% of time", round(COLUMNS('p(9.)_(.*)')) AS '\2, \1th'
FROM peak_rates
WHERE airport = $airport AND hours > 0
ORDER BY percent_of_time DESC, group_id;

-- name: outside_rates
SELECT
    name, configuration, weather, window_minutes AS minutes, arrivals, departures, total, position,
    round(percent_of_curve) AS "% of curve", percentile
FROM rate_comparisons
WHERE airport = $airport
ORDER BY ALL;

-- name: corrections
-- Each entry once, though it may cover many groups and windows.
SELECT DISTINCT ON (entry)
    configuration, weather, window_minutes AS minutes, action, author, reason
FROM corrections
WHERE airport = $airport AND curve_id IS NOT NULL
ORDER BY derived, configuration <> 'ALL', configuration, weather <> 'ALL', weather, window_minutes;

-- name: quoted_vertices
SELECT
    configuration, weather, capacities.basis, curve_id, window_minutes AS "window, minutes", arrivals AS "arrivals in the window",
    departures AS "departures in the window"
FROM capacities JOIN curves USING (curve_id, airport, configuration, weather) JOIN curve_vertices USING (curve_id)
WHERE airport = $airport
ORDER BY configuration <> 'ALL', configuration, weather <> 'ALL', weather, position;

-- name: usual_day
SELECT
    left(local_time::VARCHAR, 5) AS "local time", round(arrivals, 2) AS "arrivals in 15 minutes",
    round(departures, 2) AS "departures in 15 minutes"
FROM usual_days
WHERE airport = $airport
ORDER BY local_time;
