-- The statements under each number bring a working database to that format version from the one before.

-- name: 2
-- Movements gain their details, flights that are none are kept with their reason, and doubt gets its tables.
-- Plans and replays say what is still waiting at their end.
ALTER TABLE working.movement_rows ALTER time DROP NOT NULL;
ALTER TABLE working.movement_rows ALTER direction DROP NOT NULL;
ALTER TABLE working.movement_rows ADD registration VARCHAR;
ALTER TABLE working.movement_rows ADD main_flight VARCHAR;
ALTER TABLE working.movement_rows ADD code_share BOOLEAN;
ALTER TABLE working.movement_rows ADD wake VARCHAR;
ALTER TABLE working.movement_rows ADD stand VARCHAR;
ALTER TABLE working.movement_rows ADD off_block TIMESTAMPTZ;
ALTER TABLE working.movement_rows ADD reason VARCHAR;
ALTER TABLE uncounted_movements ALTER time DROP NOT NULL;
ALTER TABLE uncounted_movements ALTER direction DROP NOT NULL;
ALTER TABLE allocation_summaries ADD final_airborne BIGINT;
ALTER TABLE replays ADD warnings VARCHAR;
ALTER TABLE replay_totals ADD final_queue BIGINT;
CREATE TABLE unknown_slots (
    airport VARCHAR NOT NULL, slot_start TIMESTAMPTZ NOT NULL, local_start TIMESTAMP NOT NULL,
    slot_minutes BIGINT NOT NULL, arrivals BIGINT NOT NULL, departures BIGINT NOT NULL, absent VARCHAR NOT NULL,
    month VARCHAR NOT NULL, file VARCHAR NOT NULL, line BIGINT
);
CREATE TABLE data_warnings (
    airport VARCHAR NOT NULL, finding VARCHAR NOT NULL, effect VARCHAR NOT NULL, message VARCHAR NOT NULL,
    remedy VARCHAR NOT NULL, first_day DATE, last_day DATE, file VARCHAR
);
CREATE TABLE working.file_findings (
    airport VARCHAR NOT NULL, finding VARCHAR NOT NULL, effect VARCHAR NOT NULL, message VARCHAR NOT NULL,
    remedy VARCHAR NOT NULL, first_day DATE, last_day DATE, file VARCHAR
);
