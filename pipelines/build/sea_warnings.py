"""A warning for onshore devices that stand at sea, where no bathymetry rules them out."""

from collections.abc import Iterator

import numpy as np

from pipelines.common.land import is_at_sea
from warehouse.database import Connection, rows
from warehouse.notes import Note
from warehouse.study.schema import Study

_UNCHECKED = """
    select technology, list(latitude) as latitudes, list(longitude) as longitudes
    from sites join intermediate.int_technologies using (technology)
    where is_feasible and not sites.is_simulated and depth_m is null and latitude is not null and not is_offshore
    group by all order by 1
"""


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
