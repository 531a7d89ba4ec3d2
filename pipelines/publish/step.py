"""The step that builds the marts of whatever results are current, and publishes them."""

import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pipelines.common.steps import Step
from warehouse.database import connect
from warehouse.dbt.job_models import build_on_sites
from warehouse.dbt.own.files import own_digest
from warehouse.dbt.records import DATABASE_NAME
from warehouse.dbt.result_settings import result_settings
from warehouse.dbt.site_settings import Tables
from warehouse.lake.fingerprints import file_mark
from warehouse.lake.jobs import Job, Work, results_of
from warehouse.lake.reads import World, reader
from warehouse.lake.results import Lake, Result
from warehouse.publish import history
from warehouse.publish.summaries import case_table, load_cases


def _jobs(world: World) -> Iterator[Job]:
    database = world.workspace.database
    yield Job(
        "publish",
        "warehouse",
        _publish,
        derived=True,
        outputs=lambda: {database.name: file_mark(database)},
        is_wrap_up=True,
    )


@reader("your models")
def _own_models(world: World) -> str:
    return own_digest(world.workspace)


@reader("history")
def _oldest_publication(world: World) -> str:
    """Pruning changes it."""
    folders = history.folders(world.workspace)
    return folders[0].name if folders else "000001"


@dataclass(frozen=True)
class _Paths:
    given: history.Paths
    digest: str = "none"


@reader("paths")
def _source_paths(world: World) -> _Paths:
    """They only describe a new publication, so files that have moved are no reason to publish."""
    return _Paths({name: source.path for name, source in world.study.sources.items() if not source.fetch})


def _log(work: Work, results: list[Result]) -> Tables:
    """The log is no read: it grows with each run, and a run that changed nothing is no reason to publish."""
    current = {result.run_id for result in results}
    earlier_runs = [run for run in Lake(work.workspace).runs() if run["run_id"] != work.folder.name]
    notes = [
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
    ]
    return {"runs": [run | {"is_current": run["run_id"] in current} for run in earlier_runs], "notes": notes}


def _add_cases(database: Path, results: list[Result]) -> None:
    if any(result.files("cases") for result in results):
        with connect(database, read_only=False) as connection:
            load_cases(connection, [result.folder for result in results if result.files(case_table("study"))])


def _publish(work: Work) -> None:
    from warehouse.dbt.build import Sources
    from warehouse.dbt.own.building import build_own
    from warehouse.memory import release_memory
    from warehouse.publish.publication import publish

    release_memory()
    workspace = work.workspace
    results = results_of(work)
    solved = {result.name for result in results if result.step == "optimize"}
    sources = Sources(results, result_settings(work.study, solved) | _log(work, results))
    database = build_on_sites(work, ["results"], sources, is_published=True)
    with tempfile.TemporaryDirectory(dir=workspace.scratch, prefix=f"{work.folder.name}-") as scratch:
        copy = shutil.copyfile(database, Path(scratch, DATABASE_NAME))
        _add_cases(copy, results)
        _own_models(work)
        build_own(workspace, copy, work.note)
        _oldest_publication(work)
        paths = _source_paths(work).given
        add_history = partial(history.record, workspace=workspace, scratch=Path(scratch), paths=paths)
        publish(copy, workspace.database, work.note, add_history)


PUBLISH = Step("publish", _jobs, needs=("build",), may_use=("list of cases",), needs_memory=True)
