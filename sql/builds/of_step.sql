SELECT part, fingerprint FROM working.builds WHERE step = $step;
