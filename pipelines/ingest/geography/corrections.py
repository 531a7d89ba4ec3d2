"""The job that gives each wind series of a technology its `wind_correction`, from a table or from a raster."""

from pathlib import Path

import numpy as np
import polars as pl

from pipelines.common.points import placed_series, places_of, write_neighbours
from pipelines.ingest.formats.site_list import ALIASES
from pipelines.ingest.geography.rasters import is_tiff
from pipelines.ingest.geography.wind_atlas import read_atlas
from pipelines.ingest.tabular.cells import coordinates, within
from pipelines.ingest.tabular.tables import names_any, open_table
from warehouse.errors import InputError, listed
from warehouse.lake.jobs import Work
from warehouse.lake.results import Result
from warehouse.lake.tables import write_table
from warehouse.notes import Warn
from warehouse.study.schema import Study
from warehouse.text import first_bytes


def correct_wind(study: Study, name: str, file: Path, results: list[Result], work: Work) -> None:
    source = study.technologies[name].source
    series = placed_series(results, source=source, kind="wind")
    if series.is_empty():
        problem = f"the source '{source}' has no wind at a known place, so nothing can be corrected"
        remedy = "Give the source a `latitude` and a `longitude`, or a list of `sites`."
        raise InputError(study.place("technologies", name, "wind_correction"), problem, remedy)
    if file.is_dir() or first_bytes(file).startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")):
        remedy = "Save its mean wind speed as a GeoTIFF, with the height in its name, as in wind-speed_100m.tif."
        raise InputError(file, "a correction is a table or a GeoTIFF, not NetCDF or Zarr", remedy)
    if is_tiff(file):
        write_table(work.folder, "wind_corrections", _from_raster(name, file, series, work.note))
    else:
        write_neighbours(work, name, "wind_corrections", series, _from_table(file, work.note))


def _from_table(file: Path, note: Warn) -> pl.DataFrame:
    table = open_table(file, None, note, names_any(["latitude", "lat"]))
    batch = table.whole()
    found = {}
    for axis in ("latitude", "longitude"):
        found[axis] = coordinates(batch, table.require(axis, ALIASES[axis]), axis, required=True)
    for role, limits in {"factor": (0.2, 5), "offset_m_s": (-10, 10), "mean_speed_m_s": (0.5, 25)}.items():
        column = table.find(role)
        if column is not None:
            found[role] = within(batch, column, *limits, "Correct it.", required=True)
    if len(found) == 2 or ("mean_speed_m_s" in found and len(found) > 3):
        remedy = "Give columns `factor` and `offset_m_s`, either or both; or only `mean_speed_m_s`, at the hub."
        raise InputError(file, "it does not give one kind of correction", remedy)
    return pl.DataFrame(found)


def _from_raster(name: str, file: Path, series: pl.DataFrame, note: Warn) -> list[dict[str, object]]:
    """A row for each series that the raster covers. dbt carries the mean from the raster's height to the hub."""
    # A point has a series at each of its levels, and is sampled once.
    points = series.group_by("latitude", "longitude").agg("series_id", pl.max("area_km2")).sort("latitude", "longitude")
    latitude, longitude = places_of(points)
    means = read_atlas(file, latitude, longitude, points["area_km2"].to_numpy(), note)
    is_covered = ~np.isnan(means.speed_m_s)
    missed = listed((f"({latitude[i]:g}, {longitude[i]:g})" for i in np.flatnonzero(~is_covered)), 3)
    if not is_covered.any():
        remedy = "Give a raster that covers them, and check that their latitude and longitude are not swapped."
        raise InputError(file, f"it has no value at any site of '{name}', such as {missed}", remedy)
    uncovered = int((~is_covered).sum())
    if uncovered:
        note(
            "wind_uncorrected",
            f"'{name}': {uncovered} of {len(points)} points are outside {file.name} or where it has no data, "
            f"and keep their wind uncorrected: {missed}.",
        )
    partial = int((is_covered & (means.cell_share < 0.5)).sum())
    if partial:
        note(
            "distant_weather",
            f"'{name}': {file.name} covers under half the cell of {partial} points, which take the mean of that part.",
        )
    return [
        {"technology": name, "series_id": series_id, "mean_speed_m_s": means.speed_m_s[i], "height_m": means.height_m}
        for i, ids in enumerate(points["series_id"].to_list())
        if is_covered[i]
        for series_id in ids
    ]
