"""Each publication's main results, kept in the lake and offered as the schema `history`."""

import shutil
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from warehouse import __version__
from warehouse.database import Connection, describe, parquet_scan
from warehouse.publish import summaries
from warehouse.study.differences import differences, stated_keys
from warehouse.workspace import Workspace, read_json, sync_tree, write_json

Paths = dict[str, list[str]]  # of each source, as the study gives them
_PUBLICATION = "Counts from 1. A run whose results equal the last one's keeps its number."
_COLUMNS = {
    "publication": ("integer", _PUBLICATION),
    "published_at": ("timestamp", "When these results were first published, UTC."),
    "version": ("varchar", "The version of Offing."),
    "is_current": ("boolean", "Whether the schema main holds it."),
    "changed_keys": (
        "varchar",
        "The study's keys that differ from the publication before, with both values. Empty if only files or Offing "
        "itself changed, and NULL for the first.",
    ),
}


def folders(workspace: Workspace) -> list[Path]:
    """Oldest first."""
    return [file.parent for file in sorted((workspace.lake / "publications").glob("*/publication.json"))]


def paths_of(workspace: Workspace, publication: int) -> Paths | None:
    """None if it is pruned, or of an earlier release."""
    about = read_json(_home(workspace, publication) / "publication.json") or {}
    return about.get("paths")


def _home(workspace: Workspace, publication: int) -> Path:
    return workspace.lake / "publications" / f"{publication:06}"


def record(connection: Connection, workspace: Workspace, scratch: Path, paths: Paths) -> None:
    """Store the tables as built, unless they are those of the last publication; then load every publication."""
    contents = summaries.contents_digest(connection)
    stored = folders(workspace)
    last = (stored and read_json(stored[-1] / "publication.json")) or {}
    if last.get("digest") != contents:
        number = int(stored[-1].name) + 1 if stored else 1
        folder = scratch / "publication"
        folder.mkdir()
        for table in summaries.TABLES:
            summaries.store(connection, table, folder / f"{table}.parquet")
        now = datetime.now(UTC).replace(tzinfo=None)
        about = {"published_at": now, "version": __version__, "digest": contents, "paths": paths}
        write_json(folder / "publication.json", about)
        sync_tree(folder)
        home = _home(workspace, number)
        home.parent.mkdir(exist_ok=True)
        shutil.rmtree(home, ignore_errors=True)
        stored.append(folder.rename(home))
    connection.execute("begin; create schema if not exists history")
    _load_tables(connection, stored)
    _list_publications(connection, stored)
    connection.execute("commit")


def _load_tables(connection: Connection, stored: list[Path]) -> None:
    for table in summaries.TABLES:
        summaries.create_copy(connection, "history", table, "0 as publication", _PUBLICATION, "at each publication")
        files = list(filter(Path.is_file, (folder / f"{table}.parquet" for folder in stored)))
        if files:
            connection.execute(f"""
                insert into history.{table} by name
                select parse_path(filename)[-2]::integer as publication, * exclude (filename)
                from {parquet_scan(files, "filename = true", "union_by_name = true")}
            """)
        summaries.name_plans(connection, "history", table, "'@' || publication", "firm:3@12")


def _list_publications(connection: Connection, stored: list[Path]) -> None:
    connection.execute(f"create table publications ({', '.join(f'{name} {_COLUMNS[name][0]}' for name in _COLUMNS)})")
    meanings = {name: meaning for name, (_, meaning) in _COLUMNS.items()}
    describe(connection, "publications", "One row per publication whose results are in the schema history.", meanings)
    settings = dict(connection.execute("select publication, settings from history.study").fetchall())
    numbers = [int(folder.name) for folder in stored]
    abouts = [read_json(folder / "publication.json") or {} for folder in stored]
    studies = [about | {"settings": settings.get(number)} for number, about in zip(numbers, abouts, strict=True)]
    listed = [
        numbers,
        [about.get("published_at") for about in abouts],
        [about.get("version") for about in abouts],
        [folder == stored[-1] for folder in stored],
        [None, *map(_changed_keys, studies[:-1], studies[1:])],
    ]
    connection.execute(f"insert into publications select {', '.join(['unnest(?)'] * len(listed))}", listed)


def _changed_keys(before: dict[str, Any], after: dict[str, Any]) -> str | None:
    """Earlier releases kept no paths, and the first kept no settings."""
    if not (before["settings"] and after["settings"]):
        return None
    has_paths = "paths" in before and "paths" in after
    keys = [stated_keys(each["settings"], each["paths"] if has_paths else None) for each in (before, after)]
    return "; ".join(map(str, differences(*keys)))
