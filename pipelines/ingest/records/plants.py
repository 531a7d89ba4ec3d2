"""Plants that exist: their capacity, and perhaps their place and dates."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa
import pyproj
import shapely

from pipelines.common.layers import ShapeFile
from pipelines.common.shapes import is_vector, read_layer
from pipelines.common.sphere import wrap_longitude
from pipelines.ingest.formats.site_list import ALIASES
from pipelines.ingest.tabular.arrow_table import ArrowTable
from pipelines.ingest.tabular.cells import coordinates, within, without_missing
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet
from pipelines.ingest.tabular.table import Batch, Table, first_true
from pipelines.ingest.tabular.tables import names_any, open_series_table
from pipelines.ingest.tabular.times import TimeColumn
from pipelines.ingest.units import power_unit
from warehouse.errors import InputError, listed
from warehouse.lake.jobs import Work
from warehouse.lake.tables import TableWriter
from warehouse.notes import Warn
from warehouse.study.schema import Study
from warehouse.study.sources import Source

_CAPACITY = ["capacity", "capacity_kw", "rated_mw", "power_mw", "installed_mw", "electrical_capacity", "mw"]
_DATES = {
    "start": ["commissioning_date", "commissioning_year", "commissioned", "date_in", "start", "year"],
    "end": ["decommissioning_date", "decommissioning_year", "decommissioned", "date_out", "end"],
}
_DATE = r"\d[-/. ]+\w+[-/., ]+\d|^\d{5}|\p{L}{3}.* \d{4}"
_OPEN_ENDED = r"^9999-12-31|^31[./]12[./]9999|^12/31/9999"  # as databases write a day that has not come


def ingest(study: Study, name: str, files: list[Path], work: Work) -> None:
    count = 0
    with TableWriter(work.folder, "plants") as writer:
        for file in files:
            columns = read(file, study.sources[name], work.note)
            rows = len(columns["capacity_mw"])
            writer.write(columns | {"source": [name] * rows, "plant": np.arange(count, count + rows)})
            count += rows


def read(file: Path, source: Source, note: Warn) -> dict[str, Any]:
    """Columns of the table `plants`: capacity in MW, days of start and end, and any names and places."""
    table: Table
    if is_vector(file) and not is_spreadsheet(file):
        geometries, crs, fields = read_layer(ShapeFile(file))
        held = pa.table({name: pa.array(values, from_pandas=True) for name, values in fields.items()})
        table = ArrowTable(file, source, note, held)
        table.require("capacity_mw", _CAPACITY)
        batch = table.whole()
        columns = _centres(geometries[batch.lines.to_numpy() - 1], crs, batch)
    else:
        table = open_series_table(file, source, note, names_any([*source.columns.values(), "capacity_mw", *_CAPACITY]))
        batch = table.whole()
        columns = _places(table, batch)
    capacity = table.require("capacity_mw", _CAPACITY)
    to_mw = _to_mw(table, capacity)
    columns["capacity_mw"] = to_mw * within(batch, capacity, 0, 1e6 / to_mw, "Give it in MW.", required=True)
    name = table.require("name") if "name" in source.columns else table.find("name", ["plant", "id"])
    if name is not None:
        columns["name"] = batch.cells[name].cast(pl.String).to_list()
        is_total = batch.cells[name].cast(pl.String).str.contains(r"(?i)^(grand )?(total|sum):?$")
        row = first_true(is_total)
        if row is not None:
            raise InputError(batch.place(row), "this row looks like a total, not a plant", "Remove it.")
    start = _days(batch, "start")
    end = _days(batch, "end")
    row = first_true(end < start)
    if row is not None:
        raise InputError(batch.place(row), "the plant ends before it starts", "Correct its dates.")
    undated = int(np.isnat(start).sum())
    if undated:
        hint = f" Map one of {listed(table.columns)} to `start_date` or `start_year`." if undated == len(start) else ""
        note(
            "start_date_assumed",
            f"{file.name}: {undated} of {len(start)} plants have no start date, and count as always there.{hint}",
        )
    return columns | {"start_day": start, "end_day": end}


def _to_mw(table: Table, column: int) -> float:
    """By the unit in the column's label, and the source's `scale`."""
    source = table.source
    unit = power_unit(table.label(column))
    if unit and unit.to_mega != 1:
        table.note_converted(column, unit.name)
    elif not unit and "capacity_mw" not in source.columns and source.scale == 1:
        table.note(
            "unit_assumed", f"{table.file.name}: the column '{table.columns[column]}' has no unit, and is read as MW."
        )
    return source.scale * (unit.to_mega if unit else 1)


def _places(table: Table, batch: Batch) -> dict[str, Any]:
    """Each row's latitude and longitude in degrees; nothing if the table has neither."""
    axes = ("latitude", "longitude")
    if not any(axis in table.source.columns or table.find(axis, ALIASES[axis]) is not None for axis in axes):
        return {}
    north = coordinates(batch, table.require("latitude", ALIASES["latitude"]), "latitude", required=True)
    east = coordinates(batch, table.require("longitude", ALIASES["longitude"]), "longitude", required=True)
    return {"latitude": north, "longitude": wrap_longitude(east)}


def _centres(geometries: np.ndarray, crs: pyproj.CRS, batch: Batch) -> dict[str, Any]:
    """The latitude and longitude in degrees of each shape's centroid."""
    row = first_true(shapely.is_missing(geometries) | shapely.is_empty(geometries))
    if row is not None:
        raise InputError(batch.place(row), "the plant has no place", "Give it one, or remove it.")
    x, y = shapely.get_coordinates(shapely.centroid(geometries)).T
    east, north = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)
    return {"latitude": north, "longitude": wrap_longitude(east)}


def _days(batch: Batch, side: str) -> np.ndarray:
    """A year counts whole: a plant starts on its first day, and ends after its last."""
    table = batch.table
    roles = [f"{side}_date", f"{side}_year"]
    stated = next((role for role in roles if role in table.source.columns), None)
    column = table.require(stated) if stated else table.find(roles[0], [roles[1], *_DATES[side]])
    days = np.full(len(batch.lines), np.datetime64("NaT", "D"))
    if column is None:
        return days
    cells = batch.cells[column]
    texts = without_missing(cells.cast(pl.String))
    is_given = (texts.is_not_null() & ~texts.str.contains(_OPEN_ENDED)).fill_null(False)
    is_date = is_given & (texts.str.contains(_DATE) | cells.dtype.is_temporal() | bool(table.source.time_format))
    is_year = is_given & ~is_date
    if is_year.any():
        remedy = "Give a year such as 2017, or a date such as 2017-03-31."
        years = within(batch.filter(is_year), column, 1850, 2300, remedy)
        since_1970 = years - 1970
        if side == "end":
            since_1970 += 1
        days[is_year.to_numpy()] = np.floor(since_1970).astype("datetime64[Y]")
    if is_date.any():
        days[is_date.to_numpy()] = TimeColumn(table, column).read(batch.filter(is_date)).times
    return days
