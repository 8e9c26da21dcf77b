"""The Dagster UI and daemon, in a real browser."""

import json
import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from aircap.capacity.steps.curves import CURVES
from aircap.delay.steps.practical_capacities import PRACTICAL_CAPACITIES
from aircap.pipelines.instance import dagster_home
from aircap.plans.steps.allocations import ALLOCATIONS
from aircap.tables import PUBLISHED

from browsing import browser_page, eventually, graphql, serving, visit
from dagster_runs import assert_in_lineage_order, instance_of, last_refresh, materialise, partition_facts
from homes import AIRCAP, PAPER, ROOT, TestHome, count_file, toml

expect.set_options(timeout=90_000)
JOBS = "/locations/aircap.pipelines.definitions/jobs"
NO_QUEUE = "run_coordinator: {module: dagster.core.run_coordinator, class: DefaultRunCoordinator}"  # so no daemon


def finished_runs(url):
    runs = graphql(url, "{ runsOrError { ... on Runs { results { id jobName status } } } }")["runsOrError"]["results"]
    return runs if all(run["status"] in ("SUCCESS", "FAILURE") for run in runs) else []


def sensor_is_at_rest(url):
    query = """{ repositoriesOrError { ... on RepositoryConnection {
        nodes { sensors { name sensorState { ticks(limit: 1) { skipReason } } } } } } }"""
    sensors = {each["name"]: each for each in graphql(url, query)["repositoriesOrError"]["nodes"][0]["sensors"]}
    return sensors["files_changed"]["sensorState"]["ticks"] == [{"skipReason": "Nothing has changed."}]


def launched(url, button):
    """The runs that a click begins, the latest first, once they have succeeded."""
    before = len(finished_runs(url))
    button.click()
    runs = eventually(lambda: (runs := finished_runs(url))[: max(len(runs) - before, 0)])
    assert {run["status"] for run in runs} == {"SUCCESS"}
    return runs


def stale(url):
    """`curves` counts if any of its partitions does."""
    query = "{ assetNodes { assetKey { path } staleStatus partitionKeys } }"
    assets = {asset["assetKey"]["path"][0]: asset for asset in graphql(url, query)["assetNodes"]}
    keys = json.dumps(assets["curves"]["partitionKeys"])
    query = f'{{ assetNodes(assetKeys: [{{path: ["curves"]}}]) {{ staleStatusByPartition(partitions: {keys}) }} }}'
    [curves] = graphql(url, query)["assetNodes"]
    marks = {name: [asset["staleStatus"]] for name, asset in assets.items()}
    marks["curves"] = curves["staleStatusByPartition"]
    return {name for name in marks if set(marks[name]) != {"FRESH"}}


def assert_nothing_looks_wrong(url):
    assert stale(url) == set()
    query = """{ assetNodes { partitionStats { numMaterialized numPartitions }
        assetChecksOrError { ... on AssetChecks { checks { executionForLatestMaterialization { status } } } } } }"""
    assets = graphql(url, query)["assetNodes"]
    [partitions] = [asset["partitionStats"] for asset in assets if asset["partitionStats"]]
    assert partitions["numMaterialized"] == partitions["numPartitions"] > 0
    checks = [check for asset in assets for check in asset["assetChecksOrError"]["checks"]]
    assert {check["executionForLatestMaterialization"]["status"] for check in checks} == {"SUCCEEDED"}


@pytest.mark.xdist_group("installed")
class TestServedDemo:
    """An installed `aircap ui` starts beside a bad cron line, in a home with an odd name. Then the line is mended."""

    @pytest.fixture(scope="class")
    @staticmethod
    def served(installed, demo, tmp_path_factory):
        folder = tmp_path_factory.mktemp("served")
        home = demo.copy(folder / "what? 100%25")
        home.write("aircap.toml", '[schedule]\ncron = "61 2 * * *"')
        cache = {"XDG_CACHE_HOME": str(tmp_path_factory.mktemp("cache"))}
        with serving([installed / "aircap", "ui", "--home", home.root], env=os.environ | cache) as url:
            home.write("aircap.toml", demo.paths.settings.read_text())
            with browser_page(url) as page:
                page.goto(f"{url}/asset-groups")
                expect(page.get_by_role("button", name="Materialize all")).to_be_enabled()
                yield home, url, page
        assert [path.name for path in folder.iterdir()] == [home.root.name]

    def test_settings_corrections_and_scenarios_are_upstream_of_a_plan(self, served):
        _, _, page = served
        page.set_viewport_size({"width": 2600, "height": 1600})  # only what is in view is drawn
        visit(page, "/assets/allocations?view=lineage&lineageScope=upstream&lineageDepth=3")
        for asset in ("aircap_toml", "corrections_toml", "scenario_folder", "airfields", "curves", "counts"):
            expect(page.get_by_text(asset, exact=True).first).to_be_attached()
        page.set_viewport_size({"width": 1500, "height": 900})

    def test_every_published_table_is_in_the_catalogue_with_its_columns_and_rows(self, served):
        home, url, page = served
        query = """{ assetNodes { assetKey { path }
            metadataEntries { ... on TableSchemaMetadataEntry { schema { columns { name } } } }
            assetMaterializations(limit: 1) { metadataEntries { label ... on IntMetadataEntry { intValue } } } } }"""
        assets = {asset["assetKey"]["path"][0]: asset for asset in graphql(url, query)["assetNodes"]}
        for name in (table.table_name() for table in PUBLISHED):
            [schema] = [entry["schema"] for entry in assets[name]["metadataEntries"] if entry]
            assert [column["name"] for column in schema["columns"]] == [row[0] for row in home.sql(f"DESCRIBE {name}")]
            row_count = {"label": "dagster/row_count", "intValue": home.one(f"SELECT count(*) FROM {name}")}
            is_partitioned = name == "curves"  # and so each partition has its own
            assert (row_count in assets[name]["assetMaterializations"][0]["metadataEntries"]) != is_partitioned
        visit(page, "/assets/counts")
        expect(page.get_by_text("8,640", exact=True).first).to_be_visible()
        expect(page.get_by_role("cell", name="Landings in the slot. [flights]")).to_be_visible()

    def test_curves_have_partitions_with_pictures_and_passing_checks(self, served):
        _, _, page = served
        visit(page, "/assets/curves?view=partitions&partition=DEMO.9L_9R.IFR")
        expect(page.get_by_text("Materialized (10)")).to_be_visible()
        page.get_by_text("[Show Markdown]").click()
        expect(page.get_by_alt_text("capacity curves")).to_have_js_property("naturalWidth", 428)
        page.get_by_role("button", name="Close").click()
        visit(page, "/assets/curves?view=checks")
        expect(page.get_by_text("Succeeded", exact=True)).to_have_count(4)

    def test_a_taf_that_is_dropped_in_gives_a_new_plan_and_no_new_curve(self, served):
        home, url, _ = served
        weathers = "SELECT list(DISTINCT weather) FROM allocation_hours WHERE scenario = 'simulated-tomorrow'"
        # A refresh that is under way would take the file in, and leave the one that it begins with nothing to do.
        eventually(lambda: sensor_is_at_rest(url), seconds=300)
        home.write("inputs/amended.txt", "202503311750 TAF AMD DEMO 311750Z 3118/0124 27010KT 2000 BR OVC006=")
        eventually(lambda: home.one(weathers) == ["IFR"])
        eventually(lambda: finished_runs(url))
        facts, partitions = last_refresh(home)
        rebuilt = {asset: fact["rebuilt"] for asset, fact in facts.items() if fact.get("rebuilt", "none") != "none"}
        assert (rebuilt, partitions) == ({"allocations": "simulated-tomorrow"}, [])

    def test_a_new_month_is_published_with_no_command_and_each_run_names_what_began_it(self, served):
        home, url, page = served
        home.write("inputs/new.csv", count_file("SFO", "2025-04-01", conditions=","))
        eventually(lambda: home.one("SELECT count(*) FROM curves WHERE airport = 'SFO'"))
        assert {run["jobName"] for run in eventually(lambda: finished_runs(url))} == {"refresh"}
        assert_nothing_looks_wrong(url)
        visit(page, "/runs")
        expect(page.get_by_text("aircap demo", exact=True).first).to_be_visible()
        expect(page.get_by_text("files_changed", exact=True).first).to_be_visible()
        expect(page.get_by_text("Manually launched")).to_have_count(0)
        query = """{ repositoriesOrError { ... on RepositoryConnection {
            nodes { schedules { scheduleState { status } } } } } }"""
        assert graphql(url, query)["repositoriesOrError"]["nodes"][0]["schedules"] == [
            {"scheduleState": {"status": "RUNNING"}}
        ]
        assert "enabled: false" in (home.paths.state / "dagster/dagster.yaml").read_text().split("telemetry:")[1][:20]


@pytest.mark.xdist_group("workspace")
class TestNewHome:
    """Through workspace.yaml, with no daemon. The home has no settings, corrections, flight lists or declared rates."""

    @pytest.fixture(scope="class")
    @staticmethod
    def served(tmp_path_factory):
        home = TestHome(tmp_path_factory.mktemp("new"))
        home.write("inputs/sfo.csv", count_file(start="2024-01-29", slots=5 * 96, conditions=","))
        home.write("inputs/lax.csv", count_file("LAX", conditions=","))
        home.write("scenarios/paper.toml", toml(PAPER))
        instance_settings = dagster_home(home.paths) / "dagster.yaml"
        instance_settings.write_text(instance_settings.read_text() + NO_QUEUE)
        command = [Path(AIRCAP).with_name("dagster-webserver"), "-w", "workspace.yaml"]
        folders = {"AIRCAP_HOME": str(home.root), "DAGSTER_HOME": str(instance_settings.parent)}
        with serving(command, cwd=ROOT, env=os.environ | folders) as url, browser_page(url) as page:
            page.goto(f"{url}{JOBS}/refresh")
            page.get_by_role("button", name="Materialize all").click()
            runs = launched(url, page.get_by_role("button", name="Confirm"))  # that curves has no partition yet
            yield home, url, page, runs

    def test_one_launch_of_refresh_publishes_everything(self, served):
        home, url, _, runs = served
        assert [run["jobName"] for run in runs] == ["refresh"]
        assert home.sql("SELECT cost FROM allocation_summaries") == [(15,)]
        assert (home.paths.report / "airports/SFO.html").exists()
        with instance_of(home) as instance:
            assert_in_lineage_order(instance, runs[0]["id"])
        assert_nothing_looks_wrong(url)

    def test_one_partition_is_rebuilt_and_checked_and_makes_nothing_stale(self, served):
        home, url, page, _ = served
        visit(page, "/assets/curves?view=partitions&partition=SFO.ALL.ALL")
        expect(page.get_by_text("Materialized (2)")).to_be_visible()
        page.get_by_role("button", name="Materialize").first.click()
        [_] = launched(url, page.get_by_role("button", name="Launch 1 run"))
        assert [len(partition_facts(home, f"{airport}.ALL.ALL")) for airport in ("SFO", "LAX")] == [2, 1]
        assert_nothing_looks_wrong(url)

    def test_an_edit_makes_stale_just_the_tables_that_use_what_was_edited(self, served):
        home, url, page, _ = served
        for settings, users in [
            (
                "[delay]\nlimit_minutes = 6",
                {table.short_name() for table in PRACTICAL_CAPACITIES.tables},
            ),
            ("[curves]\nthresholds = [2]", {table.short_name() for table in CURVES.tables}),
            ("[inputs]\noverdue_days = 9", set()),
        ]:
            home.write("aircap.toml", settings)
            materialise(home, "home_files")
            assert stale(url) == {"metadata", *users}
        home.write("aircap.toml", "")
        home.write("scenarios/paper.toml", toml(PAPER | {"alpha": 0.7}))
        materialise(home, "home_files")
        assert stale(url) == {table.short_name() for table in ALLOCATIONS.tables}
        visit(page, "/assets/allocations")
        expect(page.get_by_text("Unsynced (1)").first).to_be_visible()

    def test_a_replay_asks_for_its_days(self, served):
        home, url, page, _ = served
        visit(page, f"{JOBS}/replay")
        expect(page.get_by_text("It asks which days")).to_be_visible()
        page.get_by_role("button", name="Materialize all").click()
        expect(page.get_by_text(re.compile("Missing required config")).first).to_be_visible()
        expect(page.get_by_role("dialog").locator(".CodeMirror").last).to_contain_text("first_day")
        days = "{airports: [KSFO], first_day: '2024-02-01', last_day: '2024-02-01', growths: [1.5], sustained: false}"
        config = f"resources: {{days_to_replay: {{config: {days}}}}}"
        page.get_by_role("dialog").locator(".CodeMirror").last.evaluate(
            "(editor, text) => editor.CodeMirror.setValue(text)", config
        )
        launched(url, page.get_by_role("dialog").get_by_role("button", name="Materialize"))
        assert home.sql("SELECT airport, day::VARCHAR, growth, cost > 0 FROM replays") == [
            ("SFO", "2024-02-01", 1.5, True)
        ]
        assert_nothing_looks_wrong(url)
