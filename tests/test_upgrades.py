"""Homes that earlier releases stored still open, and the published file opens in an older DuckDB."""

import gzip
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from aircap.store import database, recovery

from homes import TestHome

STORED = Path(__file__).parent / "stored"
KEPT = ("counts", "curves", "curve_vertices", "allocations", "replays")


@pytest.fixture
def version_1(tmp_path):
    """Simulated counts of SFO, and of LAX from a file that has since gone; a scenario; and one replayed day."""
    home = TestHome(shutil.copytree(STORED / "1", tmp_path / "home"))
    for packed, path in (("store.duckdb.gz", home.paths.working), ("capacity.duckdb.gz", home.paths.published)):
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(gzip.decompress((home.root / packed).read_bytes()))
    return home


def test_a_stored_home_of_version_1_opens_whole(version_1):
    before = version_1.tables(*KEPT)
    assert all(before.values())
    assert "LAX" in version_1.aircap("sql", "SELECT DISTINCT airport FROM curves").stdout
    version_1.paths.published.unlink()
    version_1.run()
    after = version_1.tables(*KEPT)
    assert {name: [row[:9] for row in rows] for name, rows in after.items()} == {
        name: [row[:9] for row in rows] for name, rows in before.items()
    }


@pytest.mark.parametrize("works", [True, False])
def test_a_migration_is_applied_whole_or_not_at_all(version_1, monkeypatch, works):
    later, statement = database.FORMAT_VERSION + 1, recovery.statement
    migration = "UPDATE source_files SET warning = 'migrated' WHERE status = 'missing';" + "FROM nowhere;" * (not works)
    with monkeypatch.context() as patch:
        patch.setattr(database, "FORMAT_VERSION", later)
        patch.setattr(
            recovery, "statement", lambda name: migration if name == f"migrations/{later}" else statement(name)
        )
        if works:
            assert version_1.build().one("SELECT format_version FROM metadata") == later
        else:
            with pytest.raises(Exception, match="nowhere"):
                version_1.build()
    if not works:
        version_1.build()
    assert version_1.sql("SELECT warning, rows_stored FROM source_files WHERE status = 'missing'") == [
        ("migrated" if works else None, 200)
    ]


def test_the_published_file_opens_in_duckdb_1_4(version_1, tmp_path):
    uv = Path(sys.executable).with_name("uv")
    subprocess.run(
        [uv, "pip", "install", "-q", "--python", sys.executable, "--target", tmp_path / "old", "duckdb==1.4.*"],
        check=True,
    )
    script = """import duckdb, sys
c = duckdb.connect(sys.argv[1], read_only=True)
tables = c.sql("SHOW TABLES").fetchall()
rows = sum(len(c.sql(f"SELECT COLUMNS(*)::VARCHAR FROM {name}").fetchall()) for (name,) in tables)
on_curve = c.sql("SELECT bool_and(departure_capacity(curve_id, arrivals) = departures) FROM curve_vertices")
print(duckdb.__version__[:3], rows, on_curve.fetchall()[0][0])"""
    for _ in ("written afresh", "patched"):
        rows = sum(map(len, version_1.build().tables().values()))
        printed = subprocess.check_output(
            [sys.executable, "-c", script, version_1.paths.published], cwd=tmp_path / "old"
        )
        assert printed.decode().split() == ["1.4", str(rows), "True"]
