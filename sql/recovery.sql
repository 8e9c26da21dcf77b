-- Bringing the working database up to date, or back from damage.

-- name: derived_columns
SELECT
    concat(nullif(schema_name, 'main') || '.', table_name) AS name,
    list((column_name, replace(data_type, ' WITH TIME ZONE', 'TZ'), is_nullable) ORDER BY column_index)
FROM duckdb_columns() SEMI JOIN duckdb_tables() USING (table_oid)
WHERE database_name = current_database() AND name NOT IN $kept
GROUP BY name;

-- name: restore
-- What can be saved when the working database is damaged. The published one is attached as `old`.
INSERT INTO working.count_rows BY NAME
SELECT * EXCLUDE (configuration_source, weather_source) REPLACE (coalesce(line, 1) AS line) FROM old.counts;

INSERT INTO working.file_months BY NAME
SELECT file, month, 'counts' AS kind, count(*) AS row_count FROM working.count_rows GROUP BY ALL;

-- Each file that is still there and good is read again, and replaces these.
INSERT INTO source_files BY NAME
SELECT
    file, 'loaded' AS status, layout, sha256, 'only its published counts survived damage to the working database' AS warning,
    n AS rows_read, n AS rows_stored, 0 AS rows_rejected, 0 AS rows_duplicate
FROM (
    SELECT file, layout, sha256, coalesce(sum(row_count), 0) AS n
    FROM old.source_files LEFT JOIN working.file_months USING (file)
    WHERE sha256 IS NOT NULL
    GROUP BY ALL
);

INSERT INTO source_airports BY NAME SELECT DISTINCT file, airport FROM working.count_rows;

INSERT INTO replays BY NAME FROM old.replays;

INSERT INTO skipped_replays BY NAME FROM old.skipped_replays;
