SELECT output, list(digest ORDER BY part) FROM working.outputs WHERE step = $step GROUP BY output;
