"""The jobs of `offing calibrate`. SciPy and scikit-learn are imported only when one runs."""

from functools import cache, partial
from pathlib import Path
from typing import Any

from warehouse import DBT_PROJECT
from warehouse.lake.fingerprints import code_digest
from warehouse.lake.results import Job, Result, Work
from warehouse.study.schema import Study
from warehouse.workspace import Workspace

_CODE = (
    Path(__file__).parent,
    Path(__file__).parents[1] / "common",
    DBT_PROJECT / "models" / "intermediate" / "calibration",
    DBT_PROJECT / "models" / "staging" / "stg_wind.sql",
)


def calibration_jobs(study: Study, workspace: Workspace, ingested: list[Result]) -> list[Job]:
    sources = {result.name: result for result in ingested if result.step == "ingest"}

    @cache
    def observations() -> Path:
        """One call of dbt serves all the calibrations of a run."""
        from pipelines.calibrate.observations import build

        return build(study, workspace, list(sources.values()))

    def run(name: str, work: Work) -> None:
        from pipelines.calibrate.observations import read
        from pipelines.calibrate.results import calibrate

        calibrate(study, name, read(study, name, observations(), work.note), work)

    def job(name: str) -> Job:
        settings = study.calibrations[name]
        inputs = {
            "data": [
                sources[source].run_id for source in (settings.wind, settings.production, settings.plants) if source
            ],
            "calibration": settings.model_dump(mode="json"),
            "holdout": study.holdout and study.holdout.start,
            "code": code_digest(*_CODE),
        }
        return Job("calibrate", name, inputs, partial(run, name), settings.seed)

    return [job(name) for name in study.calibrations]


def curve_job(technology: str, calibration: Result) -> Job:
    """Hands a calibration's curve to a technology, as if it had come from a file."""

    def run(work: Work) -> None:
        from warehouse.lake.tables import read_table, write_table

        (fit,) = read_table(calibration.files("calibration_fits"), "calibration_fits").to_pylist()
        about: dict[str, Any] = {key: fit[key] for key in ("season_cos", "season_sin")}
        about |= {"technology": technology, "hub_height_m": fit["height_m"], "fitted_step_s": fit["step_s"]}
        curve = read_table(calibration.files("calibration_curves"), "calibration_curves").drop("calibration")
        write_table(work.folder, "power_curves", [row | about for row in curve.to_pylist()])

    return Job("curve", technology, {"calibration": calibration.run_id}, run)
