"""EnergyPlus weather files, after its Auxiliary Programs manual: eight lines of header, then unnamed columns."""

import re
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.preamble import lines_of, number_in
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.station_table import WeatherTable
from pipelines.ingest.tabular.cells import numbers
from pipelines.ingest.tabular.table import Table
from pipelines.ingest.tabular.text_table import TextTable, text_opener
from warehouse.errors import InputError
from warehouse.text import plain
from warehouse.timezones import fixed_zone

# By position from 0: the name, its unit, and the value from which on it is missing.
_COLUMNS = {
    0: ("year", "", np.inf),
    1: ("month", "", np.inf),
    2: ("day", "", np.inf),
    3: ("hour", "", np.inf),
    4: ("minute", "", np.inf),
    6: ("dry_bulb", "degC", 99.9),
    9: ("station_pressure", "Pa", 999_999),
    13: ("global_horizontal_radiation", "W/m2", 9999),  # Wh/m2 in an hour, and a rate in shorter steps too
    14: ("direct_normal_radiation", "W/m2", 9999),
    15: ("diffuse_horizontal_radiation", "W/m2", 9999),
    20: ("wind_direction", "deg", 999),
    21: ("wind_speed_10m", "m/s", 999),
}


def read(file: Path, reading: Reading) -> WeatherTable:
    table = _open(file, reading)
    try:
        north, east, offset_h = (
            float(cell.replace(",", ".").replace("\u2212", "-")) for cell in table.preamble[0][6:9]
        )
    except ValueError:
        raise InputError(
            f"{file}, line 1", "cells 7 to 9 are not a latitude, a longitude and a time zone", "Correct them."
        ) from None
    weather = WeatherTable("EPW", table, (north, east), fixed_zone(offset_h), has_stations=False)
    weather.time_columns = {"year": 0, "month": 1, "day": 2, "hour": 3}
    weather.elevation_m = number_in(table.preamble[0], 9)
    shift_s = _count_minutes(weather)
    # PVGIS writes its UTC hours under the zone of the place, and says when in the hour the satellite looked.
    scan = re.search(r"Irradiance Time Offset \(h\): *(-?[\d.]+)", "\n".join(lines_of(table)))
    if scan:
        weather.zone = "UTC"
        reading.assume(
            "timezone_assumed", file, "PVGIS made it, so its times are read as UTC and not in the zone that it names"
        )
    for column, (_, _, missing_from) in _COLUMNS.items():
        weather.is_missing[column] = partial(np.less_equal, missing_from)
        is_mean = weather.is_irradiance(column) and not scan
        weather.describe(column, method="mean" if is_mean else "instant", stamps="end" if is_mean else None)
        if scan:
            shift_s = round(3600 * float(scan[1])) if weather.is_irradiance(column) else -3600
        weather.correct_times[column] = partial(np.add, np.timedelta64(shift_s, "s"))
    return weather


def _open(file: Path, reading: Reading) -> Table:
    opener = text_opener(file, reading.source, reading.note)
    with opener() as text:
        last = next(i for i, line in enumerate(islice(text, 200), 1) if plain(line).startswith("data_periods"))
    source = reading.source.model_copy(update={"header_row": last})
    table = TextTable(file, source, reading.note, bool, opener, names={i: entry[0] for i, entry in _COLUMNS.items()})
    if len(table.columns) <= max(_COLUMNS):
        raise InputError(
            f"{file}, line {last + 1}", f"the row has {len(table.columns)} of 35 cells", "Download it again."
        )
    table.units = [_COLUMNS[i][1] if i in _COLUMNS else "" for i in range(len(table.columns))]
    return table


def _count_minutes(weather: WeatherTable) -> int:
    """Use the minutes of a file with several rows an hour. Returns the seconds from a row's stamp to its end.

    Hour 1 is the hour that ends at 01:00. Its rows have the minutes of their ends (30, 60) or their starts (0, 30).
    """
    minutes = np.unique(numbers(next(weather.table.batches([4])), 4))
    if len(minutes) < 2 or set(minutes) == {0, 60}:
        return 0
    weather.time_columns = {**(weather.time_columns or {}), "minute": 4}
    return -3600 + (3600 // len(minutes) if minutes[0] == 0 else 0)
