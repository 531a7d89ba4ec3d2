"""The step that builds the marts of whatever results are current, and publishes them."""

import shutil
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from pipelines.common.steps import Context, Step
from warehouse.dbt import own_models
from warehouse.dbt.records import DATABASE_NAME, models_database
from warehouse.lake.fingerprints import file_mark
from warehouse.lake.results import Job, Lake, Result, Work
from warehouse.publish import history
from warehouse.study.schema import Study

Tables = dict[str, list[dict[str, Any]]]


def _jobs(context: Context) -> Iterator[Job]:
    workspace, results = context.workspace, context.all_results()
    settings = _result_settings(context.study, set(context.named("optimize")))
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


def _result_settings(study: Study, solved: set[str]) -> Tables:
    """What the marts of results take from a study, as rows of the lake's tables. Only `solved` frontiers count."""
    keys = study.model_dump(mode="json", exclude_unset=True, exclude={"sources": {"__all__": {"path"}}})
    text = yaml.safe_dump(keys, sort_keys=False, allow_unicode=True, default_flow_style=None)
    return {
        "study_file": [{"name": study.name, "settings": text}],
        "accepted_codes": [{"code": code} for code in study.accept_warnings],
        "forecast_inputs": [
            {"forecast": name, "flow": forecast.flow, "holdout_start": study.holdout.start}
            for name, forecast in study.forecasts.items()
            if study.holdout
        ],
        "timeless_sets": [{"scenario_set": name} for name, given in study.scenarios.items() if not given.keeps_time],
        "frontiers": [
            {"frontier": name, "scenario_set": frontier.scenarios, "real_set": study.real_set(frontier.scenarios)}
            | {"holdout_set": study.holdout_sets().get(study.real_set(frontier.scenarios))}
            | {"settings": frontier.model_dump_json(exclude_unset=True)}
            | frontier.model_dump(include={"risk", "method", "alpha", "mean_weight", "radius_km", "window_days"})
            | {"demand" if isinstance(frontier.demand, str) else "flat_demand_mw": frontier.demand}
            for name, frontier in study.frontiers.items()
            if name in solved
        ],
        "frontier_limits": [
            {"frontier": name, "limit_number": number} | limit.model_dump()
            for name, frontier in study.frontiers.items()
            for number, limit in enumerate(frontier.limits, 1)
        ],
    }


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
