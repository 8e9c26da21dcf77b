INSERT INTO replay_totals BY NAME
SELECT
    airport, growth, sustained, count(*) AS days, sum(COLUMNS(['flights', 'cost', 'constant_cost', 'greedy_cost', 'pooled_slots', 'final_queue'])) AS '\0',
    bool_and(optimal) AS optimal, bool_and("current") AS "current",
    coalesce(round(100 * (1 - sum(r.cost) / nullif(sum(r.constant_cost), 0)), 4), 0) AS constant_gain_percent,
    coalesce(round(100 * (1 - sum(r.cost) / nullif(sum(r.greedy_cost), 0)), 4), 0) AS greedy_gain_percent,
    round(sum(delay_minutes) / nullif(sum(r.flights), 0), 4) AS minutes_a_flight
FROM replays r
GROUP BY airport, growth, sustained
ORDER BY airport, sustained, growth;
