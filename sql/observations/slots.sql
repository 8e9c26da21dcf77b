SELECT * EXCLUDE (airport, month, file, line, configuration_source, weather_source) FROM counts WHERE airport = $airport;
