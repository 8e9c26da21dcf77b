-- What practical capacity is found from, and how it is read back.

-- name: airfields
-- Each with the real group that it starts from.
SELECT airfield_id, airfield, a.airport, measured, any_value(configuration) AS configuration, any_value(weather) AS weather
FROM airfields a LEFT JOIN curves USING (group_id)
WHERE status = 'solved'
GROUP BY ALL
ORDER BY ALL;

-- name: pooled_basis
SELECT basis FROM capacities WHERE airport = $airport AND (configuration, weather) = ('ALL', 'ALL');

-- name: latest_year
SELECT
    slot_start, local_start, slot_minutes, arrivals, departures, scheduled_arrivals, scheduled_departures, weather,
    CASE WHEN configuration_source = 'inferred' THEN 'UNKNOWN' ELSE configuration END AS configuration
FROM counts
WHERE airport = $airport AND local_start::DATE BETWEEN $last_day::DATE - 364 AND $last_day AND local_start >= $first_day
ORDER BY slot_start;

-- name: practical
SELECT
    p.basis,
    CASE
        WHEN airfield IS NOT NULL THEN 'what if: ' || airfield
        WHEN curve_id IS NULL THEN p.basis || ' curves'
        ELSE concat_ws(', ', nullif(configuration, 'ALL'), nullif(weather, 'ALL'), 'one curve all day')
    END AS name,
    compared_with, limit_minutes, calibrated, arrivals_calibrated, p.caveat, other_delay_minutes,
    list([g.growth, g.movements, g.busiest_hour, g.mean_wait_minutes, g.bad_day_wait_minutes] ORDER BY g.growth) AS loads
FROM practical_capacities p JOIN delays_by_growth g USING (airport, basis) LEFT JOIN curves ON curve_id = p.basis
WHERE p.airport = $airport
GROUP BY p.basis, airfield, curve_id, configuration, weather, compared_with, limit_minutes, calibrated, p.caveat,
    arrivals_calibrated, other_delay_minutes
ORDER BY airfield NULLS FIRST, p.basis <> 'planning', p.basis <> 'spacing', p.basis;
