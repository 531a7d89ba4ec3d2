"""dbt's models bring demand, availability, plans and storms to the slices of every expansion."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.common.stored_sets import sites_database
from pipelines.expand.checks import season_months
from warehouse.database import connect, rows
from warehouse.dbt.build import Sources, build
from warehouse.errors import InputError
from warehouse.lake.results import Result
from warehouse.lake.tables import read_table
from warehouse.notes import Warn, ignore
from warehouse.study.model_rules import credit_demand
from warehouse.study.schema import Study


def offers(study: Study, name: str, sites: Result, plans: dict[str, Result], note: Warn) -> list[dict[str, Any]]:
    """The plans that an expansion values, as rows of the lake's `grid_offers`."""
    settings = study.expansions[name].portfolios
    assert settings
    found = []
    for frontier in settings.frontier:
        placed = read_table(plans[frontier].files("solved_allocations"), "solved_allocations")
        points = sorted(set(placed["point"].to_pylist()))
        absent = [point for point in settings.points if point not in points]
        if absent:
            place = study.place("expansions", name, "portfolios", "points")
            raise InputError(place, f"'{frontier}' has no plan {absent[0]}", "Choose points that have a capacity.")
        offset_h = settings.utc_offset_h
        if offset_h is None and points:
            offset_h = _solar_offset_h(study, name, sites, placed["site_id"].to_pylist())
            note(
                "system_assumed",
                f"The system's clock is taken as UTC{offset_h:+g}, from the sites. Set `utc_offset_h` if not.",
            )
        about = {"expansion": name, "frontier": frontier, "alpha": study.frontiers[frontier].alpha}
        about |= {"demand": credit_demand(study, settings), "loss_of_load_h_per_year": settings.loss_of_load_h_per_year}
        found += [about | {"point": point, "utc_offset_h": offset_h} for point in settings.points or points]
    return found


def _solar_offset_h(study: Study, name: str, sites: Result, site_ids: list[str]) -> float:
    with connect(sites_database(sites)) as connection:
        query = "select longitude from sites where site_id in ? and longitude is not null order by site_id"
        longitudes = [row["longitude"] for row in rows(connection, query, [list(set(site_ids))])]
    if not longitudes:
        place = study.place("expansions", name, "portfolios")
        raise InputError(place, "the sites have no places from which to tell the time", "Add `utc_offset_h`.")
    mean_direction = np.exp(1j * np.radians(longitudes)).mean()  # a plain mean fails across the date line
    return round(np.angle(mean_direction, deg=True) / 15)


def prepare(study: Study, sites: Result, read: list[Result], plans: dict[str, Result]) -> Path:
    """`read` holds the systems and their storms, and `plans` the frontiers that are ready."""
    settings: dict[str, list[dict[str, Any]]] = defaultdict(list)
    systems = [result for result in read if result.step == "system"]
    for system in systems:
        expansion = study.expansions[system.name]
        about = {"expansion": system.name}
        settings["grid_blocks"] += [about | {"start_h": start_h} for start_h in expansion.block_starts_h]
        if expansion.portfolios and set(expansion.portfolios.frontier) <= set(plans):
            settings["grid_offers"] += offers(study, system.name, sites, plans, ignore)
            months = season_months(expansion.portfolios, system.facts, ignore)
            settings["grid_months"] += [
                about | {"season": season, "month": month} for season in months for month in months[season]
            ]
        storms = expansion.hurricanes
        if storms:
            settings["storm_classes"] += [
                about | {"storm_class": name, "return_years": years, "intensity": storms.intensity}
                for name, returns in (("high", storms.high_return_years), ("low", storms.low_return_years))
                for years in returns
            ]
    build(sites_database(sites), "grid", Sources([*read, *plans.values()], settings), on_top_of="sites")
    return sites_database(sites)
