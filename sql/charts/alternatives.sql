SELECT 'alternative' AS kind, alternative, total_arrival_queue, total_departure_queue, cost
FROM alternatives WHERE scenario = $scenario
UNION ALL
SELECT 'the plan', NULL, sum(arrival_queue)::BIGINT, sum(departure_queue)::BIGINT, any_value(cost)
FROM allocations JOIN allocation_summaries USING (scenario) WHERE scenario = $scenario
ORDER BY ALL;
