WITH slots AS (
    SELECT airport, count(*) AS slots FROM counts WHERE airport IN $keys AND slot_minutes = 15 GROUP BY airport
), observed AS (
    SELECT airport, sum(frequency)::BIGINT AS observations
    FROM observations
    WHERE airport IN $keys AND configuration = 'ALL' AND weather = 'ALL' AND window_minutes = 15
    GROUP BY airport
)
SELECT * FROM slots JOIN observed USING (airport) WHERE slots <> observations;
