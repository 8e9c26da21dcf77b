SELECT curve_id, verdict
FROM (SELECT curve_id, true AS planning FROM curves WHERE is_planning AND airport IN $keys)
FULL JOIN (SELECT curve_id, verdict FROM curve_diagnostics WHERE airport IN $keys) USING (curve_id)
WHERE planning IS NULL OR verdict IS NULL;
