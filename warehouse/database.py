"""DuckDB connections, and the schema `lake` through which dbt sees the current results."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import duckdb

from warehouse.errors import InputError
from warehouse.lake.results import Result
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


def parquet_scan(files: Iterable[Path]) -> str:
    """SQL that reads exactly these files, whatever characters their paths hold."""
    paths = (literal(re.sub(r"([*?\[])", r"[\1]", file.resolve().as_posix())) for file in files)
    return f"read_parquet([{', '.join(paths)}], hive_partitioning = false)"


def mount_lake(
    file: Path, results: Sequence[Result], settings: Mapping[str, Sequence[Mapping[str, Any]]], is_added: bool = False
) -> None:
    """Give a private database the schema `lake`: views over the results' Parquet, and the study as rows.

    Nothing that a user wrote reaches dbt in any other way, so none of it is ever rendered as Jinja.
    With `is_added`, the tables that these say nothing of stay as they were mounted before.
    """
    from warehouse.lake.tables import as_table, schemas

    with connect(file, read_only=False) as connection:
        connection.execute("drop schema if exists lake cascade; create schema lake" * (not is_added) + "; begin")
        for table in schemas():
            files = [path for result in results for path in result.files(table)]
            if is_added:
                if not files and table not in settings:
                    continue
                connection.execute(f"drop table lake.{table}")
            if files:
                connection.execute(f"create view lake.{table} as from {parquet_scan(files)}")
            else:
                connection.register("given", as_table(table, settings.get(table, [])))
                connection.execute(f"create table lake.{table} as from given")
        connection.execute("commit")
