"""A time, a unit or a code means what its source means by it."""

import pickle
from datetime import UTC, datetime, timedelta

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aircap import allocate
from aircap.airports import find_airport
from aircap.reading.zones import to_instant, to_local
from aircap.settings import Settings
from aircap.timezones import time_zone

from homes import PAPER, reading, utc

SHORT = "airport,time,arrivals,departures"
ZONES = ["America/Vancouver", "Africa/Casablanca", "Australia/Lord_Howe", "Europe/Dublin", "Pacific/Apia", "UTC"]


@given(st.sampled_from(ZONES), st.integers(1995, 2030))
@settings(max_examples=12)
def test_every_half_hour_of_a_year_converts_as_the_standard_library_does(name, year):
    zone = time_zone(name)
    instants = [datetime(year, 1, 1, tzinfo=UTC) + timedelta(minutes=30 * i) for i in range(366 * 48)]
    local = [instant.astimezone(zone) for instant in instants]
    frame = pl.DataFrame({"instant": instants, "wall": [time.replace(tzinfo=None) for time in local], "zone": name})
    assert to_local(frame, "instant", "zone").equals(frame["wall"])
    for fold, choice in enumerate(["earliest", "latest"]):
        expected = [time.replace(fold=fold).astimezone(UTC) for time in local]
        assert to_instant(frame, "wall", "zone", choice).to_list() == expected


def test_counts_and_scenarios_both_have_vancouvers_rule_of_2026(home):
    lines = [SHORT, "YVR,2026-12-01 08:00,5,6"]
    assert reading(lines).rows["slot_start"][0] == utc("2026-12-01 15:00")
    planned = allocate({"demand": str(home.write("day.csv", lines)), "curve": PAPER["curve"]})
    assert pickle.loads(pickle.dumps(planned)).to_dict()["slots"][0]["time"] == "2026-12-01T08:00-07:00"


@pytest.mark.parametrize(
    ("codes", "stored", "zone"),
    [
        (["PBI", "KPBI", "DJT", "KDJT"], "PBI", "America/New_York"),
        (["ISN", "KISN"], "ISN", "America/Chicago"),
        (["KIV", "RMO", "LUKK"], "RMO", "Europe/Chisinau"),
    ],
)
def test_an_airport_that_closed_or_changed_its_code_is_still_one_airport(codes, stored, zone):
    found = {find_airport(code, Settings()) for code in codes}
    assert [(airport.code, airport.timezone) for airport in found] == [(stored, zone)]


def test_the_settings_can_give_an_airport_other_codes():
    lines = [SHORT, "13930,2024-01-01 00:00,1,1", "ORD,2024-01-01 00:15,1,1"]
    assert "US DOT airport ID" in reading(lines).bad["reason"][0]
    assert reading(lines, airports={"KORD": {"other_codes": ["13930"]}}).rows["airport"].to_list() == ["ORD"] * 2
