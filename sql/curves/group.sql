SELECT airport, configuration, weather, caveat FROM working.groups JOIN airports USING (airport) WHERE group_id = $group_id;
