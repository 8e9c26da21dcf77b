SELECT DISTINCT airport FROM curves WHERE window_minutes = 15 ORDER BY airport;
