"""The reader of WIND Toolkit CSV downloads: one site a file, under one or two lines of metadata."""

import re
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.cells import numbers, within
from pipelines.ingest.slabs import Points, Reading, Slab
from pipelines.ingest.tables import Batch, Table, open_table, plain
from pipelines.ingest.times import Clock
from pipelines.ingest.units import factor
from warehouse.errors import InputError, listed

_SPEED = re.compile(r"wind[ _]?speed(?: at |_)(\d+(?:\.\d+)?) ?m\b(?: *\((.+)\))?", re.IGNORECASE)
_PARTS = {"year": (1700, 2300), "month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 59)}


def read(files: list[Path], reading: Reading) -> list[Slab]:
    if reading.kinds - {"wind"}:
        raise InputError(reading.place, "WIND Toolkit files hold only wind", "Give other technologies another source.")
    return [slab for file in files for slab in _read_file(file, reading)]


def _read_file(file: Path, reading: Reading) -> list[Slab]:
    table = open_table(file, reading.source, reading.note, lambda cells: {"year", "month"} <= set(map(plain, cells)))
    speeds = {i: match for i, name in enumerate(table.columns) if (match := _SPEED.fullmatch(name))}
    if not speeds:
        problem = f"no column is like 'wind speed at 100m (m/s)'; there are {listed(table.columns)}"
        raise InputError(file, problem, "Download the site again with a wind speed among its attributes.")
    parts = {name: table.require(name) for name in _PARTS if name != "minute" or table.find(name) is not None}
    batches = list(table.batches([*parts.values(), *speeds]))
    times = _to_utc(np.concatenate([_local_times(batch, parts) for batch in batches]), table)
    points, slabs = _point(table), []
    for column, match in speeds.items():
        scale = factor(match[2] or "m/s", "m/s", f"{file}, column '{match[0]}'", "Correct the column's name.")
        values = np.concatenate([numbers(batch, column) for batch in batches]) * scale
        load = reading.spill(values.astype(np.float32)[:, None])
        slabs.append(Slab(file, match[0], "wind_speed", float(match[1]), points, times, load))
    return slabs


def _local_times(batch: Batch, columns: dict[str, int]) -> np.ndarray:
    part = {
        name: within(batch, i, *_PARTS[name], "Correct the date.", required=True).astype(int)
        for name, i in columns.items()
    }
    months = ((part["year"] - 1970) * 12 + part["month"] - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (part["day"] - 1)
    for row in np.flatnonzero(days.astype("datetime64[M]") != months)[:1]:
        raise InputError(batch.place(row), "there is no such date", "Correct the date.")
    return (days + (part["hour"] * 60 + part.get("minute", 0)) * np.timedelta64(1, "m")).astype("datetime64[us]")


def _metadata(table: Table, *keys: str) -> float | None:
    """A number that follows its key, or stands below it."""
    for i, row in enumerate(table.preamble):
        below = table.preamble[i + 1] if i + 1 < len(table.preamble) else []
        for j, cell in enumerate(row):
            if plain(cell) in keys:
                for text in (*row[j + 1 : j + 2], *below[j : j + 1]):
                    if re.fullmatch(r"[+-]?\d+([.,]\d+)?", text := text.replace("\u2212", "-")):
                        return float(text.replace(",", "."))
    return None


def _point(table: Table) -> Points:
    latitude, longitude = _metadata(table, "latitude"), _metadata(table, "longitude")
    if latitude is None or longitude is None:
        latitude, longitude = table.source.latitude, table.source.longitude
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 360:
        remedy = "Keep the download's first line, or give `latitude` and `longitude` on the source."
        raise InputError(f"{table.file}, line 1", "it gives no valid Latitude and Longitude", remedy)
    return Points(np.array([latitude]), np.array([longitude]))


def _to_utc(local: np.ndarray, table: Table) -> np.ndarray:
    offset_h = _metadata(table, "data_timezone", "data_time_zone", "time_zone")
    if offset_h is None:
        if table.source.timezone is None:
            remedy = "Keep the download's first line, or give `timezone` on the source."
            raise InputError(f"{table.file}, line 1", "it gives no Data Timezone", remedy)
        return Clock(table.source.timezone).to_utc(local)
    times = local - np.timedelta64(round(offset_h * 60), "m")
    # The service rolls a UTC year round to make a local one, so the hours that leave the year belong at its other end.
    year, series = local.astype("datetime64[Y]"), pl.Series(local)
    length = (year + 1).astype("datetime64[us]") - year.astype("datetime64[us]")
    is_whole_year = len(set(year)) == 1 and series.dt.date().n_unique() >= 365
    return times - (times.astype("datetime64[Y]") - year).astype(int) * length if is_whole_year else times
