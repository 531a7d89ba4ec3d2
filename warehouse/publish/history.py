"""Each publication's main results, kept in the lake and offered as the schema `history`."""

import shutil
from datetime import UTC, datetime
from pathlib import Path

from warehouse import __version__
from warehouse.database import Connection, describe, literal, parquet_scan
from warehouse.lake.fingerprints import digest
from warehouse.workspace import Workspace, read_json, sync_tree, write_json

TABLES = (
    "study",
    "sites",
    "frontiers",
    "frontier_points",
    "frontier_allocations",
    "frontier_checks",
    "calibration_scores",
    "expansion_cases",
    "break_even",
    "hurricane_costs",
    "inflow_scores",
)
_STEADY = "columns(lambda c: c != 'solve_seconds')"
_PUBLICATION = "Counts from 1. A run whose results equal the last one's keeps its number."


def folders(workspace: Workspace) -> list[Path]:
    """Oldest first."""
    return [file.parent for file in sorted((workspace.lake / "publications").glob("*/publication.json"))]


def record(connection: Connection, workspace: Workspace, scratch: Path) -> None:
    """Store the tables as built, unless they are those of the last publication; then load every publication."""
    sums = [
        connection.execute(f"select count(*), sum(hash(t)) from (select {_STEADY} from {table}) as t").fetchall()
        for table in TABLES
    ]
    stored = folders(workspace)
    last = (stored and read_json(stored[-1] / "publication.json")) or {}
    if last.get("digest") != digest(sums):
        number = int(stored[-1].name) + 1 if stored else 1
        folder = scratch / "publication"
        folder.mkdir()
        for table in TABLES:
            connection.execute(f"copy (select {_STEADY} from {table}) to {literal(str(folder / table) + '.parquet')}")
        about = {"published_at": datetime.now(UTC).replace(tzinfo=None), "version": __version__, "digest": digest(sums)}
        write_json(folder / "publication.json", about)
        sync_tree(folder)
        home = workspace.lake / "publications" / f"{number:06}"
        home.parent.mkdir(exist_ok=True)
        shutil.rmtree(home, ignore_errors=True)
        stored.append(folder.rename(home))
    _load(connection, stored)


def _load(connection: Connection, stored: list[Path]) -> None:
    connection.execute("begin; create schema if not exists history")
    connection.execute(
        "create table publications (publication integer, published_at timestamp, version varchar, is_current boolean)"
    )
    columns = {
        "publication": _PUBLICATION,
        "published_at": "When these results were first published, UTC.",
        "version": "The version of Offing.",
        "is_current": "Whether the schema main holds it.",
    }
    describe(connection, "publications", "One row per publication whose results are in the schema history.", columns)
    abouts = [read_json(folder / "publication.json") or {} for folder in stored]
    listed = [
        [int(folder.name) for folder in stored],
        [about.get("published_at") for about in abouts],
        [about.get("version") for about in abouts],
        [folder == stored[-1] for folder in stored],
    ]
    connection.execute("insert into publications select unnest(?), unnest(?), unnest(?), unnest(?)", listed)
    query = """
        select table_name, column_name, comment from duckdb_columns()
        where schema_name = 'main' and table_name in ? and column_name != 'solve_seconds'
    """
    comments = connection.execute(query, [list(TABLES)]).fetchall()
    for table in TABLES:
        columns = {"publication": _PUBLICATION} | {column: text for name, column, text in comments if name == table}
        connection.execute(
            f"create table history.{table} as select 0 as publication, {_STEADY} from main.{table} limit 0"
        )
        describe(connection, f"history.{table}", f"The table {table} at each publication.", columns)
        files = list(filter(Path.is_file, (folder / f"{table}.parquet" for folder in stored)))
        if files:
            connection.execute(f"""
                insert into history.{table} by name
                select parse_path(filename)[-2]::integer as publication, * exclude (filename)
                from {parquet_scan(files, "filename = true", "union_by_name = true")}
            """)
    connection.execute("commit")
