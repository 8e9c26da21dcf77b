SELECT format(
    'corrections.toml: {}, configuration "{}", weather {} has no {}-minute curve to {}; give a whole curve, or remove it',
    airport, configuration, weather, window_minutes, action
)
FROM corrections
WHERE curve_id IS NULL
ORDER BY group_id, window_minutes;
