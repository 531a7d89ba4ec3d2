"""Warnings about caps on sites: one that rests on an unknown area, and one that no area could hold."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pipelines.common.sphere import chord_to_km, unit_vectors
from warehouse.database import Connection, rows
from warehouse.notes import Note

_CAPS = """
    select technologies.technology, mw_per_km2, max_mw_per_km2, units_per_km2,
        count(weather_distance_km) > 0 as are_zones, count(*) - count(area_km2) as without_area,
        min(max_units) filter (area_km2 is null) as assumed_units, max(max_units) = 1 as is_one_unit,
        list(max_units * sites.rated_mw) as caps_mw, list(area_km2) as areas_km2,
        list(latitude) as latitudes, list(longitude) as longitudes
    from intermediate.int_sites as sites
    join intermediate.int_feasibility using (site_key)
    join intermediate.int_technologies as technologies using (technology_key)
    where infeasible_reason is null and device is not null and max_units > 0 and latitude is not null
    group by all order by 1
"""


def cap_warnings(connection: Connection) -> Iterator[Note]:
    for row in rows(connection, _CAPS):
        name = row["technology"]
        if row["mw_per_km2"] and row["without_area"]:
            sites = f"{row['without_area']:,} sites" if row["without_area"] > 1 else "a site"
            yield Note(
                "area_assumed",
                f"'{name}': the area of {sites} is not known, so each is taken as 100 km2, which "
                f"holds {row['assumed_units']:.0f} units. Set `point_area_km2` or `max_units_per_site`.",
                name,
            )
        density_mw_km2 = _typical_mw_per_km2(row)
        if density_mw_km2 > row["max_mw_per_km2"]:
            remedy = "Set `units_per_km2` (with `point_area_km2` for stations), or a lower `max_units_per_site`."
            if row["units_per_km2"]:
                remedy = "Lower `units_per_km2`."
            if row["is_one_unit"]:
                remedy = "Its sites are too small for one unit each: pool them with a larger `grid_deg`."
            if row["is_one_unit"] and row["are_zones"]:
                remedy = "Its zones are too small for one unit each: give neighbouring polygons one name."
            yield Note(
                "cap_too_dense",
                f"'{name}': its cap allows a density of {density_mw_km2:,.0f} MW/km2 at a typical site, and more "
                f"than {row['max_mw_per_km2']:g} cannot be built. {remedy}",
                name,
            )


def _typical_mw_per_km2(row: dict[str, Any]) -> float:
    """The median over sites. One of unknown area has the square of the distance to its nearest neighbour."""
    areas_km2 = np.array(row["areas_km2"], float)
    if row["without_area"]:
        from scipy.spatial import KDTree  # slow to import, and most sites have an area

        places = unit_vectors(np.array(row["latitudes"]), np.array(row["longitudes"]))
        distinct = np.unique(places, axis=0)  # two instruments on one mast are one place
        if len(distinct) == 1:
            return 0.0
        chords, _ = KDTree(distinct).query(places, k=2)
        spacings_km = chord_to_km(chords[:, 1])  # the nearest is the place itself
        areas_km2 = np.where(np.isnan(areas_km2), spacings_km**2, areas_km2)
    return float(np.median(np.array(row["caps_mw"]) / areas_km2))
