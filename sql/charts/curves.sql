SELECT
    curve_id, group_id, c.airport, configuration, weather, window_minutes, method, percentile, is_planning,
    observations, caveat, verdict, arrivals, departures,
    concat_ws(
        ' ', method, format('{:g}%', percentile),
        CASE WHEN percentile IS NULL THEN 'at ' || threshold WHEN is_planning THEN '(planning)' END
    ) AS curve
FROM curves c JOIN curve_vertices USING (curve_id, group_id) LEFT JOIN curve_diagnostics USING (curve_id)
WHERE c.airport = $airport AND group_id = coalesce($group_id, group_id)
ORDER BY configuration <> 'ALL', configuration, list_position(['ALL', 'VFR', 'VMC', 'MVFR', 'IMC', 'IFR', 'LIFR'], weather),
    window_minutes, percentile DESC NULLS LAST, curve_id, position;
