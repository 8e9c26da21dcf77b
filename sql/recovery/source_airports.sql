INSERT INTO source_airports BY NAME SELECT DISTINCT file, airport FROM working.count_rows;
