SELECT
    scenario, scenario_id, airport, round(cost, 2) AS cost, optimal,
    round(constant_gain_percent, 1) AS "% saved over constant rates", round(greedy_gain_percent, 1) AS "% saved over greedy",
    arrival_delay_minutes AS "arrival delay, minutes", departure_delay_minutes AS "departure delay, minutes",
    final_arrival_queue + final_departure_queue AS "waiting at the end", warnings
FROM allocation_summaries
ORDER BY scenario;
