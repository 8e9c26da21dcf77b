SELECT slot_start, slot_minutes, arrivals, departures, configuration, weather
FROM counts
WHERE airport = $airport;
