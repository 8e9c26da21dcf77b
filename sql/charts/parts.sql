SELECT kind, part, slot, measure, flights
FROM (FROM allocation_parts WHERE scenario = $scenario) UNPIVOT (
    flights FOR measure IN (
        arrivals AS "Arrivals", departures AS "Departures", arrival_queue AS "Arrival queue",
        departure_queue AS "Departure queue", released AS "Arrivals released", air_queue AS "Waiting in the air"
    )
)
QUALIFY kind = 'configuration' OR max(flights) OVER (PARTITION BY kind, part, measure LIKE 'Departure%') > 0
ORDER BY kind, part, slot;
