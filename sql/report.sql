-- The report's tables. A column's name is its heading.

-- name: airports
SELECT
    a.airport, first_slot::DATE AS "from", last_slot::DATE AS "to", slots,
    c.max_arrivals AS "arrivals an hour", c.max_departures AS "departures an hour", c.max_total AS "total an hour",
    s.max_total AS "total by spacing", verdict, a.caveat
FROM airports a
LEFT JOIN (FROM curves WHERE is_planning AND window_minutes = 60 AND (configuration, weather) = ('ALL', 'ALL')) c USING (airport)
LEFT JOIN curve_diagnostics USING (curve_id, airport)
LEFT JOIN curves s ON s.curve_id = a.airport || '.ALL.ALL.60min.spacing'
ORDER BY a.airport;

-- name: airfields
SELECT
    airfield, airfield_id, airport, runways, round(arrivals_an_hour, 1) AS "arrivals an hour",
    round(departures_an_hour, 1) AS "departures an hour", round(total_an_hour, 1) AS "total an hour", notes
FROM airfields
WHERE status = 'solved'
ORDER BY airfield;

-- name: scenarios
SELECT
    scenario, scenario_id, airport, round(cost, 2) AS cost, optimal,
    round(constant_gain_percent, 1) AS "% saved over constant rates", round(greedy_gain_percent, 1) AS "% saved over greedy",
    arrival_delay_minutes AS "arrival delay, minutes", departure_delay_minutes AS "departure delay, minutes",
    final_arrival_queue + final_departure_queue AS "waiting at the end", warnings
FROM allocation_summaries
ORDER BY scenario;

-- name: files
SELECT file, status, layout, rows_read AS "rows read", rows_rejected AS rejected, rows_duplicate AS duplicates
FROM source_files
ORDER BY status = 'loaded', file;

-- name: coverage
SELECT airport, strftime(month, '%Y-%m') AS month, least(round(100 * minutes / (1440 * day(last_day(month)))), 100) AS percent
FROM (SELECT airport, date_trunc('month', local_start) AS month, sum(slot_minutes) AS minutes FROM counts GROUP BY ALL)
ORDER BY ALL;

-- name: verdicts
SELECT
    curve_id, configuration, weather, window_minutes AS minutes, max_arrivals AS arrivals, max_departures AS departures,
    max_total AS total, days, round(held_out_coverage, 1) AS "% of later data covered",
    round(percent_of_15_minutes) AS "% of 15-minute rate", round(percent_of_good_weather) AS "% of good weather",
    round(percent_of_spacing) AS "% of spacing", verdict, reason
FROM curves LEFT JOIN curve_diagnostics USING (curve_id, airport)
WHERE airport = $airport AND is_planning
ORDER BY configuration <> 'ALL', configuration, weather <> 'ALL', weather, window_minutes;

-- name: spacing_curves
SELECT
    configuration, weather, runways, round(arrivals_an_hour) AS "arrivals an hour",
    round(departures_an_hour) AS "departures an hour", round(total_an_hour) AS "total an hour", notes
FROM spacing_curves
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
    configuration, weather, round(percent_of_time, 1) AS "% of time", round(COLUMNS('p9.*'), 1) AS '\0'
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
SELECT configuration, weather, window_minutes AS minutes, action, author, reason, derived
FROM corrections
WHERE airport = $airport
ORDER BY ALL;

-- name: replays
SELECT
    airport, sustained, growth, days, round(minutes_a_flight, 1) AS "minutes a flight",
    round(expected_wait_minutes, 1) AS "expected wait", round(bad_day_wait_minutes, 1) AS "wait on a bad day",
    round(other_delay_minutes, 1) AS "other delay", calibrated,
    final_queue AS "waiting at midnight", cost,
    round(constant_gain_percent, 1) AS "% saved over constant", round(greedy_gain_percent, 1) AS "% saved over greedy",
    pooled_slots AS "pooled slots", optimal, "current"
FROM replay_totals
WHERE airport IN $airports
ORDER BY ALL;

-- name: plan
SELECT
    slot, left(local_time::VARCHAR, 5) AS time, arrival_demand AS "arrival demand", arrivals, arrival_queue AS "arrival queue",
    departure_demand AS "departure demand", departures, departure_queue AS "departure queue", curve_id AS curve
FROM allocations
WHERE scenario = $scenario
ORDER BY slot;

-- name: comparisons
SELECT compared_with AS "compared with", round(cost, 2) AS cost, round(saving, 2) AS "the plan saves",
    round(gain_percent, 1) AS "in %"
FROM allocation_comparisons
WHERE scenario = $scenario
ORDER BY cost DESC;
