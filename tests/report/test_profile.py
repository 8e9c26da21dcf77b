"""What a director reads first: each figure in the opening sentences is held against the published tables."""

import re

import numpy as np
import pytest

from homes import HEADER, PAPER, count_file, count_lines, toml
from report_pages import figures_in, rows_of, sentences_of, text_of
from without_dagster import run_stages


def total_and_margin(home, curve_id):
    total = home.one("SELECT max_total FROM curves WHERE curve_id = ?", curve_id)
    share = np.mean(
        [arrivals / total for arrivals, departures in home.vertices(curve_id) if arrivals + departures == total]
    )
    [(low, high)] = home.sql(
        "SELECT low_total, high_total FROM curve_bands WHERE curve_id = ? ORDER BY abs(arrival_share - ?) LIMIT 1",
        curve_id,
        float(share),
    )
    return [total, pytest.approx(max((high - low) / 2, 1), abs=0.5)]


def delay_figures(home, basis, airport="DEMO"):
    [row] = home.sql(
        """SELECT usual_movements, mean_wait_minutes, other_delay_minutes, limit_minutes, movements
        FROM practical_capacities WHERE basis = ? AND airport = ?""",
        basis,
        airport,
    )
    return [pytest.approx(figure, abs=0.051) for figure in row if figure is not None]


def test_the_sentences_of_an_airport_with_flight_lists_agree_with_the_tables(demo):
    capacity, weather, delay = sentences_of(demo.paths.report / "airports/DEMO.html")
    hours = "SELECT sum(arrivals + departures) OVER (ORDER BY slot_start ROWS 3 PRECEDING) AS flown FROM counts"
    record = demo.one(f"SELECT max(flown) FROM ({hours})")
    assert figures_in(capacity) == [*total_and_margin(demo, "DEMO.ALL.ALL.60min.rank.p95"), record]
    good, bad = (total_and_margin(demo, f"DEMO.ALL.{each}") for each in ("VFR.60min.spacing", "IFR.60min.rank.p95"))
    in_common_use = demo.sql("SELECT total_an_hour FROM capacities WHERE weather = 'VFR' AND configuration <> 'ALL'")
    assert figures_in(weather) == [*good, *min(in_common_use), *max(in_common_use), *bad]
    assert ("by the spacing between its flights" in weather, "on the runways 27L, 27R | 27R" in weather) == (True, True)
    assert (figures_in(delay), "uncalibrated" in delay) == (delay_figures(demo, "planning"), False)


def test_counts_alone_show_a_ceiling_but_not_the_lack_of_one(home, reference):
    home.add(*reference.glob("data/counts/as-published/europe-hourly*"))
    home.write("aircap.toml", '[[files]]\npattern = "*"\nairports = ["LHR", "LGW", "AMS", "FRA", "ZRH"]')
    run_stages(home.paths, with_report=True)
    assert home.sql("SELECT airport, basis, verdict, record_an_hour FROM capacities ORDER BY 1") == [
        ("AMS", "at least", "not known", 113),
        ("FRA", "at least", "not known", 109),
        ("LGW", "planning", "sound", 56),
        ("LHR", "planning", "sound", 95),
        ("ZRH", "at least", "not known", 73),
    ]
    heathrow, amsterdam = (home.paths.report / f"airports/{code}.html" for code in ("LHR", "AMS"))
    capacity, delay = sentences_of(heathrow)
    assert figures_in(capacity) == [*total_and_margin(home, "LHR.ALL.ALL.60min.rank.p95"), 95]
    assert (figures_in(delay), "uncalibrated" in delay) == (delay_figures(home, "planning", "LHR"), True)
    assert text_of(heathrow, "//h1") == "London Heathrow Airport"
    capacity, unknown = sentences_of(amsterdam)
    assert (capacity.startswith("AMS can take at least 100 "), figures_in(capacity)) == (True, [100, 113])
    assert ("a flight list with runways" in unknown, rows_of(amsterdam, "On")) == (True, [])
    assert "AMS has no departures from 2023-09-28" in text_of(amsterdam, "//main/p")
    assert "follow the traffic" in home.one("SELECT caveat FROM practical_capacities WHERE airport = 'AMS'")


def test_what_the_tables_cannot_support_is_left_out_and_a_correction_is_said(home):
    home.write("inputs/short.csv", count_file("SFO", slots=300, conditions=","))
    home.write("inputs/tiny.csv", count_file("LAX", slots=20, conditions=","))
    home.write("inputs/quiet.csv", [HEADER, *count_lines("SEA", slots=24 * 40, most=4, conditions=",", minutes=60)])
    home.write("inputs/mended.csv", count_file("JFK", slots=300, conditions=","))
    home.write(
        "inputs/due.csv",
        [
            "airport,direction,scheduled",
            *(
                f"BOS,{way},2024-01-{day:02} {hour:02}:{day + 20}"
                for way in ("arrival", "departure")
                for day in range(1, 4)
                for hour in range(6, 23)
            ),
        ],
    )
    home.write("aircap.toml", '[[files]]\npattern = "due.csv"\ncolumns = { time = "scheduled" }')
    correction = {"airport": "JFK", "author": "A", "reason": "B", "window_minutes": 60, "curve": [[30, 31]]}
    home.write("corrections.toml", f"[[correction]]\n{toml(correction)}")
    run_stages(home.paths, with_report=True)
    short, tiny, quiet, mended, due = (
        sentences_of(home.paths.report / f"airports/{code}.html") for code in ("SFO", "LAX", "SEA", "JFK", "BOS")
    )
    assert ("can take at least" in short[0], "from only 4 days" in short[0]) == (True, True)
    assert (tiny, due[0].startswith("In data that has the caveat below, BOS can take at least")) == ([], True)
    assert quiet[1].startswith("Its traffic was too light to show its capacity")
    assert mended[0].startswith("JFK can take 61 movements an hour, over all configurations and weather. That is as an")
    caveat = home.one("SELECT caveat FROM airports WHERE airport = 'BOS'")
    assert text_of(home.paths.report / "airports/BOS.html").lower().count(caveat.lower()) == 1


def test_a_refused_file_is_on_the_profiles_that_it_may_bear_on_and_a_files_ends_are_not_doubtful(home):
    for airport in ("SFO", "LAX"):
        home.write(f"inputs/{airport.lower()}.csv", count_file(airport, slots=5 * 96, conditions=","))
    run_stages(home.paths, with_report=True)
    for name in ("sfo.csv", "KLAX-march.csv", "notes.csv"):
        home.write(f"inputs/{name}", "no table")
    run_stages(home.paths, with_report=True)
    for airport, files in {"SFO": ["notes", "sfo"], "LAX": ["KLAX-march", "notes"]}.items():
        page = home.paths.report / f"airports/{airport}.html"
        assert re.findall(r"inputs/([\w-]+)", text_of(page, "//main/p[@class='refused']")) == files
        assert "None is doubtful" in page.read_text(encoding="utf-8")


def test_a_scenarios_sentence_says_what_to_do_and_what_it_saves(home):
    turn = [{"name": "North", "curve": [[9, 2]]}, {"name": "South", "curve": [[2, 9]]}]
    scenarios = {
        "paper": PAPER | {"alpha": 0.7, "start": "12:00"},
        "easy": {"arrivals": [1, 2], "departures": [1, 1], "curve": [[9, 9]]},
        "turn": {"arrivals": [9, 9, 0, 0, 0, 0], "departures": [0, 0, 0, 9, 9, 9], "configurations": turn},
    }
    for name, keys in scenarios.items():
        home.write(f"scenarios/{name}.toml", toml(keys))
    run_stages(home.paths, with_report=True)
    paper, easy, turning = (sentences_of(home.paths.report / f"scenarios/{name}.html") for name in scenarios)
    assert figures_in(paper[0]) == [4.5, 510, 630]  # the paper's Table III, against each slot alone
    assert "against planning slot by slot" in paper[0]
    assert paper[1].startswith("At the end of the plan 5 departures are still waiting")
    waits = "SELECT planned_wait_minutes, expected_wait_minutes, bad_day_wait_minutes FROM allocation_summaries"
    assert figures_in(paper[2]) == pytest.approx(home.sql(f"{waits} WHERE scenario = 'paper'")[0], abs=0.051)
    assert easy[0] == "Serve each flight in its own quarter-hour, since all the demand fits."
    assert turning[0].startswith(
        "Use North, then South from slot 3: that saves 100% of the cost of waiting against the"
    )


def test_a_plans_page_leads_with_its_dates_its_flights_to_hold_and_its_rates(home):
    times = ["2030-03-05 23:50"] * 3 + ["2030-03-06 00:20"] * 3
    flights = [{"flight": f"ZZ{n}", "direction": "departure", "time": time} for n, time in enumerate(times)]
    home.write("scenarios/night.toml", toml({"flights": flights, "curve": [[2, 2]]}))
    run_stages(home.paths, with_report=True)
    page = home.paths.report / "scenarios/night.html"
    assert text_of(page, "//header/p[2]").startswith("Tuesday 5 March 2030 to Wednesday 6 March 2030")
    assert sentences_of(page)[0] == "23:45 to 6 Mar 00:30: set 8 arrivals and 8 departures an hour."
    assert sentences_of(page)[1].startswith("Delay builds in 23:45 to 24:00, when demand passes capacity.")
    assert sentences_of(page)[3:5] == [
        "Hold 2 flights of the 6 to a later quarter-hour, as listed below.",
        "At the end of the plan 1 departure is still waiting. No later wait is in its cost, "
        "so add slots until all are served.",
    ]
    assert [(row["Flight"], row["Date"], row["Controlled time"]) for row in rows_of(page, "Flight")[:2]] == [
        ("ZZ2", "5 Mar", "00:00:00"),
        ("ZZ5", "6 Mar", "still waiting"),
    ]
    assert [row["Date"] for row in rows_of(page, "Departures to serve")] == ["5 Mar", "6 Mar", "6 Mar"]
    assert text_of(page, "//h2") == "Hour by hour"
    assert text_of(page, "//summary").startswith(
        "Flights to hold (2) Quarter-hour by quarter-hour The other flights (4)"
    )


def test_an_export_needs_one_known_airport_with_its_verdicts(home, tmp_path):
    home.write("inputs/a.csv", count_file())
    home.build()
    output = ("-o", tmp_path / "out.html")
    assert "without --tables-only" in home.aircap("export", "ksfo", *output, status=1).stderr
    assert "no counts for LAX" in home.aircap("export", "LAX", *output, status=1).stderr
    assert "one airport" in home.aircap("export", *output, status=2).stderr
    assert not (tmp_path / "out.html").exists()


def test_a_called_rate_is_not_declared_and_two_directions_rates_are_not_added_up(home):
    counts = count_file(slots=600, conditions=",")
    home.write(
        "inputs/sfo.csv", [f"{counts[0]},arrival_rate,departure_rate", *(f"{line},52,48" for line in counts[1:])]
    )
    page = home.paths.report / "airports/SFO.html"
    run_stages(home.paths, with_report=True)
    assert home.sql("SELECT name, arrivals FROM rate_comparisons") == [("called", 52)]
    assert (rows_of(page, "Declared an hour"), '"called rate"' in page.read_text()) == ([], True)
    home.write("inputs/declared.csv", ["airport,name,arrival_rate,departure_rate", "SFO,high,40,45", "SFO,low,30,45"])
    run_stages(home.paths, with_report=True)
    assert [row["Declared an hour"] for row in rows_of(page, "Basis")] == ["30 to 40 arrivals; 45 departures"]


def test_a_what_if_is_called_far_from_the_record_only_if_its_baseline_is(demo):
    page = text_of(demo.paths.report / "airfields/simulated-third-runway.html")
    airfield, baseline = map(int, re.findall(r"(\d+)% (?:above|below)", page))
    assert (airfield > 15, baseline <= 15, "far apart" in page) == (True, True, False)
