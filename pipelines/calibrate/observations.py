"""What a calibration sees: dbt lines production up with the weather, and this reads the two as arrays."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from pipelines.common.sphere import nearest
from pipelines.common.stored_sets import check_size
from warehouse.database import Connection, connect
from warehouse.dbt.build import Sources
from warehouse.dbt.job_models import build_apart
from warehouse.errors import InputError
from warehouse.lake.jobs import Work, result_of
from warehouse.lake.results import Result
from warehouse.lake.tables import read_table
from warehouse.notes import Warn
from warehouse.study.schema import Study

FEWEST_OBSERVATIONS = 50
FEWEST_DAYS = 14
MOST_CELLS = 5_000  # of an estimated map; the LASSO holds seven square matrices of this side
_HUB_M = 100
_FAR_KM = 50
_OVER_CAPACITY = 1.02
_FAULTY_SHARE = 0.001


@dataclass(frozen=True)
class Observations:
    cells: pl.DataFrame  # rows of the lake's `series`
    speeds_m_s: np.ndarray  # (weather steps, cells)
    observation: np.ndarray  # the row of `values` that each weather step belongs to
    values: pl.DataFrame  # time, production_mw, capacity_mw, observed_pu, and the mean harmonics of the year
    shares: np.ndarray | None  # (weather steps, cells), where the plants have places


def _cells(series: pl.DataFrame, source: str) -> pl.DataFrame:
    """The wind series at the height nearest a modern hub, without any that are much emptier than the rest."""
    wind = series.filter(source=source, kind="wind")
    off = (pl.col("level_m") / _HUB_M).log().abs()
    wind = wind.filter(pl.col("level_m") == pl.col("level_m").sort_by(off).first())
    wind = wind.filter(pl.col("valid_steps") >= 0.9 * pl.col("valid_steps").max())
    return wind.sort("latitude", "longitude", "station").unique(
        ["latitude", "longitude"], keep="first", maintain_order=True
    )


def _source_table(sources: list[Result], table: str) -> pl.DataFrame:
    files = [file for result in sources for file in result.files(table)]
    return pl.DataFrame(read_table(files, table))


def _installed_mw_by_day(installed_mw: float | dict[date, float] | None) -> dict[date, float]:
    """A single figure holds from before any record."""
    if isinstance(installed_mw, dict):
        return installed_mw
    return {date(1970, 1, 1): installed_mw} if installed_mw else {}


def build(work: Work) -> Path:
    """A database with the models of the job's calibration."""
    calibration = work.study.calibrations[work.name]
    names = [calibration.wind, calibration.production, calibration.plants]
    sources = [result_of(work, "ingest", name) for name in names if name]
    plants = _source_table(sources, "plants").drop("source", "name")
    if len(plants) and not plants["latitude"].has_nulls():
        cells = _cells(_source_table(sources, "series"), calibration.wind)
        distance_km, index = nearest(plants["latitude"], plants["longitude"], (cells["latitude"], cells["longitude"]))
        plants = plants.with_columns(cells["series_id"][index], distance_km=distance_km)
    days = {"first_day": calibration.period.start, "last_day": calibration.period.end}
    installed_mw = _installed_mw_by_day(calibration.installed_mw)
    tables: dict[str, list[dict[str, Any]]] = {
        "calibration_inputs": [days | calibration.values_of("wind", "production")],
        "installed_capacity": [{"day": day, "capacity_mw": mw} for day, mw in installed_mw.items()],
        "plant_cells": plants.drop("latitude", "longitude").to_dicts(),
    }
    settings = {table: [row | {"calibration": work.name} for row in rows] for table, rows in tables.items()}
    return build_apart(work, "calibration", Sources(sources, settings))


def read(study: Study, name: str, database: Path, note: Warn) -> Observations:
    """One calibration's wind and production, at the times when both are known. Raises if they cannot be fitted."""
    settings = study.calibrations[name]
    place = study.place("calibrations", name)
    with connect(database) as connection:
        cells = _cells(connection.sql("from lake.series").pl(), settings.wind)
        if cells["step_s"].to_numpy().max() > 86_400:
            raise InputError(place, f"'{settings.wind}' has a step of over a day", "Use hourly or daily wind.")
        query = "from intermediate.int_calibration_steps where calibration = ? order by weather_time"
        steps = connection.sql(query, params=[name]).pl()
        check_size(place, len(cells), len(steps))
        if settings.is_estimated and len(cells) > MOST_CELLS:
            problem = f"a map of {len(cells):,} cells is over the limit of {MOST_CELLS:,}"
            raise InputError(place, problem, "Narrow the study's `region`.")
        speeds = _speeds(connection, cells, steps)
        steps = steps.with_columns(has_wind=~np.isnan(speeds).any(axis=1))
        covered = pl.col("has_wind").sum().over("time") * pl.col("step_s") >= 0.75 * pl.col("span_s")
        kept = steps.select(pl.col("has_wind") & covered).to_series()
        steps = steps.filter(kept)
        speeds = speeds[kept.to_numpy()]
        values = steps.group_by("time", maintain_order=True).agg(
            pl.first("production_mw", "capacity_mw", "observed_pu"), pl.mean("year_cos", "year_sin")
        )
        _check_overlap(study, name, connection, values)
        values = _within_capacity(study, name, values, note)
        kept = steps["time"].is_in(values["time"].implode())
        steps = steps.filter(kept)
        if not kept.all():
            speeds = speeds[kept.to_numpy()]
        shares = _shares(study, name, connection, cells, steps, note)
    observation = steps["time"].rle_id().to_numpy().astype(int)
    return Observations(cells, speeds, observation, values, shares)


def _speeds(connection: Connection, cells: pl.DataFrame, steps: pl.DataFrame) -> np.ndarray:
    """Wind in m/s as (steps, cells), with NaN where it is missing."""
    connection.register("cells", cells.select("series_id").with_row_index("cell").to_arrow())
    connection.register("steps", steps.select(time="weather_time").with_row_index("step").to_arrow())
    speeds = np.full((len(steps), len(cells)), np.nan, np.float32)
    query = """
        select step, cell, speed_m_s
        from staging.stg_wind_steps join cells using (series_id) join steps using (time)
    """
    for batch in connection.sql(query).to_arrow_reader(1_000_000):
        speeds[batch[0].to_numpy(), batch[1].to_numpy()] = batch[2].to_numpy(zero_copy_only=False)
    return speeds


def _check_overlap(study: Study, name: str, connection: Connection, values: pl.DataFrame) -> None:
    settings = study.calibrations[name]
    times = values["time"]
    if study.holdout:
        times = times.filter(times.dt.date() < study.holdout.start)
    if len(times) >= FEWEST_OBSERVATIONS and times.dt.date().n_unique() >= FEWEST_DAYS:
        return
    query = "select min(first_time)::date, max(last_time)::date from lake.series where source = ?"
    spans = "; ".join(
        "'{}' runs from {} to {}".format(source, *connection.execute(query, [source]).fetchall()[0])
        for source in (settings.wind, settings.production)
    )
    problem = (
        f"wind and production overlap too little: {len(times)} values on {times.dt.date().n_unique()} days, where a "
        f"fit needs {FEWEST_OBSERVATIONS} on {FEWEST_DAYS} ({spans})"
    )
    remedy = "Add files that cover the same days, and check each `period` and the `holdout`."
    raise InputError(study.place("calibrations", name), problem, remedy)


def _within_capacity(study: Study, name: str, values: pl.DataFrame, note: Warn) -> pl.DataFrame:
    """The observations without those above the installed capacity.

    A few of those are faults of the meter, such as a doubled hour. More mean that the capacity is wrong, which is an
    error.
    """
    is_over = pl.col("observed_pu").fill_null(np.inf) > _OVER_CAPACITY
    place = study.place("calibrations", name)
    over = values.filter(is_over).sort(pl.col("production_mw") - pl.col("capacity_mw"))
    if len(over):
        row = over.row(-1, named=True)
        problem = (
            f"production is above the installed capacity at {len(over):,} of {len(values):,} times, most at "
            f"{row['time']:%Y-%m-%d %H:%M} UTC with {row['production_mw']:,.6g} MW from {row['capacity_mw']:,.6g} MW"
        )
        if len(over) > _FAULTY_SHARE * len(values):
            remedy = "Check that both are in MW and cover the same plants, and check the start dates."
            raise InputError(place, problem, remedy)
        note("gaps", f"'{name}': {problem}. Those are left out.")
    values = values.filter(~is_over)
    peak_pu = values["observed_pu"].to_numpy().max()
    if peak_pu < 0.05 or values["observed_pu"].n_unique() < 5:
        problem = f"production hardly varies, or peaks at only {peak_pu:.1%} of the installed capacity"
        raise InputError(place, problem, "Check that both are in MW and cover the same plants.")
    return values


def _shares(
    study: Study,
    name: str,
    connection: Connection,
    cells: pl.DataFrame,
    steps: pl.DataFrame,
    note: Warn,
) -> np.ndarray | None:
    """Each cell's share of the capacity installed at each step, as (steps, cells); None if plants have no places."""
    settings = study.calibrations[name]
    if len(cells) == 1:
        return np.ones((len(steps), 1))
    query = "from intermediate.int_calibration_fleet where calibration = ? and series_id is not null"
    cell_numbers = cells.select("series_id").with_row_index("cell")
    fleet = connection.sql(query, params=[name]).pl().join(cell_numbers, "series_id")
    if not len(fleet):
        if settings.is_estimated:
            return None
        remedy = "Give them `latitude` and `longitude`, or use `capacity: estimate`."
        raise InputError(study.place("calibrations", name, "plants"), "not every plant has a place", remedy)
    query = """
        select sum(if(distance_km > ?, capacity_mw, 0)) / sum(capacity_mw), max(distance_km), min(distance_km)
        from lake.plant_cells where calibration = ?
    """
    far_share, farthest_km, nearest_km = connection.execute(query, [_FAR_KM, name]).fetchall()[0]
    if nearest_km > 10 * _FAR_KM:
        problem = f"the nearest plant is {nearest_km:,.0f} km from any wind of '{settings.wind}'"
        raise InputError(study.place("calibrations", name, "plants"), problem, "Are latitude and longitude swapped?")
    if far_share:
        note(
            "distant_weather",
            f"'{name}': {far_share:.1%} of the capacity takes its wind from {_FAR_KM} to {farthest_km:.0f} km away.",
        )
    days = fleet["day"].unique().sort().to_numpy()
    capacity_mw = np.zeros((len(days), len(cells)), np.float32)
    capacity_mw[np.searchsorted(days, fleet["day"].to_numpy()), fleet["cell"].to_numpy()] = fleet["capacity_mw"]
    shares = capacity_mw / np.maximum(capacity_mw.sum(axis=1, keepdims=True), 1e-9)
    return shares[np.searchsorted(days, steps["weather_time"].to_numpy().astype("datetime64[D]"))]
