"""Checks on the sections of a study that fit or solve a model of their own. None opens a data file."""

from itertools import chain

from warehouse.errors import InputError, listed
from warehouse.study.power_system import BASE_CASE, Expansion, Forecast, Portfolios
from warehouse.study.rules import check_encoding, reader_of, refuse_keys, require_known, require_source
from warehouse.study.schema import Calibration, Study


def check_models(study: Study) -> None:
    for name, calibration in study.calibrations.items():
        _check_calibration(study, ("calibrations", name), calibration)
    for name, expansion in study.expansions.items():
        _check_expansion(study, ("expansions", name), expansion)
    for name, forecast in study.forecasts.items():
        _check_forecast(study, ("forecasts", name), forecast)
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


def _demands(study: Study) -> list[str]:
    return [name for name, source in study.sources.items() if reader_of(source) == "demand"]


def credit_demand(study: Study, portfolios: Portfolios) -> str | None:
    """The demand against which plans earn their capacity credit: the one that is named, or the study's only one."""
    return None if portfolios.capacity_credit is not None else portfolios.demand or next(iter(_demands(study)), None)


def _check_credit(study: Study, at: tuple[str, ...], portfolios: Portfolios) -> None:
    demands = _demands(study)
    if portfolios.capacity_credit is not None:
        refuse_keys(study, at, portfolios, ["demand", "loss_of_load_h_per_year"], "beside `capacity_credit`")
    elif portfolios.demand:
        require_source(study, (*at, "demand"), portfolios.demand, "demand")
    elif len(demands) > 1:
        remedy = f"Add `demand`, one of {listed(demands)}; or give a `capacity_credit`."
        raise InputError(study.place(*at), "nothing says against which demand the plans are firm", remedy)
    elif not demands:
        refuse_keys(study, at, portfolios, ["loss_of_load_h_per_year"], "without a source of demand")


def _check_expansion(study: Study, at: tuple[str, ...], expansion: Expansion) -> None:
    check_encoding(study, at, expansion.encoding)
    if BASE_CASE in expansion.cases:
        problem = f"'{BASE_CASE}' is the name of the system as it is given"
        raise InputError(study.place(*at, "cases", BASE_CASE), problem, "Choose another name.")
    for key, section in (("portfolios", expansion.portfolios), ("hurricanes", expansion.hurricanes)):
        if section:
            require_known(study, (*at, key, "case"), "case", section.case, [BASE_CASE, *expansion.cases])
    portfolios = expansion.portfolios
    if portfolios:
        _check_credit(study, (*at, "portfolios"), portfolios)
        for frontier in portfolios.frontier:
            require_known(study, (*at, "portfolios", "frontier"), "frontier", frontier, study.frontiers)
            if not study.frontiers[frontier].has_only_generators:
                problem = f"the plans of '{frontier}' have a store, backup or a market, and a system takes only a fleet"
                raise InputError(study.place(*at, "portfolios", "frontier"), problem, "Offer a frontier without those.")
        if portfolios.seasons and sorted(chain(*portfolios.seasons.values())) != list(range(1, 13)):
            place = study.place(*at, "portfolios", "seasons")
            raise InputError(place, "the seasons do not make a year", "List each month from 1 to 12 once.")
    storms = expansion.hurricanes
    if storms:
        both = set(storms.high_return_years) & set(storms.low_return_years)
        if both:
            problem = f"the {min(both)}-year storm is both high and low"
            raise InputError(study.place(*at, "hurricanes"), problem, "Set both lists, with no year in common.")
        if len(set(storms.regions.values())) < len(storms.regions):
            place = study.place(*at, "hurricanes", "regions")
            raise InputError(place, "two regions begin at the same gust", "Give each its own least gust in mph.")


def _check_forecast(study: Study, at: tuple[str, ...], forecast: Forecast) -> None:
    require_source(study, (*at, "flow"), forecast.flow, "streamflow")
    if forecast.rain:
        require_source(study, (*at, "rain"), forecast.rain, "rainfall")
    if study.holdout is None:
        remedy = "Add `holdout: {start: DATE}` to the study."
        raise InputError(study.place(*at), "a forecast is scored on years that it has not seen", remedy)
