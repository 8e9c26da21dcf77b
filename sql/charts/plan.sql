WITH best AS (FROM allocations WHERE scenario = $scenario), plans AS (
    SELECT 'plan' AS plan, slot, arrivals, departures, arrival_queue, departure_queue FROM best
    UNION ALL SELECT 'demand', slot, arrival_demand, departure_demand, NULL, NULL FROM best
    UNION ALL SELECT baseline, slot, arrivals, departures, arrival_queue, departure_queue
    FROM baseline_allocations WHERE scenario = $scenario
)
-- The number in front keeps times in order across midnight.
SELECT plan, slot, format('{:04} {}', slot, left(local_time::VARCHAR, 5)) AS time, measure, flights
FROM plans UNPIVOT (
    flights FOR measure IN (
        arrivals AS "Arrivals", departures AS "Departures",
        arrival_queue AS "Arrival queue", departure_queue AS "Departure queue"
    )
)
JOIN (SELECT slot, local_time FROM best) USING (slot)
ORDER BY measure LIKE '%queue', measure, plan = 'plan', plan, slot;
