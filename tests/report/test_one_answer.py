"""One question has one answer: in the command's output, the tables, the overview, the profile and the workbook."""

import re

import pytest
from python_calamine import CalamineWorkbook

from homes import toml
from report_pages import figures_in, rows_of, sentences_of

CORRECTION = {"airport": "DEMO", "author": "=Tower", "reason": "Works", "max_total": 16}


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.mark.xdist_group("one answer")
@pytest.mark.parametrize(
    ("corrections", "basis"),
    [("", "planning"), (f"[[correction]]\n{toml(CORRECTION)}", "corrected")],
    ids=["estimated", "corrected"],
)
def test_each_headline_figure_is_the_same_everywhere(demo, tmp_path, corrections, basis):
    home = demo.copy(tmp_path / "home")
    home.write("corrections.toml", corrections)
    summary = home.aircap("run").stdout
    home.aircap("export", "demo", "-o", tmp_path / "demo.xlsx")
    book, profile = sheets_of(tmp_path / "demo.xlsx"), home.paths.report / "airports/DEMO.html"

    figures = "arrivals_an_hour, departures_an_hour, total_an_hour, basis, record_an_hour"
    capacities = {row[:2]: row[2:] for row in home.sql(f"SELECT configuration, weather, {figures} FROM capacities")}
    *_, total, its_basis, record = capacities["ALL", "ALL"]
    assert (its_basis, total) == (basis, 4 * 16 if corrections else 88)
    assert {row[3] == "corrected" for row in capacities.values()} == {bool(corrections)}
    assert f"Capacity   DEMO: {total} movements an hour" in summary

    headings = ("Arrivals an hour", "Departures an hour", "Total an hour", "Basis", "Record an hour")
    [overview] = rows_of(home.paths.report / "index.html", "Basis")
    assert [overview[name] for name in headings] == list(map(str, capacities["ALL", "ALL"]))
    in_the_book = [dict(zip(book["Capacities"][0], row, strict=True)) for row in book["Capacities"][1:]]
    for rows, written in ((rows_of(profile, "Basis"), str), (in_the_book, lambda figure: figure)):
        shown = {(row["Configuration"].upper(), row["Weather"].upper()): [row[n] for n in headings] for row in rows}
        assert shown == {group: list(map(written, row)) for group, row in capacities.items()}

    capacity, weather, delay = sentences = sentences_of(profile)
    assert [line for [line] in book["Summary"][1:4]] == sentences
    assert (figures_in(capacity)[0], figures_in(capacity)[-1]) == (total, record)
    assert list(map(int, re.findall(r"(?:is|bad weather) (\d+)", weather))) == [
        capacities["ALL", name][2] for name in ("VFR", "IFR")
    ]

    [(wait, movements)] = home.sql(
        "SELECT mean_wait_minutes, movements FROM practical_capacities WHERE basis = 'planning'"
    )
    assert (figures_in(delay)[1], figures_in(delay)[-1]) == (round(wait, 1), movements)
    assert (wait > 20) == bool(corrections)
    assert (book["Delay"][1][1], book["Delay"][1][4]) == (round(wait, 1), movements)
    assert rows_of(profile, "On")[0]["Movements a day at the limit"] == f"{movements:,}"
    printed = home.aircap("practical", "DEMO").stdout
    assert re.search(rf"(?m)^capacity to quote\D+{wait:.1f} +\S+ +{movements} ", printed)
    assert ("=Tower" in str(book.get("Corrections"))) == bool(corrections)
    declared = home.one("SELECT total FROM declarations WHERE minutes = 60")
    for text in (str(book["Summary"]), profile.read_text(), home.aircap("declare", "DEMO").stdout):
        assert f"DEMO could declare {movements:,} movements a day, and up to {declared} in an hour" in text
    assert len(book) <= 9
    assert all(len(rows) > 1 for rows in book.values())


def test_asking_for_a_pdf_says_how_to_print_one(demo, tmp_path):
    for flags in (["-o", tmp_path / "demo.pdf"], ["-o", tmp_path / "demo", "--format", "pdf"]):
        assert "Save as PDF" in demo.aircap("export", "DEMO", *flags, status=1).stderr
    assert list(tmp_path.iterdir()) == []
