"""NDBC buoy files: standard meteorological data, historical and real-time, and ADCP currents."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.formats.places import locate
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from warehouse.errors import InputError
from warehouse.text import open_text

# A run of nines is missing only in its own column's width: 99 degrees is a real direction.
_COLUMNS = {
    "WSPD": ("wind_speed", "m/s"),
    "SPD": ("wind_speed", "m/s"),
    "WVHT": ("wave_height", "m"),
    "DPD": ("peak_period", "s"),
    "PRES": ("sea_level_pressure", "hPa"),
    "BAR": ("sea_level_pressure", "hPa"),
    "ATMP": ("turbine_air_temperature", "degC"),
}
_MISSING = 99
_MISSING_PRESSURE = 9999


def fields(file: Path, reading: Reading) -> list[Field]:
    names, rows = _parse(file, reading)
    column = dict(zip(names, rows.T, strict=True))
    years = rows[:, 0] + np.where(rows[:, 0] < 100, 1900, 0)
    months = ((years - 1970) * 12 + rows[:, 1] - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (rows[:, 2] - 1).astype(int)
    minutes = (rows[:, 3] * 60 + column.get("mm", 0)).astype("timedelta64[m]")
    times = (days + minutes).astype("datetime64[us]")

    def layer(values: np.ndarray, kept: np.ndarray, level_m: float | None = None) -> Layer:
        point = Points.single(*locate(file, None, reading))
        return Layer(point, times[kept], reading.spill(values[kept, None].astype(np.float32)), level_m)

    def measured(name: str) -> list[Layer]:
        # Waves are measured less often than the rows come, so an empty row is no step of theirs.
        if name in ("WVHT", "DPD") and "WVHT" in column:
            is_step = column["WVHT"] < _MISSING
        else:
            is_step = np.ones(len(times), bool)
        if not is_step.any():
            is_step[:] = True
        missing = _MISSING_PRESSURE if name in ("PRES", "BAR") else _MISSING
        return [layer(np.where(column[name] < missing, column[name], np.nan), is_step)]

    def currents() -> Iterator[Layer]:
        bins = [name[3:] for name in names if re.fullmatch(r"DEP\d\d", name)]
        depths = np.stack([column[f"DEP{number}"] for number in bins], axis=1)
        speeds = np.stack([column[f"SPD{number}"] for number in bins], axis=1)
        for depth_m in np.unique(depths[depths < 9999]):
            at = np.argmax(depths == depth_m, axis=1)
            values = speeds[np.arange(len(at)), at]
            yield layer(np.where(values < 999, values, np.nan), (depths == depth_m).any(axis=1), float(depth_m))

    if "DEP01" in names:
        return [Field("SPD", currents, "cm/s", quantity="current_speed")]
    known = {name: _COLUMNS.get(name, (None, "")) for name in names[4:] if name != "mm"}
    return [Field(name, partial(measured, name), units, quantity=quantity) for name, (quantity, units) in known.items()]


def _parse(file: Path, reading: Reading) -> tuple[list[str], np.ndarray]:
    with open_text(file, reading.source.encoding) as text:
        lines = [(number, line) for number, line in enumerate(text, 1) if line.strip(" \t\n\x1a")]
    _, header = lines[0]
    names = header.strip().lstrip("#").split()
    rows = []
    for number, line in lines[1:]:
        words = line.split()
        if words[0].startswith("#") or words == names:
            continue
        try:
            row = [np.nan if word == "MM" else float(word) for word in words]
        except ValueError as error:
            raise InputError(
                f"{file}, line {number}", f"a value is not a number ({error})", "Download the file again."
            ) from None
        if "DEP01" in names:  # an ADCP row ends at its last bin
            is_whole = len(row) % 3 == 2
        elif names[-1] == "TIDE":  # rows of 2000 may lack the tide
            is_whole = len(row) >= len(names) - 1
        else:
            is_whole = len(row) >= len(names)
        if not is_whole or len(row) > len(names) or np.isnan(row[:4]).any():
            raise InputError(
                f"{file}, line {number}", f"the row has {len(row)} of {len(names)} values", "Download the file again."
            )
        rows.append(row + [np.nan] * (len(names) - len(row)))
    if not rows:
        raise InputError(file, "the file has no rows", "Download it again.")
    return names, np.array(rows)
