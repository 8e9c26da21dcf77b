"""A timetable flies on the days that its author meant, on a clock that is named; or it says what is in doubt."""

import tomllib
from itertools import combinations

import pytest

from aircap import AircapError, allocate
from aircap.traffic.reading.weekdays import weekdays, weekdays_parser

from homes import toml

WEEK = {"airport": "VIE", "start": "2030-03-04", "slots": 7 * 96}  # from a Monday
NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def plan(home, lines, options=None, **keys):
    home.write("scenarios/week.csv", lines)
    if options:
        home.write("aircap.toml", f"[[files]]\n{toml({'pattern': 'w*', **options})}")
    scenario = home.write("scenarios/plan.toml", toml({"demand": "week.csv", "curve": [[99, 99]], **WEEK, **keys}))
    return allocate(scenario, home=home.root).to_dict()


def days_flown(result):
    return "".join(sorted(str(int(flight["scheduled_time"][8:10]) - 3) for flight in result["flights"]))


def test_every_set_of_days_is_read_back_from_each_way_of_writing_it():
    for days in ("".join(days) for count in range(1, 8) for days in combinations("1234567", count)):
        marks = [("1234567", blank) for blank in ".-0_x "] + [("1" * 7, "0"), ("Y" * 7, "N"), ("X" * 7, "-")]
        spellings = [
            "".join(mark if day in days else blank for day, mark in zip("1234567", ticks, strict=True))
            for ticks, blank in [*marks, ("MTWTFSS", "-")]
        ]
        spellings += [days, ",".join(days), " ".join(days), "/".join(NAMES[int(day) - 1] for day in days)]
        assert {text: weekdays(text.strip()) for text in spellings} == dict.fromkeys(spellings, days)


@pytest.mark.parametrize(
    ("days", "spellings"),
    [
        (
            "12345",
            ["Mon\u2013Fri", "Mon to Fri", "Monday through Friday", "M-F", "mo - fr", "1-5", "weekdays", "MTWTF"],
        ),
        ("12345", ["Daily except Sat, Sun", "X67", "12345.0", "Mon.-Fri."]),
        ("123567", ["1-3,5-7", "Mon-Wed & Fri-Sun", "1-3 5-7", "123-567", "ex Thurs"]),
        ("135", ["MWF", "Mon-Wed-Fri", "Mondays, Wednesdays and Fridays", "1-3-5"]),
        ("1567", ["Fri-Mon", "5-1"]),
        ("24", ["204000", "TuTh", "Tues/Thurs"]),
    ],
)
def test_days_as_people_type_them(days, spellings):
    assert {weekdays(text) for text in spellings} == {days}


@pytest.mark.parametrize(
    "text", ["T", "S", "T,S", "0", "0,1,2", "11", "111110", "8", "1-8", "n/a", "?", "01-May", "Di"]
)
def test_what_could_mean_two_things_is_refused(text):
    with pytest.raises(AircapError, match="expected days of the week"):
        weekdays_parser({text, "1234567"})(text)


@pytest.mark.parametrize(
    ("header", "ticks"),
    [
        ("Mon,Tues,Weds,Thurs,Fri,Sat,Sun", "X,,X,,X,,"),
        ("M,T,W,T,F,S,S", "M,,W,,F,,"),
        ("Su,Mo,Tu,We,Th,Fr,Sa", "-,✓,-,✓,-,✓,-"),
        ("1,2,3,4,5,6,7", "1,.,3,.,5,.,."),
        ("monday,tuesday,wednesday,thursday,friday,saturday,sunday", "T,F,T,F,T,F,F"),
    ],
)
def test_a_column_for_each_weekday(home, header, ticks):
    result = plan(home, [f"flight,direction,time,{header}", f"ZZ1,arrival,08:00,{ticks}"])
    assert days_flown(result) == "135"
    assert not [warning for warning in result["warnings"] if "no flight is listed" not in warning]


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("Mon,Tue,Wed,Thu,Fri", "X,X,X,X,X", "none for Saturday and Sunday"),
        ("Mon,Tue,Wed,Thu,Fri,Sat,Sun", "X,maybe,,,,,", 'Tue is "maybe"'),
        ("days", "n/a", 'days is "n/a"'),
        ("valid_from,valid_to", "2030-04-01,2030-03-01", "ends before it starts"),
    ],
)
def test_days_that_are_not_understood_refuse_the_timetable(home, header, cells, message):
    with pytest.raises(AircapError, match=f"week.csv.*{message}"):
        plan(home, [f"flight,direction,time,{header}", f"ZZ1,arrival,08:00,{cells}"])


@pytest.mark.parametrize(
    ("header", "cells", "time"),
    [
        ("Jours", "12345..", "08:00"),
        ("Verkehr", "Mon-Fri", "08:00"),
        ("Du,Au", "01/04/2030,25/10/2030", "08:00"),
        ("From,To", "01APR,25OCT", "08:00"),
        ("Saison", "1 Apr 2030 - 25 Oct 2030", "08:00"),
        ("Lun,Mar,Mer,Jeu,Ven,Sam,Dim", "x,x,x,x,x,x,non", "08:00"),
        ("Sat", "X", "08:00"),
        ("days,valid_to", "1234567,2030-10-25", "2030-03-04 08:00"),
    ],
)
def test_a_column_of_dates_or_weekdays_that_is_not_used_is_named_unless_it_is_ignored(home, header, cells, time):
    lines, names = [f"flight,direction,scheduled,{header}", f"ZZ1,arrival,{time},{cells}"], header.split(",")
    [warning] = plan(home, lines, slots=96)["warnings"]
    assert [name for name in names if f'"{name}"' not in warning] == []
    assert plan(home, lines, {"ignore": names}, slots=96)["warnings"] == []


def test_ordinary_columns_are_not_taken_for_days(home):
    lines = ["flight,direction,scheduled,terminal,seats,wake,gate", "123,arrival,08:00,1,156,M,12"]
    assert plan(home, lines)["warnings"] == []


def test_a_row_with_no_days_flies_daily_with_a_warning(home):
    result = plan(home, ["flight,direction,time,days", "ZZ1,arrival,08:00,"])
    assert (days_flown(result), "is empty in 1 row" in result["warnings"][0]) == ("1234567", True)


FRENCH = ["Vol;Trajet;Départ;Arrivée;Jours;Du;Au", "ZZ1;CDG-VIE;06:00;08:00;12345..;2030-03-05;2030-03-31"]


def test_the_manuals_names_can_be_mapped(home):
    names = ("flight", "route", "std", "sta", "days", "valid_from", "valid_to")
    result = plan(home, FRENCH, {"columns": dict(zip(names, FRENCH[0].split(";"), strict=True))})
    assert (days_flown(result), result["flights"][0]["scheduled_time"][11:16]) == ("2345", "08:00")


def test_what_inspect_proposes_for_a_timetable_plans_it(home):
    path = home.write("scenarios/week.csv", FRENCH)
    home.write("aircap.toml", entry := home.aircap("inspect", path, status=1).stdout)
    assert "route" in tomllib.loads(entry)["files"][0]["columns"]
    assert days_flown(plan(home, FRENCH)) == "2345"
    assert "2030-03-05" in home.aircap("inspect", path).stdout


@pytest.mark.parametrize(
    ("start", "arrival"), [("2030-03-31", "07:30"), ("2030-10-27", "07:30"), ("2030-04-01", "02:30")]
)
def test_an_overnight_arrival_keeps_its_time_as_the_clocks_change(home, start, arrival):
    result = plan(home, ["flight,origin,destination,std,sta", f"ZZ1,JFK,VIE,13:00,{arrival}"], start=start, slots=80)
    assert [flight["scheduled_time"][:16] for flight in result["flights"]] == [f"{start}T{arrival}"]


@pytest.mark.parametrize(("other_end", "flights"), [("11:00", 1), ("11:20", 2)])
def test_flights_that_leave_together_are_one_only_if_they_land_together(home, other_end, flights):
    lines = ["flight,origin,destination,std,sta", "ZZ1,VIE,JFK,08:00,11:00", f"YY3,VIE,JFK,08:00,{other_end}"]
    assert len(plan(home, lines, slots=96)["flights"]) == flights


def test_a_later_look_at_a_board_cancels_a_flight_and_a_train_is_no_demand(home):
    rows = ["ZZ1,arr,08:00,Expected,320", "ZZ2,arr,08:00,,320", "ZZ3,arr,09:00,,TRN", "ZZ1,arr,08:00,Cancelled,320"]
    result = plan(home, ["flight,direction,scheduled,status,equipment", *rows], slots=96)
    assert result["notes"][0].endswith("1 flight from week.csv. Left out: 1 cancelled, 1 revised and 1 by train or bus")


@pytest.mark.parametrize(
    ("column", "options", "notes"),
    [
        ("time", None, ["on the airport's clock (Europe/Vienna)"]),
        ("time", {"timezone": "UTC"}, ['in UTC, as the [[files]] entry "w*" in aircap.toml says']),
        ("time_utc", None, ["in UTC, as it says"]),
        (
            "time",
            {"airport": "VIE"},
            ["(Europe/Vienna)", 'week.csv was read with the [[files]] entry "w*" in aircap.toml'],
        ),
    ],
)
def test_the_notes_name_the_clock_and_the_entry_that_chose_it(home, column, options, notes):
    said = plan(home, [f"flight,direction,{column}", "ZZ1,arrival,08:00"], options)["notes"][1:]
    assert [note[-len(end) :] for note, end in zip(said, notes, strict=True)] == notes
