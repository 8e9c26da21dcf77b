INSERT INTO working.count_rows BY NAME
SELECT * EXCLUDE (configuration_source, weather_source) REPLACE (coalesce(line, 1) AS line) FROM old.counts;
