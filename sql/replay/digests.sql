-- For each local month, a digest of the code, the settings and of the airport's counts up to its end.
WITH months AS (
    SELECT date_trunc('month', local_start) AS local_month, bit_xor(hash(
        slot_start, local_start, slot_minutes, arrivals, departures, configuration, weather,
        arrival_demand, departure_demand, scheduled_arrivals, scheduled_departures
    )) AS digest
    FROM counts
    WHERE airport = $airport
    GROUP BY local_month
)
SELECT strftime(local_month, '%Y-%m'), md5(concat(
    $code,
    bit_xor(digest) OVER (ORDER BY local_month),
    json_extract_string(settings, ['$.filters', '$.curves.planning_method', '$.curves.planning_percentile', '$.curves.min_observations'])::VARCHAR
))
FROM months, metadata;
