"""What dbt needs about a study's points and cannot work out: places, neighbours, and the output of solar plants."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from pipelines.ingest.cells import coordinates, within
from pipelines.ingest.site_list import ALIASES
from pipelines.ingest.tables import names_any, open_table
from pipelines.sphere import nearest
from warehouse.catalog import device_figures
from warehouse.errors import InputError
from warehouse.lake import Result, Work
from warehouse.lake_tables import TableWriter, read_table, write_table
from warehouse.study import Study
from warehouse.study_rules import reader_of

_FAR_KM = 50
_SOLAR_SERIES = 32


def _placed_series(results: list[Result], **equal: Any) -> pl.DataFrame:
    series = pl.DataFrame(read_table([file for result in results for file in result.files("series")], "series"))
    return series.filter(pl.col("latitude").is_not_null(), **equal)


def _places(series: pl.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    return series["latitude"].to_numpy(), series["longitude"].to_numpy()


def locate(study: Study, files: dict[str, list[Path]], results: list[Result], work: Work) -> None:
    from pipelines.ingest.bathymetry import depths_m
    from pipelines.ingest.coastline import distances_km, outline

    series = _placed_series(results)
    points, inverse = np.unique(np.stack(_places(series)), axis=1, return_inverse=True)
    depth_m, distance_km = np.full((2, points.shape[1]), np.nan)
    for name, paths in files.items():
        source = study.sources[name]
        if reader_of(source) == "coastline":
            distance_km = np.fmin(distance_km, distances_km(paths, source, points[0], points[1], work.note))
            if len(series):
                coast = outline(paths, source, points[0], points[1])
                with TableWriter(work.folder, "coastline", str(list(files).index(name))) as writer:
                    writer.write(coast | {"source": [name] * len(coast["line"])})
        else:
            depth_m = np.where(np.isnan(depth_m), depths_m(paths, source, points[0], points[1]), depth_m)
    if len(distance_km) and distance_km.min() > 1000:
        work.note(
            f"The nearest coast is {distance_km.min():,.0f} km from any site. Are latitude and longitude swapped?"
        )
    columns = {"depth_m": depth_m[inverse.ravel()], "distance_to_shore_km": distance_km[inverse.ravel()]}
    write_table(work.folder, "locations", columns | {"series_id": series["series_id"].to_numpy()})


def measure_zone(study: Study, name: str, files: list[Path], results: list[Result], work: Work) -> None:
    """How far each series is outside an exclusion's shapes; negative inside. dbt applies the buffer."""
    from pipelines.shapes import Shapes

    series, exclusion = _placed_series(results), study.exclusions[name]
    points, inverse = np.unique(np.stack(_places(series)), axis=1, return_inverse=True)
    outside_km, has_areas = np.full(points.shape[1], np.inf), False
    for shapes in map(Shapes.read, files):
        edge_km = shapes.distances_km(*points) if exclusion.buffer_km else 1.0
        outside_km, has_areas = (
            np.minimum(outside_km, np.where(shapes.contain(*points), -edge_km, edge_km)),
            has_areas or bool(len(shapes.areas)),
        )
    if not has_areas and exclusion.buffer_km <= 0:
        raise InputError(
            study.place("exclusions", name),
            "its files hold only lines or points, which enclose nothing",
            "Add `buffer_km`.",
        )
    columns = {"series_id": series["series_id"].to_numpy(), "outside_km": outside_km[inverse.ravel()]}
    write_table(work.folder, "zone_distances", columns | {"exclusion": [name] * len(series)})


def pair_currents(study: Study, name: str, results: list[Result], work: Work) -> None:
    """For each fine daily series, the nearest wet cell of the source that gives its shape within the day."""
    technology = study.technologies[name]
    fine, coarse = (
        _placed_series(results, source=source, kind="current")
        for source in (technology.source, technology.within_day_source)
    )
    if coarse["step_s"].max() >= fine["step_s"].min():  # type: ignore[operator]
        problem = f"'{technology.within_day_source}' has no shorter step than '{technology.source}'"
        raise InputError(study.place("technologies", name, "within_day_source"), problem, "Swap the two, or remove it.")
    off_m = (pl.col("level_m").fill_null(0) - device_figures(technology)["rotor_depth_m"]).abs()
    coarse = coarse.filter(pl.col("valid_steps") >= pl.col("valid_steps").max() / 2).filter(off_m == off_m.min())
    _write_neighbours(work, name, "partners", fine, coarse.select("latitude", "longitude", partner_id="series_id"))


def correct_wind(study: Study, name: str, file: Path, results: list[Result], work: Work) -> None:
    table = open_table(file, None, work.note, names_any(["latitude", "lat"]))
    batch, found = table.whole(), {}
    for axis in ("latitude", "longitude"):
        found[axis] = coordinates(batch, table.require(axis, ALIASES[axis]), axis, required=True)
    for role, limits in {"factor": (0.2, 5), "offset_m_s": (-10, 10), "mean_speed_m_s": (0.5, 25)}.items():
        if (column := table.find(role)) is not None:
            found[role] = within(batch, column, *limits, "Correct it.", required=True)
    if len(found) == 2 or ("mean_speed_m_s" in found and len(found) > 3):
        remedy = "Give columns `factor` and `offset_m_s`, either or both; or only `mean_speed_m_s`, at the hub."
        raise InputError(file, "it does not give one kind of correction", remedy)
    series = _placed_series(results, source=study.technologies[name].source, kind="wind")
    _write_neighbours(work, name, "wind_corrections", series, pl.DataFrame(found))


def _write_neighbours(work: Work, name: str, table: str, series: pl.DataFrame, others: pl.DataFrame) -> None:
    distance_km, index = nearest(*_places(series), _places(others))
    if distance_km.max() > _FAR_KM:
        work.note(f"'{name}': some sites take their {table.replace('_', ' ')} from {distance_km.max():.0f} km away.")
    rows = others.drop("latitude", "longitude")[index].with_columns(series["series_id"], technology=pl.lit(name))
    write_table(work.folder, table, {column.name: column.to_numpy() for column in rows})


def convert_sun(study: Study, name: str, results: list[Result], work: Work) -> None:
    from pipelines.ingest.solar import Sky, photovoltaic, trough

    technology = study.technologies[name]
    figures, series = device_figures(technology), _placed_series(results, source=technology.source, kind="sun")
    if (longest_s := series["step_s"].to_numpy().max()) > 3 * 3600:
        problem = f"its source has a step of {longest_s / 3600:g} hours, too long to follow the sun"
        raise InputError(
            study.place("technologies", name, "source"), problem, "Use data that are hourly or three-hourly."
        )
    files = [file for result in results if result.name == technology.source for file in result.files("sun")]
    with TableWriter(work.folder, "solar_output") as writer:
        for start in range(0, len(series), _SOLAR_SERIES):
            some = series[start : start + _SOLAR_SERIES]
            weathers = _sun_of(files, some["series_id"].to_list())
            for series_id, latitude, longitude, step_s in some.select(
                "series_id", "latitude", "longitude", "step_s"
            ).rows():
                rows = weathers.filter(series_id=series_id).sort("time")
                weather, times = (
                    {c.name: c.to_numpy().astype(float) for c in rows.drop("series_id", "time")},
                    rows["time"].to_numpy(),
                )
                sky = Sky(times, latitude, longitude, weather)
                if np.nansum(sky.total[sky.zenith > 105]) > 0.02 * np.nansum(sky.total):
                    problem = f"the sun shines at night at {latitude:g}, {longitude:g}"
                    raise InputError(
                        study.place("sources", technology.source),
                        problem,
                        "Check its `timezone` and the sign of its longitudes.",
                    )
                output = (
                    trough(sky, step_s / 3600, figures)
                    if figures["model"] == "csp"
                    else photovoltaic(sky, latitude, weather, figures)
                )
                writer.write(
                    {
                        "technology": [name] * len(times),
                        "series_id": np.full(len(times), series_id),
                        "time": times,
                        "output_pu": output,
                    }
                )
            work.advance((start + len(some)) / len(series))


def _sun_of(files: list[Path], series_ids: list[int]) -> pl.DataFrame:
    import pyarrow.parquet as pq

    return pl.concat(
        pl.DataFrame(pq.read_table(file.resolve(), filters=[("series_id", "in", series_ids)], partitioning=None))
        for file in files
    )
