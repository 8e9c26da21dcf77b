-- What a review reads of a period, from $first to $last, besides its days.

-- name: hours
-- A source's demand counts a waiting flight in every slot, so an hour's is what was flown and what was left at its end.
-- With none stated, demand is the flights that were ready or else scheduled, whichever are more.
WITH counted AS (
    SELECT
        date_trunc('hour', local_start) AS local_hour, sum(arrivals) AS arrivals, sum(departures) AS departures,
        arg_max(
            CASE WHEN configuration_source <> 'inferred' THEN configuration ELSE 'UNKNOWN' END, (arrivals + departures, slot_start)
        ) AS configuration,
        arg_min(weather, (coalesce(list_position($worst_first, weather), 99), slot_start)) AS weather,
        bool_or(weather_source = 'forecast') AS is_forecast,
        sum(arrivals) + last(greatest(arrival_demand, arrivals) - arrivals ORDER BY slot_start) FILTER (arrival_demand IS NOT NULL) AS stated_arrivals,
        sum(departures) + last(greatest(departure_demand, departures) - departures ORDER BY slot_start) FILTER (departure_demand IS NOT NULL) AS stated_departures,
        sum(scheduled_arrivals) AS scheduled_arrivals, sum(scheduled_departures) AS scheduled_departures
    FROM counts
    WHERE airport = $airport AND local_start >= $first::DATE AND local_start < $last::DATE + 1
    GROUP BY local_hour
), measured AS (
    SELECT
        local_hour, sum(measured * value ORDER BY indicator) FILTER (starts_with(indicator, 'additional')) AS delay_minutes,
        max(flights) FILTER (indicator = 'additional_terminal_time') AS ready_arrivals,
        max(flights) FILTER (indicator = 'additional_taxi_out') AS ready_departures
    FROM hourly_indicators
    WHERE airport = $airport AND local_hour >= $first::DATE AND local_hour < $last::DATE + 1
    GROUP BY local_hour
), wanted AS (
    SELECT
        *, coalesce(stated_arrivals, greatest(ready_arrivals, scheduled_arrivals)) AS arrivals_wanted,
        coalesce(stated_departures, greatest(ready_departures, scheduled_departures)) AS departures_wanted
    FROM counted FULL JOIN measured USING (local_hour)
)
SELECT
    local_hour::DATE AS day, hour(local_hour) AS hour, coalesce(arrivals + departures, 0)::BIGINT AS movements,
    coalesce(delay_minutes, 0) AS delay_minutes, coalesce(configuration, 'UNKNOWN') AS configuration,
    coalesce(weather, 'UNKNOWN') AS weather, coalesce(is_forecast, false) AS is_forecast,
    coalesce(arrivals_wanted, CASE WHEN departures_wanted IS NOT NULL THEN arrivals END)::BIGINT AS arrival_demand,
    coalesce(departures_wanted, CASE WHEN arrivals_wanted IS NOT NULL THEN departures END)::BIGINT AS departure_demand
FROM wanted
ORDER BY local_hour;

-- name: conditions
SELECT configuration, weather, partial, sum(arrivals + departures)::BIGINT AS movements
FROM counts
WHERE airport = $airport AND local_start >= $first::DATE AND local_start < $last::DATE + 1
GROUP BY ALL
HAVING movements > 0
ORDER BY ALL;

-- name: caveats
SELECT indicator, max(caveat) AS caveat FROM hourly_indicators WHERE airport = $airport GROUP BY indicator ORDER BY indicator;

-- name: doubts
-- The first of each kind that is about the counts of some of the period's days.
SELECT arg_min(message, (first_day, message)) AS message, count(*) AS cases
FROM data_warnings
WHERE airport = $airport AND first_day <= $last::DATE AND last_day >= $first::DATE
    AND effect <> 'caveat' AND finding <> 'off-block after take-off'
GROUP BY finding
ORDER BY min(first_day), finding;
