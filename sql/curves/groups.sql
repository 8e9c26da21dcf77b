SELECT airport, configuration, weather, caveat FROM working.groups JOIN airports USING (airport) WHERE airport = $airport;
