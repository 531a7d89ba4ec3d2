"""NASA POWER's hourly and daily CSV and JSON. Every value is a mean from its stamp on."""

import re
from pathlib import Path
from typing import Any

from pipelines.ingest.formats.downloads.json_files import as_table, load_json
from pipelines.ingest.formats.preamble import lines_of
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.station_table import WeatherTable
from pipelines.ingest.tabular.tables import open_series_table
from warehouse.errors import InputError
from warehouse.text import plain
from warehouse.timezones import fixed_zone

_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_UNITS = {"MJ/hr": "MJ/m2/hour"}


def zone_at(longitude: float, time_standard: str) -> str:
    """POWER's local solar time is that of the band, 15 degrees wide, in which the point lies."""
    return "UTC" if time_standard == "UTC" else fixed_zone(round(longitude / 15))


def read(file: Path, reading: Reading) -> WeatherTable:
    answer = load_json(file)
    weather, time_standard, fill = _from_text(file, reading) if answer is None else _from_json(file, answer, reading)
    if time_standard == "UTC" or (time_standard and weather.place):
        weather.zone = zone_at(weather.place[1] if weather.place else 0, time_standard)
    for column, field in enumerate(weather.fields):
        if field.name == "ALLSKY_SFC_SW_DIRH":
            weather.describe(column, quantity="direct_irradiance")
        weather.describe(column, units=_UNITS.get(field.units, field.units), stamps="start")
        weather.describe(column, method="sum" if re.fullmatch(r"k?W-?hr?/m\^?2", field.units) else "mean")
        weather.is_missing[column] = lambda values: values == fill
    return weather


def _from_text(file: Path, reading: Reading) -> tuple[WeatherTable, str | None, float]:
    table = open_series_table(
        file, reading.source, reading.note, lambda cells: bool({"year", "date"} & set(map(plain, cells)))
    )
    if "jan" in map(plain, table.columns):
        raise InputError(
            file, "it holds monthly means, which hide the days without wind or sun", "Download hourly data."
        )
    header = "\n".join(lines_of(table))
    for column, name in enumerate(table.columns):
        parameter = re.search(rf"^{re.escape(name)}\s.*\(([^()]*)\)\s*$", header, re.MULTILINE)
        if parameter:
            table.units[column] = parameter[1]
    place = re.search(rf"Latitude\s+{_NUMBER}\s+Longitude\s+{_NUMBER}", header, re.IGNORECASE)
    weather = WeatherTable("NASA POWER", table, (_float(place[1]), _float(place[2])) if place else None)
    elevation = re.search(rf"^Elevation.*= *{_NUMBER} meters", header, re.MULTILINE)
    if elevation:
        weather.elevation_m = _float(elevation[1])
    # Older headers name the time standard only in the file's name.
    standard = re.search(r"\bin (UTC|LST)\b", header) or re.search(r"_(UTC|LST)(?![A-Z])", file.name)
    fill = re.search(rf"missing .*: *{_NUMBER}", header)
    time_standard = standard[1] if standard else None
    fill_value = _float(fill[1]) if fill else -999
    return weather, time_standard, fill_value


def _float(text: str) -> float:
    return float(text.replace(",", "."))


def _from_json(file: Path, answer: Any, reading: Reading) -> tuple[WeatherTable, str | None, float]:
    try:
        series = answer["properties"]["parameter"]
        header = answer["header"]
        times = list(next(iter(series.values())))
        columns = {"time": times} | {name: [values.get(time) for time in times] for name, values in series.items()}
        units = {name: about["units"] for name, about in answer["parameters"].items()}
        east, north, *elevation_m = answer["geometry"]["coordinates"]
    except (KeyError, TypeError, StopIteration) as error:
        raise InputError(
            file, f"this is not POWER's series for a point (it lacks {error})", "Download it as CSV."
        ) from None
    weather = WeatherTable("NASA POWER", as_table(file, columns, units, reading), (north, east))
    weather.elevation_m = next(iter(elevation_m), None)
    return weather, header.get("time_standard"), header.get("fill_value", -999)
