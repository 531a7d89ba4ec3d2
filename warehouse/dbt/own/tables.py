"""The published tables that a user's models need, since each publication starts from a database without them."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import duckdb

from warehouse.database import Connection, literal, quoted
from warehouse.dbt.own.files import own_files, read_keys
from warehouse.publish.dictionary import INTERNAL_SCHEMA, TABLES_AND_VIEWS, our_relations
from warehouse.workspace import Workspace, when_released

_GROWING = f"{INTERNAL_SCHEMA}.growing_tables"


class Relation(NamedTuple):
    """In lower case, as DuckDB does not tell cases apart."""

    schema: str
    name: str

    def __str__(self) -> str:
        return f"{self.schema}.{self.name}"

    @property
    def sql(self) -> str:
        return f"{quoted(self.schema)}.{quoted(self.name)}"


class Brought(NamedTuple):
    growing: set[Relation]  # of incremental models and snapshots
    lent: set[Relation]  # made by hand, and declared as sources


def bring_tables(connection: Connection, workspace: Workspace, scratch: Path) -> Brought:
    """Copy them from the published warehouse, if there is one that can be read."""
    with _published(connection, workspace.database, scratch) as published:
        growing = set()
        if Relation(*_GROWING.split(".")) in published:
            growing = {Relation(*row) for row in connection.execute(f"from published.{_GROWING}").fetchall()}
        growing &= published
        ours = our_relations()
        lent = {source for source in _sources(workspace) & published if str(source) not in ours} - growing
        for relation in sorted(growing | lent):
            connection.execute(f"create schema if not exists {quoted(relation.schema)}")
        for relation in sorted(lent):
            connection.execute(f"create table {relation.sql} as from published.{relation.sql}")
        for relation in sorted(growing):
            _copy_with_constraints(connection, relation)
    return Brought(growing, lent)


def record_growing(connection: Connection, relations: Iterable[Relation]) -> None:
    connection.execute(f"create table {_GROWING} (schema_name varchar, table_name varchar)")
    for relation in sorted(relations):
        connection.execute(f"insert into {_GROWING} values (?, ?)", relation)


def _copy_with_constraints(connection: Connection, relation: Relation) -> None:
    query = """
        select sql from duckdb_tables()
        where database_name = 'published' and lower(schema_name) = ? and lower(table_name) = ?
    """
    for (definition,) in connection.execute(query, relation).fetchall():
        connection.execute(definition)
        connection.execute(f"insert into {relation.sql} from published.{relation.sql}")


def _sources(workspace: Workspace) -> set[Relation]:
    files = [file for file in own_files(workspace) if file.suffix.lower() in (".yml", ".yaml")]
    declared = [source for file in files for source in _entries(read_keys(workspace.root / file), "sources")]
    return {
        Relation(str(source.get("schema", source["name"])).lower(), str(table.get("identifier", table["name"])).lower())
        for source in declared
        for table in _entries(source, "tables")
    }


def _entries(keys: dict, key: str) -> list[dict]:
    """Those that are well formed. dbt reports the others."""
    entries = keys.get(key)
    return [each for each in entries if isinstance(each, dict) and "name" in each] if isinstance(entries, list) else []


@contextmanager
def _published(connection: Connection, database: Path, scratch: Path) -> Iterator[set[Relation]]:
    """Attached as `published`; gives its tables and views. A damaged one has none, and is set aside by the run."""
    if database.is_file() and not _attach(connection, database):
        copy = scratch / "published.duckdb"  # a program holds it for writing
        for suffix in ("", ".wal"):
            _copy_if_there(Path(f"{database}{suffix}"), Path(f"{copy}{suffix}"))
        _attach(connection, copy)
    query = f"select lower(schema_name), lower(name) from ({TABLES_AND_VIEWS}) where database_name = 'published'"
    try:
        yield {Relation(*row) for row in connection.execute(query).fetchall()}
    finally:
        connection.execute("detach database if exists published")


def _copy_if_there(file: Path, copy: Path) -> None:
    if file.exists():
        when_released(file, lambda: shutil.copyfile(file, copy))


def _attach(connection: Connection, database: Path) -> bool:
    try:
        connection.execute(f"attach {literal(str(database.resolve()))} as published (read_only)")
    except duckdb.Error:
        return False
    return True
