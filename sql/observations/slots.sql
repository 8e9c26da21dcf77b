SELECT slot_start, slot_minutes, arrivals, departures, configuration, weather, partial
FROM counts
WHERE airport = $airport;
