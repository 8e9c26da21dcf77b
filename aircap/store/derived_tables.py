"""The derived tables are a cache. They have no migrations: when a declaration changes, they are built again."""

from aircap.sql import statement
from aircap.store.records import DIGESTED_BY
from aircap.store.schema import create_tables
from aircap.store.store import Store


def are_as_declared(store: Store) -> bool:
    declared = {
        table.table_name(): [(column.name, column.sql_type, column.nullable) for column in table.table_columns()]
        for table in store.schema.derived
    }
    return _stored_columns(store) == declared


def start_afresh(store: Store) -> None:
    """Call it in a transaction. The record of what was built goes with them, so every step has all its work to do."""
    for name in _stored_columns(store):
        store.execute(f"DROP TABLE {name}")
    create_tables(store, store.schema.derived)
    _digest_files(store)


def _stored_columns(store: Store) -> dict[str, list[tuple[str, str, bool]]]:
    """Of every table that is not kept, whether it is still declared or not."""
    kept = [table.table_name() for table in store.schema.kept]
    return store.mapping(statement("recovery/derived_columns"), kept=kept)


def _digest_files(store: Store) -> None:
    """Their digests are derived too, and a file that has gone cannot be read again."""
    for table in store.schema.of_files:
        name, columns = table.table_name(), {column.name for column in table.table_columns()}
        by = ", ".join(column for column in DIGESTED_BY if column in columns)
        store.execute(
            f"INSERT INTO working.row_digests BY NAME SELECT $name AS stored_in, file AS part, {by}, "
            f"(sum(hash(stored)) % (1::BIGINT << 62))::BIGINT AS digest FROM {name} stored GROUP BY {by}",
            name=name,
        )
