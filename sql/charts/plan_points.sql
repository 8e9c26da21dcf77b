SELECT 'demand' AS kind, slot, arrival_demand AS arrivals, departure_demand AS departures
FROM allocations WHERE scenario = $scenario
UNION ALL
SELECT 'served', slot, arrivals, departures FROM allocations WHERE scenario = $scenario
ORDER BY ALL;
