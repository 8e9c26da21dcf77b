-- Replays: the days that can be replayed, what they rest on, and their totals.

-- name: days
-- Every day of that span of months or days, within the airport's history, so that one with no counts is reported too.
SELECT strftime(day, '%Y-%m-%d')
FROM (SELECT unnest(generate_series(first_slot::DATE, last_slot::DATE, INTERVAL 1 DAY)) AS day FROM airports WHERE airport = $airport)
WHERE strftime(day, '%Y-%m-%d') >= $first AND left(strftime(day, '%Y-%m-%d'), length($last)) <= $last
ORDER BY ALL;

-- name: slots
SELECT COLUMNS($columns) FROM counts WHERE airport = $airport;

-- name: digests
-- For each local month, a digest of the airport's counts up to its end, and of the runway movements in those slots.
WITH slots AS (SELECT COLUMNS($columns) FROM counts WHERE airport = $airport), moved AS (
    SELECT time_bucket(INTERVAL 15 MINUTE, time) AS slot_start, sum(hash(time, runway, direction, wake)) AS movements
    FROM working.movement_rows
    WHERE airport = $airport AND runway IS NOT NULL
    GROUP BY ALL
)
SELECT strftime(local_start, '%Y-%m') AS local_month, sum(sum(hash(slots, movements))) OVER (ORDER BY local_month)
FROM slots LEFT JOIN moved USING (slot_start)
GROUP BY local_month;

-- name: totals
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
