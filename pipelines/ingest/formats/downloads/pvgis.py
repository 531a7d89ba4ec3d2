"""PVGIS's typical years and hourly series, as CSV or JSON. Times are UTC, and irradiance is a satellite's instant."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ingest.formats import preamble
from pipelines.ingest.formats.downloads.json_files import as_table, load_json
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.station_table import WeatherTable
from pipelines.ingest.tabular.table import Table
from pipelines.ingest.tabular.text_table import TextTable
from warehouse.errors import InputError
from warehouse.text import plain

_HORIZONTAL = {"G(h)": "global_irradiance", "Gb(n)": "direct_normal_irradiance", "Gd(h)": "diffuse_irradiance"}
_IN_PLANE = {"G(i)": "global_irradiance", "Gb(i)": "direct_irradiance", "Gd(i)": "diffuse_irradiance"}


@dataclass
class _Request:
    table: Table
    place: tuple[float, float] | None
    offset_h: float  # from a stamp to the moment of its irradiance
    is_flat: bool
    peak_kw: float | None
    elevation_m: float | None


def read(file: Path, reading: Reading) -> WeatherTable:
    request = _request(file, reading)
    weather = WeatherTable("PVGIS", request.table, request.place, "UTC", {"time": 0})
    weather.elevation_m = request.elevation_m
    offset = np.timedelta64(round(request.offset_h * 3600), "s")
    for column, name in enumerate(request.table.columns):
        weather.describe(column, method="instant", units={"T2m": "degC", "WS10m": "m/s"}.get(name, ""))
        if name == "SP":
            weather.describe(column, quantity="air_pressure", units="Pa")
        quantity = (_HORIZONTAL | _IN_PLANE).get(name)
        if quantity:
            is_tilted = name in _IN_PLANE and not request.is_flat
            reason = "it falls on a tilted plane; download it with a slope of 0" if is_tilted else ""
            weather.describe(column, quantity=quantity, units="W/m2", unusable=reason)
            weather.correct_times[column] = lambda times: times + offset
    return weather


def output(file: Path, reading: Reading) -> tuple[int, float, str]:
    """The column of output, the rating in its unit, and the kind of plant."""
    request = _request(file, reading)
    if not request.peak_kw:
        remedy = "Keep the download's first lines; or use `dataset: capacity_factors` with `scale`."
        raise InputError(file, "it does not give the system's nominal power", remedy)
    return request.table.require("P"), 1000 * request.peak_kw, "pv"


def _request(file: Path, reading: Reading) -> _Request:
    answer = load_json(file)
    if answer is not None:
        return _from_json(file, answer, reading)
    table = TextTable(file, reading.source, reading.note, lambda cells: plain(cells[0]) in ("time", "time_utc"))
    table.footer = r"^[A-Za-z][\w()]*:|^PVGIS"
    lines = "\n".join(preamble.lines_of(table))
    # The file's name repeats the request, where an editor has cut the lines.
    peak = re.search(r"\(kWp\):\W*(\d+(?:[.,]\d+)?)", lines) or re.search(r"_([\d.]+)kWp_", file.name)
    offset_h = preamble.number_of(table, "irradiance_time_offset_h") or 0
    is_flat = bool(re.search(r"^Slope:\s*0([.,]0)? deg", lines, re.MULTILINE))
    is_tracking = bool(re.search(r"^Azimuth:\s*- deg", lines, re.MULTILINE))
    peak_kw = float(peak[1].replace(",", ".")) if peak else None
    return _Request(
        table, preamble.place_of(table), offset_h, is_flat and not is_tracking, peak_kw, preamble.elevation_m_of(table)
    )


def _from_json(file: Path, answer: Any, reading: Reading) -> _Request:
    try:
        inputs = answer["inputs"]
        rows = answer["outputs"].get("tmy_hourly") or answer["outputs"]["hourly"]
        location = inputs["location"]
        table = as_table(file, {name: [row[name] for row in rows] for name in rows[0]}, {}, reading)
        slope = inputs.get("mounting_system", {}).get("fixed", {}).get("slope", {}).get("value")
        place = (location["latitude"], location["longitude"])
        offset_h = location.get("irradiance_time_offset") or 0
    except (KeyError, IndexError, TypeError) as error:
        remedy = "Download a typical year or hourly data."
        raise InputError(file, f"this is not an hourly series of PVGIS (it lacks {error})", remedy) from None
    peak_kw = inputs.get("pv_module", {}).get("peak_power")
    return _Request(table, place, offset_h, slope == 0, peak_kw, location.get("elevation"))
