"""NREL's one-site downloads: WIND Toolkit, NSRDB and wave CSV, and SAM's solar CSV and .srw."""

from functools import partial
from pathlib import Path

import numpy as np

from pipelines.ingest.formats import preamble
from pipelines.ingest.formats.fields import Contents, Field, Layer
from pipelines.ingest.formats.places import locate
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.station_table import WeatherTable
from pipelines.ingest.tabular.cells import numbers
from pipelines.ingest.tabular.clock import Clock
from pipelines.ingest.tabular.table import Batch
from pipelines.ingest.tabular.tables import open_series_table
from pipelines.ingest.tabular.text_table import TextTable
from warehouse.errors import InputError
from warehouse.text import plain
from warehouse.timezones import fixed_zone

# What these formats define, by a column's name.
QUANTITIES: dict[str, tuple[str | None, str]] = {
    "significant_wave_height": ("wave_height", "m"),
    "energy_period": ("energy_period", "s"),
    "peak_period": ("peak_period", "s"),
    "ghi": ("global_irradiance", "W/m2"),
    "dni": ("direct_normal_irradiance", "W/m2"),
    "beam": ("direct_normal_irradiance", "W/m2"),
    "dhi": ("diffuse_irradiance", "W/m2"),
    "diffuse": ("diffuse_irradiance", "W/m2"),
    "air_temperature": ("air_temperature", "degC"),
    "temperature": ("air_temperature", "degC"),
    "tdry": ("air_temperature", "degC"),
    "pressure": ("air_pressure", "mbar"),
    "pres": ("air_pressure", "mbar"),
    "surface_pressure": ("air_pressure", "mbar"),
    "wind_speed": ("surface_wind_speed", "m/s"),
    "wspd": ("surface_wind_speed", "m/s"),
}
_SRW_QUANTITIES = {"speed": "wind_speed", "pressure": "air_pressure", "temperature": "turbine_air_temperature"}


def read_csv(file: Path, reading: Reading) -> WeatherTable:
    """With a column of minutes the values are instants. Without one, SAM takes each as the mean of its hour."""
    table = open_series_table(
        file, reading.source, reading.note, lambda cells: {"year", "month"} <= set(map(plain, cells))
    )
    parts = {name: table.require(name) for name in ("year", "month", "day", "hour")}
    minute = table.find("minute")
    if minute is not None:
        parts["minute"] = minute
    weather = WeatherTable("NREL CSV", table, preamble.place_of(table), time_columns=parts, has_stations=False)
    offset_h = preamble.number_of(table, "data_time_?zone")
    if offset_h is None:
        offset_h = preamble.number_of(table, "time_zone|tz")
    if offset_h is not None:
        weather.zone = fixed_zone(offset_h)
    elif reading.source.timezone is None:
        remedy = "Keep the download's first line, or give `timezone` on the source."
        reading.lack(f"{file}, line 1", "it gives no Data Timezone", remedy, timezone="ZONE")
    for column, field in enumerate(weather.fields):
        defined = QUANTITIES.get(plain(field.name))
        if defined:
            quantity, units = defined
            weather.describe(column, quantity=quantity, units=field.units or units, is_fallback=False)
        elif field.quantity == "wind_speed":
            weather.describe(column, units=field.units or "m/s", height_warning="")
        if minute is None and weather.is_irradiance(column) and not reading.source.stated_stamps:
            weather.describe(column, method="mean", stamps="start")
        elif weather.is_irradiance(column) and not reading.source.stated_stamps:
            weather.describe(column, method="instant")
        weather.is_missing[column] = partial(np.greater_equal, -999)
        if minute is not None:  # the service's own downloads have minutes
            weather.correct_times[column] = partial(_rolled_back, offset_h or 0)
    return weather


def _rolled_back(offset_h: float, times: np.ndarray) -> np.ndarray:
    """The service rolls a UTC year round to make a local one, so hours that leave it belong at its other end."""
    local = times + np.timedelta64(round(offset_h * 60), "m")
    year = local.astype("datetime64[Y]")
    if len(np.unique(year)) > 1 or len(np.unique(local.astype("datetime64[D]"))) < 365:
        return times
    length = (year + 1).astype("datetime64[us]") - year.astype("datetime64[us]")
    return times - (times.astype("datetime64[Y]") - year).astype(int) * length


def read_srw(file: Path, reading: Reading) -> Contents:
    """Five lines of header and no time column: the rows fill one year, without 29 February."""
    table = TextTable(
        file, reading.source, reading.note, lambda cells: {"speed", "direction"} <= set(map(plain, cells))
    )
    units = table.units if any(table.units) else table.of_columns(table.take_row())
    whole = table.whole()
    heights = Batch(table, whole.lines[:1], {i: cells[:1] for i, cells in whole.cells.items()})
    data = Batch(table, whole.lines[1:], {i: cells[1:] for i, cells in whole.cells.items()})
    try:
        year, latitude, longitude = (float(cell.replace(",", ".")) for cell in table.preamble[0][4:7])
    except (ValueError, IndexError):
        problem = "cells 5 to 7 are not a year, a latitude and a longitude"
        raise InputError(f"{file}, line 1", problem, "Fill them in.") from None
    if reading.source.timezone is None:
        problem = "a .srw file does not state its time zone, and is read as UTC"
        reading.assume("timezone_assumed", file, problem, "SAM's are often local: set `timezone`.", timezone="UTC")
    times = Clock(reading.source.timezone).to_utc(_steps_of_year(int(year), len(data.lines), file))
    north, east = np.array([locate(file, (latitude, longitude), reading)]).T
    point = Points(north, east, elevations_m=np.array([preamble.number_in(table.preamble[0], 7)], float))

    def layers(column: int) -> list[Layer]:
        values = reading.spill(numbers(data, column).astype(np.float32)[:, None])
        return [Layer(point, times, values, float(numbers(heights, column)[0]))]

    fields = [
        Field(
            f"{name} at {heights.cells[i][0]} m",
            partial(layers, i),
            units[i],
            quantity=_SRW_QUANTITIES.get(plain(name)),
            level_m=preamble.number_in([str(heights.cells[i][0])], 0),
        )
        for i, name in enumerate(table.columns)
    ]
    return Contents("SAM .srw", fields)


def _steps_of_year(year: int, count: int, file: Path) -> np.ndarray:
    """The stamps of `count` even steps from 1 January, with 29 February only if the count needs it."""
    days = np.arange(str(year), str(year + 1), dtype="datetime64[D]")
    days = np.delete(days, 59) if len(days) == 366 and count % 366 else days
    per_day = count / len(days)
    if per_day < 1 or per_day % 1 or 1440 % per_day:
        raise InputError(file, f"its {count:,} rows do not fill a year evenly", "Download it again.")
    minutes = np.arange(0, 1440, int(1440 / per_day)).astype("timedelta64[m]")
    return (days[:, None] + minutes).ravel().astype("datetime64[us]")
