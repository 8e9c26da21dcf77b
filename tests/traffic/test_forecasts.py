"""TAFs and LAMP, read into stretches of time; and the winds of past reports."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from aircap.errors import AircapError
from aircap.home.settings import Settings
from aircap.traffic.reading import taf
from aircap.traffic.reading.layouts import INPUT_LAYOUTS
from aircap.traffic.reading.reader import read

from homes import count_file, reading, utc

REPORT = "KCLT 142330Z 1500/1606 36005KT P6SM SCT050 FM151100 36004KT 2SM BR OVC007"
ISSUED = utc("2021-01-14 23:30")
VFR, IFR, LIFR = ((weather, weather) for weather in ("VFR", "IFR", "LIFR"))


def hours(groups):
    """From the 15th's midnight: each change of the prevailing and the worst weather."""
    periods = taf.periods(f"TAF EGLL 142330Z 1500/1512 {groups}", ISSUED)
    changes = [((p.valid_from - utc("2021-01-15")) / timedelta(hours=1), p.weather, p.worst_weather) for p in periods]
    return [change for before, change in zip([(), *changes], changes, strict=False) if before[1:] != change[1:]]


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ("24010KT CAVOK FM150330 VRB02KT 1 1/2SM BR SCT004", [(0, "VFR", "VFR"), (3.5, "IFR", "IFR")]),
        ("24010KT 0800 FG VV001 BECMG 1503/1505 9999 NSW NSC", [(0, "LIFR", "LIFR"), (5, "VFR", "VFR")]),
        ("24010KT 9999 FEW030 BECMG 1503/1505 BKN012", [(0, "VFR", "VFR"), (3, "MVFR", "MVFR")]),
        ("24010KT 3000 BKN012 BECMG 1503/1505 SCT030", [(0, "IFR", "IFR")]),
        ("24010KT 9999 OVC007 BECMG 1503/1505 30015KT", [(0, "IFR", "IFR")]),
        ("24010KT 9999 OVC007 TEMPO 1502/1504 CAVOK", [(0, "IFR", "IFR")]),
        ("24010KT CAVOK PROB30 1502/1504 M1/4SM FG", [(0, "VFR", "VFR"), (2, "VFR", "LIFR"), (4, "VFR", "VFR")]),
        ("24010KT CAVOK PROB40 INTER 1510/1512 BKN008", [(0, "VFR", "VFR"), (10, "VFR", "IFR")]),
        ("24010KT 9999 NCD TX12/1514Z TEMPO 1500/1512 FG VV///", [(0, "VFR", "LIFR")]),
        ("24010KT 9999 FEW030 BECMG 1503/1504 27005KT LAST NO AMDS AFT 1504 NEXT 1510", [(0, "VFR", "VFR")]),
        ("24010KT P6SM SKC RMK NXT FCST BY 150600Z FM150300 1000", [(0, "VFR", "VFR")]),
        ("CNL", [(0, "UNKNOWN", "UNKNOWN")]),
        ("FCST NOT AVBL DUE NO OBS RMK NXT FCST BY 150600Z", [(0, "UNKNOWN", "UNKNOWN")]),
        ("24010KT 11/2SM BR SKC FM150300 24010KT 21/2SM SKC FM150400 24010KT 3/4SM", [(0, *IFR), (4, *LIFR)]),
        ("24010KT 20KM FEW020 2000FT WIND 27030KT BECMG 1503/1504 3KM QNH MNM 1004 MAX 1013", [(0, *VFR), (3, *IFR)]),
        (
            "24010KT CAVOK PROB40 1502/1504 BKN007 1504/1506 0400 FG VV001 1508/1510 BKN020",
            [(0, *VFR), (2, "VFR", "IFR"), (4, "VFR", "LIFR"), (6, *VFR), (8, "VFR", "MVFR"), (10, *VFR)],
        ),
        ("24010KT 9999 SKC 620304 510005 QNH2992INS WND 200V280 LIMITED METWATCH 1502 TIL 1510 FN20001", [(0, *VFR)]),
        ("24010KT 9999 SKC AUTOMATED SENSOR METWATCH 1502 TIL 1510 BECMG 1503/1504 0800", [(0, *VFR), (3, *LIFR)]),
        ("24010KT 9999 SKC RMK FCST BASED ON AUTO OBS. FM150300 24010KT 1SM OVC008", [(0, *VFR), (3, *IFR)]),
        ("24010KT 9999 SCT040 FM150300 MOD TURB BLW 5000FT TILL 150900 T 26 27 Q 1009 1010", [(0, *VFR)]),
        ("24010KT 9999 4000N BKN040TX15/1506Z BECMG1503/1504 BKN 008 CB", [(0, *VFR), (3, *IFR)]),
    ],
)
def test_each_kind_of_group_changes_what_it_should(groups, expected):
    assert hours(groups) == expected


def test_winds_are_in_knots_and_a_calm_has_no_direction():
    report = "TAF UUEE 142330Z 1500/1512 24010G20MPS CAVOK FM150300 00000MPS CAVOK BECMG 1505/1507 VRB02MPS"
    assert [period[-2:] for period in taf.periods(report, ISSUED)] == [(240, 19.4), (None, 0), (None, 3.88)]


@pytest.mark.parametrize(
    ("groups", "winds"),
    [
        ("090100G130KT CAVOK", [(0, 90, 100)]),
        ("24020KMH CAVOK", [(0, 240, 10.8)]),
        ("24010KT CAVOK WS020/23055KT", [(0, 240, 10)]),
        ("24010KT CAVOK WND 27015KT AFT 1504 BECMG 1508/1509 30005KT", [(0, 240, 10), (4, 270, 15), (8, 300, 5)]),
        ("24010KT CAVOK WND VRB06KT 1502/1504", [(0, 240, 10), (2, None, 6), (4, 240, 10)]),
    ],
)
def test_each_form_of_wind_holds_from_its_hour(groups, winds):
    periods = taf.periods(f"TAF KADW 142330Z 1500/1512 {groups}", ISSUED)
    assert [(period.valid_from.hour, *period[-2:]) for period in periods] == winds


def test_a_slip_in_any_group_is_named():
    groups = "36005G15KT P6SM -RA SCT050 TEMPO 1502/1504 0800 FG VV001 FM151100 VRB02KT 2SM BR OVC007 QNH2992INS"
    for word in groups.split():
        slip = f"{word[:-1]}%"
        with pytest.raises(AircapError, match=f"^({slip} is no group|a TEMPO group has no times)"):
            hours(groups.replace(word, slip))


def test_lamps_99_is_no_wind_and_a_wind_that_cannot_be_read_is_named():
    header = "timestamp,forecast_timestamp,cloud_ceiling,visibility,wind_direction,wind_speed"
    lamp = [f"2021-01-15 00:30,2021-01-15 01:00,8,7,{wind}" for wind in ("99,99", "30,12", "30,brisk")]
    found = reading([header, *lamp], "KMEM.csv")
    assert found.rows["wind_degrees", "wind_kt"].rows() == [(None, None), (300, 12), (None, None)]
    assert 'line 4: wind_speed is "brisk"' in found.warnings[0]


def test_a_validity_runs_over_the_end_of_a_year():
    [period] = taf.periods("TAF EGLL 311700Z 3118/0124 24010KT CAVOK", utc("2024-12-31 17:00"))
    assert period[:2] == (utc("2024-12-31 18:00"), utc("2025-01-02 00:00"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("FM151100", "FM156300", "FM156300 is an impossible time"),
        ("FM151100", "FM151175", "FM151175 is an impossible time"),
        ("FM151100", "FM161100", "FM161100 is outside the validity 1500/1606"),
        ("OVC007", "OVC007 FM150900 CAVOK", "FM150900 is outside the validity 1500/1606, or out of order"),
        ("OVC007", "OVC007 TEMPO 1514/1513 2SM", "TEMPO 1514/1513 does not end after it starts"),
        ("OVC007", "OVC007 TEMPO", "a TEMPO group has no times"),
        ("FM151100", "FM1100", "FM1100 is no group"),
        ("OVC007", "OVC07", "OVC07 is no group"),
        ("OVC007", "OVC///", "OVC/// is no group"),
        ("36004KT", "46004KT", "46004KT is no group"),
        ("OVC007", "OVC007 TEMPO 1514/1515", "TEMPO 1514/1515 has no weather"),
        ("OVC007", "OVC007 1514/1515 1SM", "1514/1515 has no BECMG, TEMPO or PROB"),
        ("FM151100 ", "", "36004KT is a second wind"),
        ("OVC007", "OVC007= TAF KATL", "OVC007= is no group"),
        ("OVC007", "OVC007 NIL", "NIL is no group"),
        ("1500/1606", "1500/1706", "1500/1706 cannot be the validity"),
        ("142330Z", "142530Z", "142530Z is an impossible time"),
        ("142330Z", "202330Z", "is not that of its stamp"),
        (" P6SM SCT050", "", "no visibility and cloud"),
        ("1500/1606", "150024", "before November 2008"),
    ],
)
def test_a_bad_taf_is_refused_with_its_line_and_its_fault(old, new, message):
    with pytest.raises(AircapError, match=f"line 2: CLT: .*{message}"):
        reading(["", f"202101142330 TAF {REPORT.replace(old, new)}="]).require_mostly_good(5)


def test_a_bad_taf_costs_no_other_in_its_file():
    bad = REPORT.replace("KCLT", "KATL").replace("FM151100", "FM156300")
    found = reading([f"202101142330 TAF {REPORT}=", f"202101142330 TAF {bad}=", f"202101142330 TAF {REPORT[:-6]}"])
    found.require_mostly_good(5)
    assert set(found.rows["airport"]) == {"CLT"}
    assert [reason[:14] for reason in found.bad["reason"]] == ["ATL: FM156300 ", "the file ends "]


@pytest.mark.parametrize("garbled", ["TAF KCLT 15O530Z 1506/1612 CAVOK", "202101150530 KCL 150530Z 1506/1612 CAVOK"])
def test_a_garbled_taf_is_neither_lost_nor_joined_to_the_one_before(garbled):
    found = reading([f"202101142330 TAF {REPORT}", garbled])
    assert (found.rows["weather"].to_list(), found.bad["line"].to_list()) == (["VFR", "IFR"], [2])


WRAPPED = REPORT.replace(" FM", "\n      FM").replace(" 2SM", "\n2SM")


@pytest.mark.parametrize(
    "text",
    [
        f"202101142330 TAF {WRAPPED}=",
        f"2021/01/14 23:41\nTAF AMD {WRAPPED}\n",
        f"2021/01/14 23:41\nTAF TAF\n      AMD {WRAPPED}\n",
        f"2021/01/14 23:41 Ammendment\nTAF KCLT 142330Z TAF AMD {WRAPPED}\n\nSource: the weather service, 2021\n",
        f"2021-01-14\n313\nFTUS42 KGSP 142330\n{WRAPPED}\nNNNN\n314\nFTUS42 KGSP 142330\nKAVL NIL\n=\n",
        f"2021-01-15 {REPORT.lower()}\n",
        f"2021-01-14T23:30Z\n\x01\n313 \nFTUS42 KGSP 142330 AAA\nTAFCLT\nTAF AMD\n"
        f"{WRAPPED}=\nTAF KAVL 142330Z NIL=\n\x03",
        f"raw_text,station_id,issue_time\nTAF {REPORT},KCLT,2021-01-14T23:30:00Z\n",
        f'date;taf\n14.01.2021;"{WRAPPED}"\n',
        json.dumps([{"icaoId": "KCLT", "issueTime": "2021-01-14T23:30:00.000Z", "rawTAF": f"TAF {REPORT}"}]),
    ],
)
def test_the_month_comes_from_a_stamp_or_a_column(text):
    found = reading(text.encode())
    assert found.rows["issued", "valid_from", "weather"].rows() == [
        (ISSUED, utc("2021-01-15 00:00"), "VFR"),
        (ISSUED, utc("2021-01-15 11:00"), "IFR"),
    ]
    assert (found.match.layout.kind, found.warnings, found.rejected.height) == ("forecasts", [], 0)


def test_the_month_comes_from_the_settings():
    found = reading([REPORT], files=[{"pattern": "*", "month": "2021-01"}])
    assert (set(found.rows["issued"]), found.warnings) == ({ISSUED}, [])


@pytest.mark.parametrize(
    ("report", "written", "issued"),
    [
        (REPORT, "2021-02-10", "2021-01-14 23:30"),
        (REPORT, "2021-02-15", "2021-02-14 23:30"),
        ("TAF EGLL 301700Z 3018/0124 24010KT CAVOK", "2021-08-05", "2021-06-30 17:00"),
    ],
)
def test_a_bare_taf_is_the_latest_that_it_can_be_and_no_later_than_its_file(report, written, issued):
    [found] = read("taf.txt", report.encode(), INPUT_LAYOUTS, Settings(), utc(written))
    assert set(found.rows["issued"]) == {utc(issued)}
    assert f"taken for the latest that it can be, the last as issued on {issued[:10]}" in found.warnings[0]


def test_a_bare_taf_is_never_in_the_future():
    ahead = datetime.now(UTC) + timedelta(hours=3)
    report = f"TAF EGLL {ahead:%d%H%M}Z {ahead:%d%H}/{ahead + timedelta(hours=9):%d%H} 24010KT CAVOK"
    assert reading([report]).rows["issued"][0] < ahead - timedelta(days=27)


METAR = "KCLT 150052Z 27008KT 10SM FEW250 02/M03 A3012"


def test_an_archive_of_both_gives_observations_and_forecasts_apart():
    lines = ["# METAR", *[f"202101150052 METAR {METAR}="] * 70, "# TAF", f"202101142330 TAF {WRAPPED}="]
    observed, forecast = read("both.txt", "\n".join(lines).encode(), INPUT_LAYOUTS, Settings())
    assert (observed.rows.height, set(observed.rows["weather"]), observed.rejected.height) == (70, {"VFR"}, 0)
    assert (forecast.rows["weather"].to_list(), forecast.rejected.height) == (["VFR", "IFR"], 0)


def test_a_taf_in_a_table_of_metars_is_no_observation():
    found = reading(["time,raw_text", f"2021-01-15 00:52,{METAR}", f"2021-01-14 23:30,{REPORT}"])
    assert found.rows["time"].to_list() == [utc("2021-01-15 00:52")]
    assert "1 TAF among its METARs, the first at line 3" in found.warnings[0]


def test_a_taf_gives_no_slot_its_weather(home):
    home.write("inputs/counts.csv", count_file("CLT", "2021-01-15", conditions=","))
    home.write("inputs/taf.txt", f"202101142330 TAF {REPORT}=")
    assert home.build().sql("SELECT DISTINCT weather FROM counts") == [("UNKNOWN",)]
    assert home.sql("SELECT DISTINCT source, issued FROM forecasts") == [("TAF", ISSUED)]


@pytest.mark.parametrize(
    ("lines", "wind"),
    [
        ([f"2021-01-15 00:52 {METAR} RMK PK WND 30030/0010"], (270, 8)),
        (["2021-01-15 00:30 EGLL 150020Z /////KT 9999 NCD BECMG 27010KT"], (None, None)),
        (["2021-01-15 00:30 UUEE 150030Z VRB02MPS CAVOK"], (None, 3.88)),
        (["station,valid,vsby,skyc1,drct,sknt", "CLT,2021-01-15 00:52,10,CLR,0.00,0.00"], (None, 0)),
        (["station,valid,vsby,drct,sknt,metar", f"CLT,2021-01-15 00:52,10,M,M,{METAR}"], (270, 8)),
        (["airport,time,weather,wind_direction,wind_speed", "CLT,2021-01-15 00:52,VFR,180,12"], (180, 12)),
        (["airport,time,weather,wind_direction,wind_speed", "CLT,2021-01-15 00:52,VFR,999,9999"], (None, None)),
    ],
)
def test_past_reports_give_their_wind(lines, wind):
    found = reading(lines)
    assert (found.rows["wind_degrees", "wind_kt"].rows(), found.rejected.height) == ([wind], 0)


def test_each_past_hour_has_an_observed_wind_or_else_the_last_that_was_forecast(home):
    home.write("inputs/counts.csv", count_file("CLT", "2021-01-15", slots=24, conditions="North,"))
    home.write("inputs/metars.txt", [f"2021-01-15 00:52 {METAR}"])
    lamp = [
        f"2021-01-{issued},2021-01-15 0{hour}:00,8,7,{tens},5"
        for issued, tens in (("14 22:30", 9), ("14 20:30", 1))
        for hour in (1, 2)
    ]
    home.write(
        "inputs/KCLT_lamp.csv",
        ["timestamp,forecast_timestamp,cloud_ceiling,visibility,wind_direction,wind_speed", *lamp],
    )
    assert home.build().sql(
        "SELECT hour(slot_start), hour(local_start), wind_degrees, wind_source FROM winds ORDER BY 1"
    ) == [
        (1, 20, 270, "observed"),
        (2, 21, 90, "forecast"),
        (3, 22, 90, "forecast"),
    ]
    assert home.one("SELECT count(*) FROM forecasts WHERE source = 'LAMP'") == 4


def test_the_real_bulletins(home, reference):
    home.add(*(reference / "data/weather/taf").iterdir())
    home.write("aircap.toml", '[[files]]\npattern = "*"\nmonth = "2021-01"')
    home.build()
    assert home.sql(
        "SELECT airport, list(DISTINCT worst_weather).list_sort() FROM forecasts GROUP BY 1 ORDER BY 1"
    ) == [
        ("DSM", ["IFR", "LIFR", "MVFR"]),
        ("GRR", ["IFR", "MVFR", "VFR"]),
        ("HPN", ["LIFR", "MVFR", "VFR"]),
        ("JFK", ["MVFR", "VFR"]),
        ("PAM", ["MVFR", "VFR"]),
        ("POS", ["MVFR"]),
        ("TAB", ["MVFR", "VFR"]),
    ]
    [(impossible,), (old,)] = home.sql("SELECT message FROM source_files WHERE status = 'refused' ORDER BY file")
    assert "TAFLBF.txt line 5: LBL: FM256300 is an impossible time" in impossible
    assert "before November 2008" in old
