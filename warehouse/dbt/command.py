"""Running dbt itself, for a user's own models and for dbt's documentation.

It runs in a process of its own, since it keeps its database locked for as long as it lives.
"""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from warehouse import DBT_PROJECT
from warehouse.database import memory_limit
from warehouse.errors import RunError

DBT = [sys.executable, "-P", "-c", "from dbt.cli.main import cli; cli(prog_name='dbt')"]
_PARSED = "partial_parse.msgpack"


class DbtError(RunError):
    """dbt failed. `files` are those of the nodes that it blames, relative to the project."""

    def __init__(self, message: str, files: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.files = list(files)


def settings_for(project: Path, target: Path) -> dict[str, str]:
    """The environment in which dbt works on the database in its current directory, and tells nobody of it."""
    return {
        "DBT_PROJECT_DIR": str(project.resolve()),
        "DBT_PROFILES_DIR": str(DBT_PROJECT),
        "DBT_TARGET_PATH": str(target),
        "DBT_LOG_PATH": str(target.with_name("logs")),
        "DBT_SEND_ANONYMOUS_USAGE_STATS": "false",
        "DO_NOT_TRACK": "1",
        "PYTHONUTF8": "1",
        "OFFING_MEMORY_LIMIT": memory_limit(),
    }


def run_dbt(folder: Path, arguments: Sequence[str], project: Path = DBT_PROJECT, cache: Path | None = None) -> set[str]:
    """Run dbt on the database in `folder`, and return the names of the models, seeds and tests that it ran.

    Its output goes to `folder`/target. `cache` keeps the parsed project from one call to the next.
    """
    target = folder.resolve() / "target"
    if cache and cache.is_dir():
        shutil.copytree(cache, target, dirs_exist_ok=True)
    command = [*DBT, *arguments, "--log-format", "json", "--log-level-file", "none", "--no-use-colors"]
    environment = {key: value for key, value in os.environ.items() if not key.startswith("DBT_")}
    environment |= settings_for(project, target)
    finished = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False)

    ran = set()
    problems = []
    blamed = []
    for line in finished.stdout.splitlines():
        try:
            event = json.loads(line)
            info = event["info"]
            node = event.get("data", {}).get("node_info", {})
        except (ValueError, KeyError, TypeError):
            problems.append(line)
            continue
        if info["level"] == "error":
            problems.append(info["msg"])
            blamed += [node["node_path"]] if node.get("node_path") else []
        if info["name"].endswith("Result") and "node_name" in node:
            ran.add(node["node_name"])
    if finished.returncode:
        problems += finished.stderr.splitlines()
        raise DbtError("dbt failed:\n" + "\n".join(problems[-30:]), blamed)
    if cache and (target / _PARSED).is_file():
        cache.mkdir(parents=True, exist_ok=True)
        (target / _PARSED).replace(cache / _PARSED)
    return ran
