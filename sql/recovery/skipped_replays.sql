INSERT INTO skipped_replays BY NAME FROM old.skipped_replays;
