"""Plain dbt on a workspace. It gets a copy of the tables, so nothing that it does changes what is published."""

import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from warehouse.database import connect
from warehouse.dbt.command import DBT, settings_for
from warehouse.dbt.own.assembly import assemble
from warehouse.dbt.own.files import PACKAGES
from warehouse.dbt.own.tables import bring_tables
from warehouse.dbt.records import DATABASE_NAME, models_database, read_records
from warehouse.errors import InputError
from warehouse.lake.fingerprints import file_mark
from warehouse.workspace import Workspace, read_json, write_json

_LOCK = "package-lock.yml"


def run_plain(workspace: Workspace, arguments: Sequence[str]) -> int:
    """Returns dbt's exit status. Its `target` and its database stay in the workspace's cache until the next run."""
    folder = workspace.cache / "dbt"
    installs = arguments[0] == "deps"
    with workspace.writing():
        project = assemble(workspace, folder / "project")
        if not installs:
            _copy_tables(workspace, folder)
        elif (workspace.root / _LOCK).is_file():
            shutil.copyfile(workspace.root / _LOCK, project / _LOCK)
    environment = os.environ | settings_for(project, folder / "target")
    status = subprocess.run([*DBT, *arguments], cwd=folder, env=environment, check=False).returncode
    if installs and status == 0:
        shutil.rmtree(workspace.root / PACKAGES, ignore_errors=True)
        for name in (PACKAGES, _LOCK):
            if (project / name).exists():
                shutil.move(project / name, workspace.root / name)
    return status


def _copy_tables(workspace: Workspace, folder: Path) -> None:
    """With the lake's sources and the private models. An earlier copy serves until something new is published."""
    source = models_database(workspace)
    if not read_records(source):
        raise InputError(workspace.root, "its tables are not built", "Run `offing run STUDY -w DIR` first.")
    marks = [file_mark(source), file_mark(workspace.database)]
    copy = folder / DATABASE_NAME
    if copy.is_file() and read_json(folder / "copy.json") == marks:
        return
    for stale in (folder / "copy.json", Path(f"{copy}.wal")):
        stale.unlink(missing_ok=True)
    shutil.copyfile(source, copy)
    with connect(copy, read_only=False) as connection:
        bring_tables(connection, workspace, workspace.scratch)
    write_json(folder / "copy.json", marks)
