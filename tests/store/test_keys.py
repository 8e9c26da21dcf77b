"""Every table has a key, and it holds."""

import io
import zipfile

import polars as pl
import pytest
from pandera.errors import SchemaError

from aircap.store.working import open_store
from aircap.tables import SCHEMA, TABLES

from homes import count_file, toml


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.table_name())
def test_a_key_is_some_of_its_tables_columns(table):
    assert set() < set(table.table_key()) <= {column.name for column in table.table_columns()}


def test_each_key_holds_over_the_whole_demo_and_a_second_row_with_it_is_refused(demo, tmp_path):
    with open_store(demo.copy(tmp_path / "home").paths, SCHEMA) as store:
        for table in TABLES:
            rows = store.frame(f"FROM {table.table_name()}")
            assert not rows.select(table.table_key()).is_duplicated().any(), table.table_name()
            if rows.height:
                with pytest.raises(SchemaError, match="not unique"):
                    store.insert(table, pl.concat([rows.head(1)] * 2))


def zipped(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    "lines",
    [
        [*count_file(slots=150), "SFO,never,1,1,,"],
        ["airport,time,direction,status", "SFO,2024-01-01 08:00,A,", "SFO,2024-01-01 08:05,D,", "SFO,,D,Cancelled"],
        ["airport,time,weather", "SFO,2024-01-01 08:00,IFR"],
        ["airport,arrival_rate", "SFO,30", "SFO,30"],
        ["202401010000 TAF KSFO 010000Z 0100/0124 9999 BKN040="],
    ],
    ids=["counts", "flights", "weather", "rates", "forecasts"],
)
def test_archives_that_hold_the_same_rows_on_the_same_lines_are_loaded(home, lines):
    inner = zipped({"data.csv": "\n".join(lines)})
    home.write("inputs/all.zip", zipped({f"{name}.zip": inner for name in "abc"}))
    assert home.build(diagnostics=True).sql("SELECT status, rows_stored > 0 FROM source_files") == [("loaded", True)]


def test_unnamed_flights_at_one_time_are_told_apart(home):
    sheet = "direction,scheduled\narrival,08:00\n"
    home.write("scenarios/day.zip", zipped({"a.csv": sheet, "b.csv": sheet}))
    home.write("scenarios/day.toml", toml({"demand": "day.zip", "curve": [[5, 5]]}))
    assert home.build().sql("SELECT flight FROM flight_times ORDER BY 1") == [("line 2",), ("line 2 (2)",)]
