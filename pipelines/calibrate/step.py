"""The steps that fit calibrations. SciPy and scikit-learn are imported only when one runs."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

from pipelines.common.steps import Context, Step
from warehouse.lake.results import Job, Result, Work


def _curve_jobs(context: Context) -> Iterator[Job]:
    """The calibrations whose curves technologies use, which the sites cannot be built without."""
    users = context.study.calibrated()
    for job in _calibration_jobs(context, [name for name in context.study.calibrations if name in users.values()]):
        yield job
        if fit := context.result(job):
            yield from (_curve_job(technology, fit) for technology, name in users.items() if name == job.name)


def _other_jobs(context: Context) -> list[Job]:
    used = context.study.calibrated().values()
    return _calibration_jobs(context, [name for name in context.study.calibrations if name not in used])


def _calibration_jobs(context: Context, names: list[str]) -> list[Job]:
    study, sources = context.study, context.named("ingest")

    @cache
    def observations() -> Path:
        """One build serves all these calibrations."""
        from pipelines.calibrate.observations import build

        return build(study, context.workspace, list(sources.values()))

    def run(name: str, work: Work) -> None:
        from pipelines.calibrate.observations import read
        from pipelines.calibrate.results import calibrate

        calibrate(study, name, read(study, name, observations(), work.note), work)

    def job(name: str) -> Job:
        settings = study.calibrations[name]
        used = filter(None, (settings.wind, settings.production, settings.plants))
        inputs = {
            "data": [sources[source].run_id for source in used],
            "calibration": settings.model_dump(mode="json"),
            "holdout": study.holdout and study.holdout.start,
        }
        return Job("calibrate", name, inputs, partial(run, name), settings.seed)

    return [job(name) for name in names]


def _curve_job(technology: str, calibration: Result) -> Job:
    """Hands a calibration's curve to a technology, as if it had come from a file."""

    def run(work: Work) -> None:
        from warehouse.lake.tables import read_table, write_table

        (fit,) = read_table(calibration.files("calibration_fits"), "calibration_fits").to_pylist()
        about: dict[str, Any] = {key: fit[key] for key in ("season_cos", "season_sin")}
        about |= {"technology": technology, "hub_height_m": fit["height_m"], "fitted_step_s": fit["step_s"]}
        curve = read_table(calibration.files("calibration_curves"), "calibration_curves").drop("calibration")
        write_table(work.folder, "power_curves", [row | about for row in curve.to_pylist()])

    return Job("curve", technology, {"calibration": calibration.run_id}, run)


CURVES = Step("curves", _curve_jobs, needs=("ingest",), models="calibration")
CALIBRATE = Step("calibrate", _other_jobs, needs=("ingest",), models="calibration")
