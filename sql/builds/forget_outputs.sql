DELETE FROM working.outputs WHERE step = $step AND part IN $keys;
