"""NREL's one-site downloads: WIND Toolkit, NSRDB and wave CSV, and SAM's .srw."""

import re
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.series.slabs import Points, Reading
from pipelines.ingest.tabular.cells import numbers
from pipelines.ingest.tabular.tables import Batch, Table, open_table, plain
from pipelines.ingest.tabular.times import Clock, from_parts
from warehouse.errors import InputError

_SPEED = re.compile(r"wind[ _]?speed(?: at |_)(\d+(?:\.\d+)?) ?m\b(?: *\((.+)\))?", re.IGNORECASE)
QUANTITIES: dict[str, tuple[str | None, str]] = {
    "significant_wave_height": ("wave_height", "m"),
    "energy_period": ("energy_period", "s"),
    "peak_period": ("peak_period", "s"),
    "ghi": ("global_irradiance", "W/m2"),
    "dni": ("direct_normal_irradiance", "W/m2"),
    "dhi": ("diffuse_irradiance", "W/m2"),
    "air_temperature": ("air_temperature", "degC"),
    "temperature": ("air_temperature", "degC"),
    "wind_speed": ("surface_wind_speed", "m/s"),
}


def csv_fields(file: Path, reading: Reading) -> list[Field]:
    table = open_table(file, reading.source, reading.note, lambda cells: {"year", "month"} <= set(map(plain, cells)))
    parts = {name: table.require(name) for name in ("year", "month", "day", "hour")}
    parts |= {} if (minute := table.find("minute")) is None else {"minute": minute}
    known = {
        i: QUANTITIES.get(plain(name), (None, "")) for i, name in enumerate(table.columns) if i not in parts.values()
    }
    speeds = {i: match for i in known if (match := _SPEED.fullmatch(table.columns[i]))}
    known |= {i: ("wind_speed", match[2] or "m/s") for i, match in speeds.items()}
    mapped = {variable.name for variable in reading.source.variables.values()}
    wanted = [i for i, (quantity, _) in known.items() if quantity or table.columns[i] in mapped]
    batches = list(table.batches([*parts.values(), *wanted]))
    times, point = _to_utc(np.concatenate([from_parts(batch, parts) for batch in batches]), table), _point(table)

    def layers(column: int) -> list[Layer]:
        values = (
            np.concatenate([numbers(batch, column) for batch in batches])
            if column in wanted
            else times.astype(float) * np.nan
        )
        height_m = float(speeds[column][1]) if column in speeds else None
        return [Layer(point, times, reading.spill(values.astype(np.float32)[:, None]), height_m)]

    return [
        Field(table.columns[i], partial(layers, i), units, quantity=quantity) for i, (quantity, units) in known.items()
    ]


def srw_fields(file: Path, reading: Reading) -> list[Field]:
    """Five lines of header and no time column: the rows fill one year, without 29 February."""
    table = open_table(
        file, reading.source, reading.note, lambda cells: {"speed", "direction"} <= set(map(plain, cells))
    )
    whole = table.whole()
    data = Batch(table, whole.lines[2:], {i: cells[2:] for i, cells in whole.cells.items()})
    try:
        year, latitude, longitude = (float(cell.replace(",", ".")) for cell in table.preamble[0][4:7])
    except (ValueError, IndexError):
        raise InputError(
            f"{file}, line 1", "cells 5 to 7 are not a year, a latitude and a longitude", "Fill them in."
        ) from None
    days = np.arange(f"{year:.0f}", f"{year + 1:.0f}", dtype="datetime64[D]")
    days = np.delete(days, 59) if len(days) == 366 and len(data.lines) % 366 else days
    per_day = len(data.lines) / len(days)
    if per_day < 1 or per_day % 1 or 1440 % per_day:
        raise InputError(file, f"its {len(data.lines):,} rows do not fill a year evenly", "Download it again.")
    local = (
        (days[:, None] + np.arange(0, 1440, int(1440 / per_day)).astype("timedelta64[m]"))
        .ravel()
        .astype("datetime64[us]")
    )
    if reading.source.timezone is None:
        reading.note(
            "A .srw file does not state its time zone, and is read as UTC. SAM's are often local: set `timezone`."
        )
    times, point = Clock(reading.source.timezone).to_utc(local), Points(np.array([latitude]), np.array([longitude]))

    def layers(column: int) -> list[Layer]:
        height_m = numbers(Batch(table, whole.lines[1:2], {column: whole.cells[column][1:2]}), column)[0]
        return [Layer(point, times, reading.spill(numbers(data, column).astype(np.float32)[:, None]), float(height_m))]

    return [
        Field(
            f"{name} at {whole.cells[i][1]} m",
            partial(layers, i),
            whole.cells[i][0] or "",
            quantity="wind_speed" if plain(name) == "speed" else None,
        )
        for i, name in enumerate(table.columns)
    ]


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
