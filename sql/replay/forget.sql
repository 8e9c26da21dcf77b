DELETE FROM replays WHERE airport = $airport AND day::VARCHAR IN $days AND growth IN $growths AND sustained = $sustained;
