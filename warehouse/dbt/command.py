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

_PARSED = "partial_parse.msgpack"


class DbtError(RunError):
    """dbt failed. `files` are those of the nodes that it blames, relative to the project."""

    def __init__(self, message: str, files: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.files = list(files)


def run_dbt(folder: Path, arguments: Sequence[str], project: Path = DBT_PROJECT, cache: Path | None = None) -> set[str]:
    """Run dbt on the database in `folder`, and return the names of the models, seeds and tests that it ran.

    Its output goes to `folder`/target. `cache` keeps the parsed project from one call to the next.
    """
    target = folder.resolve() / "target"
    if cache and cache.is_dir():
        shutil.copytree(cache, target, dirs_exist_ok=True)
    command = [sys.executable, "-P", "-c", "from dbt.cli.main import cli; cli()", *arguments]
    command += ["--project-dir", str(project.resolve()), "--profiles-dir", str(DBT_PROJECT), "--log-format", "json"]
    command += ["--target-path", str(target), "--log-path", "logs", "--log-level-file", "none"]
    environment = {key: value for key, value in os.environ.items() if not key.startswith("DBT_")}
    environment |= {"DBT_SEND_ANONYMOUS_USAGE_STATS": "false", "DO_NOT_TRACK": "1", "PYTHONUTF8": "1"}
    environment["OFFING_MEMORY_LIMIT"] = memory_limit()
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
