SELECT format('{} is missing; its rows are kept until `aircap run --prune`', file) AS warning
FROM source_files WHERE status = 'missing'
UNION ALL
SELECT format('{}: {}', file, warning) FROM source_files WHERE warning IS NOT NULL
UNION ALL
SELECT format('{}: {} rejected row(s), the first at line {}: {}', file, count(*), min(line), arg_min(reason, line))
FROM rejected_rows WHERE NOT file_refused AND reason <> 'not a data row' GROUP BY file
UNION ALL
SELECT format(
    '{} and {} {} in {} slot(s); {} is used (see duplicate_rows)', file, kept_file,
    CASE reason WHEN 'different values' THEN 'disagree' ELSE 'overlap with hours and quarter-hours' END,
    count(*), kept_file
)
FROM duplicate_rows WHERE reason <> 'same values' GROUP BY file, kept_file, reason
UNION ALL
SELECT format('{} has no curve: {}', airport, min(reason))
FROM groups_without_curves WHERE airport NOT IN (SELECT airport FROM curves) GROUP BY airport
UNION ALL
SELECT format('{}: {}', string_agg(DISTINCT airport, ', ' ORDER BY airport), caveat)
FROM (SELECT airport, unnest(string_split(caveat, '; ')) AS caveat FROM (SELECT DISTINCT airport, caveat FROM curves))
WHERE caveat NOT IN (SELECT message FROM data_warnings)
GROUP BY caveat
UNION ALL
SELECT format('{}: {}', curve_id, recent_change)
FROM curve_diagnostics JOIN curves USING (curve_id)
WHERE recent_change IS NOT NULL AND configuration = 'ALL' AND weather = 'ALL' AND window_minutes = 60
UNION ALL
SELECT format('corrections.toml: {} replaces no estimate; check its airport, configuration and weather', curve_id)
FROM corrections WHERE curve_id IS NOT NULL AND estimate_id IS NULL
UNION ALL
SELECT format('the replays of {} from {} rest on counts, settings or code that have changed; run `aircap replay` again', airport, min(day))
FROM replays WHERE NOT "current" GROUP BY airport
UNION ALL
SELECT format('scenario {}: {}', scenario, unnest(string_split(warnings, chr(10))))
FROM allocation_summaries WHERE warnings IS NOT NULL
ORDER BY warning;
