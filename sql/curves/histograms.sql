SELECT window_minutes, arrivals, departures, frequency FROM observations WHERE group_id = $group_id ORDER BY ALL;
