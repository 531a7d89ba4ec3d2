"""Renewables.ninja's point downloads. The units and the request stand above the table, as JSON."""

import re
from pathlib import Path

from pipelines.ingest.formats.preamble import lines_of
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.station_table import WeatherTable
from pipelines.ingest.tabular.table import Table
from pipelines.ingest.tabular.tables import open_series_table
from warehouse.errors import InputError
from warehouse.text import plain


def read(file: Path, reading: Reading) -> WeatherTable:
    table = open_series_table(file, reading.source, reading.note, lambda cells: plain(cells[0]) == "time")
    table.units = [_entry(table, name) or "" for name in table.columns]
    north = _number(table, "lat")
    east = _number(table, "lon")
    height_m = _number(table, "height")
    place = None if north is None or east is None else (north, east)
    weather = WeatherTable("Renewables.ninja", table, place, "UTC", {"time": table.require("time")})
    for column in range(len(table.columns)):
        weather.describe(column, method="mean", stamps="start")
    weather.describe(table.find("wind_speed"), level_m=height_m)
    return weather


def output(weather: WeatherTable) -> tuple[int, float, str]:
    """The column of output, the rating in its unit, and the kind of plant."""
    table = weather.table
    capacity_kw = _number(table, "capacity")
    if not capacity_kw:
        problem = "its third line does not give the plant's capacity"
        raise InputError(
            table.file, problem, "Keep the download's first lines; or use `dataset: capacity_factors` with `scale`."
        )
    return table.require("electricity"), capacity_kw, "wind" if _entry(table, "turbine") else "pv"


def _entry(table: Table, key: str) -> str | None:
    """A value of the JSON, which a spreadsheet may have cut into cells and stripped of its quotes."""
    text = "\n".join(line for line in lines_of(table) if "params" in line)
    match = re.search(rf'(?<![\w]){re.escape(key)}"*: *"*([^",;\t}}]+)', text)
    if not match:
        return None
    return re.sub(r"\\u([0-9a-f]{4})", lambda code: chr(int(code[1], 16)), match[1]).strip()


def _number(table: Table, key: str) -> float | None:
    text = _entry(table, key) or ""
    return float(text) if re.fullmatch(r"-?\d+(\.\d+)?([eE][+-]?\d+)?", text) else None
