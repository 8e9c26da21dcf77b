"""Doubt is said aloud, whatever the layout, and good traffic raises none."""

from datetime import timedelta

import numpy as np
import polars as pl
import pytest

from homes import HEADER, count_file, reading, utc


def flights(days=4, start="2024-01-30", airlines=("AAA", "BBB", "CCC"), aircraft=120):
    """A simulated airport on UTC's clock. Each day every aircraft lands, and leaves an hour later."""
    random = np.random.default_rng(0)
    due = random.integers(6 * 12, 21 * 12, aircraft) * 5
    rows = [
        (
            moment + timedelta(seconds=int(random.integers(0, 1200))),
            moment,
            side,
            f"{airlines[i % len(airlines)]}{i}",
            f"XX{i}",
        )
        for day in range(days)
        for i in range(aircraft)
        for side, later in (("A", 0), ("D", 60))
        for moment in [utc(start).replace(tzinfo=None) + timedelta(days=day, minutes=int(due[i]) + later)]
    ]
    frame = pl.DataFrame(rows, ["time", "scheduled", "direction", "flight", "registration"], orient="row")
    return frame.sort("time").with_columns(airport=pl.lit("KEF"))


def as_counts(listed):
    sides = {name: (pl.col("direction") == name[0].upper()).sum() for name in ("arrivals", "departures")}
    return listed.group_by("airport", pl.col("time").dt.truncate("15m")).agg(**sides).sort("time")


def findings(home, frame):
    home.write("inputs/traffic.csv", frame.write_csv())
    return home.build().sql("SELECT DISTINCT finding, effect FROM data_warnings ORDER BY ALL")


either_layout = pytest.mark.parametrize("layout", [lambda listed: listed, as_counts], ids=["list", "counts"])
TIME, LEAVES = pl.col("time"), pl.col("direction") == "D"


@either_layout
def test_good_traffic_raises_no_doubt(home, layout):
    assert findings(home, layout(flights())) == []
    assert home.sql("SELECT DISTINCT caveat FROM curves") == [(None,)]


@either_layout
def test_slots_are_unknown_while_one_direction_is_absent_even_across_a_months_end(home, layout):
    broken = TIME.is_between(pl.datetime(2024, 1, 31, 18), pl.datetime(2024, 2, 1, 10))
    listed = flights().filter(~(broken & LEAVES))
    assert findings(home, layout(listed)) == [("one direction absent", "slots unknown")]
    assert home.sql("FROM counts WHERE slot_start BETWEEN '2024-01-31 18:00' AND '2024-02-01 09:45'") == []
    both = "SELECT arrivals, departures FROM counts UNION ALL SELECT arrivals, departures FROM unknown_slots"
    assert home.one(f"SELECT sum(arrivals + departures) FROM ({both})") == listed.height
    home.write("aircap.toml", "[inputs]\noutage_hours = 20")
    assert home.build().sql("FROM unknown_slots") == []


def test_a_small_airports_evening_of_landings_is_no_outage(home):
    day = [(f"07:{minute}0", "D") for minute in range(6)] + [
        (f"{hour}:{m}0", "A") for hour in (20, 22) for m in range(3)
    ]
    rows = [
        f"KEF,2024-01-0{date} {time},{side}"
        for date in range(1, 8)
        for time, side in [*day, ("14:00", "A"), ("15:00", "D")]
    ]
    home.write("inputs/list.csv", ["airport,time,direction", *rows])
    assert home.build().sql("FROM data_warnings") == []


@either_layout
def test_a_day_out_of_balance_is_named(home, layout):
    listed = flights(days=7).filter((TIME.dt.day() != 31) | LEAVES | (TIME.dt.second() < 20))
    assert findings(home, layout(listed)) == [("unbalanced day", "warning")]
    assert "2024-01-31" in home.one("SELECT message FROM data_warnings")


@either_layout
def test_traffic_that_is_always_out_of_balance_is_named(home, layout):
    listed = flights().drop("registration").filter(LEAVES | (TIME.dt.second() < 30))
    assert findings(home, layout(listed)) == [("unbalanced traffic", "warning")]


@either_layout
def test_busy_nights_and_quiet_days_suggest_the_wrong_clock(home, layout):
    in_utc = layout(flights().with_columns(TIME - timedelta(hours=9), airport=pl.lit("HND")).drop("scheduled"))
    assert findings(home, in_utc) == [("quiet by day", "warning")]
    for remedy in ('[[files]]\npattern = "*"\ntimezone = "UTC"', "[airports.RJTT]\nbusy_at_night = true"):
        home.write("aircap.toml", remedy)
        assert findings(home, in_utc) == []


@either_layout
def test_a_file_in_the_future_is_refused(home, layout):
    assert findings(home, layout(flights(start="2093-01-30"))) == [
        ("in the future", "refused"),
        ("refused file", "refused"),
    ]
    assert home.sql("SELECT status, (SELECT count(*) FROM counts) FROM source_files") == [("refused", 0)]


def test_a_slot_beyond_any_airport_is_refused(home):
    home.write("inputs/counts.csv", [*count_file("KEF"), "KEF,2024-02-01T00:00Z,640,655,,"])
    assert "more movements in a slot than any airport has" in home.run().stderr
    assert home.sql("SELECT count(*), max(arrivals) FROM counts") == [(200, 12)]
    only_dates = flights().with_columns(TIME.dt.date()).drop("scheduled")
    assert ("too many movements", "refused") in findings(home, only_dates)


@pytest.mark.parametrize(
    ("listed", "settings", "caveat"),
    [
        (flights().drop("time"), 'columns = { time = "scheduled" }', "scheduled times"),
        (flights().rename({"time": "AOBT"}), 'columns = { time = "AOBT" }', "gate times"),
        (flights().with_columns(time="scheduled"), "", "as scheduled times do"),
        (as_counts(flights()).rename({"arrivals": "planned"}), 'columns = { arrivals = "planned" }', "scheduled times"),
        (flights(airlines=["AAA"]), "", "one airline (AAA)"),
        (flights(days=12).sample(fraction=0.3, seed=1), "", "random sample"),
        (flights(days=25).sample(fraction=0.15, seed=1).drop("registration"), "", "random sample"),
        (flights().with_columns(pl.when(TIME.dt.second() > 5).then(TIME)), "", "no runway time"),
    ],
)
def test_a_source_that_is_not_the_runways_whole_traffic_puts_a_caveat_on_the_curves(home, listed, settings, caveat):
    home.write("aircap.toml", f'[[files]]\npattern = "*"\nslot_minutes = 15\n{settings}')
    assert [effect for _, effect in findings(home, listed)] == ["caveat"]
    [(found,)] = home.sql("SELECT DISTINCT caveat FROM curves")
    assert caveat in found


def test_airlines_in_files_of_their_own_are_not_one_airline(home):
    home.write("inputs/other.csv", flights(airlines=["BBB"], aircraft=90).drop("registration").write_csv())
    assert findings(home, flights(airlines=["AAA"]).drop("registration")) == []


def test_runway_times_beat_radio_times_and_shed_their_caveat(home):
    listed = flights()
    ends = {"origin": pl.when(LEAVES).then("airport"), "destination": pl.when(~LEAVES).then("airport")}
    home.write("inputs/z-opensky.csv", listed.select(**ends, firstseen="time", lastseen="time").write_csv())
    assert "radio contact" in home.build().one("SELECT max(caveat) FROM curves")
    assert findings(home, listed) == []
    assert home.sql("SELECT sum(arrivals + departures), (SELECT max(caveat) FROM curves) FROM counts") == [(960, None)]


def test_unmarked_code_shares_are_suspected(home):
    listed = flights().drop("registration")
    doubled = pl.concat([listed, listed.with_columns(pl.col("flight") + "X")])
    assert findings(home, doubled) == [("simultaneous flights", "warning")]


def test_a_header_with_no_rows_is_a_warning_and_erases_nothing(home):
    home.write("inputs/jan.csv", count_file())
    home.write("inputs/feb.csv", [HEADER])
    assert "inputs/feb.csv: it has a header and no rows" in home.run().stderr
    home.write("inputs/jan.csv", [HEADER])
    assert "inputs/jan.csv: it now has a header and no rows" in home.run().stderr
    assert home.one("SELECT count(*) FROM counts") == 200


def test_an_optional_column_of_a_count_file_costs_no_row():
    found = reading([f"{HEADER},arrival_demand", "SFO,2024-01-01 00:00,1,1,North,rain,many"])
    assert found.rows["arrivals", "weather", "arrival_demand"].rows() == [(1, "UNKNOWN", None)]
    assert len(found.warnings) == 2
