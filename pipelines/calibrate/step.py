"""The steps that fit calibrations. SciPy and scikit-learn are imported only when one runs."""

from collections.abc import Iterator
from typing import Any

from pipelines.common.steps import Step
from warehouse.lake.jobs import Job, Work, result_of
from warehouse.lake.reads import World


def _curve_jobs(world: World) -> Iterator[Job]:
    """The calibrations whose curves technologies use, which the sites cannot be built without."""
    users = world.study.calibrated()
    for name, calibration in world.study.calibrations.items():
        if name not in users.values():
            continue
        yield Job("calibrate", name, _calibrate, seed=calibration.seed)
        if world.result("calibrate", name):
            yield from (Job("curve", technology, _hand_over) for technology in users if users[technology] == name)


def _other_jobs(world: World) -> Iterator[Job]:
    used = world.study.calibrated().values()
    for name, calibration in world.study.calibrations.items():
        if name not in used:
            yield Job("calibrate", name, _calibrate, seed=calibration.seed)


def _calibrate(work: Work) -> None:
    from pipelines.calibrate.observations import build, read
    from pipelines.calibrate.results import calibrate

    observations = read(work.study, work.name, build(work), work.note)
    calibrate(work.study, work.name, observations, work)


def _hand_over(work: Work) -> None:
    """Gives a calibration's curve to a technology, as if it had come from a file."""
    from warehouse.lake.tables import read_table, write_table

    calibration = result_of(work, "calibrate", str(work.study.technologies[work.name].power_curve))
    (fit,) = read_table(calibration.files("calibration_fits"), "calibration_fits").to_pylist()
    about: dict[str, Any] = {key: fit[key] for key in ("season_cos", "season_sin")}
    about |= {"technology": work.name, "hub_height_m": fit["height_m"], "fitted_step_s": fit["step_s"]}
    curve = read_table(calibration.files("calibration_curves"), "calibration_curves").drop("calibration")
    write_table(work.folder, "power_curves", [row | about for row in curve.to_pylist()])


CURVES = Step("curves", _curve_jobs, needs=("ingest",))
CALIBRATE = Step("calibrate", _other_jobs, needs=("ingest",))
