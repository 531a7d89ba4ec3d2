"""The record of what a private database holds, kept in a file beside it."""

import shutil
from pathlib import Path
from typing import NamedTuple

from warehouse.dbt import project
from warehouse.lake.code import code_digest, library_versions
from warehouse.lake.fingerprints import digest, file_mark
from warehouse.workspace import Workspace, read_json, write_json

DATABASE_NAME = "warehouse.duckdb"  # as in dbt/profiles.yml


class Record(NamedTuple):
    kind: str  # table or view
    fingerprint: str  # of its definition and its parents' contents
    contents: str  # a digest of its rows if it is a small table, and else of what decides them
    is_large: bool = False


def models_database(workspace: Workspace) -> Path:
    """The private database that a workspace keeps from run to run. A publication is a copy of its marts."""
    return workspace.cache / "models" / DATABASE_NAME


def _records_file(database: Path) -> Path:
    return database.with_name("records.json")


def _builder() -> str:
    """A digest of the code that builds, and of which relations there are. If it changes, no record holds."""
    relations = sorted((node.relation, node.kind) for node in project.nodes().values())
    return digest([code_digest("warehouse.dbt.build"), library_versions("warehouse.dbt.build"), relations])


def read_records(database: Path) -> dict[str, Record]:
    """Empty unless the database is just as a finished build left it."""
    stored = read_json(_records_file(database))
    if not stored or stored["mark"] != file_mark(database) or stored["builder"] != _builder():
        return {}
    return {name: Record(*record) for name, record in stored["records"].items()}


def write_records(database: Path, records: dict[str, Record]) -> None:
    write_json(_records_file(database), {"mark": file_mark(database), "builder": _builder(), "records": records})


def forget(database: Path, is_deleted: bool) -> None:
    """Withdraw the records before the database changes, so that a killed build leaves none that are false."""
    database.parent.mkdir(parents=True, exist_ok=True)
    _records_file(database).unlink(missing_ok=True)
    if is_deleted:
        database.with_name(f"{database.name}.wal").unlink(missing_ok=True)
        database.unlink(missing_ok=True)


def built_digest(database: Path, tag: str) -> str:
    """Changes whenever the database's models of this tag do."""
    records = read_records(database)
    return digest([records.get(node.name) for node in project.upstream(tag)])


def copy_models(database: Path, copy: Path) -> None:
    """With its records, so that a build of the copy goes on from there."""
    records = read_records(database)
    if records:
        copy.parent.mkdir(parents=True)
        shutil.copyfile(database, copy)
        write_records(copy, records)
