import re
import shutil
from datetime import datetime
from itertools import product

from playwright.sync_api import expect

from aircap.home.files import signature

from browsing import browser_page, faults_of
from homes import PAPER, count_file, count_lines, toml
from report_pages import text_of
from without_dagster import run_stages

A4_TEXT_WIDTH = 688  # pixels, inside the margins
SIDEWAYS = """[document.documentElement, ...document.querySelectorAll(".table")]
    .filter(each => each.scrollWidth > each.clientWidth + 1).length"""
HOSTILE = "<script>"
WORSE = "</script><img src=x onerror=alert(1)>"


def test_the_report_opens_offline_without_errors_and_shows_users_text_as_text(home):
    home.write("inputs/a.csv", count_file(slots=4000, conditions=f"{HOSTILE},VFR"))
    home.write("inputs/b.csv", count_file(start="2024-03-01", conditions=f"{WORSE},IFR"))
    home.write("inputs/rates.csv", ["airport,name,arrival_rate,departure_rate", f"SFO,{WORSE},30,30"])
    home.write("inputs/c.csv", [*count_file("LAX", most=5), *count_lines("SEA", slots=9)])
    home.write("aircap.toml", f"[airports.KSFO]\nname = '{WORSE}'")
    for name in ("<b>", "x", "y", "z"):
        home.write(f"inputs/{name}.txt", "no table")
    gone = home.write("scenarios/old.toml", toml(PAPER))
    home.write("scenarios/a <i> #1.toml", toml(PAPER | {"alternatives": True, "start": "23:30"}))
    home.aircap("run", status=1)

    with browser_page(home.paths.report.as_uri()) as page:
        faults = faults_of(page)
        page.goto((home.paths.report / "index.html").as_uri())
        expect(page.get_by_text("inputs/<b>.txt line 1: not a known layout")).to_be_visible()
        expect(page.get_by_text("inputs/z.txt line 1: not a known layout")).to_be_visible()
        expect(page.locator("figure")).to_contain_text(["Hourly capacity", "Data coverage"])
        airports, heading = page.locator(".sorts").first, page.get_by_role("button", name="Total an hour")
        for order in (["SFO", "LAX", "SEA"], ["LAX", "SFO", "SEA"]):  # SEA has no curve, so it is always last
            heading.click()
            expect(airports.get_by_role("link")).to_contain_text(order)
        page.reload()
        expect(airports.get_by_role("link")).to_contain_text(order)

        airports.get_by_role("link", name="SFO").click()
        expect(page.get_by_role("heading", level=1)).to_have_text(WORSE)
        expect(page.locator("figure")).to_contain_text(
            ["SFO: all", "A typical day", "Day by day", "By window", "By month"]
        )
        curve = page.locator("[data-place=curve] figure").first
        for option in page.locator("#view option").all():
            page.select_option("#view", option.get_attribute("value"))
            expect(curve).to_contain_text(f"SFO: {option.inner_text().rsplit(', ', 1)[0]}")
        page.select_option("#view", label=f"{HOSTILE}, VFR weather, 15 minutes")
        expect(curve.locator("svg")).to_contain_text("Arrivals in 15 minutes")
        expect(page.get_by_role("cell", name=HOSTILE, exact=True).first).to_be_visible()
        page.select_option("#view", "SFO.ALL.ALL.45min.rank.p95")
        for return_to_it in (page.reload, lambda: (page.get_by_role("link", name="Overview").click(), page.go_back())):
            return_to_it()
            expect(page.locator("#view")).to_have_value("SFO.ALL.ALL.45min.rank.p95")
            expect(curve.locator("svg")).to_contain_text("Arrivals in 45 minutes")
        page.select_option("#view", "SFO.ALL.ALL.60min.rank.p95")
        curve.locator(".mark-symbol.role-mark path").last.hover(force=True)
        expect(page.locator("#vg-tooltip-element")).to_contain_text(WORSE)

        page.get_by_role("link", name="Overview").click()
        page.get_by_role("link", name="a <i> #1").click()
        expect(page.locator("figure")).to_contain_text(["00:15", "Demand against capacity", "Alternatives"])

        home.aircap("export", "SFO", "-o", home.paths.report / "alone.html")
        page.goto((home.paths.report / "alone.html").as_uri())
        expect(page.get_by_role("heading", level=1)).to_have_text(WORSE)
        expect(page.locator("script, a")).to_have_count(0)
        assert (faults, page.refused) == ([], [])

    gone.unlink()
    home.aircap("run", status=1)
    assert len(list(home.paths.report.glob("scenarios/*"))) == 1


def test_a_page_that_is_opened_after_its_plan_was_current_says_what_has_happened(home, monkeypatch):
    monkeypatch.setattr("aircap.plans.scenarios.timing.present", lambda: datetime.fromisoformat("2024-01-01T18:00Z"))
    home.write("inputs/counts.csv", count_file("KEF", conditions=","))
    home.write("inputs/taf.txt", "202401011700 TAF BIKF 011700Z 0118/0224 27010KT 9999 FEW030=")
    demand = {"airport": "KEF", "weather": "forecast", "arrivals": [1] * 8, "departures": [1] * 8}
    home.write("scenarios/soon.toml", toml(demand | {"start": "tomorrow 12:00"}))
    run_stages(home.paths, with_report=True)
    with browser_page(home.paths.report.as_uri()) as page:
        for now, age, happened in (
            ("01T23:59", "7.0", None),
            ("02T00:00", "7.0", "the date has changed"),
            ("02T05:00", "12", "the date has changed and its forecast has become over 12 hours old"),
            (
                "02T14:00",
                "21",
                "the date has changed, its forecast has become over 12 hours old and its last slot has ended",
            ),
        ):
            page.clock.set_fixed_time(datetime.fromisoformat(f"2024-01-{now}Z"))
            page.goto((home.paths.report / "scenarios/soon.html").as_uri())
            notice = [f"Since this page was made, {happened}. Run aircap again."] if happened else []
            assert page.locator(".refused:visible").all_inner_texts() == notice
            assert page.get_by_text(f"The forecast is {age} hours old.").is_visible()


def test_a_days_plan_prints_on_two_sheets_and_draws_a_chart_once_that_is_unfolded(demo):
    with browser_page(demo.paths.report.as_uri()) as page:
        page.goto((demo.paths.report / "scenarios/simulated-tomorrow.html").as_uri())
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) <= 2
        page.get_by_text("The plan in pictures").click()
        page.wait_for_function("document.querySelector('details[open] svg')?.clientWidth > 400")


def test_pages_link_to_their_airports_profile_and_back_and_speak_in_words(demo):
    profile = demo.paths.report / "airports/DEMO.html"
    for path in demo.paths.report.glob("*/simulated-*.html"):
        assert 'href="../airports/DEMO.html"' in path.read_text()
        assert f'href="../{path.parent.name}/{path.name}"' in profile.read_text()
    for path in demo.paths.report.rglob("*.html"):
        said = text_of(path, "//main//p[not(@data-view)]")
        assert re.findall(r"`|\bALL\b|[a-z]_[a-z]", said) == []
        assert (said.count("may bind sooner") <= 1, said.count("has not been checked") <= 1) == (True, True), path.name


def test_every_page_fits_a_phone_a_desktop_and_a4_with_no_error_or_remote_load(demo, tmp_path):
    folder = shutil.copytree(demo.paths.report, tmp_path / "report")
    demo.aircap("export", "DEMO", "-o", folder / "alone.html")
    undrawn = """[...document.querySelectorAll("figure")]
        .filter(each => !each.querySelector("svg") && !each.querySelector("img")?.naturalWidth).length"""
    paths = sorted(folder.rglob("*.html"))
    assert len(paths) == 9
    with browser_page(folder.as_uri()) as page:
        faults = faults_of(page)
        for path, width in product(paths, (360, 1280)):
            page.set_viewport_size({"width": width, "height": 800})
            page.goto(path.as_uri())
            page.wait_for_function(f"{undrawn} == 0")
            page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
            assert (page.locator("figure").count() > 0, page.evaluate(SIDEWAYS)) == (True, 0), (path.name, width)
            if width > 1000:
                page.emulate_media(media="print")
                page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 800})
                assert page.evaluate(SIDEWAYS) == 0, path.name
                page.emulate_media(media="screen")
        assert (faults, page.refused) == ([], [])


def test_real_names_and_caveats_fit_every_screen_and_a_disproved_spacing_is_left_out(home, reference):
    for pattern in ("counts/as-published/europe-hourly*", "movements/apdf/*", "movements/nasa-short/KMEM*"):
        home.add(*reference.glob(f"data/{pattern}"))
    home.write("aircap.toml", '[[files]]\npattern = "europe-*"\nairports = ["FCO", "ZRH"]')
    run_stages(home.paths, with_report=True)
    spaced = dict(home.sql("SELECT airport, max_total FROM curves WHERE curve_id LIKE '%.ALL.ALL.60min.spacing'"))
    assert spaced.keys() == {"MEM", "ZRH"}
    with browser_page(home.paths.report.as_uri()) as page:
        for name in ("airports/MEM", "airports/ZRH", "index"):
            page.goto((home.paths.report / f"{name}.html").as_uri())
            page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
            for width in (360, 660, 900, 1280):
                page.set_viewport_size({"width": width, "height": 800})
                assert page.evaluate(SIDEWAYS) == 0, (name, width)
        expect(page.locator("td[data-heading=Basis]")).to_have_text(["at least", "spacing", "at least"])
        expect(page.locator("td[data-heading='Total an hour']").nth(1)).to_have_text(str(spaced["MEM"]))
        expect(page.locator("td[data-heading=Caveat]")).to_have_text(["", "", "note 1"])
        expect(page.get_by_text("Note 1: The list looks like a random sample")).to_be_visible()


def test_only_pages_that_would_differ_are_written_again(home, tmp_path):
    def written(home):
        before = {path: signature(path) for path in home.paths.report.rglob("*.*")}
        run_stages(home.paths, with_report=True)
        return {path.name for path in home.paths.report.rglob("*.*") if signature(path) != before.get(path)}

    for airport in ("SFO", "LAX", "SEA"):
        home.write(f"inputs/{airport}.csv", count_file(airport, conditions=","))
    home.write("scenarios/paper.toml", toml(PAPER))
    assert len(written(home)) == 6
    assert written(home) == set()
    home.write("inputs/SFO.csv", count_file("SFO", seed=1, conditions=","))
    home.write(
        "corrections.toml", "[[correction]]\n" + toml({"airport": "LAX", "author": "A", "reason": "B", "scale": 0.5})
    )
    assert written(home) == {"SFO.html", "LAX.html", "index.html"}
    (home.paths.report / "airports/SEA.html").unlink()
    assert written(home) == {"SEA.html"}
