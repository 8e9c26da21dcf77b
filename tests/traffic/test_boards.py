"""Flight boards and lists as airports publish them, in their own words."""

import tomllib
from collections import Counter

import pytest

from aircap import AircapError

from homes import reading, utc

AT = "2024-03-05 10:"
TOTALS = "SELECT sum(arrivals), sum(departures) FROM counts"


def with_options(lines, **options):
    return reading(lines, files=[{"pattern": "*", **options}])


@pytest.mark.parametrize(
    ("column", "marks"),
    [("aircraft_type", ["TRS", "BUS", "RFS"]), ("Equipment", ["Train", "Airport bus"]), ("serviceType", ["U", "V"])],
)
def test_trains_and_buses_use_no_runway(column, marks):
    rows = [f"MUC,{AT}0{n},arrival,ZZ{n},{mark}" for n, mark in enumerate(["Airbus A320", "", *marks])]
    found = reading([f"airport,time,direction,flight,{column}", *rows])
    assert found.rows["reason"].to_list() == [None, None, *["train or bus"] * len(marks)]


def test_the_last_look_at_a_flight_in_one_file_stands(home):
    looks = [("ZZ1", "A", "03", ""), ("ZZ2", "D", "05", ""), ("ZZ3", "A", "06", "")]
    looks += [("ZZ1", "A", "23", ""), ("ZZ2", "D", "05", ""), ("ZZ3", "A", "06", "Cancelled")]
    rows = [f"KEF,{flight},{way},{AT}00,{AT}{minute},{status}" for flight, way, minute, status in looks]
    home.write("inputs/board.csv", ["airport,flight,direction,scheduled,time,status", *rows])
    assert home.build().sql("SELECT arrivals, departures FROM counts ORDER BY slot_start") == [(0, 1), (1, 0)]
    assert home.sql("SELECT line, reason FROM uncounted_movements ORDER BY line") == [
        (2, "revised"), (4, "revised"), (6, "duplicate"), (7, "cancelled"),
    ]  # fmt: skip


def test_flights_that_come_again_with_no_schedule_to_tell_them_by_get_a_warning():
    look = [f"KEF,ZZ{n},arrival,2024-03-05 {n // 2:02}:{n % 2 * 30 + late:02}" for late in (1, 7) for n in range(20)]
    assert [finding.finding for finding in reading(["airport,flight,direction,time", *look]).findings] == [
        "repeated flights"
    ]
    assert reading(["airport,flight,direction,time", *look[:20]]).findings == []


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("airport,direction,flight,time", "KEF,A,ZZ{n},{time}"),
        ("airport,registration,ALDT,ATOT", "KEF,TF{n},{time},"),
        ("airport,gufi,arrival_runway_actual,arrival_runway_actual_time", "CLT,ZZ{n},18R,{time}"),
    ],
)
def test_a_named_flight_with_no_runway_time_is_uncounted_and_no_bad_row(header, row):
    found = reading([header, row.format(n=1, time=f"{AT}01"), row.format(n=2, time="")])
    assert (found.rows["reason"].to_list(), found.rejected.height) == ([None, "no runway time"], 0)


@pytest.mark.parametrize("airport", ["COR", "DEL"])
@pytest.mark.parametrize(("header", "spelt"), [("date,hour", "{day},{hour}"), ("time", "{day} {hour:02}:00")])
def test_a_list_that_is_timed_to_the_hour_gives_hourly_counts(home, airport, header, spelt):
    """Delhi's hours start at half past in UTC, and one of them lies in two months. Its departures have minutes."""
    arrivals = {hour: hour % 4 * 40 for hour in range(1, 10)}
    lines = [f"{airport},A,{spelt.format(day='2024-03-01', hour=hour)}" for hour in Counter(arrivals).elements()]
    home.write("inputs/arrivals.csv", [f"airport,direction,{header}", *lines])
    home.write(
        "inputs/departures.csv", ["airport,direction,time", *(f"{airport},D,2024-03-01 0{h}:44" for h in arrivals)]
    )
    counts = "SELECT hour(local_start), minute(local_start), slot_minutes, arrivals, departures FROM counts ORDER BY 1"
    assert home.build().sql(counts) == [(hour, 0, 60, landed, 1) for hour, landed in arrivals.items()]
    assert home.sql("FROM data_warnings WHERE finding <> 'unbalanced traffic'") == []


def test_rivals_in_one_hour_are_no_code_shares_and_a_list_with_minutes_beats_its_hourly_copy(home):
    flights = [
        (f"{airline}{hour}", way, hour)
        for hour in range(10, 20)
        for airline, way in (("ZZ", "A"), ("YY", "A"), ("ZZ9", "D"))
    ]
    header = "airport,flight,direction,origin,time"
    home.write("inputs/z.csv", [header, *(f"KEF,{name},{way},LHR,2024-03-05 {hour}:00" for name, way, hour in flights)])
    assert home.build().sql(f"{TOTALS} WHERE slot_minutes = 60") == [(20, 10)]
    exact = (f"KEF,{name},{way},LHR,2024-03-05 {hour}:{n + 11}" for n, (name, way, hour) in enumerate(flights))
    home.write("inputs/a.csv", [header, *exact])
    assert home.build().sql(f"{TOTALS} WHERE slot_minutes = 15") == home.sql(TOTALS) == [(20, 10)]


@pytest.mark.parametrize(
    ("day", "leaves", "lands", "instant"),
    [
        ("2024-03-30", "18:00", "07:30", "2024-03-31 05:30"),
        ("2024-10-26", "18:00", "07:30", "2024-10-27 06:30"),
        ("2024-03-31", "13:00", "02:30", "2024-04-01 00:30"),
        ("2024-10-26", "20:45", "02:20", "2024-10-27 01:20"),
    ],
    ids=["spring", "autumn", "the night after spring's", "in the second pass"],
)
def test_an_overnight_arrival_keeps_its_stated_time_as_the_clocks_change(day, leaves, lands, instant):
    found = with_options(["date,origin,destination,ATD,ATA", f"{day},JFK,FRA,{leaves},{lands}"], airports=["FRA"])
    assert found.rows["time"].to_list() == [utc(instant)]


def test_a_flight_that_is_de_iced_after_off_block_has_no_taxi_time():
    rows = [f"LSZH,EHAM,{AT}30,{AT}00,DEP,{mark}" for mark in ("A", "B", "N", "", "glycol")]
    found = reading(["ADEP,ADES,MVT_TIME,BLOCK_TIME,PHASE,DE_ANTI_ICING", *rows], "LSZH.csv")
    assert found.rows["off_block"].is_null().to_list() == [True, False, False, False, False]
    assert 'DE_ANTI_ICING is "glycol"' in found.warnings[0]


@pytest.mark.parametrize("words", [("Aterrizaje", "Despegue"), ("Arrivée", "Départ"), ("POUSO", "DECOLAGEM")])
def test_directions_in_other_languages(words):
    found = reading(["airport,time,direction", *(f"KEF,{AT}01,{word}" for word in words)])
    assert found.rows["direction"].to_list() == ["arrival", "departure"]


def test_a_columns_values_can_be_mapped():
    lines = ["airport,time,Tegund,Staða", f"KEF,{AT}01,Koma,", f"KEF,{AT}02, brottför ,Aflýst"]
    values = {"direction": {"koma": "arrival", "Brottför": "departure"}, "status": {"Aflýst": "cancelled"}, "wake": {}}
    found = with_options(lines, columns={"direction": "Tegund", "status": "Staða"}, values=values)
    assert found.rows["direction", "reason"].rows() == [("arrival", None), ("departure", "cancelled")]
    assert found.warnings == ["aircap.toml gives values for wake, but no column is read as that; map one under columns"]


def test_a_route_of_waypoints_is_not_read_and_one_of_several_legs_is_a_bad_row():
    waypoints = reading(["airport,time,direction,route", f"VIE,{AT}01,A,DCT NERDU UL610 LANUX"])
    assert (waypoints.rows.height, waypoints.warnings) == (1, [])
    legs = reading(["time,direction,route", f"{AT}01,A,PRG-VIE", f"{AT}02,A,OSL-PRG-VIE"])
    assert "a row for each leg" in legs.bad["reason"].item()


@pytest.mark.parametrize(
    ("lines", "columns", "read_as"),
    [
        (["Ort,Gesamt", "VIE,68"], {"airport": "Ort", "total_rate": "Gesamt"}, {"total": 68}),
        (["Ort,An", "VIE,44"], {"airport": "Ort", "arrival_rate": "An"}, {"arrivals": 44}),
        (["Ort,Landung", f"VIE,{AT}01"], {"airport": "Ort", "ALDT": "Landung"}, {"direction": "arrival"}),
        (
            ["Ort,Zeit,Text", f"DUB,{AT}00,EIME 051000Z 24003KT 0400 FG VV001"],
            {"airport": "Ort", "time": "Zeit", "metar": "Text"},
            {"airport": "DUB", "weather": "LIFR"},
        ),
        (
            ["Zeit,Text", f"{AT}00,EIDW 051000Z 0512/0612 24003KT CAVOK"],
            {"issue_time": "Zeit", "taf": "Text"},
            {"airport": "DUB", "weather": "VFR"},
        ),
    ],
)
def test_the_names_in_the_manual_can_be_mapped(lines, columns, read_as):
    assert with_options(lines, columns=columns).rows.select(*read_as).to_dicts() == [read_as]


def test_a_field_that_does_not_exist_is_named_with_the_nearest():
    with pytest.raises(AircapError, match=r'maps "of_block", which is no field.*"off_block"'):
        with_options(["airport,time,direction,out", f"KEF,{AT}01,D,{AT}00"], columns={"of_block": "out"})


@pytest.mark.parametrize(
    ("lines", "layout"),
    [
        (["AIRPORT_IATA,UTC DATE/TIME,Text", f"DUB,{AT}00,EIDW 051000Z 24008KT 9999 FEW030"], "METAR"),
        (["Ausgabe,Vorhersage", f"{AT}00,TAF EIDW 051000Z 0512/0612 24003KT CAVOK"], "TAF"),
        (["Ort,Plantag,Zeit,Landungen,Starts", "VIE,2024-03-05,10:00,4,5"], "counts"),
        (["Ort,Zeit,Sicht,Piste", f"JFK,{AT}00,3,4L"], "weather table"),
        (
            ["Vol,Trajet,Décollage,Atterrissage,Visibilité", f"ZZ1,CDG-VIE,{AT}01,{AT}59,9"],
            "landing and take-off times",
        ),
    ],
)
def test_what_inspect_proposes_works_when_it_is_pasted(home, lines, layout):
    path = home.write("inputs/file.csv", lines)
    home.write("aircap.toml", home.aircap("inspect", path, status=1).stdout)
    assert f"layout    {layout}\n" in home.aircap("inspect", path).stdout


def test_inspect_says_what_its_entry_leaves_to_the_user(home):
    path = home.write("inputs/BIKF.csv", ["Flug,Hora real,Movement type", f"ZZ1,{AT}01,Koma", f"ZZ2,{AT}02,Brottför"])
    entry = home.aircap("inspect", path, status=1).stdout
    assert "# This entry is not enough as it stands: line 2" in entry
    filled = entry.replace("# values", "values").replace('"..."', '"departure"', 1).replace('"..."', '"arrival"', 1)
    assert tomllib.loads(filled)["files"][0]["values"] == {"direction": {"Brottför": "departure", "Koma": "arrival"}}
    home.write("aircap.toml", filled)
    assert home.build().sql(TOTALS) == [(1, 1)]
