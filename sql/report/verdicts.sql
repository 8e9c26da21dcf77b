SELECT
    curve_id, configuration, weather, window_minutes AS minutes, max_arrivals AS arrivals, max_departures AS departures,
    max_total AS total, days, round(held_out_coverage, 1) AS "% of later data covered",
    round(percent_of_15_minutes) AS "% of 15-minute rate", round(percent_of_good_weather) AS "% of good weather",
    verdict, reason
FROM curves LEFT JOIN curve_diagnostics USING (curve_id, airport)
WHERE airport = $airport AND is_planning
ORDER BY configuration <> 'ALL', configuration, weather <> 'ALL', weather, window_minutes;
