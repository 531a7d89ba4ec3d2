"""Checks on a study that span several keys. None needs to open a data file."""

import codecs
from collections.abc import Iterable

from warehouse.errors import InputError, suggest
from warehouse.study.catalog import (
    DeviceFigures,
    indexed_years,
    load_catalog,
    load_devices,
    load_storage_devices,
)
from warehouse.study.schema import Study
from warehouse.study.sources import SITE_ID, Source
from warehouse.study.technologies import Technology
from warehouse.study.types import Section
from warehouse.timezones import parse_timezone

SITE_COLUMNS = [
    "site_id",
    "technology",
    "latitude",
    "longitude",
    "rated_mw",
    "annual_cost_usd",
    "max_units",
    "depth_m",
    "distance_to_shore_km",
    "zone",
]
TIME_COLUMNS = ["time", "date", "year", "month", "day", "day_of_year", "hour", "minute", "period"]
_COLUMNS = {
    "capacity_factors": [*TIME_COLUMNS, "capacity_factor", *SITE_COLUMNS],
    "coastline": ["latitude", "longitude"],
    "production": [*TIME_COLUMNS, "power_mw", "energy_mwh"],
    "demand": [*TIME_COLUMNS, "power_mw", "energy_mwh"],
    "prices": [*TIME_COLUMNS, "price"],
    "plants": ["capacity_mw", "latitude", "longitude", "name", "start_date", "start_year", "end_date", "end_year"],
    "streamflow": [*TIME_COLUMNS, "plant", "flow_m3_s"],
    "rainfall": [*TIME_COLUMNS, "station", "rain_mm"],
    "weather": [*TIME_COLUMNS, "site_id", "latitude", "longitude", "zone", "elevation_m"],
}
_SITE_FILE_READERS = ("weather", "capacity_factors", "streamflow", "rainfall")
_ROTOR_FIGURES = ("rotors", "rotor_diameter_m", "power_coefficient", "drivetrain_efficiency", "water_density_kg_m3")
_COST_PARTS = {
    "capex_usd_per_kw",
    "opex_usd_per_kw_year",
    "export_capex_usd_per_kw",
    "fixed_charge_rate",
    "capex_factor",
    "costs",
}


def reader_of(source: Source) -> str:
    return load_catalog().datasets[source.dataset].reader


def check_study(study: Study) -> None:
    for name, source in study.sources.items():
        check_source(study, ("sources", name), source)
    periods = {("calibrations", name, "period"): c.period for name, c in study.calibrations.items()}
    for at, period in [(("period",), study.period), *periods.items()]:
        if period.start and period.end and period.start > period.end:
            problem = f"it starts ({period.start}) after it ends ({period.end})"
            raise InputError(study.place(*at), problem, "Swap the dates.")
    check_timezone(study.place("day_timezone"), study.day_timezone)
    _check_places(study)
    if study.dollar_year is not None:
        require_indexed(study.place("dollar_year"), study.dollar_year, "Choose one of those years.")
    for name, technology in study.technologies.items():
        _check_technology(study, ("technologies", name), technology)
    if not (study.sources or study.expansions):
        raise InputError(study.place("sources"), "the study has no sources", "Name its files under `sources`.")
    if not (study.technologies or study.calibrations or study.expansions or study.forecasts) and all(
        reader_of(s) != "capacity_factors" for s in study.sources.values()
    ):
        remedy = "Add one under `technologies`, with a `device` and a `source`."
        raise InputError(study.place("technologies"), "the study has no technology to site", remedy)


def require_known(study: Study, at: tuple[str, ...], what: str, name: str, known: Iterable[str]) -> None:
    names = list(known)
    if name not in names:
        raise InputError(study.place(*at), f"there is no {what} '{name}'", suggest(name, names))


def require_indexed(place: str, year: int, remedy: str) -> None:
    years = indexed_years()
    if year not in years:
        problem = f"dollars of {year} cannot be converted: the price index runs from {years[0]} to {years[-1]}"
        raise InputError(place, problem, remedy)


def refuse_keys(study: Study, at: tuple[str, ...], section: Section, keys: Iterable[str], context: str) -> None:
    """A key that would be ignored is an error, since its writer expects it to change something."""
    stated = sorted(filter(section.states, keys))
    if stated:
        raise InputError(study.place(*at, stated[0]), f"'{stated[0]}' does not apply {context}", "Remove it.")


def require_source(study: Study, at: tuple[str, ...], name: str, reader: str) -> None:
    require_known(study, at, "source", name, study.sources)
    found = reader_of(study.sources[name])
    if found != reader:
        raise InputError(study.place(*at), f"'{name}' is a source of {found}", f"Name a source of {reader}.")


def check_source(study: Study, at: tuple[str, ...], source: Source) -> None:
    catalog = load_catalog()
    require_known(study, (*at, "dataset"), "dataset", source.dataset, catalog.datasets)
    reader = reader_of(source)
    refuse_keys(study, at, source, Source.keys_not_for(reader), f"to the dataset {source.dataset}")
    _check_origin(study, at, source)
    quantities = ["elevation", "depth"] if reader == "bathymetry" else list(catalog.quantities)
    for quantity in source.variables:
        require_known(study, (*at, "variables", quantity), "quantity", quantity, quantities)
    for column in source.columns:
        require_known(
            study,
            (*at, "columns", column),
            "column",
            column,
            _COLUMNS[reader] + (quantities if reader == "weather" else []),
        )
    if (source.latitude is None) != (source.longitude is None):
        raise InputError(study.place(*at), "only one of latitude and longitude is given", "Give both.")
    check_timezone(study.place(*at, "timezone"), source.timezone)
    check_encoding(study, at, source.encoding)
    if (
        source.time_format
        and "%" not in source.time_format
        and source.time_format not in ("excel", "excel_1904", "unix")
    ):
        remedy = "Write it as in '%d.%m.%Y %H:%M'; or use excel, excel_1904 or unix."
        raise InputError(study.place(*at, "time_format"), f"'{source.time_format}' is not a time format", remedy)
    if reader not in _SITE_FILE_READERS and any(SITE_ID in pattern for pattern in source.path):
        raise InputError(study.place(*at, "path"), f"{SITE_ID} does not apply to {source.dataset}", "Use * instead.")


def check_timezone(place: str, name: str | None) -> None:
    if name and parse_timezone(name) is None:
        remedy = "Use a name such as Europe/Dublin, or an offset such as UTC-5."
        raise InputError(place, f"there is no time zone '{name}'", remedy)


def check_encoding(study: Study, at: tuple[str, ...], encoding: str | None) -> None:
    try:
        codecs.lookup(encoding or "utf-8")
    except LookupError:
        remedy = "Use a name such as utf-8, cp1252 or shift_jis."
        raise InputError(study.place(*at, "encoding"), f"there is no encoding '{encoding}'", remedy) from None


def _check_places(study: Study) -> None:
    region = study.region
    if region:
        if region.model_fields_set not in ({"path"}, {"south", "north", "west", "east"}):
            raise InputError(
                study.place("region"),
                "it is neither a box nor a polygon",
                "Give south, north, west and east; or only `path`.",
            )
        if region.box[0] > region.box[1]:
            raise InputError(study.place("region"), "its south is north of its north", "Swap them.")
    if study.has_zone_sites:
        context = "beside `as_sites`, which makes each zone a site with an area of its own"
        for name, keys in study.technologies.items():
            refuse_keys(study, ("technologies", name), keys, ["grid_deg", "point_area_km2"], context)
    elif study.zones:
        refuse_keys(study, ("zones",), study.zones, ["max_weather_km"], "without `as_sites`")
    has_own = any(reader_of(source) == "capacity_factors" for source in study.sources.values())
    for name, exclusion in study.exclusions.items():
        for technology in () if has_own else exclusion.technologies:
            require_known(study, ("exclusions", name, "technologies"), "technology", technology, study.technologies)


def _check_origin(study: Study, at: tuple[str, ...], source: Source) -> None:
    fetchable = [name for name, entry in load_catalog().datasets.items() if entry.provider]
    if source.fetch is None:
        if not source.path:
            remedy = "Add it" + (", or `fetch: true` to download the files." if source.dataset in fetchable else ".")
            raise InputError(study.place(*at), "the key 'path' is missing", remedy)
        return
    refuse_keys(study, at, source, ["path"], "beside `fetch`, which downloads into the workspace")
    if source.dataset not in fetchable:
        raise InputError(
            study.place(*at, "fetch"),
            f"{source.dataset} cannot be downloaded",
            f"Give a `path`, or use one of {', '.join(fetchable)}.",
        )
    needs_period = reader_of(source) == "weather" and not (study.period.start and study.period.end)
    if study.region is None or needs_period:
        remedy = "Add `region: {south, north, west, east}` and `period: {start, end}` to the study."
        raise InputError(study.place(*at, "fetch"), "a download needs a region and a period", remedy)


def _check_pairs(study: Study, at: tuple[str, ...], technology: Technology) -> None:
    """Keys that need each other, or rule each other out."""
    if technology.within_day_source:
        require_source(study, (*at, "within_day_source"), technology.within_day_source, "weather")
    figures = DeviceFigures(technology)
    if figures.get("tracking") == "single_axis":
        refuse_keys(study, at, technology, ["tilt_deg", "azimuth_deg"], "to a tracker")
    if technology.costs:
        refuse_keys(study, at, technology, ["capex_usd_per_kw"], "beside `costs`, which gives the capital cost")
        if technology.costs.discount_rate is not None:
            refuse_keys(study, at, technology, ["fixed_charge_rate"], "beside the `discount_rate` of `costs`")
    if technology.units_per_km2 is None and "mw_per_km2" not in figures:
        refuse_keys(study, at, technology, ["point_area_km2"], "without `units_per_km2`")
    if not technology.export_cables:
        refuse_keys(
            study,
            at,
            technology,
            ["farm_mw", "grid_frequency_hz", "lost_energy_usd_per_mwh"],
            "without `export_cables`",
        )
        return
    refuse_keys(
        study,
        at,
        technology,
        ["export_capex_usd_per_kw", "export_efficiency", "annual_cost_usd"],
        "beside `export_cables`",
    )
    lacking = [] if technology.farm_mw else ["`farm_mw`"]
    if not study.sources_read_by("coastline"):
        lacking.append("a source with `dataset: coastline`")
    if lacking:
        problem = "a cable is chosen for a farm's size and its distance to shore"
        raise InputError(study.place(*at, "export_cables"), problem, f"Give {', and '.join(lacking)}.")


def _check_current_curve(study: Study, at: tuple[str, ...], technology: Technology) -> None:
    if technology.power_curve is None:
        refuse_keys(study, at, technology, ["turbine", "cut_out_m_s"], "to a current device without a `power_curve`")
        return
    refuse_keys(study, at, technology, _ROTOR_FIGURES, "beside `power_curve`, which gives the power itself")
    if technology.power_curve in study.calibrations:
        problem = f"the calibration '{technology.power_curve}' is of wind"
        raise InputError(study.place(*at, "power_curve"), problem, "Name a file with the power at each speed.")


def _check_technology(study: Study, at: tuple[str, ...], technology: Technology) -> None:
    require_known(study, (*at, "source"), "source", technology.source, study.sources)
    reader = reader_of(study.sources[technology.source])
    devices = load_devices()
    if reader not in ("weather", "capacity_factors"):
        problem = f"'{technology.source}' is a source of {reader}, not a resource"
        raise InputError(study.place(*at, "source"), problem, "Name a source of weather or of capacity factors.")
    if reader == "capacity_factors":
        context = "to capacity factors, which are already net and take `annual_cost_usd`"
        refuse_keys(study, at, technology, Technology.keys_not_for(reader), context)
    elif technology.device is None:
        remedy = f"Add one of {', '.join(devices)}; any of its figures can be overridden."
        raise InputError(study.place(*at), "the key 'device' is missing", remedy)
    elif technology.device in load_storage_devices():
        problem = f"'{technology.device}' stores energy, and has no sites"
        raise InputError(study.place(*at, "device"), problem, f"Use one of {', '.join(devices)}.")
    else:
        require_known(study, (*at, "device"), "device", technology.device, devices)
        kind = devices[technology.device]["model"]
        refuse_keys(study, at, technology, Technology.keys_not_for("device", kind), f"to a {kind} device")
        if kind == "current":
            _check_current_curve(study, at, technology)
    _check_pairs(study, at, technology)
    if technology.annual_cost_usd is not None:
        refuse_keys(study, at, technology, _COST_PARTS, "beside `annual_cost_usd`, which is the whole cost")
    if technology.power_curve in study.calibrations:
        context = "to a calibrated curve, which was fitted to output in the air and the wakes of its own region"
        refuse_keys(
            study, at, technology, [key for key in ("air_density", "wakes") if getattr(technology, key)], context
        )
    if reader == "capacity_factors" and technology.wakes is None:
        refuse_keys(study, at, technology, ["rotor_diameter_m"], "without `wakes`")
    if technology.power_matrix is None:
        refuse_keys(study, at, technology, ["matrix_period"], "without a `power_matrix`")
    figures = DeviceFigures(technology)
    for quantity in ("depth_m", "distance_to_shore_km"):
        least = figures.get(f"min_{quantity}", "")
        most = figures.get(f"max_{quantity}", "")
        if least != "" and most != "" and float(least) > float(most):
            problem = f"min_{quantity} ({float(least):g}) is above max_{quantity} ({float(most):g})"
            raise InputError(study.place(*at), problem, "Set both, the least first.")
