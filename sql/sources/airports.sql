SELECT DISTINCT airport FROM source_airports;
