-- The statements under each number bring a working database to that format version from the one before.
-- Only the rows read from files, and the replays, are migrated. Every other table is built again.

-- name: 2
-- Movements gain their details, and flights that are none are kept with their reason. Files get their findings.
ALTER TABLE working.movement_rows ALTER time DROP NOT NULL;
ALTER TABLE working.movement_rows ALTER direction DROP NOT NULL;
ALTER TABLE working.movement_rows ADD registration VARCHAR;
ALTER TABLE working.movement_rows ADD main_flight VARCHAR;
ALTER TABLE working.movement_rows ADD code_share BOOLEAN;
ALTER TABLE working.movement_rows ADD wake VARCHAR;
ALTER TABLE working.movement_rows ADD stand VARCHAR;
ALTER TABLE working.movement_rows ADD off_block TIMESTAMPTZ;
ALTER TABLE working.movement_rows ADD reason VARCHAR;
ALTER TABLE replays ADD warnings VARCHAR;
CREATE TABLE working.file_findings (
    airport VARCHAR NOT NULL, finding VARCHAR NOT NULL, effect VARCHAR NOT NULL, message VARCHAR NOT NULL,
    remedy VARCHAR NOT NULL, first_day DATE, last_day DATE, file VARCHAR
);

-- name: 3
-- Replays get their expected waits.
ALTER TABLE replays ADD expected_wait_minutes DOUBLE;
ALTER TABLE replays ADD expected_departure_wait_minutes DOUBLE;
ALTER TABLE replays ADD bad_day_wait_minutes DOUBLE;
ALTER TABLE replays ADD other_delay_minutes DOUBLE;
ALTER TABLE replays ADD calibrated BOOLEAN;

-- name: 4
-- Digests are kept apart from the rows.
ALTER TABLE working.file_months DROP digest;

-- name: 5
-- What it added is under 7.

-- name: 6
-- It changed only derived tables.

-- name: 7
-- Not every database of versions 4 and 5 has these: a list's sheet or archive member, winds, and forecasts.
ALTER TABLE working.movement_rows ADD IF NOT EXISTS part VARCHAR;
ALTER TABLE working.condition_rows ADD IF NOT EXISTS wind_degrees BIGINT;
ALTER TABLE working.condition_rows ADD IF NOT EXISTS wind_kt DOUBLE;
CREATE TABLE IF NOT EXISTS forecasts (
    airport VARCHAR NOT NULL, source VARCHAR NOT NULL, issued TIMESTAMPTZ NOT NULL, valid_from TIMESTAMPTZ NOT NULL,
    valid_to TIMESTAMPTZ NOT NULL, weather VARCHAR NOT NULL, worst_weather VARCHAR NOT NULL, wind_degrees BIGINT,
    wind_kt DOUBLE, file VARCHAR NOT NULL, line BIGINT NOT NULL
);
-- A list may be timed to the hour. A file's stored and duplicate rows no longer follow from those that were last read.
ALTER TABLE working.movement_rows ADD to_the_hour BOOLEAN DEFAULT false;
ALTER TABLE working.movement_rows ALTER to_the_hour SET NOT NULL;
UPDATE source_files SET rows_stored = rows_read - rows_rejected - rows_duplicate;

-- name: 8
-- A row's key has its sheet or archive member. That was not stored, so rows that would share a key get a number.
ALTER TABLE working.count_rows ADD part VARCHAR;
ALTER TABLE working.condition_rows ADD part VARCHAR;
ALTER TABLE working.rate_rows ADD part VARCHAR;
ALTER TABLE working.file_months ADD part VARCHAR;
UPDATE working.count_rows SET part = number
FROM (
    SELECT rowid AS id, row_number() OVER (PARTITION BY file, line, airport, slot_start ORDER BY rowid) AS number
    FROM working.count_rows
)
WHERE count_rows.rowid = id AND number > 1;
UPDATE working.movement_rows SET part = concat_ws(' ', part, number)
FROM (
    SELECT rowid AS id, row_number() OVER (PARTITION BY file, part, line, airport, direction, time ORDER BY rowid) AS number
    FROM working.movement_rows
)
WHERE movement_rows.rowid = id AND number > 1;

-- name: 9
-- Arrivals gain their entry and in-block times, and every flight how late it was at its stand.
ALTER TABLE working.movement_rows ADD in_block TIMESTAMPTZ;
ALTER TABLE working.movement_rows ADD entry_time TIMESTAMPTZ;
ALTER TABLE working.movement_rows ADD entry_point VARCHAR;
ALTER TABLE working.movement_rows ADD entry_bearing DOUBLE;
ALTER TABLE working.movement_rows ADD seconds_late BIGINT;
UPDATE working.movement_rows SET seconds_late = date_diff('second', scheduled, off_block);
