from playwright.sync_api import expect

from aircap.home.files import signature

from browsing import browser_page
from homes import PAPER, count_file, toml
from steps import run_steps

HOSTILE = "<script>"
WORSE = "</script><img src=x onerror=alert(1)>"


def test_the_report_opens_offline_without_errors_and_shows_users_text_as_text(home):
    home.write("inputs/a.csv", count_file(slots=4000, conditions=f"{HOSTILE},VFR"))
    home.write("inputs/b.csv", count_file(start="2024-03-01", conditions=f"{WORSE},IFR"))
    home.write("inputs/rates.csv", ["airport,name,arrival_rate,departure_rate", f"SFO,{WORSE},30,30"])
    home.write("inputs/<b>.txt", "no table")
    gone = home.write("scenarios/old.toml", toml(PAPER))
    home.write("scenarios/a <i> #1.toml", toml(PAPER | {"alternatives": True, "start": "23:30"}))
    home.aircap("run", status=1)

    with browser_page(home.paths.report.as_uri()) as page:
        faults = []
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        charts = page.locator("#charts svg")
        page.goto((home.paths.report / "index.html").as_uri())
        expect(page.get_by_text("inputs/<b>.txt line 1: not a known layout")).to_be_visible()
        expect(charts).to_contain_text(["Data coverage"])

        page.get_by_role("link", name="SFO").click()
        for option in page.locator("#view option").all():
            page.select_option("#view", option.get_attribute("value"))
            expect(charts.first).to_contain_text(f'configuration "{option.inner_text().split(" · ")[0]}"')
        page.select_option("#view", label=f"{HOSTILE} · VFR · 15 minutes")
        expect(charts).to_have_count(5)
        expect(charts.first).to_contain_text("Arrivals in 15 minutes")
        expect(page.get_by_role("cell", name=HOSTILE, exact=True).first).to_be_visible()
        page.select_option("#view", "SFO.ALL.ALL.60min.rank.p95")
        charts.first.locator(".mark-symbol.role-mark path").last.hover(force=True)
        expect(page.locator("#vg-tooltip-element")).to_contain_text(WORSE)

        page.get_by_role("link", name="Overview").click()
        page.get_by_role("link", name="a <i> #1").click()
        expect(charts).to_contain_text(["00:15", "Demand against capacity", "Alternatives"])
        assert (faults, page.refused) == ([], [])

    gone.unlink()
    home.aircap("run", status=1)
    assert len(list(home.paths.report.glob("scenarios/*"))) == 1


def test_only_pages_that_would_differ_are_written_again(home, tmp_path):
    def written(home):
        before = {path: signature(path) for path in home.paths.report.rglob("*.*")}
        run_steps(home.paths)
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
    assert written(home) == {"SFO.html", "LAX.html", "paper.html", "index.html"}
    (home.paths.report / "airports/SEA.html").unlink()
    assert written(home) == {"SEA.html"}
