"""A scenario's demand from a schedule: flight lists in history's layouts, timetables with no dates, and SSIM."""

import gzip
import json
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import polars as pl
import pytest
import rustyssim
from hypothesis import given, settings
from hypothesis import strategies as st

from aircap import AircapError, allocate
from aircap.traffic.reading.formats.ssim import COLUMNS, Ssim, leg_fields

from homes import TestHome, toml
from ssim_files import Leg, ssim

TUESDAY = {"start": "2030-03-05"}


def plan(home, schedule, options=None, **keys):
    home.write("schedule.txt", schedule)
    home.write("aircap.toml", f"[[files]]\n{toml({'pattern': 'schedule.*', **options})}" if options else "")
    keys = {"demand": "schedule.txt", "curve": [[99, 99]], **keys}
    return allocate(home.write("day.toml", toml(keys)), home=home.root).to_dict()


def due(result):
    """Each flight's direction and local time, without the year or the offset."""
    return sorted(f"{flight['direction'][:3]} {flight['scheduled_time'][5:16]}" for flight in result["flights"])


BOTH = ["arr 03-05T08:00", "dep 03-05T09:30"]


@pytest.mark.parametrize(
    "lines",
    [
        ["callsign,origin,destination,time", "A1,LKPR,LOWW,08:00", "A2,LOWW,LHBP,09:30"],
        ["flight,origin,destination,time", "A1,Prague,,08:00", "A2,,Budapest,09:30"],
        [
            "flight,type,origin,destination,scheduled",
            "A1,A320,PRG,VIE,2030-03-05 08:00",
            "A2,B738,VIE,BUD,2030-03-05 09:30",
        ],
        ["flight,direction,origin,destination,scheduled", "A1,A,Prague,Vienna,0800", "A2,D,Vienna,Budapest,0930"],
        [
            "flight,dep_airport,arr_airport,std,sta",
            "A1,PRG,VIE,07:10,08:00",
            "A2,VIE,BUD,09:30,10:15",
            "A3,PRG,BUD,08:00,09:00",
        ],
        ["date,from,to,std,sta", "2030-03-04,JFK,VIE,17:40,08:00", "2030-03-05,VIE,JFK,09:30,13:00"],
        [
            "FL_DATE,ORIGIN,DEST,SCHED_DEP_TIME,SCHED_ARR_TIME",
            "2030-03-04,JFK,VIE,1740,800",
            "2030-03-05,VIE,JFK,930,1300",
        ],
        ["origin,sta,std,destination", "PRG,08:00,09:30,BUD"],
        ["registration,sibt,sobt", "OE-AAA,2030-03-05 08:00,2030-03-05 09:30"],
        ["flight,direction,sta (UTC),std (UTC)", "A1,arr,07:00,", "A2,dep,,08:30"],
        ["flight,direction,scheduled,actual", "A1,arr,2030-03-05 08:00,2030-03-05 08:20", "A2,dep,2030-03-05 09:30,"],
        ["flight,direction,scheduled,actual", "A1,arr,08:00,Landed 08:20", "A2,dep,09:30,", "A3,dep,09:40,Cancelled"],
        [
            "airport,direction,time",
            "VIE,arr,2030-03-05T07:00Z",
            "VIE,dep,2030-03-05T08:30Z",
            "PRG,dep,2030-03-05T08:30Z",
        ],
        ["flight,direction,time,days", "A1,arr,08:00,Mon-Fri", "A2,dep,09:30,.2.....", "A3,dep,10:00,1.34567"],
        [
            "direction,time,mon,tue,wed,thu,fri,sat,sun",
            "A,08:00,,X,,,,,",
            "D,09:30,0,1,0,0,0,0,0",
            "D,10:00,Y,N,Y,Y,Y,Y,Y",
        ],
        ["direction,actual,sta,std", "A,,2030-03-05 08:00,2030-03-05 07:00", "D,,2030-03-05 11:00,2030-03-05 09:30"],
        ["flight,direction,time,day", "A1,arr,08:00,Tuesday", "A2,dep,09:30,Tue", "A3,dep,10:00,Wednesday"],
        [
            "flight,direction,time,valid_from,valid_to",
            "A1,arr,08:00,2030-03-05,",
            "A2,dep,09:30,,2030-03-05",
            "A3,dep,10:00,2030-03-06,2030-04-01",
        ],
        [
            json.dumps(
                {
                    "arrivals": [{"flight": "A1", "scheduled": "08:00"}],
                    "departures": [{"flight": "A2", "scheduled": "09:30"}],
                }
            )
        ],
    ],
)
def test_each_layout_gives_the_same_two_flights(home, lines):
    result = plan(home, lines, airport="VIE", slots=96, **TUESDAY)
    assert (due(result), result["warnings"]) == (BOTH, [])


def test_the_settings_of_a_file_hold_for_a_schedule(home):
    lines = ["Flug;Art;Zeit", "A1;Arr;05.03.2030 07:00", "A2;Dep;05.03.2030 08:30"]
    options = {
        "airport": "VIE",
        "timezone": "UTC",
        "date_format": "%d.%m.%Y",
        "columns": {"direction": "Art", "scheduled": "Zeit"},
    }
    assert due(plan(home, lines, options)) == BOTH


def test_a_timetable_in_utc_follows_the_airports_summer_time_and_repeats_each_day(home):
    result = plan(
        home,
        ["flight,direction,time", "A1,arr,07:00"],
        {"timezone": "UTC"},
        airport="VIE",
        start="2030-03-30",
        slots=188,
    )
    assert due(result) == ["arr 03-30T08:00", "arr 03-31T09:00"]


def test_a_flight_that_is_due_as_the_clocks_go_forward_is_planned_an_hour_on(home):
    assert due(plan(home, ["flight,direction,time", "A1,arr,02:30"], airport="VIE", start="2030-03-31")) == [
        "arr 03-31T03:30"
    ]


@pytest.mark.parametrize(
    ("column", "operator", "code_share"),
    [
        ("codeshareStatus", "IsOperator", "IsCodeshared"),
        ("registration", "OE-AAA", "OE-AAA"),
        ("mainFlight", "OS1", "OS1"),
        ("origin", "PRG", "PRG"),
    ],
)
def test_every_row_is_a_flight_or_is_accounted_for(home, column, operator, code_share):
    lines = [
        f"flight,direction,scheduled,status,{column}",
        f"OS 1,arr,2030-03-05 08:00,,{operator}",
        f"LH 9001,arr,2030-03-05 08:00,,{code_share}",
        "OS2,dep,2030-03-05 09:30,,",
        "OS2,dep,2030-03-05 09:30,,",
        "OS3,dep,2030-03-05 09:35,Cancelled,",
        "OS2,dep,2030-03-06 09:30,,",
    ]
    result = plan(home, lines, slots=96, **TUESDAY)
    assert [flight["flight"] for flight in result["flights"]] == ["OS 1", "OS2"]
    assert result["left_out"] == {"at other times": 1, "cancelled": 1, "code share": 1, "duplicate": 1}
    assert result["notes"] == [
        "the demand is 2 flights from schedule.txt. "
        "Left out: 1 cancelled, 1 code share, 1 duplicate and 1 at other times",
        "the times in schedule.txt were read as they stand, with no time zone",
    ]


def test_a_few_bad_rows_are_named_and_cost_only_themselves(home):
    result = plan(home, ["flight,direction,time", *(f"A{i},arr,08:{i:02}" for i in range(30)), "B1,arr,25:99"])
    assert (len(result["flights"]), result["left_out"]) == (30, {"bad or without a time": 1})
    assert "schedule.txt has 1 bad row, the first at line 32" in result["warnings"][0]


def test_times_with_no_airport_keep_their_offset_or_their_lack_of_one(home):
    for written in ("2030-03-05T08:00:00+01:00", "2030-03-05T08:00:00", "08:00:00"):
        assert plan(home, ["flight,direction,time", f"A1,arr,{written}"])["flights"][0]["scheduled_time"] == written


DATED = ["flight,direction,scheduled", "A1,arr,2030-03-05 08:00"]
ONE_LEG = ssim([Leg("PRG", "0710+0100", "VIE", "0800+0100")])


@pytest.mark.parametrize(
    ("schedule", "keys", "message"),
    [
        (DATED, {"start": "2030-03-06"}, "there is no flight from 2030-03-06T00:00 .* run from 2030-03-05T08:00"),
        ([f"{DATED[0]},status", f"{DATED[1]},cancelled"], {}, r"no flight .* left out \(cancelled\)"),
        ([*DATED, "A1,arr,2030-04-05 08:00"], {}, "over the limit of 1,344 .* set start and slots"),
        (["flight,direction,time,days", "A1,arr,08:00,1"], {}, "a timetable for many days"),
        (["flight,direction,time,days", "A1,arr,08:00,often"], TUESDAY, 'line 2: days is "often"; expected days'),
        (
            ["origin,destination,time", "PRG,VIE,08:00", "BUD,ZRH,08:00"],
            {"airport": "VIE"},
            "not every flight is to or from VIE",
        ),
        (["flight,direction,time,frequency", "A1,arr,08:00,7"], TUESDAY, "a day of the week, or a number of flights"),
        (["origin,destination,time", "Prague,Vienna,08:00"], {}, "line 2: its direction is not known"),
        ("SCR\n/REF\nS30\n12MAR\nVIE\nNZZ101 05MAR 180320 PRGPRG0700 J\n", {}, r"slot message \(SCR, SSIM chapter 6"),
        (ONE_LEG, {}, "several airports; set airport"),
        (ONE_LEG, {"airport": "VIE", "start": "2031-01-01"}, "no flight at VIE on or near 2031-01-01"),
        (ONE_LEG, {"airport": "ZRH", **TUESDAY}, "no flight at ZRH"),
        (ONE_LEG[:1300], {"airport": "VIE"}, "line 7: the SSIM file is cut off"),
        (ONE_LEG.replace("E000004", "C000004"), {"airport": "VIE"}, "line 8: the SSIM file is cut off"),
        (ONE_LEG.replace("J05MAR", "J35MAR"), {"airport": "VIE", **TUESDAY}, 'line 7: valid_from is "35MAR30"'),
        (ONE_LEG.replace("VIE0800", "VIE0890"), {"airport": "VIE", **TUESDAY}, 'line 7: arrival is "0890"'),
        (ONE_LEG.replace("\n2L", "\n0L"), {"airport": "VIE"}, "line 7: no carrier record"),
        (
            ssim([Leg("PRG", "0710+0100", "VIE", "0800+0100", last=None)]),
            {"airport": "VIE"},
            "a timetable for many days",
        ),
    ],
)
def test_a_bad_schedule_is_refused_with_its_fault(home, schedule, keys, message):
    with pytest.raises(AircapError, match=f"day.toml: schedule.txt.*{message}"):
        plan(home, schedule, **keys)


def test_a_schedule_that_runs_out_or_lacks_a_direction_says_so(home):
    assert "no flight is listed on 2030-03-06" in plan(home, DATED, slots=192)["warnings"][0]
    assert "has no arrivals" in plan(home, ["flight,std", *(f"A{i},08:{i:02}" for i in range(60))])["warnings"][0]


def test_an_ssim_file_is_no_history(home):
    home.write("inputs/summer.ssim", ONE_LEG)
    assert "move it to scenarios/" in home.build().one("SELECT message FROM source_files")


MONDAY, WEDNESDAY = date(2030, 3, 4), date(2030, 3, 6)
INTO_VIENNA = Leg("PRG", "0710+0100", "VIE", "0800+0100")
SOLD_BY_YY = INTO_VIENNA._replace(airline="YY", number=9001)
OVERNIGHT = Leg("JFK", "1740-0500", "VIE", "0800+0100", first=MONDAY, last=MONDAY, weekdays="1      ")
ONWARDS = Leg("VIE", "0930+0100", "BUD", "1015+0100", leg=2, variations="11")


@pytest.mark.parametrize(
    ("legs", "mode", "expected"),
    [
        ([INTO_VIENNA], "U", ["arr 03-05T09:00"]),
        ([OVERNIGHT], "L", BOTH[:1]),
        ([OVERNIGHT._replace(variations="01"), ONWARDS], "L", BOTH),
        ([OVERNIGHT._replace(variations="01"), ONWARDS._replace(first=MONDAY, last=MONDAY)], "L", BOTH),
        ([ONWARDS], "L", BOTH[1:]),
        (
            [Leg("AKL", "0030+1300", "VIE", "2330+0100", first=WEDNESDAY, last=WEDNESDAY, variations="0A")],
            "L",
            ["arr 03-05T23:30"],
        ),
        ([INTO_VIENNA._replace(first=None, last=None)], "L", BOTH[:1]),
        (
            [
                INTO_VIENNA._replace(first=date(2030, 2, day), last=None, every_weeks="2", number=day)
                for day in (19, 26)
            ],
            "L",
            BOTH[:1],
        ),
        ([INTO_VIENNA, INTO_VIENNA._replace(airline="YY", number=9001, operated_as="ZZ 0101")], "L", BOTH[:1]),
        ([INTO_VIENNA._replace(airline="YY", disclosure="L"), INTO_VIENNA], "L", BOTH[:1]),
        (
            [INTO_VIENNA, INTO_VIENNA._replace(number=9, origin="ZRH", disclosure="L", operated_as="YY    1")],
            "L",
            BOTH[:1] * 2,
        ),
        ([INTO_VIENNA, INTO_VIENNA._replace(airline="YY")], "L", BOTH[:1] * 2),
        ([INTO_VIENNA, INTO_VIENNA._replace(number=7, aircraft="TRN")], "L", BOTH[:1]),
        (
            [
                INTO_VIENNA._replace(duplicates="QQ    7 /YY 9001"),
                SOLD_BY_YY,
                INTO_VIENNA._replace(airline="QQ", number=7),
            ],
            "L",
            BOTH[:1],
        ),
        ([INTO_VIENNA._replace(duplicates="YY 9002"), SOLD_BY_YY], "L", BOTH[:1] * 2),
        (
            [
                SOLD_BY_YY._replace(disclosure="L", owner=owner, number=n)
                for n, owner in enumerate(["ZZ", "QQ", "ZZ"], 1)
            ],
            "L",
            BOTH[:1] * 2,
        ),
        ([INTO_VIENNA, SOLD_BY_YY._replace(disclosure="L", owner="QQ")], "L", BOTH[:1] * 2),
        ([INTO_VIENNA, SOLD_BY_YY._replace(disclosure="L", owner="ZZ")], "L", BOTH[:1]),
        (
            [INTO_VIENNA._replace(disclosure="S", owner="QQ"), SOLD_BY_YY._replace(disclosure="L", owner="QQ")],
            "L",
            BOTH[:1],
        ),
        ([INTO_VIENNA._replace(arrival="0800+0200", departure="0710+0200")], "L", ["arr 03-05T07:00"]),
    ],
)
def test_ssim_legs_fall_on_their_days_and_count_once(home, legs, mode, expected):
    assert due(plan(home, ssim(legs, mode), airport="VIE", **TUESDAY)) == expected


def test_an_open_period_ends_with_its_carrier_record(home):
    always = INTO_VIENNA._replace(first=None, last=None)
    winter = ssim([always], validity="28OCT2904MAR30")
    summer = ssim([always._replace(departure="0910+0100", arrival="1000+0100")], validity="05MAR3026OCT30")
    result = plan(home, winter + summer, airport="VIE", start="2030-03-04", slots=192)
    assert due(result) == ["arr 03-04T08:00", "arr 03-05T10:00"]


def test_a_code_share_is_found_across_files_on_different_clocks_and_keeps_its_operators_number(home):
    in_utc = SOLD_BY_YY._replace(departure="0610+0100", arrival="0700+0100", disclosure="L", owner="ZZ")
    result = plan(home, ssim([in_utc], "U") + ssim([INTO_VIENNA]), airport="VIE", **TUESDAY)
    assert ([flight["flight"] for flight in result["flights"]], result["left_out"]) == (["ZZ101"], {"code share": 1})


def test_an_offset_that_is_not_the_airports_is_followed_with_a_warning(home):
    result = plan(home, ssim([INTO_VIENNA._replace(last=date(2030, 6, 30))]), airport="VIE", start="2030-06-04")
    assert due(result) == ["arr 06-04T09:00"]
    assert "not then that of Europe/Vienna" in result["warnings"][0]


def test_each_of_basels_codes_is_basel(home):
    legs = [INTO_VIENNA._replace(destination=code, number=n) for n, code in enumerate(("BSL", "MLH", "EAP"), 1)]
    assert due(plan(home, ssim(legs), airport="LFSB", **TUESDAY)) == BOTH[:1] * 3


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "").encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: gzip.compress("\n".join(line[:194].rstrip() for line in text.splitlines()).encode()),
    ],
)
def test_an_ssim_file_is_known_however_it_is_saved(home, saved):
    result = plan(home, saved(ssim([INTO_VIENNA, ONWARDS._replace(leg=1, number=102, variations="00")])))
    assert (due(result), [flight["flight"] for flight in result["flights"]]) == (BOTH, ["ZZ102", "ZZ101"])
    assert "only the flights of ZZ" in result["warnings"][0]


ZONES = {"VIE": "Europe/Vienna", "LAX": "America/Los_Angeles", "SYD": "Australia/Sydney", "DEL": "Asia/Kolkata"}
routes = st.permutations(sorted(ZONES)).map(lambda codes: codes[:2])
days_of_february = st.integers(1, 28).map(lambda day: date(2030, 2, day))
operations = st.tuples(
    routes,
    st.times().map(lambda at: time(at.hour, at.minute)),
    st.integers(30, 1700),
    st.lists(days_of_february, min_size=2, max_size=2).map(sorted),
    st.sets(st.integers(1, 7), min_size=4),
)


@settings(max_examples=15)
@given(st.lists(operations, min_size=1, max_size=8), st.sampled_from("LU"), days_of_february)
def test_an_ssim_file_gives_the_flights_that_were_written_into_it(tmp_path_factory, operations, mode, day):
    """Each is flown here on every day of its period, as instants, and the plan's week must hold just those."""
    legs, expected, vienna = [INTO_VIENNA._replace(first=day, last=day, number=9999)], [], ZoneInfo(ZONES["VIE"])
    start = datetime.combine(day, time(), vienna)
    for number, ((origin, destination), leaves, minutes, (first, last), weekdays) in enumerate(operations, 1):
        clocks = [ZoneInfo(ZONES[code]) if mode == "L" else UTC for code in (origin, destination)]
        for each in (first + timedelta(days) for days in range((last - first).days + 1)):
            departure = datetime.combine(each, leaves, clocks[0])
            arrival = (departure.astimezone(UTC) + timedelta(minutes=minutes)).astimezone(clocks[1])
            for direction, code, moment in (("dep", origin, departure), ("arr", destination, arrival)):
                if code == "VIE" and each.isoweekday() in weekdays and start <= moment < start + timedelta(7):
                    expected.append(f"{direction} {moment.astimezone(vienna):%m-%dT%H:%M}")
        written = [
            f"{at:%H%M}{at.astimezone(ZoneInfo(ZONES[code])):%z}"
            for at, code in ((departure, origin), (arrival, destination))
        ]
        days, variation = "".join(str(n) if n in weekdays else " " for n in range(1, 8)), (arrival.date() - each).days
        legs.append(
            Leg(
                origin,
                written[0],
                destination,
                written[1],
                number,
                first,
                last,
                days,
                f"0{'A' if variation < 0 else variation}",
            )
        )
    result = plan(
        TestHome(tmp_path_factory.mktemp("ssim")), ssim(legs, mode), airport="VIE", start=str(day), slots=7 * 96
    )
    assert due(result) == sorted([*expected, f"arr {day:%m-%d}T{'08' if mode == 'L' else '09'}:00"])


def test_the_fields_are_where_another_reader_finds_them(home):
    text = ssim([OVERNIGHT._replace(variations="01", every_weeks="2", disclosure="L", owner="QQ")], "U")
    theirs = rustyssim.parse_ssim_to_dataframe(str(home.write("summer.ssim", text))).row(0, named=True)
    table = Ssim(text.encode(), None)
    body = table.body(next(table.headers()), range(len(COLUMNS))).rename(
        {str(at): name for at, name in enumerate(COLUMNS)}
    )
    ours = body.with_columns(leg_fields()).row(0, named=True)
    ours["variations"] = ours["departure_variation"] + ours["arrival_variation"]
    names = {
        "time_mode": "time_mode",
        "service_type": "service_type",
        "valid_from": "period_of_operation_from",
        "valid_to": "period_of_operation_to",
        "days": "days_of_operation",
        "every_weeks": "frequency_rate",
        "origin": "departure_station",
        "departure": "scheduled_time_of_aircraft_departure",
        "departure_offset": "time_variation_departure",
        "destination": "arrival_station",
        "arrival": "scheduled_time_of_aircraft_arrival",
        "arrival_offset": "time_variation_arrival",
        "aircraft_type": "aircraft_type",
        "owner": "aircraft_owner",
        "disclosure": "operating_airline_disclosure",
        "variations": "date_variation",
    }
    assert {name: ours[name].strip() for name in names} == {
        name: theirs[other].strip() for name, other in names.items()
    }


def test_the_real_schedules_plan_with_every_flight_accounted_for(home, reference):
    def real(name, options=None, **keys):
        path = reference / "data/schedules" / name
        result = plan(home, path.read_bytes(), options, **keys)
        planned = [sum(slot[f"{way}_demand"] for slot in result["slots"]) for way in ("arrival", "departure")]
        return pl.read_csv(path), planned, result["left_out"]

    rows, planned, left_out = real("msp-summer-weekday.csv", start="tomorrow")
    assert (planned, left_out) == ([(rows[end] == "KMSP").sum() for end in ("destination", "origin")], {})
    rows, planned, left_out = real("sin-2024-07-12.csv")
    assert (planned, left_out) == ([(rows["direction"] == way).sum() for way in ("arrival", "departure")], {})
    rows, planned, left_out = real(
        "avinor-2025-10.csv", {"timezone": "UTC"}, airport="BOO", start="2025-10-01 02:00", slots=14 * 96
    )
    ends = [
        rows.filter(pl.col(end) == "BOO").select("flight_id", time=at)
        for end, at in (("arr_airport", "sta"), ("dep_airport", "std"))
    ]
    assert planned == [end.filter(pl.col("time") < "2025-10-15").n_unique() for end in ends]
    assert sum(planned) + sum(left_out.values()) == sum(map(len, ends))
