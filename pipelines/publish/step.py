"""The step that builds the marts of whatever results are current, and publishes them."""

import shutil
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from pipelines.common.steps import Context, Step
from warehouse.dbt import own_models
from warehouse.dbt.records import DATABASE_NAME, models_database
from warehouse.dbt.result_settings import result_settings
from warehouse.lake.fingerprints import file_mark
from warehouse.lake.results import Job, Lake, Result, Work
from warehouse.publish import history

Tables = dict[str, list[dict[str, Any]]]


def _jobs(context: Context) -> Iterator[Job]:
    workspace, results = context.workspace, context.all_results()
    settings = result_settings(context.study, set(context.named("optimize")))
    inputs = {
        "results": [result.run_id for result in results],
        "study": settings,
        "your models": own_models.own_digest(workspace),
        "history": [folder.name for folder in history.folders(workspace)[:1]] or ["000001"],  # pruning changes it
    }
    yield Job(
        "publish",
        "warehouse",
        inputs,
        partial(_publish, context.lake, results, settings),
        derived=True,
        outputs=lambda: {workspace.database.name: file_mark(workspace.database)},
        is_wrap_up=True,
    )


def _log(lake: Lake, results: list[Result], own_run_id: str) -> Tables:
    current = {result.run_id for result in results}
    return {
        "runs": [run | {"is_current": run["run_id"] in current} for run in lake.runs() if run["run_id"] != own_run_id],
        "notes": [
            {
                "run_id": result.run_id,
                "step": result.step,
                "name": result.name,
                "note": note.message,
                "code": note.code,
                "subject": note.subject or result.name,
            }
            for result in results
            for note in result.notes
        ],
    }


def _publish(lake: Lake, results: list[Result], settings: Tables, work: Work) -> None:
    from warehouse.database import connect
    from warehouse.dbt.build import Sources, build
    from warehouse.publish.publication import publish

    workspace = lake.workspace
    sources = Sources(results, settings | _log(lake, results, work.folder.name))
    work.facts["seconds"] = build(models_database(workspace), "results", sources, "sites", work.advance)
    with tempfile.TemporaryDirectory(dir=workspace.scratch, prefix=f"{work.folder.name}-") as scratch:
        copy = shutil.copyfile(models_database(workspace), Path(scratch, DATABASE_NAME))
        own_models.build(workspace, copy)
        with connect(copy, read_only=False) as connection:
            history.record(connection, workspace, Path(scratch))
        publish(copy, workspace.database, work.note)


PUBLISH = Step("publish", _jobs, needs=("build",), models="results")
