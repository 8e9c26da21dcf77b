SELECT
    airport, first_slot::DATE AS "from", last_slot::DATE AS "to", slots,
    c.max_arrivals AS "arrivals an hour", c.max_departures AS "departures an hour", c.max_total AS "total an hour",
    verdict, a.caveat
FROM airports a
LEFT JOIN (FROM curves WHERE is_planning AND window_minutes = 60 AND (configuration, weather) = ('ALL', 'ALL')) c USING (airport)
LEFT JOIN curve_diagnostics USING (curve_id, airport)
ORDER BY airport;
