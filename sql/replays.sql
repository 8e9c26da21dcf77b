-- Replays: the days that can be replayed, what they rest on, and their totals.

-- name: days
-- Every day of those months between the airport's first and last, so that one with no counts is reported too.
SELECT strftime(day, '%Y-%m-%d')
FROM (SELECT unnest(generate_series(first_slot::DATE, last_slot::DATE, INTERVAL 1 DAY)) AS day FROM airports WHERE airport = $airport)
WHERE strftime(day, '%Y-%m') BETWEEN $first AND $last
ORDER BY ALL;

-- name: digests
-- For each local month, a digest of the code, the settings and of the airport's counts up to its end.
WITH months AS (
    SELECT date_trunc('month', local_start) AS local_month, bit_xor(hash(
        slot_start, local_start, slot_minutes, arrivals, departures, configuration, weather,
        arrival_demand, departure_demand, scheduled_arrivals, scheduled_departures
    )) AS digest
    FROM counts
    WHERE airport = $airport
    GROUP BY local_month
)
SELECT strftime(local_month, '%Y-%m'), md5(concat(
    $code,
    bit_xor(digest) OVER (ORDER BY local_month),
    json_extract_string($settings, ['$.filters', '$.curves.planning_method', '$.curves.planning_percentile', '$.curves.min_observations'])::VARCHAR
))
FROM months;

-- name: totals
INSERT INTO replay_totals BY NAME
SELECT
    airport, growth, sustained, count(*) AS days, sum(COLUMNS(['flights', 'cost', 'constant_cost', 'greedy_cost', 'pooled_slots', 'final_queue'])) AS '\0',
    bool_and(optimal) AS optimal, bool_and("current") AS "current",
    coalesce(round(100 * (1 - sum(r.cost) / nullif(sum(r.constant_cost), 0)), 4), 0) AS constant_gain_percent,
    coalesce(round(100 * (1 - sum(r.cost) / nullif(sum(r.greedy_cost), 0)), 4), 0) AS greedy_gain_percent,
    round(sum(delay_minutes) / nullif(sum(r.flights), 0), 4) AS minutes_a_flight,
    -- Days that an earlier release replayed have no expected delay, and then neither has their total.
    CASE WHEN count(calibrated) = count(*) THEN round(weighted_avg(
        COLUMNS(['expected_wait_minutes', 'expected_departure_wait_minutes', 'bad_day_wait_minutes', 'other_delay_minutes']), r.flights
    ), 2) END AS '\0',
    bool_and(coalesce(calibrated, false)) AS calibrated
FROM replays r
GROUP BY airport, growth, sustained
ORDER BY airport, sustained, growth;
