SELECT COLUMNS($columns) FROM counts WHERE airport = $airport;
