SELECT compared_with AS "compared with", round(cost, 2) AS cost, round(saving, 2) AS "the plan saves",
    round(gain_percent, 1) AS "in %"
FROM allocation_comparisons
WHERE scenario = $scenario
ORDER BY cost DESC;
