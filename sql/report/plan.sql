SELECT
    slot, left(local_time::VARCHAR, 5) AS time, arrival_demand AS "arrival demand", arrivals, arrival_queue AS "arrival queue",
    departure_demand AS "departure demand", departures, departure_queue AS "departure queue", curve_id AS curve
FROM allocations
WHERE scenario = $scenario
ORDER BY slot;
