SELECT max(caveat) FROM airports WHERE airport = $airport;
