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

-- name: 3
-- Runway spacing and airfields get their tables, and a planning curve its share of the spacing curve.
ALTER TABLE curve_diagnostics ADD percent_of_spacing DOUBLE;
CREATE TABLE runway_spacings (
    airport VARCHAR NOT NULL, runway VARCHAR NOT NULL, weather VARCHAR NOT NULL, leader VARCHAR NOT NULL,
    follower VARCHAR NOT NULL, leader_wake VARCHAR NOT NULL, follower_wake VARCHAR NOT NULL, interval_seconds DOUBLE,
    spread_seconds DOUBLE, waiting_pairs BIGINT NOT NULL, pairs BIGINT NOT NULL, to_the_minute BOOLEAN NOT NULL
);
CREATE TABLE runway_conflicts (
    airport VARCHAR NOT NULL, weather VARCHAR NOT NULL, runway VARCHAR NOT NULL, direction VARCHAR NOT NULL,
    other_runway VARCHAR NOT NULL, other_direction VARCHAR NOT NULL, cycle_seconds DOUBLE NOT NULL,
    close_pairs BIGINT NOT NULL, close_pairs_if_free DOUBLE NOT NULL
);
CREATE TABLE spacing_curves (
    group_id VARCHAR NOT NULL, airport VARCHAR NOT NULL, configuration VARCHAR NOT NULL, weather VARCHAR NOT NULL,
    runways VARCHAR, arrivals_an_hour DOUBLE, departures_an_hour DOUBLE, total_an_hour DOUBLE,
    vertices_an_hour VARCHAR, notes VARCHAR
);
CREATE TABLE working.spacing_bands (
    group_id VARCHAR NOT NULL, arrival_share DOUBLE NOT NULL, percent DOUBLE NOT NULL, airport VARCHAR NOT NULL
);
CREATE TABLE airfields (
    airfield VARCHAR NOT NULL, airfield_id VARCHAR NOT NULL, file VARCHAR NOT NULL, status VARCHAR NOT NULL,
    message VARCHAR, airport VARCHAR, group_id VARCHAR, runways VARCHAR, arrivals_an_hour DOUBLE,
    departures_an_hour DOUBLE, total_an_hour DOUBLE, vertices_an_hour VARCHAR, notes VARCHAR, measured BOOLEAN
);
-- Delay gets its tables, and plans and replays their expected waits.
ALTER TABLE allocation_summaries ADD planned_wait_minutes DOUBLE;
ALTER TABLE allocation_summaries ADD expected_wait_minutes DOUBLE;
ALTER TABLE allocation_summaries ADD expected_arrival_wait_minutes DOUBLE;
ALTER TABLE allocation_summaries ADD expected_departure_wait_minutes DOUBLE;
ALTER TABLE allocation_summaries ADD bad_day_wait_minutes DOUBLE;
ALTER TABLE allocation_summaries ADD other_delay_minutes DOUBLE;
ALTER TABLE allocation_summaries ADD calibrated BOOLEAN;
ALTER TABLE replays ADD expected_wait_minutes DOUBLE;
ALTER TABLE replays ADD expected_departure_wait_minutes DOUBLE;
ALTER TABLE replays ADD bad_day_wait_minutes DOUBLE;
ALTER TABLE replays ADD other_delay_minutes DOUBLE;
ALTER TABLE replays ADD calibrated BOOLEAN;
ALTER TABLE replay_totals ADD expected_wait_minutes DOUBLE;
ALTER TABLE replay_totals ADD expected_departure_wait_minutes DOUBLE;
ALTER TABLE replay_totals ADD bad_day_wait_minutes DOUBLE;
ALTER TABLE replay_totals ADD other_delay_minutes DOUBLE;
ALTER TABLE replay_totals ADD calibrated BOOLEAN;
CREATE TABLE taxi_delays (
    airport VARCHAR NOT NULL, local_hour TIMESTAMP NOT NULL, flights BIGINT NOT NULL,
    measured_minutes DOUBLE NOT NULL, predicted_minutes DOUBLE, usual_minutes DOUBLE, runway_minutes DOUBLE,
    other_minutes DOUBLE
);
CREATE TABLE departure_rates (
    airport VARCHAR NOT NULL, configuration VARCHAR NOT NULL, weather VARCHAR NOT NULL, queue BIGINT NOT NULL,
    arrivals BIGINT NOT NULL, saturated BOOLEAN NOT NULL, slots BIGINT NOT NULL, mean_departures DOUBLE NOT NULL
);
CREATE TABLE delay_models (
    airport VARCHAR NOT NULL, configuration VARCHAR NOT NULL, weather VARCHAR NOT NULL, local_month VARCHAR,
    curve VARCHAR NOT NULL, saturated_slots BIGINT NOT NULL, kept_share DOUBLE, departures_an_hour DOUBLE,
    other_minutes DOUBLE NOT NULL
);
CREATE TABLE practical_capacities (
    airport VARCHAR NOT NULL, basis VARCHAR NOT NULL, limit_minutes DOUBLE NOT NULL, growth DOUBLE, movements BIGINT,
    busiest_hour BIGINT, usual_movements BIGINT NOT NULL, mean_wait_minutes DOUBLE, bad_day_wait_minutes DOUBLE,
    other_delay_minutes DOUBLE, calibrated BOOLEAN NOT NULL, airfield VARCHAR, compared_with VARCHAR,
    gained_movements BIGINT, caveat VARCHAR
);
CREATE TABLE delays_by_growth (
    airport VARCHAR NOT NULL, basis VARCHAR NOT NULL, growth DOUBLE NOT NULL, movements DOUBLE NOT NULL,
    busiest_hour DOUBLE NOT NULL, mean_wait_minutes DOUBLE, bad_day_wait_minutes DOUBLE
);
CREATE TABLE usual_days (
    airport VARCHAR NOT NULL, local_time TIME NOT NULL, arrivals DOUBLE NOT NULL, departures DOUBLE NOT NULL
);

-- name: 4
-- Every stored row has a digest.
DROP TABLE working.outputs;
ALTER TABLE working.file_months DROP digest;
CREATE TABLE working.row_digests (
    stored_in VARCHAR NOT NULL, part VARCHAR NOT NULL, file VARCHAR, month VARCHAR, airport VARCHAR, group_id VARCHAR,
    digest BIGINT NOT NULL
);
-- Lists are compared with each other, and those in one workbook or archive are told apart.
ALTER TABLE working.movement_rows ADD part VARCHAR;
ALTER TABLE uncounted_movements ADD part VARCHAR;
CREATE TABLE working.list_overlaps (
    airport VARCHAR NOT NULL, month VARCHAR NOT NULL, file VARCHAR NOT NULL, list VARCHAR NOT NULL,
    rival VARCHAR NOT NULL, verdict VARCHAR NOT NULL, is_added BOOLEAN NOT NULL, flights BIGINT NOT NULL,
    first_day DATE NOT NULL, last_day DATE NOT NULL
);
-- Taxi times say when they rest on no stands.
ALTER TABLE taxi_delays ADD caveat VARCHAR;

-- name: 5
CREATE TABLE capacities (
    group_id VARCHAR NOT NULL, airport VARCHAR NOT NULL, configuration VARCHAR NOT NULL, weather VARCHAR NOT NULL,
    arrivals_an_hour BIGINT NOT NULL, departures_an_hour BIGINT NOT NULL, total_an_hour BIGINT NOT NULL,
    basis VARCHAR NOT NULL, curve_id VARCHAR NOT NULL, verdict VARCHAR, record_an_hour BIGINT
);
CREATE TABLE punctuality (
    airport VARCHAR NOT NULL, local_month VARCHAR NOT NULL, direction VARCHAR NOT NULL, slots_late BIGINT NOT NULL,
    flights BIGINT NOT NULL
);
ALTER TABLE airfields ADD compared_with VARCHAR;
ALTER TABLE allocation_summaries ADD punctuality VARCHAR;
ALTER TABLE flight_times ADD held BOOLEAN;
ALTER TABLE working.condition_rows ADD wind_degrees BIGINT;
ALTER TABLE working.condition_rows ADD wind_kt DOUBLE;
CREATE TABLE forecasts (
    airport VARCHAR NOT NULL, source VARCHAR NOT NULL, issued TIMESTAMPTZ NOT NULL, valid_from TIMESTAMPTZ NOT NULL,
    valid_to TIMESTAMPTZ NOT NULL, weather VARCHAR NOT NULL, worst_weather VARCHAR NOT NULL, wind_degrees BIGINT,
    wind_kt DOUBLE, file VARCHAR NOT NULL, line BIGINT NOT NULL
);
CREATE TABLE winds (
    airport VARCHAR NOT NULL, slot_start TIMESTAMPTZ NOT NULL, local_start TIMESTAMP NOT NULL,
    configuration VARCHAR NOT NULL, wind_degrees BIGINT, wind_kt DOUBLE NOT NULL, wind_source VARCHAR NOT NULL,
    month VARCHAR NOT NULL
);
ALTER TABLE allocation_summaries ADD notes VARCHAR;
ALTER TABLE allocation_summaries ADD day_has_passed BOOLEAN;
ALTER TABLE allocation_summaries ADD forecast_issued TIMESTAMPTZ;
ALTER TABLE allocation_summaries ADD forecast_is_old BOOLEAN;
ALTER TABLE allocation_summaries ADD current_until TIMESTAMPTZ;
ALTER TABLE allocation_summaries ADD worst_cost DOUBLE;
ALTER TABLE allocation_summaries ADD worst_expected_wait_minutes DOUBLE;
CREATE TABLE allocation_hours (
    scenario VARCHAR NOT NULL, first_slot BIGINT NOT NULL, slots BIGINT NOT NULL, local_start TIMESTAMP,
    local_time TIME NOT NULL, configuration VARCHAR, weather VARCHAR, worst_weather VARCHAR,
    arrival_demand BIGINT NOT NULL, departure_demand BIGINT NOT NULL, arrivals BIGINT NOT NULL,
    departures BIGINT NOT NULL, arrival_rate BIGINT NOT NULL, departure_rate BIGINT NOT NULL,
    over_capacity BOOLEAN NOT NULL, expected_wait_minutes DOUBLE, worst_expected_wait_minutes DOUBLE,
    scenario_id VARCHAR NOT NULL
);

-- name: 6
ALTER TABLE airfields ADD pairs VARCHAR;
ALTER TABLE airfields ADD approaches VARCHAR;
ALTER TABLE airfields ADD limited_by VARCHAR;
ALTER TABLE airfields ADD visual_total_an_hour DOUBLE;
ALTER TABLE airfields ADD visual_vertices_an_hour VARCHAR;
ALTER TABLE airfields ADD visual_limited_by VARCHAR;
CREATE TABLE declarations (
    airport VARCHAR NOT NULL, arrivals BIGINT NOT NULL, departures BIGINT NOT NULL, total BIGINT NOT NULL,
    mean_wait_minutes DOUBLE NOT NULL, minutes BIGINT NOT NULL, limit_minutes DOUBLE NOT NULL, basis VARCHAR NOT NULL,
    operating_from BIGINT NOT NULL, operating_hours BIGINT NOT NULL, punctuality VARCHAR NOT NULL,
    calibrated BOOLEAN NOT NULL, usual_busiest_hour BIGINT NOT NULL, most_scheduled_an_hour BIGINT, caveat VARCHAR
);
CREATE TABLE delays_by_declaration (
    airport VARCHAR NOT NULL, arrivals BIGINT NOT NULL, departures BIGINT NOT NULL, total BIGINT NOT NULL,
    mean_wait_minutes DOUBLE NOT NULL
);
CREATE TABLE coordinations (
    scenario VARCHAR NOT NULL, airport VARCHAR, limits VARCHAR NOT NULL, max_shift_minutes BIGINT NOT NULL,
    turnaround_minutes BIGINT NOT NULL, turnarounds BIGINT NOT NULL, limits_met BOOLEAN NOT NULL,
    optimal BOOLEAN NOT NULL, minutes_moved BIGINT NOT NULL, flights_moved BIGINT NOT NULL,
    least_max_shift_minutes BIGINT, no_shift_will_do BOOLEAN NOT NULL, expected_wait_before_minutes DOUBLE,
    expected_wait_after_minutes DOUBLE, punctuality VARCHAR, warnings VARCHAR, notes VARCHAR, current_until TIMESTAMPTZ,
    scenario_id VARCHAR NOT NULL
);
CREATE TABLE coordinated_flights (
    scenario VARCHAR NOT NULL, flight VARCHAR NOT NULL, direction VARCHAR NOT NULL, scheduled VARCHAR NOT NULL,
    proposed VARCHAR NOT NULL, shift_minutes BIGINT NOT NULL, registration VARCHAR, exempt BOOLEAN NOT NULL,
    scenario_id VARCHAR NOT NULL
);
CREATE TABLE coordination_windows (
    scenario VARCHAR NOT NULL, minutes BIGINT NOT NULL, counted VARCHAR NOT NULL, most_flights BIGINT NOT NULL,
    step BIGINT NOT NULL, start_time VARCHAR NOT NULL, end_time VARCHAR NOT NULL, scheduled BIGINT NOT NULL,
    proposed BIGINT NOT NULL, scenario_id VARCHAR NOT NULL
);

-- name: 7
-- A list may be timed to the hour. A file's stored and duplicate rows no longer follow from those that were last read.
ALTER TABLE working.movement_rows ADD to_the_hour BOOLEAN DEFAULT false;
ALTER TABLE working.movement_rows ALTER to_the_hour SET NOT NULL;
ALTER TABLE working.movement_counts ADD slot_minutes BIGINT DEFAULT 15;
ALTER TABLE working.movement_counts ALTER slot_minutes SET NOT NULL;
UPDATE source_files SET rows_stored = rows_read - rows_rejected - rows_duplicate;
