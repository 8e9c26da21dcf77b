-- A rate of one direction is drawn on its axis.
SELECT group_id, window_minutes, name, coalesce(arrivals, 0) AS arrivals, coalesce(departures, 0) AS departures,
    r.percentile
FROM rate_comparisons r JOIN curves USING (curve_id, airport, window_minutes)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id) AND total IS NULL;
