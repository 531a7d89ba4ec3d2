"""The jobs of `offing build`: the sites, and the publication of all marts."""

import shutil
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from pipelines.build.settings import Tables, result_settings, site_settings
from warehouse.dbt import command as dbt
from warehouse.dbt import own_models
from warehouse.errors import RunError
from warehouse.lake.fingerprints import code_digest, digest
from warehouse.lake.results import Job, Lake, Result, Work
from warehouse.publish import history
from warehouse.study.schema import Study
from warehouse.workspace import Workspace

# Folders of marts that are empty unless the lake has one of these tables.
_OPTIONAL = {
    "calibration": ("production", "plants"),
    "power_system": ("solved_cases", "solved_storms"),
    "inflow": ("predicted_inflow",),
}


def _build(select: list[str], empty: Iterable[str] = ()) -> list[str]:
    """Unit tests, and key tests that would sort the largest tables, run with the test suite."""
    excluded = [
        "tag:sorts_everything",
        *(f"offing.{layer}{folder}" for folder in empty for layer in ("intermediate.", "marts.")),
    ]
    rest = ["--exclude-resource-type", "unit_test", "--indirect-selection", "cautious"]
    return ["build", "--select", *select, "--exclude", *excluded, *rest]


def sites_job(study: Study, workspace: Workspace, ingested: list[Result]) -> Job:
    inputs = {
        "data": [result.run_id for result in ingested],
        "study": site_settings(study),
        "workspace path": str(workspace.root.resolve()),  # its views name the lake's files
        "code": [dbt.project_digest(), code_digest(Path(__file__).parent)],
    }
    return Job(
        "build",
        "sites",
        inputs,
        partial(_build_sites, study, workspace, ingested, digest(inputs | {"workspace path": None})),
        derived=True,
    )


def _build_sites(study: Study, workspace: Workspace, ingested: list[Result], fingerprint: str, work: Work) -> None:
    from pipelines.build.checks import check_built, check_inputs
    from pipelines.build.doubts import doubts
    from pipelines.build.observed import observed_sets
    from warehouse.database import connect, mount_lake

    file = work.folder / dbt.DATABASE_NAME
    mount_lake(file, ingested, site_settings(study))
    with connect(file) as connection:
        check_inputs(study, connection)
    work.facts["seconds"] = dbt.run_dbt(work.folder, workspace.cache / "dbt", _build(["tag:sites"]), work.advance)
    with connect(file) as connection:
        check_built(study, connection)
        work.notes += doubts(study, connection)
        work.facts["sets"] = observed_sets(study, connection, fingerprint, work)
        work.facts["sites_digest"] = digest(
            connection.execute("from sites where is_feasible order by site_id").fetchall()
        )
        query = "select count(*) from sites where is_feasible"
        work.facts["feasible_sites"] = connection.execute(query).fetchall()[0][0]


def publish_job(study: Study, lake: Lake, sites: Result, results: list[Result]) -> Job:
    """Its result is the published file; the job keeps only a record of it."""
    settings = result_settings(study, {result.name for result in results if result.step == "optimize"})
    inputs = {
        "results": [result.run_id for result in results],
        "study": settings,
        "your models": own_models.own_digest(lake.workspace),
        "history": [folder.name for folder in history.folders(lake.workspace)[:1]] or ["000001"],  # pruning changes it
    }
    return Job(
        "build",
        "results",
        inputs,
        partial(_build_results, lake, sites, results, site_settings(study) | settings),
        derived=True,
    )


def _build_results(lake: Lake, sites: Result, results: list[Result], settings: Tables, work: Work) -> None:
    from warehouse.database import connect, mount_lake
    from warehouse.dbt import empty_marts
    from warehouse.publish.publication import publish

    file, current = work.folder / dbt.DATABASE_NAME, {result.run_id for result in results}
    shutil.copyfile(sites.folder / dbt.DATABASE_NAME, file)
    log = {
        "runs": [
            run | {"is_current": run["run_id"] in current} for run in lake.runs() if run["run_id"] != work.folder.name
        ],
        "notes": [
            {"run_id": r.run_id, "step": r.step, "name": r.name, "note": note} for r in results for note in r.notes
        ],
    }
    mount_lake(file, results, settings | log)
    workspace = lake.workspace
    empty = [folder for folder, tables in _OPTIONAL.items() if not any(r.files(t) for r in results for t in tables)]
    with connect(file, read_only=False) as connection:
        for folder in empty:
            empty_marts.create(connection, folder)
    project, own = own_models.assemble(workspace, workspace.cache / "project"), own_models.selectors(workspace)
    arguments = _build(["tag:results", *own], empty)
    # A parsed project remembers where its seeds were, so a copy of the project has a cache for its place.
    cache = workspace.cache / (f"dbt-{digest(str(project))}" if own else "dbt")
    try:
        work.facts["seconds"] = dbt.run_dbt(work.folder, cache, arguments, work.advance, project)
    except RunError as error:
        raise own_models.blame(workspace, str(error)) or error from None
    with connect(file, read_only=False) as connection:
        history.record(connection, workspace, work.folder)
    publish(file, workspace.database, work.note)
    work.facts["published"] = file_mark(lake.workspace.database)


def file_mark(file: Path) -> list[int] | None:
    return [file.stat().st_size, file.stat().st_mtime_ns] if file.is_file() else None
