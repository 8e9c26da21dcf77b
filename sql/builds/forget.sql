DELETE FROM working.builds WHERE step = $step AND part IN $keys;
