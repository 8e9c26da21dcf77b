"""`aircap sql` cannot change the home's inputs, settings or databases, and can still read and export."""

import pytest

from homes import PAPER, TestHome, count_file, toml

pytestmark = pytest.mark.xdist_group("sql")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    home = TestHome(tmp_path_factory.mktemp("built") / "home")
    home.write("inputs/jan.csv", count_file(slots=8))
    home.write("scenarios/paper.toml", toml(PAPER))
    home.write("aircap.toml", "[inputs]\nsettle_seconds = 0")
    home.write("../elsewhere/feb.csv", count_file(start="2024-02-01", slots=8))
    (home.root / "inputs/feb.csv").symlink_to(home.root / "../elsewhere/feb.csv")
    (home.root / "shortcut").symlink_to(home.paths.inputs)
    return home.build()


@pytest.fixture
def home(built, monkeypatch):
    monkeypatch.chdir(built.root)
    return built


def contents(home):
    return {path: path.read_bytes() for path in home.root.parent.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "query",
    [
        "COPY (SELECT 1) TO 'inputs/jan.csv'",
        "COPY (SELECT 1) TO 'inputs/new.csv'",
        "copy counts to 'aircap.toml' (format csv)",
        "COPY counts TO 'corrections.toml' (FORMAT csv)",
        "COPY counts TO 'scenarios/paper.toml' (FORMAT csv)",
        "COPY counts TO 'capacity.duckdb' (FORMAT csv)",
        "COPY counts TO '.aircap/store.duckdb' (FORMAT csv)",
        "COPY counts TO 'shortcut/jan.csv'",
        "COPY counts TO '../elsewhere/feb.csv'",
        "COPY counts TO 'out/../inputs/jan.csv'",
        "COPY counts TO ('inputs/' || 'jan.csv')",
        'COPY counts TO "inputs/jan.csv"',
        "COPY counts /* é */ TO -- where\n 'inputs/jan.csv'",
        "COPY counts TO '.' (PARTITION_BY airport, OVERWRITE)",
        "COPY counts TO 'out' (PER_THREAD_OUTPUT, FILENAME_PATTERN '../inputs/jan')",
        "SELECT 1; COPY counts TO 'inputs/jan.csv'; SELECT 2",
        "EXPLAIN ANALYZE COPY counts TO 'inputs/jan.csv'",
        "EXPORT DATABASE 'inputs'",
        "COPY (FROM 'inputs/feb.csv') TO 'inputs/jan.csv'; -- over it",
        "COPY (FROM 'inputs/feb.csv') TO ('inputs/' || 'jan.csv')",
        "COPY (PIVOT counts ON airport) TO 'inputs/jan.csv'",
        "WITH done AS (COPY counts TO 'inputs/jan.csv') FROM done",
        "CREATE TEMP TABLE t AS WITH done AS (COPY counts TO 'inputs/jan.csv') FROM done",
        "PREPARE p AS COPY counts TO 'inputs/jan.csv'; EXECUTE p",
        "ATTACH '.aircap/store.duckdb' AS s (READ_WRITE); DELETE FROM s.curves",
        "ATTACH '.aircap/store.duckdb' AS s (READ_ONLY false); DELETE FROM s.source_files",
        "ATTACH '.aircap/store.duckdb' AS s; DELETE FROM s.source_files",
        "SET log_query_path = 'inputs/jan.csv'; SELECT 1",
        "PRAGMA enable_profiling = 'json'; PRAGMA profiling_output = 'aircap.toml'; SELECT 1",
        "CALL enable_logging(storage = 'file', storage_path = 'inputs/jan.csv'); SELECT 1",
        "SET temp_directory = 'inputs'; SELECT 1",
    ],
)
def test_a_query_that_would_change_the_home_is_refused(home, query):
    before = contents(home)
    home.aircap("sql", query, status=1)
    assert contents(home) == before


@pytest.mark.parametrize(
    ("query", "printed"),
    [
        ("SELECT count(*) AS n FROM 'inputs/jan.csv'", "8"),
        ("COPY counts TO 'mine.parquet'; SELECT count(*) AS n FROM 'mine.parquet'", "16"),
        ("COPY (FROM counts WHERE airport SIMILAR TO 'S.*') TO '../mine.csv'", "16"),
        ("ATTACH '.aircap/store.duckdb' AS s; SELECT count(*) AS n FROM s.source_files", "2"),
        ("ATTACH 'mine.db' (READ_WRITE); COPY FROM DATABASE capacity TO mine; SELECT count(*) FROM mine.counts", "16"),
        (
            "CREATE TEMP TABLE t AS SELECT 'COPY a TO ''inputs/jan.csv''; é' AS n; FROM t",
            "COPY a TO 'inputs/jan.csv'; é",
        ),
        ("SET TimeZone = 'Asia/Tokyo'; SET VARIABLE x = 1; SELECT hour(min(slot_start)) FROM counts", "9"),
        ("COPY (FROM 'inputs/jan.csv') TO '../export.csv'; CREATE TEMP TABLE t AS FROM 'inputs/jan.csv'", "8"),
        ("COPY counts TO ('../' || 'named.csv');", "16"),
        ("PIVOT (SELECT airport FROM 'inputs/jan.csv') ON airport USING count(*)", "8"),
        ("ATTACH '.aircap/store.duckdb' AS s (READ_ONLY); SELECT count(*) AS n FROM s.source_files", "2"),
        ("SELECT 1 AS copy, 2 AS attach -- a comment", "1,2"),
    ],
)
def test_other_files_can_be_read_and_new_ones_written(home, query, printed):
    assert home.aircap("sql", query, "--format", "csv").stdout.splitlines()[1:] == [printed]
