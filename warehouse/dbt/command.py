"""Running the dbt project on a private database."""

import json
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from warehouse import DBT_PROJECT
from warehouse.dbt import process as dbt_process
from warehouse.errors import RunError
from warehouse.lake.fingerprints import code_digest
from warehouse.lake.results import Result
from warehouse.progress import Advance
from warehouse.workspace import Workspace

DATABASE_NAME = "warehouse.duckdb"  # as in dbt/profiles.yml


def project_digest() -> str:
    return code_digest(*(DBT_PROJECT / part for part in ("dbt_project.yml", "macros", "models", "seeds", "tests")))


def run_dbt(
    folder: Path,
    cache: Path | None,
    arguments: Sequence[str],
    advance: Advance = lambda share: None,
    project: Path = DBT_PROJECT,
) -> dict[str, float]:
    """Run dbt on the database in `folder`, and return the seconds of each model, seed and test.

    `cache` keeps its parsed project; without one, its `target` stays in `folder`.
    """
    from warehouse.database import memory_limit

    if cache and cache.is_dir():
        shutil.copytree(cache, folder / "target", dirs_exist_ok=True)
    command = list(arguments)
    command += ["--project-dir", str(project.resolve()), "--profiles-dir", str(DBT_PROJECT), "--log-format", "json"]
    command += ["--target-path", str(folder.resolve() / "target"), "--log-path", "logs", "--log-level-file", "none"]
    problems, seconds = [], {}
    with closing(dbt_process.call(folder, {"OFFING_MEMORY_LIMIT": memory_limit()}, command)) as lines:
        for line in lines:
            if isinstance(line, int):
                break
            try:
                event = json.loads(line)
                info, data = event["info"], event.get("data", {})
            except (ValueError, KeyError, TypeError):
                problems += line.strip().splitlines()
                continue
            if info["level"] == "error":
                problems.append(info["msg"])
            if info["name"].endswith("Result") and (total := data.get("total") or data.get("num_models")):
                seconds[data["node_info"]["node_name"]] = data.get("execution_time", 0.0)
                advance(len(seconds) / total)
    if line != 0:
        raise RunError("dbt failed, and nothing was published:\n" + "\n".join(problems[-30:]))
    if cache is None:
        return seconds
    if (parsed := folder / "target" / "partial_parse.msgpack").is_file():
        cache.mkdir(parents=True, exist_ok=True)
        parsed.replace(cache / parsed.name)
    for leftover in ("target", "logs"):
        shutil.rmtree(folder / leftover, ignore_errors=True)
    return seconds


def prepare(
    workspace: Workspace,
    select: str,
    results: Sequence[Result],
    settings: Mapping[str, Any],
    base: Result | None = None,
) -> Path:
    """A scratch database with these models built, for a step to read. It starts as a copy of `base`, if given."""
    from warehouse.database import mount_lake

    # Never a fixed name: the dbt of a killed run lives on for a moment, and would write into it.
    folder = Path(tempfile.mkdtemp(dir=workspace.scratch))
    if base:
        shutil.copyfile(base.folder / DATABASE_NAME, folder / DATABASE_NAME)
    mount_lake(folder / DATABASE_NAME, results, settings, is_added=base is not None)
    run_dbt(folder, workspace.cache / "dbt", ["run", "--select", select])
    return folder / DATABASE_NAME
