"""NREL's TMY3 and TMY2 layouts, after their users' manuals. Radiation covers the hour before its local stamp."""

from functools import partial
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.downloads.json_files import as_table
from pipelines.ingest.formats.preamble import number_in
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.station_table import WeatherTable
from pipelines.ingest.tabular.text_table import TextTable, text_opener
from warehouse.errors import InputError
from warehouse.notes import ignore
from warehouse.text import plain
from warehouse.timezones import fixed_zone

_TMY2_UNITS = {
    "GHI": "W/m2",
    "DNI": "W/m2",
    "DHI": "W/m2",
    "DryBulb": "0.1 degC",
    "Wspd": "0.1 m/s",
    "Pressure": "mbar",
}


def read(file: Path, reading: Reading) -> WeatherTable:
    opener = text_opener(file, reading.source, ignore)  # no name is read, so any code page will do
    with opener() as text:
        is_tmy3 = "mm_dd_yyyy" in plain(text.read(5000))
    weather = (
        _tmy3(TextTable(file, reading.source, reading.note, _is_header, opener)) if is_tmy3 else _tmy2(file, reading)
    )
    for column, field in enumerate(weather.fields):
        if weather.is_irradiance(column):
            weather.describe(column, method="mean", stamps="end")
        else:
            weather.describe(column, method="instant", level_m=10.0 if field.quantity == "wind_speed" else None)
        weather.is_missing[column] = partial(np.greater_equal, -999)  # NREL writes -9900, and others -999
    return weather


def _is_header(cells: list[str]) -> bool:
    return plain(cells[0]).startswith("date")


def _tmy3(table: TextTable) -> WeatherTable:
    try:
        offset_h, north, east = (float(c.replace(",", ".").replace("\u2212", "-")) for c in table.preamble[-1][3:6])
    except (ValueError, IndexError):
        problem = "cells 4 to 6 are not a time zone, a latitude and a longitude"
        raise InputError(f"{table.file}, line 1", problem, "Correct them.") from None
    times = {"date": 0, "hour": 1}
    weather = WeatherTable("TMY3", table, (north, east), fixed_zone(offset_h), times, has_stations=False)
    weather.elevation_m = number_in(table.preamble[-1], 6)
    return weather


def _tmy2(file: Path, reading: Reading) -> WeatherTable:
    import pvlib

    try:
        rows, about = pvlib.iotools.read_tmy2(str(file))
    except Exception as error:  # pvlib raises the base class for a bad cell
        raise InputError(file, f"it cannot be read as TMY2 ({error})", "Download it again.") from None
    columns = {"year": (rows["year"] + 1900).tolist()} | {
        name: rows[name].tolist() for name in ("month", "day", "hour", *_TMY2_UNITS)
    }
    table = as_table(file, columns, _TMY2_UNITS, reading)
    weather = WeatherTable("TMY2", table, (about["latitude"], about["longitude"]), fixed_zone(about["TZ"]))
    weather.elevation_m = about["altitude"]
    return weather
