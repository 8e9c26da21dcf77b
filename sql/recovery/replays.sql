INSERT INTO replays BY NAME FROM old.replays;
