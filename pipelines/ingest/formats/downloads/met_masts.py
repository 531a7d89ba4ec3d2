"""Loggers on met masts: Campbell Scientific's TOA5, and the text exports of Windographer and NRG."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from pipelines.ingest.formats import preamble
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.station_table import WeatherTable
from pipelines.ingest.tabular.text_table import TextTable
from warehouse.text import plain

_NOT_MEANS = {"std": "a standard deviation", "max": "a maximum", "min": "a minimum"}
_POSITIONS = {"beginning": "start", "middle": "middle", "end": "end"}
_ERROR_CODES = (-9999, -7999, -6999, -1000, -999, 6999, 7999, 9999)


def read(file: Path, reading: Reading) -> WeatherTable:
    table = TextTable(file, reading.source, reading.note, _is_header)
    first = plain(" ".join(table.preamble[0])) if table.preamble else ""
    weather = _toa5(table) if first.startswith("toa5") else _export(table, "windographer" in first)
    weather.has_stations = False
    for column in range(len(table.columns)):
        weather.is_missing[column] = partial(np.isin, test_elements=_ERROR_CODES)
    return weather


def _is_header(cells: list[str]) -> bool:
    return plain(cells[0]) in ("timestamp", "date_time", "tmstamp", "date_time_stamp") and len(cells) > 1


def _toa5(table: TextTable) -> WeatherTable:
    """Under the names stand the units, and then how each value was made. A record is stamped when it is complete."""
    if not any(table.units):
        table.units = table.of_columns(table.take_row())
    processing = table.of_columns(table.take_row())
    weather = WeatherTable("Campbell TOA5", table, time_columns={"time": 0})
    for column, word in enumerate(map(str.lower, processing)):
        if word == "smp":
            weather.describe(column, method="instant")
        else:
            method = "sum" if word == "tot" else "mean"
            weather.describe(column, method=method, stamps="end", unusable=_NOT_MEANS.get(word, ""))
    return weather


def _export(table: TextTable, is_windographer: bool) -> WeatherTable:
    name = "Windographer" if is_windographer else "NRG"
    weather = WeatherTable(name, table, preamble.place_of(table), preamble.zone_of(table), {"time": 0})
    stated = re.search(r"stamps indicate the (beginning|middle|end)", " ".join(preamble.lines_of(table)))
    default_stamps = None if is_windographer else "start"
    stamps = _POSITIONS[stated[1]] if stated else default_stamps
    for column in range(len(table.columns)):
        weather.describe(column, method="mean", stamps=stamps)
    return weather
