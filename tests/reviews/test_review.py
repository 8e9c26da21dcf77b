"""The review, from files to its text, its tables and its pages."""

import json
import re
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest
from python_calamine import CalamineWorkbook

import aircap
from aircap.store.published import open_published

from browsing import browser_page, faults_of
from homes import HEADER, TestHome, count_file, reading, utc
from measurements import month_errors, shuffled_verdicts
from report_pages import rows_of, sentences_of, text_of


def by_name(review):
    return {change.indicator: change for change in review.indicators}


def values(review):
    return {change.indicator: change.value for change in review.indicators}


# Reading


def test_an_arrivals_other_times_are_put_on_the_right_day_and_a_helicopter_keeps_only_its_lateness():
    rows = reading(
        [
            "airport,date,ALDT,SIBT,AIBT,entry_time,entry_bearing,class",
            "KEF,2024-03-01,23:58,23:50,00:06,23:40,-10,M",
            "KEF,2024-03-02,00:05,00:20,00:12,23:51,360,M",
            "KEF,2024-03-02,09:00,08:30,09:02,08:40,90,HEL",
        ]
    ).rows
    assert rows["in_block", "entry_time", "entry_bearing", "seconds_late"].rows() == [
        (utc("2024-03-02 00:06"), utc("2024-03-01 23:40"), 350, 16 * 60),
        (utc("2024-03-02 00:12"), utc("2024-03-01 23:51"), 0, -8 * 60),
        (None, None, None, 32 * 60),
    ]


def test_a_serial_time_that_has_lost_its_last_zeros_keeps_its_seconds():
    def landed(*serials):
        return reading(["airport,ALDT", *(f"KEF,{each}" for each in serials)]).rows["time"].dt.to_string("%T").to_list()

    assert landed(45458.3758101852, 45458.3775, 45458.3854) == ["09:01:10", "09:03:36", "09:15:00"]
    assert landed(45458.3758, 45458.3775) == ["09:01:00", "09:04:00"]


def test_an_in_block_time_follows_its_landing_as_the_clocks_go_back():
    lines = ["airport,ALDT,AIBT", "AMS,2023-10-29 02:10,2023-10-29 02:20", "AMS,2023-10-29 02:55,2023-10-29 02:03"]
    rows = reading(lines).rows
    assert (rows["in_block"] - rows["time"]).dt.total_minutes().to_list() == [10, 8]


def test_a_flight_that_was_de_iced_is_late_and_a_scheduled_runway_time_gives_no_lateness():
    flight = "KEF,2024-03-01 10:50,2024-03-01 10:00,2024-03-01 10:20,A"
    assert reading(["airport,ATOT,SOBT,AOBT,de_icing", flight]).rows["off_block", "seconds_late"].row(0) == (None, 1200)
    assert reading(["airport,ATOT,STOT,AOBT,de_icing", flight]).rows["seconds_late"].item() is None


def test_eurocontrols_and_btss_lists_need_no_mapping(reference):
    apdf = reading((reference / "data/movements/apdf/sample_apdf.csv").read_bytes()).rows
    landed = apdf.filter(direction="arrival")
    assert apdf["entry_time"].count() == landed["entry_bearing"].count() > 0.9 * landed.height > 10
    assert (landed["time"] - landed["entry_time"]).dt.total_minutes().median() < 20  # from 40 NM, and not 100
    assert (landed["in_block"] > landed["time"]).all()
    path = reference / "data/movements/bts/T_ONTIME_REPORTING.csv"
    source = pl.read_csv(path, infer_schema_length=None).with_row_index("line", 2)
    both = reading(path.read_bytes()).rows.filter(direction="arrival").join(source, "line").drop_nulls("ARR_DELAY")
    assert both.height > 2500
    assert (both["seconds_late"] == 60 * both["ARR_DELAY"]).all()


# A small airport whose figures can be worked out by hand


def landings(days=14, start="2024-03-01"):
    """Ten a day. Nine take 10 minutes from their entry and 4 to their stand, and one takes 30 and 9."""
    lines = ["airport,ALDT,SIBT,AIBT,entry_time,entry_point,runway,stand"]
    for day in range(days):
        for number in range(10):
            landed = datetime.fromisoformat(start) + timedelta(days=day, hours=5.5 + 2 * number)
            flying, taxiing, late = (30, 9, 960) if number == 4 else (10, 4, 959)
            at_stand = landed + timedelta(minutes=taxiing)
            times = landed, at_stand - timedelta(seconds=late), at_stand, landed - timedelta(minutes=flying)
            lines.append(f"KEF,{','.join(map(str, times))},NORTH,10,A1")
    return lines


def test_a_list_of_arrivals_alone_gives_their_indicators_and_settings_replace_the_values(home):
    home.write("inputs/landings.csv", landings())
    review = aircap.review("BIKF", home=home.build().root)
    assert values(review) == {
        "arrival_punctuality": 90,
        "additional_taxi_in": 0.5,
        "additional_terminal_time": 2,
        "delay_cost_eur": 5 * 62 + 20 * 84,
        "delay_fuel_kg": round(5 * 12.7 + 20 * 38.6),
        "delay_co2_kg": round(3.15 * (5 * 12.7 + 20 * 38.6)),
    }
    assert dict(home.sql("SELECT indicator, value FROM indicators WHERE month = '2024-03'")) == values(review)
    assert "March 2024 is partly missing: the data has 14 of its 31 days whole." in review.caveats
    assert "at 2022 prices" in review.notes[0]
    assert "additional taxi-out time needs off-block times" in review.notes[-1]

    home.write("aircap.toml", "[costs]\nterminal_eur = 100\nprice_year = 2026\n[delay]\nreference_percentile = 0")
    assert aircap.review("KEF", home=home.root) == review  # as the tables are, until a run
    review = aircap.review("KEF", home=home.build().root)
    assert values(review)["delay_cost_eur"] == 5 * 62 + 20 * 100
    assert re.search("100 euros .* at 2026 prices.*aircap.toml", review.notes[0])
    home.run()
    assert "Wrote" in home.aircap("review", "KEF", "-o", home.root / "kef.html").stdout


def test_the_reference_time_is_the_percentile_that_is_set(home):
    lines = ["airport,ALDT,entry_time,entry_point,runway"]
    lines += [f"KEF,2024-03-01 {n + 1}:30,2024-03-01 {n + 1}:{29 - n:02},N,10" for n in range(21)]
    home.write("inputs/landings.csv", lines)
    for percentile, minutes in ((10, 8), (20, 6)):  # of 1 to 21 minutes, whose mean is 11
        home.write("aircap.toml", f"[delay]\nreference_percentile = {percentile}")
        assert values(aircap.review("KEF", home=home.build().root))["additional_terminal_time"] == minutes
        assert home.one("SELECT avg(measured_minutes) FROM terminal_delays") == minutes


@pytest.fixture(scope="module")
def counted(tmp_path_factory):
    """March is as February, but for fog on the 12th, other runways on the 20th, and a dip on the 25th."""
    home, lines = TestHome(tmp_path_factory.mktemp("counted")), [HEADER]
    for hour in range(-3, 24 * 60):
        start = datetime.fromisoformat("2024-02-01") + timedelta(hours=hour)
        bad = {12: (8, "North,IFR"), 20: (11, "South,VFR"), 25: (14, "North,VFR")}.get(start.day * (start.month == 3))
        each_way, conditions = bad if bad and 7 <= start.hour < 10 else (20 if 7 <= start.hour < 10 else 5, "North,VFR")
        at_night = "North,IFR" if (start.month, start.day, start.hour) == (3, 25, 22) else conditions
        lines.append(f"KEF,{start},{each_way},{each_way},{at_night}")
    home.write("inputs/counts.csv", lines)
    home.write("inputs/declared.csv", ["airport,total_rate", "KEF,50"])
    return home.build()


@pytest.mark.xdist_group("review")
class TestCounts:
    def test_the_worst_days_name_only_the_causes_that_the_data_shows_in_their_hours(self, counted):
        printed = json.loads(counted.aircap("review", "KEF", "--format", "json").stdout)
        assert (printed["period"], printed["against"]) == ("2024-03", "2024-02")
        assert [(day["day"], day["value"], day["usual"], day["causes"]) for day in printed["worst_days"]] == [
            ("2024-03-12", 16, 40, ["IFR weather, 07:00 to 10:00"]),
            ("2024-03-20", 22, 40, ["the unusual configuration South, 07:00 to 10:00"]),
            ("2024-03-25", 28, 40, []),
        ]
        assert list(printed["indicators"][0]) == ["indicator", "value", "against", "change", "low", "high", "verdict"]
        assert "Causes: not known" in " ".join(counted.aircap("review", "KEF").stdout.split())

    def test_the_load_is_of_the_declared_total_and_a_few_hours_are_no_month(self, counted):
        review = aircap.review("KEF", period="2024-02", home=counted.root)
        assert (values(review)["peak_load_index"], values(review)["base_load_index"]) == (3 / 24, 1)
        assert (review.against, review.worst_days) == (None, ())
        assert counted.sql("SELECT DISTINCT month FROM indicators ORDER BY 1") == [("2024-02",), ("2024-03",)]

    @pytest.mark.parametrize(
        ("arguments", "status", "message"),
        [
            ("--period 2023", 1, "KEF has no data in 2023: its data is from 2024-01-31 to 2024-03-31"),
            ("--period 2024-01", 1, "KEF has no whole day in January 2024"),
            ("--period 2024-03-20..2024-03-02", 1, "is backwards; give its first day first: 2024-03-02..2024-03-20"),
            ("--period 2024 --against 2024-02", 1, "2024 and February 2024 overlap"),
            ("--against 2024-03", 1, "overlap"),
            ("--period 2024-03-01..2024-03-13", 0, "1 to 13 March 2024 is too short for an interval"),
            ("--against 2019", 0, "There is no data, or too little, for 2019, so March 2024 is described alone"),
            ("-o review.pdf", 2, "the name must end in .html"),
        ],
    )
    def test_periods_that_make_no_sense_get_a_clear_message(self, counted, arguments, status, message):
        assert message in " ".join(counted.aircap("review", "KEF", *arguments.split(), status=status).output.split())

    def test_an_airport_with_no_data_is_named(self, counted):
        assert "OSL has no indicators: it needs a whole day" in counted.aircap("review", "OSL", status=1).stderr


def test_a_difference_is_taken_only_between_figures_that_were_measured_alike(home):
    """February has no entry times and no stands."""
    home.write("inputs/february.csv", [",".join(line.split(",")[:4]) for line in landings(start="2024-02-01")])
    home.write("inputs/march.csv", landings())
    review = aircap.review("KEF", period="2024-03", home=home.build().root)
    assert [each.indicator for each in review.indicators if each.change is not None] == ["arrival_punctuality"]
    for start in (
        "February 2024 has no figure for additional terminal",
        "Additional taxi-in time is not",
        "Cost, fuel",
    ):
        assert any(caveat.startswith(start) for caveat in review.caveats)


def test_counts_from_a_partial_source_are_not_compared_with_whole_ones(home, reference):
    home.add(reference / "data/movements/bts/T_ONTIME_REPORTING.csv")
    home.write("inputs/tower.csv", count_file("OKC", "2023-02-05", slots=96 * 20, most=3))
    review = aircap.review("OKC", period="2023-02", home=home.build().root)
    assert (str(review.against), {each.change for each in review.indicators}) == ("2023-01", {None})
    assert any("holds only part of the traffic" in caveat for caveat in review.caveats)


# The demo


def test_the_demos_review_finds_the_works_and_has_one_answer_everywhere(demo, tmp_path):
    review = aircap.review("DEMO", home=demo.root)
    assert [each.indicator for each in review.indicators if each.is_clear] == ["additional_taxi_in"]
    assert review.sentences[0].startswith("Additional taxi-in time was higher")
    assert "IFR weather" in review.worst_days[0].causes[0]
    assert dict(demo.sql("SELECT indicator, value FROM indicators WHERE month = '2025-03'")) == values(review)
    taxied = "SELECT list(DISTINCT month ORDER BY month) FROM indicators WHERE starts_with(indicator, 'additional')"
    assert demo.one(taxied) == ["2025-02", "2025-03"]  # though the last landings reach their stands in April
    by_hour = "SELECT weighted_avg(measured_minutes, flights) FROM {} WHERE strftime(local_hour, '%m') = '03'"
    for table, name in (("taxi_delays", "additional_taxi_out"), ("terminal_delays", "additional_terminal_time")):
        assert round(demo.one(by_hour.format(table)), 2) == values(review)[name]

    page = demo.paths.report / "reviews/DEMO.html"
    assert sentences_of(page) == list(review.sentences)
    assert [float(row["Value"].replace(",", "")) for row in rows_of(page, "Verdict")] == list(values(review).values())
    [row] = rows_of(demo.paths.report / "index.html", "Whole days")
    assert float(row["Additional taxi-in, minutes"]) == values(review)["additional_taxi_in"]
    assert 'href="../reviews/DEMO.html"' in (demo.paths.report / "airports/DEMO.html").read_text()
    demo.aircap("export", "DEMO", "-o", tmp_path / "demo.xlsx")
    sheet = CalamineWorkbook.from_path(tmp_path / "demo.xlsx").get_sheet_by_name("Review")
    assert [row[2:7] for row in sheet.to_python()[1:]] == [list(each[1:6]) for each in review.indicators]


def test_the_arrivals_are_called_unchecked_only_where_their_rate_is_not_fitted(demo, counted):
    for page in ("airports/DEMO", "scenarios/simulated-tomorrow", "scenarios/simulated-coordination"):
        said = text_of(demo.paths.report / f"{page}.html")
        assert ("has not been checked" in said, "terminal times" in said) == (False, True)
    assert "has not been checked" in text_of(demo.paths.report / "scenarios/gilbo-1993.html")
    assert aircap.declare("DEMO", home=demo.root).arrivals_calibrated


def test_a_group_with_no_queue_of_its_own_is_not_slowed_by_the_weakest(demo):
    """The west flow in good weather lands on two runways, and the queues are in the east flow and in fog."""
    keys = {"airport": "DEMO", "configuration": "27L, 27R | 27R", "weather": "VFR", "arrivals": [1], "departures": [1]}
    service = aircap.allocate(keys, home=demo.root).plan.problem.slots[0].condition.service
    assert service.arrival_share == pytest.approx(1, abs=0.05)


# Real airports


@pytest.fixture(scope="module")
def real(tmp_path_factory, reference):
    home, data = TestHome(tmp_path_factory.mktemp("real")), reference / "data"
    home.add(*data.glob("movements/sin/*"), *data.glob("movements/entry-times/*"), *data.glob("counts/*/*hourly*"))
    home.expected = json.loads((reference / "expected/indicators.json").read_text())
    totals = (f"{hub['airport']},{hub['declared_total']}" for hub in home.expected["published_by_pbwg"])
    home.write("inputs/declared.csv", ["airport,total_rate", *totals])
    home.write("aircap.toml", '[[files]]\npattern = "SIN-*"\nairport = "SIN"\ntimezone = "UTC"')
    return home.build()


@pytest.mark.xdist_group("real reviews")
class TestRealAirports:
    def test_nine_hubs_have_their_published_load_indices(self, real):
        for hub in real.expected["published_by_pbwg"]:
            found = values(aircap.review(hub["airport"], period="2023", home=real.root))
            for name in ("base_load_index", "peak_load_index"):
                assert found[name] == pytest.approx(hub[name], abs=0.005)

    def test_changi_and_zurich_agree_with_a_separate_implementation(self, real):
        [expected] = real.expected["separate_implementation"]
        airport, period, *names = expected
        found = values(aircap.review(expected[airport], period=expected[period], home=real.root))
        assert [found[name] for name in names] == pytest.approx([expected[name] for name in names], rel=0.03)
        zurich = values(aircap.review("LSZH", period="2019-05-01..2019-05-07", home=real.root))
        assert zurich["additional_terminal_time"] == pytest.approx(3.75, abs=0.05)

    def test_san_franciscos_closure_is_a_loss_and_frankfurts_quiet_fortnight_is_none(self, real):
        closed = aircap.review("SFO", period="2014-05-17..2014-08-09", against="2014-08-11..2014-10-31", home=real.root)
        quiet = aircap.review("FRA", period="2023-05-16..2023-05-31", against="2023-06", home=real.root)
        peaks = [by_name(each)["peak_at_equal_traffic"] for each in (closed, quiet)]
        assert [(peak.change, peak.verdict) for peak in peaks] == [(-6.8, "lower"), (-0.2, "no clear change")]
        assert "that was not only less traffic" in str(closed.sentences)
        assert "that may be only less traffic" in str(quiet.sentences)
        assert "The runways differ: 98% of the traffic was on 28L, 28R | 28L, 28R" in str(closed.caveats)

    @pytest.mark.parametrize("weeks", [(2, 2), (2, 8), (4, 4), (12, 12)])
    def test_at_most_one_verdict_in_ten_is_a_change_when_real_weeks_are_shuffled(self, real, weeks):
        with open_published(real.paths) as database:
            verdicts = [shuffled_verdicts(database, code, weeks, 25) for code in ("SFO", "LHR", "FRA", "AMS", "SIN")]
        assert len(np.concatenate(verdicts)) >= 500
        assert np.concatenate(verdicts).mean() <= 0.1

    def test_changis_terminal_time_in_july_is_predicted_from_june_within_15_percent(self, real):
        with open_published(real.paths) as database:
            july = month_errors(database.connection, "SIN", "2024-07", "terminal_delays")
        assert july.predicted == pytest.approx(july.measured, rel=0.15)

    def test_a_review_with_every_indicator_opens_alone_and_prints_on_three_sheets(self, real, tmp_path):
        real.aircap("review", "SIN", "-o", path := tmp_path / "review.html")
        with browser_page(path.as_uri()) as page:
            faults = faults_of(page)
            page.goto(path.as_uri())
            assert page.evaluate("[...document.images].filter(image => image.naturalWidth > 0).length") == 13
            assert 2 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) <= 3
            assert (faults, page.refused) == ([], [])
