"""Weather in any table: a row for each time, and for each station if there are several."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.series.pivot import Pivot
from pipelines.ingest.series.site_list import ALIASES, SITE_ALIASES
from pipelines.ingest.series.slabs import Points, Reading
from pipelines.ingest.tabular.cells import coordinates, names, numbers
from pipelines.ingest.tabular.tables import Batch, Table, names_any, open_table, plain
from pipelines.ingest.tabular.times import TIME_ALIASES, Clock, TimeColumn, from_parts, time_column
from warehouse.catalog import load_catalog
from warehouse.errors import InputError, listed

_PARTS = ("year", "month", "day", "hour", "minute")
_UNITS = {"m_s": "m/s", "km_h": "km/h", "cm_s": "cm/s", "w_m2": "W/m2", "c": "degC", "k": "K"} | {
    u: u for u in ("knots", "mph", "m", "s", "ft")
}
_ONE_STATION = "\0"


def fields(file: Path, reading: Reading) -> list[Field]:
    source = reading.source
    named = [*source.columns.values(), *(variable.name for variable in source.variables.values())]
    table = open_table(file, source, reading.note, names_any([*named, "time", "year", *TIME_ALIASES]))
    mapped = {table.require(q): q for q in load_catalog().quantities if q in source.columns}
    found = []
    for column, name in enumerate(table.columns):
        quantity, units, height_m = _understand(name)
        layers = partial(_layers, table, column, height_m, reading)
        is_left = quantity in mapped.values() and column not in mapped
        found.append(Field(name, layers, units, quantity=None if is_left else mapped.get(column, quantity)))
    for variable in source.variables.values():
        table.find(variable.name)  # refuses a name that several columns have
    return found


def _understand(name: str) -> tuple[str | None, str, float | None]:
    """The quantity, unit and level in a name such as `wind_speed_100m_m_s` or `Wind speed at 100 m (knots)`."""
    words = plain(name)
    level = re.search(r"(?:_at)?_(\d+)_?m(?=_|$)", words)
    words = words.replace(level[0], "", 1) if level else words
    unit = next((unit for unit in _UNITS if words.endswith(f"_{unit}")), "")
    words = words.removesuffix(f"_{unit}").removeprefix("significant_")
    return (
        words if words in load_catalog().quantities else None,
        _UNITS.get(unit, ""),
        float(level[1]) if level else None,
    )


def _layers(table: Table, column: int, level_m: float | None, reading: Reading) -> Iterator[Layer]:
    is_split = "time" not in table.source.columns and table.find("year") is not None
    when = (
        {p: table.require(p) for p in _PARTS if p in _PARTS[:3] or table.find(p) is not None}
        if is_split
        else {"time": time_column(table) or 0}
    )
    where = {
        role: i
        for role, aliases in {
            "site_id": SITE_ALIASES,
            "latitude": ALIASES["latitude"],
            "longitude": ALIASES["longitude"],
        }.items()
        if (i := table.find(role, aliases)) is not None
    }
    if "site_id" in table.source.columns:
        table.require("site_id")
    stamps, clock, pivot = TimeColumn(table, when.get("time", 0)), Clock(table.source.timezone), Pivot(table, reading)
    places: dict[str, tuple[float, float]] = {}
    for batch in table.batches([column, *when.values(), *where.values()]):
        ids = _stations(batch, where, places)
        times = from_parts(batch, when) if is_split else stamps.read(batch, ids)
        pivot.add(batch, ids, clock.to_utc(times, ids) if "hour" in when else times, numbers(batch, column))
    for ids_in_part, times, load in pivot.parts():
        north, east = np.array([_place(station, places, table, reading) for station in ids_in_part]).T
        yield Layer(Points(north, east, ids_in_part if "site_id" in where else None), times, load, level_m)


def _stations(batch: Batch, where: dict[str, int], places: dict[str, tuple[float, float]]) -> pl.Series:
    """Each row's station: its id, or else its coordinates. Adds the coordinates that the rows give to `places`."""
    ids = (
        names(batch, where["site_id"]) if "site_id" in where else pl.repeat(_ONE_STATION, len(batch.lines), eager=True)
    )
    if not {"latitude", "longitude"} <= set(where):
        return ids
    frame = pl.DataFrame(
        {axis: coordinates(batch, where[axis], axis, required=True) for axis in ("latitude", "longitude")}
    )
    ids = ids if "site_id" in where else frame.select(pl.concat_str(pl.all(), separator=" ")).to_series()
    for row, north, east, station in (
        frame.with_columns(id=ids)
        .with_row_index()
        .unique(["latitude", "longitude", "id"], keep="first", maintain_order=True)
        .rows()
    ):
        if not np.allclose(places.setdefault(station, (north, east)), (north, east), rtol=0, atol=0.01):
            raise InputError(
                batch.place(row), f"the station '{station}' is in two places", "Give each place an id of its own."
            )
    return ids


def _place(station: str, places: dict[str, tuple[float, float]], table: Table, reading: Reading) -> tuple[float, float]:
    site, source = (reading.sites or {}).get(station, {}), reading.source
    if "latitude" in site:
        return site["latitude"], site["longitude"]
    if station in places:
        return places[station]
    if station == _ONE_STATION and source.latitude is not None and source.longitude is not None:
        return source.latitude, source.longitude
    if station == _ONE_STATION:
        raise InputError(
            table.file,
            f"none of {listed(table.columns)} says where this is",
            "Give `latitude` and `longitude` on the source.",
        )
    remedy = "Add columns of latitude and longitude, or list the station with them in a `sites` file."
    raise InputError(table.file, f"the station '{station}' has no coordinates", remedy)
