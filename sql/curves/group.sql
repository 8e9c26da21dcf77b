SELECT airport, configuration, weather, caveat FROM working.groups WHERE group_id = $group_id;
