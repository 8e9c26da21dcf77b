SELECT compared_with AS "compared with", round(cost, 2) AS cost, round(gain_percent, 1) AS "% that the plan saves"
FROM allocation_comparisons
WHERE scenario = $scenario
ORDER BY cost DESC;
