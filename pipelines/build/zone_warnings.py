"""Warnings about sites whose zone is in doubt, and about zones that are sites."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from warehouse.database import Connection, rows
from warehouse.errors import listed
from warehouse.notes import Note
from warehouse.study.schema import Study

_SPLIT = """
    select site_id from intermediate.int_site_zones join intermediate.int_sites using (site_key)
    where is_split order by 1
"""
_UNPLACED = "select site_id from sites where latitude is null and zone is null order by 1"
_OVERRULED = """
    select distinct printf('%s (%s, not %s)', station, series.zone, polygons.zone)
    from lake.series join lake.series_zones as polygons using (series_id)
    where series.zone != polygons.zone order by 1
"""
_ZONE_SITES = """
    with whole as (select zone, sum(area_km2) as area_km2 from lake.zone_places group by all)
    select technology, zone, weather_distance_km, infeasible_reason, sites.area_km2 / whole.area_km2 as usable_share
    from sites join whole using (zone)
    where weather_distance_km is not null order by technology, weather_distance_km desc, zone
"""
_KEPT_AS_LISTED = """
    select distinct technology from sites where latitude is not null and weather_distance_km is null
    order by 1
"""
_WIDEST = """
    select zone, sqrt(area_km2 / pi()) as radius_km from sites where is_feasible and weather_distance_km is not null
    order by radius_km desc, zone limit 1
"""
_ANY_LISTED = "select distinct source from lake.series where zone is not null order by 1"


def zone_warnings(study: Study, connection: Connection) -> Iterator[Note]:
    def names(query: str) -> list[str]:
        return [name for (name,) in connection.execute(query).fetchall()]

    split = names(_SPLIT)
    if split:
        yield Note(
            "zones_in_doubt",
            f"A border of a zone runs through {len(split):,} cells, and each counts whole where most of its points "
            f"are: {listed(split, 3)}. A smaller `grid_deg` follows the border better.",
            "zones",
        )
    if study.zones is None:
        return
    if study.has_zone_sites:
        yield from _about_zone_sites(connection)
        yield from _about_radii(study, connection)
        kept = names(_KEPT_AS_LISTED)
        if kept:
            yield Note(
                "key_not_used",
                f"The sites of {listed(map(repr, kept))} have capacity factors of their own, and stay as they are. "
                "A technology with `units_per_km2` would take them as the weather of the zones.",
                "zones",
            )
    unplaced = names(_UNPLACED)
    if unplaced:
        yield Note(
            "zones_in_doubt",
            f"{len(unplaced):,} sites have no coordinates, and so no zone: {listed(unplaced, 3)}. "
            "Give them `latitude` and `longitude`, or a `zone`, in the site list.",
            "zones",
        )
    sources = names(_ANY_LISTED)
    if sources:
        overruled = names(_OVERRULED)
        differences = f" They differ at {len(overruled):,} sites: {listed(overruled, 3)}." if overruled else ""
        yield Note(
            "zones_in_doubt",
            f"The column `zone` of a site list ({listed(sources)}) comes before the study's `zones`.{differences}",
            "zones",
        )


def _with_distance(site: dict[str, Any]) -> str:
    return f"{site['zone']} ({site['weather_distance_km']:,.0f} km)"


def _about_zone_sites(connection: Connection) -> Iterator[Note]:
    for name, group in groupby(rows(connection, _ZONE_SITES), lambda site: site["technology"]):
        sites = list(group)
        feasible = [site for site in sites if site["infeasible_reason"] is None]
        outside = [_with_distance(site) for site in feasible if site["weather_distance_km"]]
        if outside:
            message = f"'{name}': a zone with no point of its weather inside takes the nearest: {listed(outside, 6)}."
            yield Note("distant_weather", message, name)
        far = [site for site in sites if site["infeasible_reason"] == "no weather nearby"]
        if far:
            yield Note(
                "left_out",
                f"'{name}': {len(far):,} of the {len(sites):,} zones are left out, since its weather is farther from "
                f"them than `max_weather_km`. The nearest is {_with_distance(far[-1])}.",
                name,
            )
        cut = [f"{site['zone']} ({site['usable_share']:.0%})" for site in feasible if site["usable_share"] < 0.995]
        if cut:
            message = (
                f"'{name}' may use only a part of some zones, by its depths, distances or exclusions: "
                f"{listed(cut, 6)}. A bathymetry or a coastline that is coarse beside the zones misjudges that."
            )
            yield Note("zones_cut", message, name)


def _about_radii(study: Study, connection: Connection) -> Iterator[Note]:
    for widest in rows(connection, _WIDEST):
        for name, frontier in study.frontiers.items():
            if frontier.radius_km is not None and frontier.radius_km < widest["radius_km"]:
                yield Note(
                    "zones_in_doubt",
                    f"Frontier '{name}' measures its `radius_km` to the middle of each zone, but {widest['zone']} "
                    f"reaches {widest['radius_km']:.0f} km or more from its own. Units may stand farther apart than "
                    "the radius allows.",
                    name,
                )
