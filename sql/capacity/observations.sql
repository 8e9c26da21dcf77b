-- What an airport's observations are made from, and qualified by.
-- A check lists the rows of the parts $keys that break its rule.

-- name: slots
SELECT COLUMNS($others), COLUMNS($numbers)::INTEGER FROM counts WHERE airport = $airport;

-- name: caveats_of
SELECT message, first_day, last_day FROM data_warnings WHERE effect = 'caveat' AND airport = $airport ORDER BY ALL;

-- name: slots_all_observed
WITH slots AS (
    SELECT airport, count(*) AS slots FROM counts WHERE airport IN $keys AND slot_minutes = 15 GROUP BY airport
), observed AS (
    SELECT airport, sum(frequency)::BIGINT AS observations
    FROM observations
    WHERE airport IN $keys AND configuration = 'ALL' AND weather = 'ALL' AND window_minutes = 15
    GROUP BY airport
)
SELECT airport, s.slots, quarter_hours_left_out, observations
FROM slots s JOIN observed USING (airport) JOIN airports USING (airport)
WHERE s.slots <> quarter_hours_left_out + observations;
