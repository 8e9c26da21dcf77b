"""The Dagster UI and daemon, in a real browser."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from browsing import browser_page, eventually, graphql, serving
from homes import AIRCAP, ROOT, TestHome, count_file

pytestmark = pytest.mark.xdist_group("demo")
expect.set_options(timeout=90_000)


@pytest.fixture(scope="module")
def served(demo, tmp_path_factory):
    home = demo.copy(tmp_path_factory.mktemp("served") / "home")
    with serving([AIRCAP, "ui", "--home", home.root]) as url:
        yield home, url


def test_the_ui_shows_lineage_partitions_pictures_and_passing_checks(served):
    _, url = served
    with browser_page(url) as page:
        page.goto(f"{url}/asset-groups")
        expect(page.get_by_role("button", name="Materialize all")).to_be_enabled()
        page.keyboard.press("Alt+e")  # expands the groups
        for asset in ("source_files", "counts", "observations", "curves", "allocations", "capacity_duckdb"):
            expect(page.get_by_text(asset, exact=True).first).to_be_visible()

        page.goto(f"{url}/assets/counts?view=partitions")
        expect(page.get_by_text("Materialized (3)")).to_be_visible()
        expect(page.get_by_text("2025-02", exact=True).first).to_be_visible()

        page.goto(f"{url}/assets/curves?view=partitions&partition=DEMO.9L_9R.IFR")
        page.get_by_text("[Show Markdown]").click()
        expect(page.get_by_alt_text("capacity curves")).to_be_visible()

        page.goto(f"{url}/assets/curves?view=checks")
        expect(page.get_by_text("Succeeded", exact=True)).to_have_count(3)


def test_a_partition_launched_in_the_ui_is_materialised(served):
    _, url = served
    with browser_page(url) as page:
        page.goto(f"{url}/assets/curves?view=partitions&partition=DEMO.ALL.ALL")
        page.get_by_role("button", name="Materialize").first.click()
        page.get_by_role("button", name="Launch 1 run").click()
        expect(page.get_by_text("Launched run")).to_be_visible()
    events = """{ assetOrError(assetKey: {path: ["curves"]}) { ... on Asset {
        assetMaterializations(partitions: ["DEMO.ALL.ALL"]) { runOrError { ... on Run { status } } } } } }"""
    twice = [{"runOrError": {"status": "SUCCESS"}}] * 2
    eventually(lambda: graphql(url, events)["assetOrError"]["assetMaterializations"] == twice)


def test_a_refresh_launched_in_the_ui_publishes(served):
    home, url = served
    home.paths.published.unlink()
    with browser_page(url) as page:
        page.goto(f"{url}/locations/aircap.pipelines.definitions/jobs/refresh/playground")
        page.get_by_role("button", name="Launch Run").click()
        expect(page.get_by_text("Success", exact=True).first).to_be_visible()
    assert home.one("SELECT count(*) FROM allocation_summaries") == 2


def test_under_the_daemon_a_new_month_is_published_with_no_command(served):
    home, url = served
    home.write("inputs/new.csv", count_file("SFO", "2025-04-01", conditions=","))
    eventually(lambda: home.one("SELECT count(*) FROM curves WHERE airport = 'SFO'"))
    stale = '{ assetNodes(assetKeys: [{path: ["curves"]}]) { staleStatus(partition: "DEMO.ALL.IFR") } }'
    assert graphql(url, stale)["assetNodes"] == [{"staleStatus": "FRESH"}]  # the new month did not touch it
    query = (
        "{ repositoriesOrError { ... on RepositoryConnection { nodes { schedules { scheduleState { status } } } } } }"
    )
    assert graphql(url, query)["repositoriesOrError"]["nodes"][0]["schedules"] == [
        {"scheduleState": {"status": "RUNNING"}}
    ]
    assert "enabled: false" in (home.paths.state / "dagster/dagster.yaml").read_text().split("telemetry:")[1][:20]


def test_the_ui_loads_beside_a_bad_cron_line_in_a_home_with_an_odd_name(tmp_path):
    home = TestHome(tmp_path / "what? 100%25")
    home.write("aircap.toml", '[schedule]\ncron = "61 2 * * *"')
    with serving([AIRCAP, "ui", "--home", home.root]) as url:
        assets = graphql(url, "{ assetNodes { assetKey { path } } }")["assetNodes"]
    assert {"assetKey": {"path": ["curves"]}} in assets
    assert [path.name for path in tmp_path.iterdir()] == [home.root.name]


def test_workspace_yaml_loads_in_a_checkout_and_materialize_all_is_a_valid_backfill(demo, tmp_path):
    home = demo.copy(tmp_path / "home")
    command = [Path(AIRCAP).with_name("dagster-webserver"), "-w", "workspace.yaml"]
    folders = {"AIRCAP_HOME": str(home.root), "DAGSTER_HOME": str(home.paths.state / "dagster")}
    with serving(command, cwd=ROOT, env=os.environ | folders) as url, browser_page(url) as page:
        page.goto(f"{url}/asset-groups")
        page.get_by_role("button", name="Materialize all").click()
        page.get_by_role("button", name="Launch backfill").click()
        expect(page.get_by_text("Created backfill")).to_be_visible()
