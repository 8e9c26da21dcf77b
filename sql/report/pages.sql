-- The overview's and the scenarios' tables. In a table, a column's name is its heading.

-- name: airports
SELECT
    a.airport, total_an_hour AS "total an hour", basis, arrivals_an_hour AS "arrivals an hour",
    departures_an_hour AS "departures an hour", record_an_hour AS "record an hour", last_slot::DATE AS "data to", a.caveat
FROM airports a
LEFT JOIN (FROM capacities WHERE (configuration, weather) = ('ALL', 'ALL')) USING (airport)
ORDER BY a.airport;

-- name: airfields
SELECT
    airfield, airfield_id, a.airport, runways, round(a.arrivals_an_hour, 1) AS "arrivals an hour",
    round(a.departures_an_hour, 1) AS "departures an hour", round(a.total_an_hour, 1) AS "total an hour",
    round(visual_total_an_hour, 1) AS "total if visual", record_an_hour AS "airport's record",
    gained_movements AS "movements gained a day",
    CASE WHEN gained_movements IS NOT NULL THEN coalesce(a.compared_with, 'today''s runways') END AS "gained over", notes
FROM airfields a
LEFT JOIN practical_capacities USING (airfield, airport)
LEFT JOIN capacities c ON c.group_id = a.group_id
WHERE status = 'solved'
ORDER BY airfield;

-- name: airfield
-- Beside it, the total of what its gain is over: another airfield, or the spacing curve that it starts from.
SELECT
    a.*, coalesce(other.visual_total_an_hour, other.total_an_hour, s.total_an_hour) AS other_total,
    c.configuration AS record_configuration, c.weather AS record_weather
FROM airfields a
LEFT JOIN airfields other ON other.airfield = a.compared_with
LEFT JOIN spacing_curves s ON s.group_id = a.group_id AND a.measured
LEFT JOIN capacities c ON c.group_id = a.group_id
WHERE a.airfield_id = $id;

-- name: scenarios
SELECT
    scenario, scenario_id, airport, (SELECT min(local_start)::DATE FROM allocations a WHERE a.scenario = allocation_summaries.scenario) AS "day",
    CASE WHEN day_has_passed THEN 'day has passed' WHEN forecast_is_old THEN 'forecast is old' END AS "out of date",
    round(coalesce(least(constant_gain_percent, greedy_gain_percent), (
        SELECT min(gain_percent) FROM allocation_comparisons c
        WHERE c.scenario = allocation_summaries.scenario AND compared_with NOT IN ('a perfect forecast', 'no limits at the fixes')
    )), 1) AS "saved over the best simple way, %",
    round(planned_wait_minutes, 1) AS "wait in the plan, minutes", round(expected_wait_minutes, 1) AS "expected wait, minutes",
    round(bad_day_wait_minutes, 1) AS "on a bad day, minutes", CASE WHEN on_lower_bound THEN 'at most' END AS "the waits are",
    final_arrival_queue + final_departure_queue AS "flights waiting at the end", optimal AS "proved best"
FROM allocation_summaries
ORDER BY scenario;

-- name: coordinations
SELECT
    scenario, scenario_id, airport, limits_met AS "limits met", series_moved AS "series moved", flights_moved AS "flights moved",
    minutes_moved AS "minutes moved", expected_wait_before_minutes AS "wait before, minutes",
    expected_wait_after_minutes AS "wait after, minutes", CASE WHEN on_lower_bound THEN 'at most' END AS "the waits are",
    optimal AS "proved least"
FROM coordinations
ORDER BY scenario;

-- name: coordinated_series
SELECT * EXCLUDE (scenario, scenario_id, number) FROM coordinated_series WHERE scenario = $scenario ORDER BY number;

-- name: coordination_windows
SELECT * EXCLUDE (scenario, scenario_id)
FROM coordination_windows
WHERE scenario = $scenario
ORDER BY minutes DESC, counted <> 'total', counted, step;

-- name: files
SELECT file, status, layout, rows_read AS "rows read", rows_rejected AS rejected, rows_duplicate AS duplicates
FROM source_files
ORDER BY status = 'loaded', file;

-- name: coverage
SELECT airport, strftime(month, '%Y-%m') AS month, least(round(100 * minutes / (1440 * day(last_day(month)))), 100) AS percent
FROM (SELECT airport, date_trunc('month', local_start) AS month, sum(slot_minutes) AS minutes FROM counts GROUP BY ALL)
ORDER BY ALL;

-- name: replays
SELECT
    airport, sustained, growth, days, round(minutes_a_flight, 1) AS "minutes a flight",
    round(expected_wait_minutes, 1) AS "expected wait", round(bad_day_wait_minutes, 1) AS "wait on a bad day",
    round(other_delay_minutes, 1) AS "other delay", calibrated,
    final_queue AS "waiting at midnight", cost,
    round(greedy_gain_percent, 1) AS "% saved over greedy", round(constant_gain_percent, 1) AS "% saved over constant",
    pooled_slots AS "pooled slots", optimal, "current"
FROM replay_totals
WHERE airport IN $airports
ORDER BY ALL;

-- name: summary
FROM allocation_summaries WHERE scenario = $scenario;

-- name: curves_planned_on
SELECT
    airport,
    CASE WHEN count(DISTINCT configuration) = 1 THEN any_value(configuration) ELSE 'several configurations' END AS configuration,
    regexp_replace(string_agg(DISTINCT replace(weather, 'ALL', 'all'), ', ' ORDER BY replace(weather, 'ALL', 'all')), ', (\w+)$', ' and \1') AS weather
FROM (SELECT curve_id FROM allocations WHERE scenario = $scenario) JOIN curves USING (curve_id)
GROUP BY airport;

-- name: comparisons
-- A perfect forecast, or fixes without limits, are not a choice that anyone has.
WITH waiting AS (
    SELECT baseline, 15 * sum(arrival_queue + departure_queue)::BIGINT AS minutes
    FROM baseline_allocations WHERE scenario = $scenario GROUP BY baseline
)
SELECT
    CASE baseline WHEN 'constant' THEN 'the best constant rates' ELSE 'planning slot by slot' END AS name,
    CASE baseline WHEN 'constant' THEN constant_cost ELSE greedy_cost END AS cost,
    CASE baseline WHEN 'constant' THEN constant_gain_percent ELSE greedy_gain_percent END AS gain_percent,
    minutes, true AS is_a_choice
FROM waiting, allocation_summaries
WHERE scenario = $scenario
UNION ALL
SELECT compared_with, cost, gain_percent, NULL, compared_with NOT IN ('a perfect forecast', 'no limits at the fixes')
FROM allocation_comparisons
WHERE scenario = $scenario
ORDER BY is_a_choice DESC, cost, name;

-- name: waits
SELECT "mean wait", round(minutes, 1) AS "minutes a flight"
FROM (FROM allocation_summaries WHERE scenario = $scenario) UNPIVOT (minutes FOR "mean wait" IN (
    planned_wait_minutes AS "In the plan's own queue", expected_wait_minutes AS "Expected",
    expected_arrival_wait_minutes AS "Expected, of arrivals", expected_departure_wait_minutes AS "Expected, of departures",
    bad_day_wait_minutes AS "On a bad day", other_delay_minutes AS "More for departures, with causes other than the runway"
));

-- name: plan
-- A plan of one day has its date in the page's heading.
SELECT
    CASE WHEN count(DISTINCT local_start::DATE) OVER () > 1 THEN strftime(local_start, '%-d %b') END AS date,
    coalesce(left(local_time::VARCHAR, 5), slot::VARCHAR) AS slot, arrivals AS "arrivals to serve",
    departures AS "departures to serve", arrival_demand AS "arrival demand", departure_demand AS "departure demand",
    arrival_queue AS "arrival queue", departure_queue AS "departure queue"
FROM allocations a
WHERE scenario = $scenario
ORDER BY a.slot;

-- name: hours
-- The worst forecast is shown only if it differs somewhere.
SELECT
    CASE WHEN count(DISTINCT local_start::DATE) OVER () > 1 THEN strftime(local_start, '%-d %b') END AS date,
    left(local_time::VARCHAR, 5) || CASE WHEN slots < 4 THEN format(' ({} min)', 15 * slots) ELSE '' END AS "hour",
    configuration, weather, arrival_demand AS "arrival demand", departure_demand AS "departure demand",
    nullif(over_capacity, false) AS "over capacity", arrival_rate AS "arrival rate to set",
    departure_rate AS "departure rate to set", round(expected_wait_minutes, 1) AS "expected wait, minutes",
    CASE WHEN has_worse THEN worst_weather END AS "worst forecast",
    CASE WHEN has_worse THEN round(worst_expected_wait_minutes, 1) END AS "its wait, minutes"
FROM (
    SELECT *, bool_or(worst_weather <> weather OR worst_expected_wait_minutes <> expected_wait_minutes) OVER () AS has_worse
    FROM allocation_hours WHERE scenario = $scenario
)
ORDER BY first_slot;

-- name: parts
SELECT
    part, CASE WHEN count(DISTINCT local_start::DATE) OVER () > 1 THEN strftime(local_start, '%-d %b') END AS date,
    coalesce(left(local_time::VARCHAR, 5), slot::VARCHAR) AS slot, released AS "arrivals to release",
    p.arrivals AS "arrivals to serve", p.departures AS "departures to serve", p.arrival_queue AS "arrival queue",
    p.departure_queue AS "departure queue"
FROM allocation_parts p JOIN allocations USING (scenario, slot)
WHERE scenario = $scenario
ORDER BY kind, CASE WHEN kind <> 'configuration' THEN part END, p.slot;

-- name: days
SELECT strftime(min(local_start), '%A %-d %B %Y'), strftime(max(local_start), '%A %-d %B %Y') FROM allocations WHERE scenario = $scenario;

-- name: flights
-- Times are on the local clock, with the day where the flights have several.
WITH flights AS (
    SELECT *, count(DISTINCT left(scheduled_time, 10)) FILTER (contains(scheduled_time, 'T')) OVER () > 1 AS has_days
    FROM flight_times WHERE scenario = $scenario
)
SELECT
    flight, direction, CASE WHEN has_days THEN strftime(left(scheduled_time, 10)::DATE, '%-d %b') END AS date,
    regexp_extract(scheduled_time, '\d\d:\d\d:\d\d') AS scheduled,
    coalesce(regexp_extract(controlled_time, '\d\d:\d\d:\d\d'), 'still waiting') AS "controlled time",
    round(delay_minutes, 1) AS "delay, minutes", nullif(exempt, false) AS exempt, held
FROM flights
ORDER BY scheduled_time, flight;

-- name: league
SELECT
    airport AS code,
    CASE WHEN airport IN (
        SELECT airport FROM airports WHERE caveat IS NOT NULL UNION SELECT airport FROM hourly_indicators WHERE caveat IS NOT NULL
    ) THEN airport || ' *' ELSE airport END AS airport,
    month, whole_days AS "whole days", indicator,
    CASE indicator WHEN 'peak_load_index' THEN round(100 * value, 1) ELSE value END AS value
FROM reviews JOIN indicators USING (airport, month)
WHERE NOT (indicator = 'peak_load_index' AND basis = 'at least')
ORDER BY airport;
