SELECT group_id, window_minutes, arrivals, departures, frequency AS observations
FROM observations
WHERE airport = $airport AND group_id = coalesce($group_id, group_id);
