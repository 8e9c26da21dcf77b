SELECT group_id, digest FROM working.groups;
