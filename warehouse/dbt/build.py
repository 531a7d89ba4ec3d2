"""Building the dbt project's models in a private database, and only those whose SQL or inputs have changed.

Each node has a fingerprint of its definition and of its parents' contents. A small table's contents are known
by a digest of its rows, so a change that leaves them as they were goes no further downstream.
"""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb

from warehouse.database import Connection, connect, describe, glob_literal, literal, parquet_scan, quoted
from warehouse.dbt import project
from warehouse.dbt.project import Node
from warehouse.dbt.records import Record, forget, read_records, write_records
from warehouse.errors import InputError, RunError
from warehouse.lake.fingerprints import digest
from warehouse.lake.results import Result, table_files
from warehouse.progress import Advance

Settings = Mapping[str, Sequence[Mapping[str, Any]]]
Check = Callable[[Connection], None]  # may raise an InputError
_MOST_HASHED_ROWS = 300_000


@dataclass(frozen=True)
class Sources:
    """What the schema `lake` holds: views over the results' Parquet files, and the study as rows.

    Nothing that a user wrote reaches the models in any other way, so none of it is ever rendered as Jinja.
    """

    results: Sequence[Result] = ()
    settings: Settings = field(default_factory=dict)
    folders: Sequence[Path] = ()  # laid out as results are, outside any lake

    def files(self, table: str) -> list[Path]:
        folders = [*(result.folder for result in self.results), *self.folders]
        return [file for folder in folders for file in table_files(folder, table)]


def build(
    file: Path,
    names: Sequence[str],
    sources: Sources,
    on_top_of: str | None = None,
    advance: Advance = lambda share: None,
    check_sources: Check = lambda connection: None,
) -> dict[str, float]:
    """Bring the models of these names or tags up to date, with all that they read. Returns the seconds of each built.

    `on_top_of` is a tag that has been built in this file before. Its models and sources stay as they are.
    `check_sources` sees the schema `lake` before any model is built.
    """
    with _opened(file) as (connection, records):
        return _build(connection, records, names, sources, on_top_of, advance, check_sources)


@contextmanager
def glimpse(file: Path, names: Sequence[str], sources: Sources, on_top_of: str, threads: int) -> Iterator[Connection]:
    """The same for this block only, after which the database is as it was. That saves compressing the tables."""
    records = read_records(file)
    with connect(file, read_only=False) as connection, _stopped_by_ctrl_c(connection):
        connection.execute("set preserve_insertion_order = false")
        connection.execute(f"set threads = {threads}")
        with suppress(duckdb.CatalogException):  # older versions lack it
            connection.execute("set enable_optimistic_write = false")
        connection.execute("begin")
        _build(connection, records, names, sources, on_top_of)
        yield connection
        connection.execute("rollback")


def _build(
    connection: Connection,
    records: dict[str, Record],
    names: Sequence[str],
    sources: Sources,
    on_top_of: str | None,
    advance: Advance = lambda share: None,
    check_sources: Check = lambda connection: None,
) -> dict[str, float]:
    kept = {node.name for node in project.upstream(on_top_of)} if on_top_of else set()
    seconds = {}
    _mount(connection, records, sources, kept)
    check_sources(connection)
    unused = _unused(records)
    wanted = project.upstream(*names, not_behind=unused)
    models = [node for node in wanted if node.kind != "source" and node.name not in kept]
    for done, node in enumerate(models, 1):
        is_unused = node.name in unused
        parents = None if is_unused else [records[parent].contents for parent in node.parents]
        origin = digest([project.definition_digest(node.name), parents])
        fingerprint = digest([origin, project.descriptions(node)])
        if node.name not in records or records[node.name].fingerprint != fingerprint:
            started = time.perf_counter()
            _drop(connection, node, records.pop(node.name, None), is_checkpointed=not on_top_of)
            rows_digest = _create(connection, node, is_unused)
            kind = "view" if node.kind == "view" else "table"
            is_large = kind == "table" and rows_digest is None
            records[node.name] = Record(kind, fingerprint, rows_digest or origin, is_large)
            seconds[node.name] = time.perf_counter() - started
        advance(done / len(models))
    return seconds


def _unused(records: dict[str, Record]) -> set[str]:
    """The marts of the parts that the study does not use."""
    nodes = project.nodes().values()
    empty = {
        node.name for node in nodes if node.kind == "source" and records[node.name].contents == _mark(node, [], [])
    }
    return {node.name for node in nodes if node.empty_without and empty.issuperset(node.empty_without)}


def _mark(source: Node, files: list[Path], given: list[Mapping[str, Any]]) -> str:
    return digest([source.column_types, [file.resolve() for file in files], given])  # a result never changes


def mount(file: Path, sources: Sources) -> None:
    """Bring only the schema `lake` up to date."""
    with _opened(file) as (connection, records):
        _mount(connection, records, sources, set())


@contextmanager
def _opened(file: Path) -> Iterator[tuple[Connection, dict[str, Record]]]:
    """The database and the records of what it holds. One that cannot be trusted starts again from nothing."""
    records = read_records(file)
    forget(file, is_deleted=not records)
    refusal = None
    with connect(file, read_only=False) as connection:
        connection.execute("set preserve_insertion_order = false")  # as in dbt/profiles.yml
        connection.execute("begin")
        create_schemas(connection)
        with _stopped_by_ctrl_c(connection):
            try:
                yield connection, records
            except InputError as error:
                refusal = error  # no model is half built, so a mistake in the study need not cost them all
            connection.execute("commit")
    write_records(file, records)
    if refusal:
        raise refusal


@contextmanager
def _stopped_by_ctrl_c(connection: Connection) -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        if error.args != ("Query interrupted",):
            raise
        connection.interrupt()  # that is DuckDB's word for Ctrl-C, and its other threads are still at work
        raise KeyboardInterrupt from None


def create_schemas(connection: Connection) -> None:
    for schema in sorted({node.relation.split(".")[0] for node in project.nodes().values()}):
        connection.execute(f"create schema if not exists {schema}")


def _mount(connection: Connection, records: dict[str, Record], sources: Sources, kept: set[str]) -> None:
    for node in project.nodes().values():
        if node.kind != "source" or node.name in kept:
            continue
        table = node.declared["name"]
        files = sources.files(table)
        given = list(sources.settings.get(table, []))
        fingerprint = _mark(node, files, given)
        if node.name in records:
            if records[node.name].fingerprint == fingerprint:
                continue
            connection.execute(f"drop {records[node.name].kind} {node.relation}")
        if files:
            connection.execute(f"create view {node.relation} as from {parquet_scan(files)}")
        else:
            _create_source_table(connection, node, given)
        records[node.name] = Record("view" if files else "table", fingerprint, fingerprint)


def _create_empty(connection: Connection, node: Node) -> None:
    columns = ", ".join(f"{quoted(name)} {data_type}" for name, data_type in node.column_types.items())
    connection.execute(f"create table {node.relation} ({columns})")


def _create_source_table(connection: Connection, node: Node, given: list[Mapping[str, Any]]) -> None:
    from warehouse.lake.tables import as_table

    _create_empty(connection, node)
    if given:
        connection.from_arrow(as_table(node.declared["name"], given)).insert_into(node.relation)


def _drop(connection: Connection, node: Node, old: Record | None, is_checkpointed: bool) -> None:
    """A checkpoint frees a large table's blocks for its successor. Only the sites' tables are worth that wait."""
    if old:
        connection.execute(f"drop {old.kind} {node.relation}")
        if old.is_large and is_checkpointed:
            connection.execute("commit; checkpoint; begin")


def _create(connection: Connection, node: Node, is_unused: bool) -> str | None:
    """Returns a digest of the rows, if it is a small table."""
    kind = "view" if node.kind == "view" else "table"
    if is_unused:
        _create_empty(connection, node)
        count: int | None = 0
    else:
        created = connection.execute(f"create {kind} {node.relation} as {select_of(node)}").fetchall()
        count = created[0][0] if kind == "table" else None
    if node.has_contract:
        _check_contract(connection, node)
        describe(connection, node.relation, *project.descriptions(node), kind=kind)
    if count != 0:
        check_tests(connection, node)
    return None if count is None or count > _MOST_HASHED_ROWS else _rows_digest(connection, node, count)


def check_tests(connection: Connection, node: Node) -> None:
    for name, query in project.test_queries(node).items():
        failures = connection.execute(f"from ({query}) limit 3").fetchall()
        if failures:
            raise RunError(f"The table {node.name} fails its test '{name}', so nothing was published. Rows: {failures}")


def select_of(node: Node) -> str:
    if node.kind == "seed" and node.file:
        types = ", ".join(f"{literal(name)}: {literal(data_type)}" for name, data_type in node.column_types.items())
        return f"from read_csv({glob_literal(node.file)}, header = true, auto_detect = false, columns = {{{types}}})"
    columns = ", ".join(map(quoted, node.column_types)) if node.has_contract else "*"
    return f"select {columns} from (\n{project.model_sql(node.name)}\n)"


def _check_contract(connection: Connection, node: Node) -> None:
    built = connection.sql(f"from {node.relation}")
    for column, built_type in zip(built.columns, built.types, strict=True):
        promised = node.column_types[column]
        if built_type != connection.dtype(promised):
            raise RunError(f"{node.name}.{column} is {built_type}, and its contract says {promised}.")


def _rows_digest(connection: Connection, node: Node, count: int) -> str:
    """Of a table's columns and its rows in any order."""
    table = connection.sql(f"from {node.relation}")
    # A row's hash is its columns' hashes combined by XOR. Hashing it again keeps swapped values from cancelling.
    query = f"select sum(hash(hash(each_row))) from {node.relation} as each_row"
    return digest([table.columns, table.types, count, connection.execute(query).fetchall() if count else None])
