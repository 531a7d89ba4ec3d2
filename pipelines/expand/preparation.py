"""dbt's models bring demand, availability, plans and storms to the slices of an expansion.

Each function returns the database that then holds them.
"""

from pathlib import Path
from typing import Any

import numpy as np

from pipelines.common.stored_sets import read_places
from pipelines.expand.checks import season_months
from warehouse.dbt.build import Sources
from warehouse.dbt.job_models import build_on_sites
from warehouse.errors import InputError
from warehouse.lake.jobs import Work, result_of
from warehouse.lake.results import Result
from warehouse.lake.tables import read_table
from warehouse.study.model_rules import credit_demand

Rows = list[dict[str, Any]]
_OF_SYSTEM = ("int_grid_slices", "int_grid_availability", "int_grid_demand")


def _prepare(work: Work, name: str, models: list[str], results: list[Result], settings: dict[str, Rows]) -> Path:
    """The system's own models, and these."""
    blocks = [{"start_h": start_h} for start_h in work.study.expansions[name].block_starts_h]
    tables = settings | {"grid_blocks": blocks}
    tables = {table: [row | {"expansion": name} for row in rows] for table, rows in tables.items()}
    return build_on_sites(work, [*_OF_SYSTEM, *models], Sources([result_of(work, "system", name), *results], tables))


def prepare_system(work: Work, name: str) -> Path:
    return _prepare(work, name, [], [], {})


def prepare_storms(work: Work, name: str) -> Path:
    storms = work.study.expansions[name].hurricanes
    assert storms
    classes = [
        {"storm_class": storm_class, "return_years": years, "intensity": storms.intensity}
        for storm_class, returns in (("high", storms.high_return_years), ("low", storms.low_return_years))
        for years in returns
    ]
    return _prepare(work, name, ["int_storm_damage"], [result_of(work, "gusts", name)], {"storm_classes": classes})


def prepare_offers(work: Work, name: str) -> Path:
    portfolios = work.study.expansions[name].portfolios
    assert portfolios
    seasons = season_months(portfolios, result_of(work, "system", name).facts, work.note)
    plans = [result_of(work, "optimize", frontier) for frontier in portfolios.frontier]
    settings = {
        "grid_months": [{"season": season, "month": month} for season in seasons for month in seasons[season]],
        "grid_offers": [row for solved in plans for row in _offers(work, name, solved)],
    }
    return _prepare(work, name, ["int_grid_plans", "int_grid_profiles"], plans, settings)


def _offers(work: Work, name: str, solved: Result) -> Rows:
    """The plans of one frontier that an expansion values, as rows of the lake's `grid_offers`."""
    study = work.study
    portfolios = study.expansions[name].portfolios
    assert portfolios
    placed = read_table(solved.files("solved_allocations"), "solved_allocations")
    points = sorted(set(placed["point"].to_pylist()))
    absent = [point for point in portfolios.points if point not in points]
    if absent:
        place = study.place("expansions", name, "portfolios", "points")
        raise InputError(place, f"'{solved.name}' has no plan {absent[0]}", "Choose points that have a capacity.")
    offset_h = portfolios.utc_offset_h
    if offset_h is None and points:
        offset_h = _solar_offset_h(work, name, set(placed["site_id"].to_pylist()))
        message = f"The system's clock is taken as UTC{offset_h:+g}, from the sites. Set `utc_offset_h` if not."
        work.note("system_assumed", message)
    about = {
        "frontier": solved.name,
        "alpha": study.frontiers[solved.name].alpha,
        "link_mw": study.frontiers[solved.name].link_mw,
        "demand": credit_demand(study, portfolios),
        "loss_of_load_h_per_year": portfolios.loss_of_load_h_per_year,
        "utc_offset_h": offset_h,
    }
    return [about | {"point": point} for point in portfolios.points or points]


def _solar_offset_h(work: Work, name: str, site_ids: set[str]) -> float:
    used = [site for site in read_places(work) if site.site_id in site_ids]
    longitudes = [site.longitude for site in used if site.longitude is not None]
    if not longitudes:
        place = work.study.place("expansions", name, "portfolios")
        raise InputError(place, "the sites have no places from which to tell the time", "Add `utc_offset_h`.")
    return round(np.angle(np.exp(1j * np.radians(longitudes)).mean(), deg=True) / 15)
