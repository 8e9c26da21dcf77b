SELECT group_id, window_minutes, arrivals, departures, frequency FROM observations WHERE airport = $airport;
