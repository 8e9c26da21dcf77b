"""Any subset of a valid file's rows is read, in every layout: as history, and as a scenario's demand."""

from datetime import date, timedelta

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aircap.home.settings import Settings
from aircap.traffic.counting.counting import count_movements
from aircap.traffic.reading.layouts import INPUT_LAYOUTS
from aircap.traffic.reading.layouts.schedules import demand_layouts
from aircap.traffic.reading.reader import read
from aircap.traffic.reading.timetables import DateRange

from ssim_files import Leg, ssim

DAY = "2024-03-05"
ROUTES = [("ZZ1", "PRG", "VIE"), ("YY2", "MUC", "VIE"), ("ZZ3", "VIE", "FRA"), ("YY4", "VIE", "ZRH")]
US_ROUTES = [("1", "MSP", "ORD"), ("2", "DEN", "ORD"), ("3", "ORD", "STL"), ("4", "ORD", "MSP")]
METAR = "KCLT 05{}52Z 27008KT 10SM FEW250 02/M03 A3012"


def flights(header, row, routes=ROUTES):
    """Two arrivals and two departures."""
    return [
        header,
        *(
            row.format(day=DAY, n=n, name=name, a=origin, b=destination, way="ARR" if n < 2 else "DEP")
            for n, (name, origin, destination) in enumerate(routes)
        ),
    ]


def hours(header, row):
    return [header, *(row.format(day=DAY, h=hour, metar=METAR.format(hour)) for hour in (10, 11, 12, 13))]


LISTS = {
    "movements": [
        flights("airport,time,direction,flight,runway", "VIE,{day} 10:0{n},{way},{name},16"),
        flights("origin,destination,date,time,direction,flight,std", "{a},{b},{day},10:0{n},{way},{name},10:00"),
        flights("route,time,direction,flight", "{a}-{b},{day} 10:0{n},{way},{name}"),
        [
            "airport,time,direction,flight,status,codeshares",
            f"VIE,{DAY} 10:01,A,ZZ1,Landed,YY91",
            f"VIE,{DAY} 10:01,A,YY91,Landed,",
            f"VIE,{DAY} 10:09,D,ZZ2,Cancelled,",
            f"VIE,{DAY} 10:19,touch and go,OEABC,,",
        ],
    ],
    "flights between airports": [
        flights("flight,origin,destination,departure,arrival", "{name},{a},{b},{day} 08:0{n},{day} 09:1{n}"),
        flights("flight,date,route,dep_time,arr_time", "{name},{day},{a} / {b},23:0{n},00:1{n}"),
    ],
    "landing and take-off times": [
        flights("flight,ADEP,ADES,ATOT,ALDT,SOBT", "{name},{a},{b},{day} 08:0{n},{day} 09:1{n},{day} 08:00"),
        flights("airport,registration,origin,destination,ALDT,ATOT", "VIE,OE{n},PRG,BUD,{day} 08:0{n},{day} 09:1{n}"),
        ["airport,flight,ALDT,ATOT", f"VIE,ZZ1,{DAY} 08:01,", f"VIE,ZZ2,,{DAY} 08:02", f"VIE,ZZ3,,{DAY} 08:03"],
    ],
    "EUROCONTROL airport operator data": [
        flights("FLTID,ADEP,ADES,MVT_TIME,BLOCK_TIME,PHASE", "{name},{a},{b},{day}T10:1{n}Z,{day}T10:00Z,{way}")
    ],
    "OpenSky flights": [
        flights("callsign,origin,destination,firstseen,lastseen", "{name},{a},{b},{day} 08:0{n},{day} 09:1{n}")
    ],
    "BTS on-time": [
        flights(
            "FlightDate,Reporting_Airline,FlightNum,Origin,Dest,CRSDepTime,WheelsOff,WheelsOn",
            "{day},OO,{name},{a},{b},0800,081{n},094{n}",
            US_ROUTES,
        ),
        flights("FL_DATE,ORIGIN,DEST,CRS_DEP_TIME,DEP_TIME,ARR_TIME", "{day},{a},{b},800,81{n},94{n}", US_ROUTES),
    ],
    "ASPM flight level": [
        flights("DEP_LOCID,ARR_LOCID,WHEELS_OFF,WHEELS_ON", "{a},{b},139410000{n},139410500{n}", US_ROUTES)
    ],
    "ASPM flight report": [
        flights(
            "Departure Date,Departure,Arrival,Scheduled Gate Out,Actual Wheels Off,Actual Wheels On",
            "{day},{a},{b},08:00,08:1{n},09:4{n}",
            US_ROUTES,
        )
    ],
    "BTS detailed statistics": [
        flights(
            "Carrier Code,Date (MM/DD/YYYY),Destination Airport,Scheduled departure time,Wheels-off time",
            "AA,03/05/2024,LAX,08:00,08:1{n}",
        )
    ],
    "NASA runway file": [
        [
            "gufi,departure_runway_actual_time,departure_runway_actual,arrival_runway_actual_time,arrival_runway_actual",
            f"A1,{DAY} 10:01,18C,,",
            f"A2,,,{DAY} 10:02,18R",
            f"A3,{DAY} 10:03,18C,{DAY} 10:23,18R",
        ]
    ],
}
OTHERS = {
    "counts": [hours("airport,time,arrivals,departures,weather", "VIE,{day} {h}:00,4,5,VFR")],
    "ASPM counts": [hours("LOCID,YYYYMM,DAYNUM,HR_LOCAL,QTR,EffArr,EffDep", "SFO,202403,5,{h},2,4,5")],
    "EUROCONTROL counts": [hours("ICAO,BIN,ARRS,DEPS", "LOWW,{day}T{h}:00Z,4,5")],
    "LAMP forecast": [hours("timestamp,forecast_timestamp,cloud_ceiling,visibility", "{day} 00:30,{day} {h}:00,8,7")],
    "TAF": [hours("issue_time,taf", "{day} {h}:00,TAF KCLT 05{h}00Z 0514/0612 36005KT P6SM SCT050")],
    "Iowa Mesonet ASOS": [hours("station,valid,vsby,skyc1,metar", "CLT,{day} {h}:52,10,CLR,{metar}")],
    "NOAA GHCNh": [
        hours("Station_ID,Station_name,DATE,visibility,sky_cover_1,remarks", "1,C,{day}T{h}:52,16,,{metar}")
    ],
    "NOAA LCD": [hours("STATION,DATE,HourlyVisibility,REM", "72314013881,{day}T{h}:52,10,{metar}")],
    "METAR": [hours("time,metar", "{day} {h}:52,{metar}")],
    "NASA configuration log": [
        hours("timestamp,start_time,arrival_runways,departure_runways", "{day} {h}:00,,18R,18C")
    ],
    "configuration log": [hours("airport,time,configuration", "VIE,{day} {h}:00,16 | 29")],
    "weather table": [hours("airport,time,ceiling_ft,visibility_sm,wind_kt", "VIE,{day} {h}:00,{h}00,5,{h}")],
    "EUROCONTROL peak rates": [hours("ICAO,ARR_HOURLY_P99,DEP_HOURLY_P99", "LOWW,{h},{h}")],
    "declared rates": [hours("airport,name,arrival_rate", "VIE,plan {h},{h}")],
}
REFUSED_AS_HISTORY = {"SSIM schedule", "counts by scheduled time"}
SCHEDULES = [
    flights("flight,origin,destination,std,sta", "{name},{a},{b},08:0{n},09:1{n}"),
    flights("flight,route,std,sta,days", "{name},{a}-{b},23:0{n},00:1{n},1234567"),
    flights("flight,origin,destination,time", "{name},{a},{b},08:0{n}"),
    flights("flight,direction,scheduled,valid_from,valid_to", "{name},{way},08:0{n},{day},{day}"),
    flights("flight,direction,scheduled,actual", "{name},{way},{day} 08:0{n},"),
]
SETTINGS = {"BTS detailed statistics": {"files": [{"pattern": "*", "airport": "JFK"}]}}


def cases(files):
    return [
        pytest.param(layout, lines, id=f"{layout} {n}") for layout in files for n, lines in enumerate(files[layout])
    ]


def some_of(data, lines):
    header, *rows = lines
    kept = data.draw(st.sets(st.sampled_from(range(len(rows))), min_size=1))
    return [header, *(rows[at] for at in sorted(kept))]


def read_whole(lines, layouts, given_settings=None):
    [found] = read("KCLT.csv", "\n".join([*lines, ""]).encode(), layouts, Settings.of(given_settings or {}))
    assert (found.rejected.rows(), found.rows_read) == ([], len(lines) - 1)
    return found


def test_every_layout_has_a_file_here():
    assert {layout.name for layout in INPUT_LAYOUTS} == {*LISTS, *OTHERS, *REFUSED_AS_HISTORY}


@pytest.mark.parametrize(("layout", "lines"), cases(LISTS | OTHERS))
@settings(max_examples=15)
@given(data=st.data())
def test_any_subset_of_a_history_is_read(layout, lines, data):
    lines = some_of(data, lines)
    found = read_whole(lines, INPUT_LAYOUTS, SETTINGS.get(layout))
    assert (found.match.layout.name, found.rows["line"].n_unique()) == (layout, len(lines) - 1)
    if layout in LISTS:
        of_one_file = dict.fromkeys(("file", "part", "layout", "list"), pl.lit("list"))
        flags = dict.fromkeys(("file_is_gone", "other_times", "adds_up"), False)
        counted = count_movements(found.rows.with_columns(**of_one_file, **flags), timedelta(hours=12))
        assert counted.movements.height + counted.left_out.height == found.rows.height


@pytest.mark.parametrize("lines", [*SCHEDULES, *LISTS["movements"], *LISTS["flights between airports"]])
@settings(max_examples=15)
@given(data=st.data())
def test_any_subset_of_a_schedule_keeps_the_flights_of_its_rows(lines, data):
    layouts = demand_layouts("VIE", DateRange(date(2024, 3, 5), date(2024, 3, 5)))

    def by_row(lines):
        found = read_whole(lines, layouts).rows
        return {(lines[line - 1], *flight) for line, *flight in found["line", "airport", "direction", "time"].rows()}

    subset = some_of(data, lines)
    assert by_row(subset) == {flight for flight in by_row(lines) if flight[0] in subset}


@settings(max_examples=15)
@given(st.sets(st.sampled_from(ROUTES), min_size=1))
def test_any_subset_of_an_ssim_files_legs_is_read(routes):
    legs = [Leg(origin, "0710+0100", destination, "0800+0100", int(name[2])) for name, origin, destination in routes]
    [found] = read("summer.ssim", ssim(legs).encode(), demand_layouts("VIE"), Settings())
    assert sorted(found.rows["direction"]) == sorted("arrival" if leg.origin != "VIE" else "departure" for leg in legs)
