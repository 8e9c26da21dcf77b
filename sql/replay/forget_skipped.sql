DELETE FROM skipped_replays WHERE airport = $airport AND day::VARCHAR IN $days;
