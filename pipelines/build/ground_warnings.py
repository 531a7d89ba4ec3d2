"""Saying which technologies share their ground, and warning of those that should but whose sites differ."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from pipelines.common.sphere import nearest
from warehouse.database import Connection, rows
from warehouse.errors import listed
from warehouse.notes import Note

_SHARING = """
    select technologies, count(*) as places
    from (
        select list(distinct technology order by technology) as technologies
        from sites where shared_ground is not null group by shared_ground
    )
    group by all order by all
"""
_ALONE = """
    select technology, ground, list(latitude) as latitudes, list(longitude) as longitudes,
        sqrt(coalesce(median(area_km2), 1)) as side_km
    from sites join intermediate.int_technologies using (technology)
    where is_feasible and shared_ground is null and ground is not null and latitude is not null and max_units > 0
    group by all order by all
"""


def ground_warnings(connection: Connection) -> Iterator[Note]:
    for row in rows(connection, _SHARING):
        names = listed(f"'{name}'" for name in row["technologies"])
        places = "one place" if row["places"] == 1 else f"{row['places']:,} places"
        yield Note(
            "shared_ground",
            f"{names} share the ground at {places}: what one takes of it is lost to the others. Technologies with "
            "different `ground`s do not.",
            row["technologies"][0],
        )
    for one, other in combinations(rows(connection, _ALONE), 2):
        if one["ground"] != other["ground"]:
            continue
        distances_km, _ = nearest(one["latitudes"], one["longitudes"], (other["latitudes"], other["longitudes"]))
        overlapping = np.count_nonzero(distances_km < max(one["side_km"], other["side_km"]) / 2)
        if overlapping:
            yield Note(
                "ground_used_twice",
                f"{overlapping:,} sites of '{one['technology']}' overlap those of '{other['technology']}' without "
                "being at the same points, so a plan may use their ground twice. Put both on the same points, or "
                "bound them with `limits`.",
                one["technology"],
            )
