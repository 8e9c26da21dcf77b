SELECT airport, day::VARCHAR, reason FROM skipped_replays ORDER BY ALL;
