"""The CAMS radiation service's CSV: Wh/m2 summed over the interval that each row gives."""

from pathlib import Path

from pipelines.ingest.formats import preamble
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.station_table import WeatherTable
from pipelines.ingest.tabular.tables import open_series_table
from warehouse.errors import InputError
from warehouse.text import plain


def read(file: Path, reading: Reading) -> WeatherTable:
    table = open_series_table(file, reading.source, reading.note, lambda cells: plain(cells[0]) == "observation_period")
    if any("True solar time" in line for line in preamble.lines_of(table)):
        raise InputError(file, "its times are true solar time, which no zone follows", "Download it in universal time.")
    weather = WeatherTable("CAMS radiation", table, preamble.place_of(table), "UTC", {"time": 0})
    for column in filter(weather.is_irradiance, range(len(table.columns))):
        weather.describe(column, units="Wh/m2", method="sum", stamps="start")
    return weather
