"""Warnings from a map of the world: of onshore devices that stand at sea, and of a coastline that stops short."""

from collections.abc import Iterator

import numpy as np

from pipelines.common.land import distances_to_shore_km, is_at_sea
from warehouse.database import Connection, rows
from warehouse.notes import Note
from warehouse.study.schema import Study

_UNCHECKED = """
    select technology, list(latitude) as latitudes, list(longitude) as longitudes
    from sites join intermediate.int_technologies using (technology)
    where is_feasible and not sites.is_simulated and depth_m is null and latitude is not null and not is_offshore
    group by all order by 1
"""
_FAR_OUT = """
    select site_id, latitude, longitude, distance_to_shore_km as km
    from sites
    where is_feasible and not is_simulated and latitude is not null and distance_to_shore_km > 100
        and exists (from lake.coastline) and not exists (from sources where dataset = 'coastline' and is_simulated)
    order by km desc, site_id
"""


def coast_warnings(connection: Connection) -> Iterator[Note]:
    """Islands may have been left out on purpose, so only a shore that is twice as near counts."""
    sites = rows(connection, _FAR_OUT)
    if not sites:
        return
    north, east, ours_km = np.array([(site["latitude"], site["longitude"], site["km"]) for site in sites]).T
    mapped_km = distances_to_shore_km(north, east)
    wrong = np.flatnonzero(2 * mapped_km < ours_km)
    if len(wrong):
        first = wrong[0]
        yield Note(
            "coast_is_far",
            f"The coastline may stop short of {len(wrong):,} sites, whose costs would then be too high. It is "
            f"{ours_km[first]:,.0f} km from {sites[first]['site_id']}, where a map of the world has a shore at "
            f"{mapped_km[first]:,.0f} km.",
            "sites",
        )


def sea_warnings(study: Study, connection: Connection) -> Iterator[Note]:
    remedy = "Widen the bathymetry" if study.sources_read_by("bathymetry") else "Add a bathymetry"
    for row in rows(connection, _UNCHECKED):
        at_sea = is_at_sea(np.array(row["latitudes"]), np.array(row["longitudes"]))
        if at_sea.any():
            yield Note(
                "depth_unchecked",
                f"'{row['technology']}' has an onshore device and its costs, but a map of the world puts "
                f"{at_sea.sum():,} of its {len(at_sea):,} sites at sea. {remedy} to leave those out, or choose "
                "an offshore device.",
                row["technology"],
            )
