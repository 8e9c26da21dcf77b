-- What a run tells its operator.

-- name: totals
SELECT
    (SELECT count(*) FROM source_files WHERE status = 'loaded') AS files,
    (SELECT count(*) FROM counts) AS slots,
    (SELECT count(*) FROM airports) AS airports,
    (SELECT count(*) FROM rejected_rows WHERE NOT file_refused) AS rejected_rows,
    (SELECT count(*) FROM duplicate_rows) AS duplicate_rows,
    (SELECT count(*) FROM curves) AS curves,
    (SELECT count(DISTINCT group_id) FROM curves) AS groups,
    (SELECT count(*) FROM allocation_summaries) AS plans,
    (SELECT count(*) FROM coordinations) AS coordinated_schedules;

-- name: capacities
SELECT airport, total_an_hour, basis, airports.caveat IS NOT NULL AS has_caveat
FROM capacities JOIN airports USING (airport)
WHERE (configuration, weather) = ('ALL', 'ALL')
ORDER BY airport;

-- name: refused_files
SELECT message || CASE WHEN sha256 IS NULL THEN '' ELSE '. Its last good version is still in use' END
FROM source_files
WHERE status = 'refused'
ORDER BY file;

-- name: refused_corrections
SELECT format(
    'corrections.toml: {} has no {}-minute curve to {}; give a whole curve, or remove it',
    concat_ws(', ', airport, 'configuration "' || nullif(configuration, 'ALL') || '"', 'weather ' || nullif(weather, 'ALL')),
    window_minutes, action
)
FROM corrections
WHERE curve_id IS NULL AND estimate_id IS NULL
ORDER BY group_id, window_minutes, entry;

-- name: refused_airfields
SELECT message FROM airfields WHERE status = 'refused' ORDER BY airfield;

-- name: refused_scenarios
SELECT message FROM scenario_files WHERE status = 'refused' ORDER BY scenario;

-- name: data_warnings
-- A caveat is said once for all its airports. Of other findings, the first few of each kind at each airport are said.
-- Those that repeat what is known of a whole file are said once, under `warnings` and `refused_files`.
WITH findings AS (
    SELECT *, count(*) OVER alike AS alike, row_number() OVER (alike ORDER BY first_day, file, message) AS place
    FROM data_warnings
    WHERE effect <> 'caveat' AND finding NOT IN ('how it was read', 'rejected rows', 'refused file')
    WINDOW alike AS (PARTITION BY airport, finding)
)
SELECT concat(
    file || ': ', message, '; ', remedy,
    CASE WHEN place = 3 AND alike > 3 THEN format('. data_warnings has {} more of this kind', alike - 3) END
) AS warning
FROM findings
WHERE place <= 3
UNION ALL
SELECT concat(
    string_agg(DISTINCT airport, ', ' ORDER BY airport),
    ' (' || min(file) || CASE WHEN count(DISTINCT file) > 1 THEN format(' and {} more', count(DISTINCT file) - 1) ELSE '' END || ')',
    ': ', message, '; ', remedy
)
FROM data_warnings
WHERE effect = 'caveat'
GROUP BY message, remedy
ORDER BY warning;

-- name: overdue
-- The day's grace keeps a few slots that spill past a month's end from counting as the next month.
-- An airport that is over half a year overdue is an archive.
SELECT airport, strftime(expected, '%Y-%m')
FROM (SELECT airport, date_trunc('month', last_slot - INTERVAL 1 DAY) + INTERVAL 1 MONTH AS expected FROM airports)
WHERE $days > 0 AND date_diff('day', expected + INTERVAL 1 MONTH, $today) - $days BETWEEN 1 AND 180
ORDER BY expected DESC, airport;

-- name: gone_and_overlapping_files
-- Of every airport, or only of $airport.
SELECT format('{} is missing, and its rows are still used; put it back, or forget them with `aircap run --prune`', file) AS warning
FROM source_files
WHERE status = 'missing' AND ($airport IS NULL OR file IN (SELECT file FROM source_airports WHERE airport = $airport))
UNION ALL
SELECT format(
    '{} and {} {} in {:,} slot(s), and {} is used (see duplicate_rows); {}', file, kept_file,
    CASE reason WHEN 'different values' THEN 'disagree' ELSE 'overlap with hours and quarter-hours' END,
    count(*), kept_file, 'remove the one that should not count, or its rows, and run with --prune'
)
FROM duplicate_rows
WHERE reason <> 'same values' AND ($airport IS NULL OR airport = $airport)
GROUP BY file, kept_file, reason
ORDER BY warning;

-- name: warnings
SELECT format('{}: {}', file, warning) AS warning FROM source_files WHERE warning IS NOT NULL
UNION ALL
SELECT format(
    '{}: {} rejected row(s), the first at line {}: {}; rejected_rows lists them, for you to correct or remove',
    file, count(*), min(line), arg_min(reason, line)
)
FROM rejected_rows WHERE NOT file_refused AND reason <> 'not a data row' GROUP BY file
UNION ALL
SELECT format(
    '{}{} has no curve: {}; add more of its traffic, or check [curves] and [filters] in aircap.toml',
    coalesce((SELECT max(file) || ': ' FROM counts WHERE counts.airport = groups.airport), ''), airport, min(reason)
)
FROM groups_without_curves AS groups
WHERE airport NOT IN (SELECT airport FROM curves WHERE method NOT IN ('spacing', 'airfield'))
GROUP BY airport
UNION ALL
SELECT format(
    '{}{} has no spacing curve: {}; it needs more days of both directions, with runways and true runway times',
    coalesce((SELECT max(file) || ': ' FROM counts WHERE counts.airport = spacing_curves.airport), ''), airport, notes
)
FROM spacing_curves WHERE vertices_an_hour IS NULL AND configuration = 'ALL' AND weather = 'ALL'
UNION ALL
SELECT format(
    '{}: {}; map stand and runway under [[files]] in aircap.toml, or add more months',
    string_agg(DISTINCT concat(airport, ' (' || file || ')'), ', ' ORDER BY concat(airport, ' (' || file || ')')), caveat
)
FROM taxi_delays LEFT JOIN (SELECT airport, max(file) AS file FROM counts GROUP BY airport) USING (airport)
WHERE caveat IS NOT NULL GROUP BY caveat
UNION ALL
SELECT format('{}: in its hourly planning curve, {}', curves.airport, recent_change)
FROM curve_diagnostics JOIN curves USING (curve_id)
WHERE recent_change IS NOT NULL AND configuration = 'ALL' AND weather = 'ALL' AND window_minutes = 60
UNION ALL
SELECT format('corrections.toml: the {} of {} by {} ({}) changes no curve; check its figures, or remove it', replace(action, 'replace', 'curve'), airport, author, reason)
FROM corrections WHERE curve_id IS NULL AND estimate_id IS NOT NULL
UNION ALL
SELECT format('corrections.toml: the curve of {} by {} ({}) replaces no estimate; check its airport, configuration and weather', airport, author, reason)
FROM corrections WHERE curve_id IS NOT NULL AND estimate_id IS NULL AND NOT derived
    AND group_id NOT IN (SELECT group_id FROM curves WHERE is_planning)
UNION ALL
SELECT format('the replays of {} from {} rest on counts, settings or code that have changed; run `aircap replay` again', airport, min(day))
FROM replays WHERE NOT "current" GROUP BY airport
UNION ALL
SELECT format('the day has passed for the scenario{} {}; set start = "tomorrow", or hold its clock at a past moment to study that day', CASE WHEN count(*) > 1 THEN 's' ELSE '' END, string_agg(scenario, ', ' ORDER BY scenario))
FROM allocation_summaries WHERE day_has_passed HAVING count(*) > 0
UNION ALL
SELECT format('scenario{} {}: {}', CASE WHEN count(*) > 1 THEN 's' ELSE '' END, string_agg(scenario, ', ' ORDER BY scenario), said)
FROM (
    SELECT scenario, unnest(string_split(warnings, chr(10))) AS said
    FROM (SELECT scenario, warnings FROM allocation_summaries UNION ALL SELECT scenario, warnings FROM coordinations)
)
GROUP BY said
UNION ALL
SELECT format(
    'scenario {}: its limits cannot be met with moves of up to {} minutes; {}', scenario, max_shift_minutes,
    coalesce('max_shift_minutes = ' || least_max_shift_minutes || ' would do', 'its page has the hours that are over')
)
FROM coordinations WHERE NOT limits_met
ORDER BY warning;

-- name: curve_caveats
SELECT DISTINCT airport, caveat FROM curves WHERE is_planning ORDER BY ALL;
