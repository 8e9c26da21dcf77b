SELECT airport, configuration, weather FROM working.groups WHERE group_id = $group_id;
