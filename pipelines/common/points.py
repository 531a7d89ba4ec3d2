"""The points of ingested series, and their nearest neighbours in another table."""

from typing import Any

import numpy as np
import polars as pl

from pipelines.common.sphere import nearest
from warehouse.lake.jobs import Work
from warehouse.lake.results import Result
from warehouse.lake.tables import read_table, write_table

_FAR_KM = 50


def placed_series(results: list[Result], **equal: Any) -> pl.DataFrame:
    """The rows of the lake's `series` that have coordinates, and whose columns have the values in `equal`."""
    series = pl.DataFrame(read_table([file for result in results for file in result.files("series")], "series"))
    return series.filter(pl.col("latitude").is_not_null(), **equal)


def all_places(results: list[Result]) -> pl.DataFrame:
    """The id and coordinates of each such series, and of each place in a zone that is a site."""
    columns = ["series_id", "latitude", "longitude"]
    in_zones = read_table([file for result in results for file in result.files("zone_places")], "zone_places")
    return pl.concat([placed_series(results).select(columns), pl.DataFrame(in_zones).select(columns)])


def places_of(series: pl.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    return series["latitude"].to_numpy(), series["longitude"].to_numpy()


def write_neighbours(work: Work, name: str, table: str, series: pl.DataFrame, others: pl.DataFrame) -> None:
    """Write, for each series of the technology `name`, the nearest row of `others`. Warns if one is far."""
    distance_km, index = nearest(*places_of(series), places_of(others))
    if distance_km.max() > _FAR_KM:
        work.note(
            "distant_weather",
            f"'{name}': some sites take their {table.replace('_', ' ')} from {distance_km.max():.0f} km away.",
        )
    rows = others.drop("latitude", "longitude")[index].with_columns(series["series_id"], technology=pl.lit(name))
    write_table(work.folder, table, {column.name: column.to_numpy() for column in rows})
