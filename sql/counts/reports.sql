SELECT airport, time, configuration, weather, issued
FROM working.condition_rows JOIN source_files USING (file)
WHERE time >= $start AND time < $end
ORDER BY status <> 'missing', file, line;
