SELECT
    airport, sustained, growth, days, round(minutes_a_flight, 1) AS "minutes a flight",
    final_queue AS "waiting at midnight", cost,
    round(constant_gain_percent, 1) AS "% saved over constant", round(greedy_gain_percent, 1) AS "% saved over greedy",
    pooled_slots AS "pooled slots", optimal, "current"
FROM replay_totals
WHERE airport IN $airports
ORDER BY ALL;
