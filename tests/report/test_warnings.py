"""A warning names its file and its remedy, and reaches the airports whose data it is about, and no others."""

import pytest

from aircap.plans.steps import allocations
from aircap.report.briefing import Briefing
from aircap.report.summary import summarise
from aircap.store.published import open_published
from aircap.traffic.reading import reader

from homes import HEADER, PAPER, count_file, count_lines, toml

TALLY = "SELECT status, rows_read, rows_rejected, rows_stored FROM source_files WHERE file = 'inputs/b.csv'"


def said(home):
    """By the run, and to each airport, in its profile and its workbook."""
    with open_published(home.build().paths) as database:
        summary = summarise(database)
        briefings = {airport: Briefing.of(database, airport) for airport in ("SFO", "LAX")}
    by_airport = {airport: " ".join([*each.refusals, *each.warnings]) for airport, each in briefings.items()}
    return {"run": " ".join([*summary.refusals, *summary.warnings]), **by_airport}


@pytest.fixture
def two_airports(home):
    home.write("inputs/a.csv", [*count_file("SFO"), *count_lines("LAX")])
    return home


LATER = count_lines("LAX", "2024-01-10")
BAD = [line.replace(",North", "x,North") for line in count_lines("SFO", "2024-01-20", slots=20)]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([HEADER, *count_lines("SFO", seed=1), *LATER], "disagree"),
        ([HEADER, *LATER, *count_lines("SFO", "2024-01-10"), BAD[0]], "the first at line 402: departures"),
        ([HEADER, *LATER, *count_lines("SFO", "2024-01-10", conditions="North,foggy")], "cell(s) were left unknown"),
        ([HEADER, *BAD], "20 of 20 rows are bad"),
        (["airport,time,arrivals,departures", "SFO,01/02/2024 08:00,1,1"], "set date_format"),
        (["airport,when,landed", "KSFO,today,3"], "not a known layout"),
        (["202401010000 TAF KSFO 010000Z 0100/0124 9999 BKN0X0="], "BKN0X0"),
        (["airport,time,weather", "SFO,2019-01-01 08:00,VFR", "LAX,2024-01-01 08:00,VFR"], "covers none of"),
        (["airport,time,configuration", "SFO,2019-01-01 08:00,North"], "covers none of"),
        (
            [
                HEADER,
                *count_lines("LAX", "2024-02-10"),
                *count_lines("SFO", "2024-03-10"),
                *count_lines("LAX", "2024-03-10"),
            ],
            "no counts in 2024-02",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_warning_reaches_its_own_airport_alone_and_names_its_file(two_airports, lines, words):
    two_airports.write("inputs/b.csv", lines)
    told = said(two_airports)
    assert {to for to, text in told.items() if words in text and "inputs/b.csv" in text} == {"run", "SFO"}
    assert told["LAX"] == ""


def test_a_file_that_has_gone_reaches_its_airports_page_and_workbook(two_airports):
    home = two_airports
    path, pages = home.write("inputs/b.csv", count_file("SFO", "2024-01-10")), home.paths.report / "airports"
    home.aircap("run")
    path.unlink()
    home.aircap("run")
    assert [page.stem for page in pages.iterdir() if "b.csv is missing" in page.read_text()] == ["SFO"]
    home.aircap("export", "SFO", "-o", home.root / "sfo.html")
    assert "b.csv is missing" in (home.root / "sfo.html").read_text()


def test_a_station_with_no_counts_is_named_only_if_its_file_is_of_no_use(two_airports):
    far = ["airport,time,weather", "OAK,2024-01-01 08:00,VFR"]
    two_airports.write("inputs/b.csv", far)
    assert "inputs/b.csv: its weather for OAK" in said(two_airports)["run"]
    two_airports.write("inputs/b.csv", [*far, "SFO,2024-01-01 08:00,VFR"])
    assert said(two_airports)["run"] == ""


def test_hours_that_spill_into_a_month_neither_make_it_nor_hide_that_it_is_missing(home):
    def month(airport, start, days):
        return count_lines(airport, start, slots=24 * days, minutes=60)

    whole = [HEADER, *month("SFO", "2024-01-01", 91), *month("KEF", "2024-01-01", 31), *month("KEF", "2024-03-01", 31)]
    home.write("inputs/a.csv", [*whole, *month("LAX", "2024-01-01", 31), *month("LAX", "2024-02-01", 60)])
    months = "SELECT message FROM data_warnings WHERE finding = 'missing month' ORDER BY airport"
    assert home.build().sql(months) == [("KEF has no counts in 2024-02, unlike the file's other airports",)]
    home.write("inputs/a.csv", [*whole, *month("LAX", "2024-01-01", 31), *month("LAX", "2024-03-01", 31)])
    assert "LAX has under a day of counts in 2024-02" in home.build().sql(months)[1][0]
    home.write("inputs/b.csv", [HEADER, *month("LAX", "2024-02-01", 29), *month("KEF", "2024-02-01", 29)])
    assert home.build().sql(months) == []


def test_an_unbalanced_day_names_its_file(home):
    lines = count_lines("KEF", slots=5 * 96)
    lines[96:192] = [f"{line[:21]},1,9,," for line in lines[96:192]]
    home.write("inputs/b.csv", [HEADER, *lines])
    assert home.build().sql("SELECT finding, file FROM data_warnings") == [("unbalanced day", "inputs/b.csv")]


def test_a_refused_file_shows_the_rows_of_the_refused_version_beside_those_in_use(home):
    path = home.write("inputs/b.csv", [HEADER, *LATER[:30], *BAD])
    assert home.build().sql(TALLY) == [("refused", 50, 20, 0)]
    home.write("inputs/b.csv", [HEADER, *LATER, BAD[0]])
    assert home.build().sql(TALLY) == [("loaded", 201, 1, 200)]
    home.write("inputs/b.csv", [HEADER, *BAD])
    assert home.build().sql(TALLY) == [("refused", 20, 20, 200)]
    path.unlink()
    assert home.build().sql(TALLY) == [("missing", 201, 1, 200)]
    assert home.sql("SELECT DISTINCT finding FROM data_warnings") == [("rejected rows",)]


def test_a_file_or_scenario_that_aircap_failed_on_is_tried_again(home, monkeypatch):
    def fail(*_):
        raise MemoryError

    home.write("inputs/b.csv", count_file())
    home.write("scenarios/paper.toml", toml(PAPER))
    statuses = (
        "SELECT status, message FROM source_files UNION ALL SELECT status, message FROM scenario_files ORDER BY 1"
    )
    with monkeypatch.context() as patch:
        patch.setattr(reader, "questioned", fail)
        patch.setattr(allocations, "solve", fail)
        assert [status for status, why in home.build().sql(statuses) if "aircap failed" in why] == ["refused"] * 2
    assert home.build().sql(statuses) == [("loaded", None), ("solved", None)]
