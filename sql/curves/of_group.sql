-- The asked curves and the corrected ones, each with the verdict on its window's planning curve.
SELECT
    c.window_minutes, c.curve_id, c.is_planning, c.caveat, d.verdict, d.reason, x.author, x.reason, x.derived,
    list([arrivals, departures] ORDER BY position)
FROM curves c
JOIN curve_vertices v ON v.curve_id = c.curve_id AND v.group_id = $group_id
LEFT JOIN corrections x ON x.curve_id = c.curve_id
LEFT JOIN curves p ON p.group_id = $group_id AND p.window_minutes = c.window_minutes AND p.is_planning
LEFT JOIN curve_diagnostics d ON d.curve_id = p.curve_id
WHERE c.group_id = $group_id AND (c.method = 'corrected' OR c.method = $method AND c.percentile = $percentile)
GROUP BY ALL
ORDER BY ALL;
