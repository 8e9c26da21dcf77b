-- What verdicts are made from, and how they are read back.
-- A check lists the rows of the parts $keys that break its rule.

-- name: spacing_bands
SELECT group_id, list(percent ORDER BY arrival_share) FROM working.spacing_bands WHERE airport = $airport GROUP BY group_id;

-- name: planning_curves_all_judged
SELECT curve_id, verdict
FROM (SELECT curve_id, true AS planning FROM curves WHERE is_planning AND airport IN $keys)
FULL JOIN (SELECT curve_id, verdict FROM curve_diagnostics WHERE airport IN $keys) USING (curve_id)
WHERE planning IS NULL OR verdict IS NULL;

-- name: declared
-- A figure that a file gives twice is one.
SELECT DISTINCT * EXCLUDE (part, line) FROM working.rate_rows WHERE airport = $airport ORDER BY ALL;
