-- The least that the job could take: load the files, and count the 15 to 60-minute pairs by condition.
CREATE TABLE counts AS FROM read_csv(getvariable('files'));
CREATE TABLE pairs AS
WITH windows AS (
    SELECT airport, configuration, weather, arrivals AS a1, departures AS d1,
        a1 + lag(arrivals, 1) OVER w AS a2, d1 + lag(departures, 1) OVER w AS d2,
        a2 + lag(arrivals, 2) OVER w AS a3, d2 + lag(departures, 2) OVER w AS d3,
        a3 + lag(arrivals, 3) OVER w AS a4, d3 + lag(departures, 3) OVER w AS d4,
        epoch(time) - epoch(lag(time, 1) OVER w) = 900 AS whole2,
        epoch(time) - epoch(lag(time, 2) OVER w) = 1800 AS whole3,
        epoch(time) - epoch(lag(time, 3) OVER w) = 2700 AS whole4
    FROM counts
    WINDOW w AS (PARTITION BY airport, configuration, weather ORDER BY time)
)
SELECT airport, configuration, weather, a1, d1, a2, d2, a3, d3, a4, d4, whole2, whole3, whole4, count(*) AS frequency
FROM windows
GROUP BY airport, configuration, weather, GROUPING SETS ((a1, d1), (a2, d2, whole2), (a3, d3, whole3), (a4, d4, whole4));
