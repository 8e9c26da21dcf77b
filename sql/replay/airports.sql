SELECT DISTINCT airport FROM replays;
