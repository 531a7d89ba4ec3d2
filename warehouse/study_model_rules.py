"""Checks on the sections of a study that fit or solve a model of their own. None opens a data file."""

from warehouse.errors import InputError
from warehouse.study import Calibration, Study
from warehouse.study_rules import refuse_keys, require_source


def check_models(study: Study) -> None:
    for name, calibration in study.calibrations.items():
        _check_calibration(study, ("calibrations", name), calibration)
    for name, curve in study.calibrated().items():
        at = ("technologies", name)
        refuse_keys(
            study, at, study.technologies[name], ["hub_height_m"], "to a calibration, which has its wind's height"
        )
        if (study.file.parent / curve).is_file():
            problem = f"'{curve}' is both a calibration and a file"
            raise InputError(study.place(*at, "power_curve"), problem, f"For the file write ./{curve}, or rename one.")


def _check_calibration(study: Study, at: tuple[str, ...], calibration: Calibration) -> None:
    require_source(study, (*at, "wind"), calibration.wind, "weather")
    require_source(study, (*at, "production"), calibration.production, "production")
    if calibration.plants:
        require_source(study, (*at, "plants"), calibration.plants, "plants")
        refuse_keys(study, at, calibration, ["installed_mw"], "beside `plants`, which give the capacity")
    elif calibration.installed_mw is None:
        remedy = "Add `plants`, or `installed_mw` as a number or as `{2017-01-01: 1500, 2018-01-01: 2000}`."
        raise InputError(study.place(*at), "production cannot be normalised without the installed capacity", remedy)
    elif calibration.capacity == "known":
        remedy = "Add `plants`, or leave `capacity` out."
        raise InputError(study.place(*at, "capacity"), "nothing says where the capacity is", remedy)
    if not (calibration.plants and calibration.is_estimated):
        refuse_keys(study, at, calibration, ["clusters"], "unless an estimated map is scored against `plants`")
    if calibration.curve == "monotone":
        refuse_keys(study, at, calibration, ["method"], "to the monotone curve, which is solved exactly")
    if calibration.method == ("basin_hopping" if calibration.is_estimated else "heuristic"):
        capacity, other = ("an estimated", "heuristic") if calibration.is_estimated else ("a known", "basin_hopping")
        problem = f"{calibration.method} is not a method for {capacity} map"
        raise InputError(study.place(*at, "method"), problem, f"Use {other} or swarm.")
