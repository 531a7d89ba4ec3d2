"""The jobs of `offing build`: the sites, and the publication of all marts."""

import shutil
from functools import partial
from pathlib import Path

from pipelines.build.settings import Tables, frontier_settings, site_settings
from warehouse import dbt
from warehouse.fingerprints import code_digest, digest
from warehouse.lake import Job, Lake, Result, Work
from warehouse.study import Study
from warehouse.workspace import Workspace

# Unit tests, and key tests that would sort the largest tables, run with the test suite.
_EXCLUDED = [
    "--exclude-resource-type",
    "unit_test",
    "--exclude",
    "tag:sorts_everything",
    "--indirect-selection",
    "cautious",
]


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
    work.facts["seconds"] = dbt.run_dbt(
        work.folder, workspace.cache / "dbt", ["build", "--select", "tag:sites", *_EXCLUDED], work.advance
    )
    with connect(file) as connection:
        check_built(study, connection)
        work.notes += doubts(study, connection)
        work.facts["sets"] = observed_sets(study, connection, fingerprint, work)
        work.facts["sites_digest"] = digest(
            connection.execute("from sites where is_feasible order by site_id").fetchall()
        )
        work.facts["feasible_sites"] = connection.execute("select count(*) from sites where is_feasible").fetchall()[0][
            0
        ]


def publish_job(study: Study, lake: Lake, sites: Result, results: list[Result]) -> Job:
    """Its result is the published file; the job keeps only a record of it."""
    frontiers = {result.name for result in results if result.step == "optimize"}
    settings = {"frontiers": [row for row in frontier_settings(study)["frontiers"] if row["frontier"] in frontiers]}
    inputs = {"results": [result.run_id for result in results], "study": settings}
    return Job(
        "build",
        "results",
        inputs,
        partial(_build_results, lake, sites, results, site_settings(study) | settings),
        derived=True,
    )


def _build_results(lake: Lake, sites: Result, results: list[Result], settings: Tables, work: Work) -> None:
    from warehouse.database import mount_lake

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
    work.facts["seconds"] = dbt.run_dbt(
        work.folder, lake.workspace.cache / "dbt", ["build", "--select", "tag:results", *_EXCLUDED], work.advance
    )
    dbt.publish(file, lake.workspace.database)
    work.facts["published"] = file_mark(lake.workspace.database)


def file_mark(file: Path) -> list[int] | None:
    return [file.stat().st_size, file.stat().st_mtime_ns] if file.is_file() else None
