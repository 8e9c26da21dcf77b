-- Out along the outer edge and back along the inner one.
SELECT group_id, window_minutes, arrival_share, CASE edge WHEN 1 THEN high_total ELSE low_total END AS total
FROM curve_bands JOIN curves USING (curve_id, airport), (VALUES (1), (-1)) edges (edge)
WHERE airport = $airport AND group_id = coalesce($group_id, group_id)
ORDER BY edge DESC, edge * arrival_share;
