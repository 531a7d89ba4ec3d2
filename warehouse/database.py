"""DuckDB connections, and SQL in which users' text stays text."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from warehouse.errors import InputError
from warehouse.workspace import Workspace

Connection = duckdb.DuckDBPyConnection


def memory_limit() -> str:
    """DuckDB spills to disk beyond this."""
    return os.environ.get("OFFING_MEMORY_LIMIT", "1500MB")


def connect(file: Path, read_only: bool = True) -> Connection:
    config: dict[str, Any] = {"memory_limit": memory_limit(), "autoinstall_known_extensions": False}
    config["storage_compatibility_version"] = "v1.0.0"  # BI tools bring drivers that are older than ours
    connection = duckdb.connect(str(file.resolve()), read_only=read_only, config=config)
    connection.execute("set TimeZone = 'UTC'; set enable_progress_bar = false")
    return connection


def open_published(workspace: Workspace) -> Connection:
    if not workspace.database.is_file():
        raise InputError(workspace.root, "nothing is published here yet", "Run `offing run STUDY -w DIR` first.")
    try:
        return connect(workspace.database)
    except duckdb.IOException as error:
        remedy = (
            "If another program holds it for writing, open it read-only there. If it is damaged, run the study again."
        )
        raise InputError(workspace.database, f"it cannot be opened ({error})", remedy) from None


@contextmanager
def user_query(
    workspace: Workspace, query: str, parameters: Sequence[Any] | Mapping[str, Any] = ()
) -> Iterator[Connection]:
    """A cursor on the result of a user's query. What DuckDB refuses, even while it is read, is an InputError."""
    with open_published(workspace) as connection:
        try:
            if not isinstance(query, str) or not connection.extract_statements(query):
                raise InputError("the query", "it is empty", 'Try "from sites".')
            yield connection.execute(query, parameters)
        except (duckdb.OutOfMemoryException, duckdb.InternalException):
            raise
        except duckdb.Error as error:
            remedy = (
                '\nThe warehouse is read-only; "show tables" lists its tables, and "describe sites" the columns of one.'
            )
            raise InputError("the query", str(error), remedy) from None


def distinct_names(columns: Sequence[str]) -> list[str]:
    """A join can give a column twice, as it does `plan_id`. The second then ends in its position."""
    return [name if name not in columns[:i] else f"{name}_{i + 1}" for i, name in enumerate(columns)]


def rows(
    connection: Connection, query: str, parameters: Sequence[Any] | Mapping[str, Any] = ()
) -> list[dict[str, Any]]:
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    """For the few statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


def glob_literal(file: Path) -> str:
    """A path as SQL text that matches this one file, whatever characters it holds."""
    return literal(re.sub(r"([*?\[])", r"[\1]", file.resolve().as_posix()))


def parquet_scan(files: Iterable[Path], *options: str) -> str:
    """SQL that reads exactly these files."""
    paths = ", ".join(map(glob_literal, files))
    return f"read_parquet([{paths}], {', '.join(['hive_partitioning = false', *options])})"


def describe(
    connection: Connection, table: str, description: str, columns: Mapping[str, str], kind: str = "table"
) -> None:
    """Store what a table and its columns hold as comments, which BI tools show."""
    statements = [f"comment on {kind} {table} is {literal(description)}"]
    statements += [f"comment on column {table}.{quoted(name)} is {literal(text)}" for name, text in columns.items()]
    connection.execute("; ".join(statements))
