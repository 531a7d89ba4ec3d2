"""Open-Meteo's CSV, workbooks and JSON. The place and one fixed offset from UTC stand above the table."""

import math
import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ingest.formats.downloads.json_files import as_table, load_json
from pipelines.ingest.formats.preamble import number_in
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.station_table import WeatherTable
from pipelines.ingest.tabular.layout import find_layout
from pipelines.ingest.tabular.table import Table
from pipelines.ingest.tabular.text_table import TextTable, text_opener
from warehouse.errors import InputError
from warehouse.text import plain
from warehouse.timezones import fixed_zone

_BLOCKS = ("hourly", "minutely_15", "daily")


def read(file: Path, reading: Reading) -> WeatherTable:
    answer = load_json(file)
    table, locations = _from_text(file, reading) if answer is None else _from_json(file, answer, reading)
    try:
        places = {
            str(row.get("location_id")): (_number(row["latitude"]), _number(row["longitude"])) for row in locations
        }
        offsets_s = {_number(row["utc_offset_seconds"]) for row in locations}
    except (KeyError, ValueError):
        places = {}
        offsets_s = set()
    if len(offsets_s) != 1:
        problem = "its places have different offsets from UTC" if offsets_s else "its place and offset are damaged"
        raise InputError(file, problem, "Download it again, with the time zone GMT.")
    # The offset is that of the day of the download, and holds for every row, whatever the zone's name says.
    offset_s = offsets_s.pop()
    weather = WeatherTable("Open-Meteo", table, next(iter(places.values())), fixed_zone(offset_s / 3600))
    weather.places = places
    weather.elevations_m = {str(row.get("location_id")): number_in([str(row.get("elevation"))], 0) for row in locations}
    weather.elevation_m = next(iter(weather.elevations_m.values()))
    for column, field in enumerate(weather.fields):
        if plain(field.short_name) == "direct_radiation":
            weather.describe(column, quantity="direct_irradiance")
        is_mean = bool(re.search("(radiation|irradiance)(?!_instant)", plain(field.name)))
        facts = {"method": "mean", "stamps": "end", "is_fallback": False} if is_mean else {"method": "instant"}
        weather.describe(column, **facts)
        if offset_s % 3600:
            weather.correct_times[column] = partial(_as_the_server_read, offset_s)
    return weather


def _as_the_server_read(offset_s: float, times: np.ndarray) -> np.ndarray:
    """The UTC times of the values, from those of their labels, in a zone such as India's.

    The server reads hours and days at the offset cut to whole hours, and labels them with the true offset
    (`getTimerange2` in its ForecastapiQuery.swift). So India's 06:00 holds 01:00 UTC, and not 00:30. Quarter hours and
    single runs are labelled truly, and moving those would not put them all on whole hours.
    """
    moved = times + np.timedelta64(round(math.fmod(offset_s, 3600)), "s")
    known = moved[~np.isnat(moved)]
    return moved if (known == known.astype("datetime64[h]")).all() else times


def _number(cell: Any) -> float:
    return float(str(cell).replace(",", ".").replace("\u2212", "-"))


def _is_header(cells: list[str]) -> bool:
    return "time" in map(plain, cells[:2])


def _from_text(file: Path, reading: Reading) -> tuple[Table, list[dict[str, Any]]]:
    """The first block of rows that is a series. Current conditions may precede it, and days follow."""
    source = reading.source
    opener = text_opener(file, source, reading.note)
    with opener() as text:
        head = text.readlines(200_000)
    rows = find_layout(head, _is_header).rows
    top = next((i for i, (_, cells) in enumerate(rows) if "utc_offset_seconds" in map(plain, cells)), 0)
    starts = [i for i, (_, cells) in enumerate(rows) if _is_header(cells)]
    if not starts:
        raise InputError(file, "it has no column 'time'", "Download it again, with some hourly variables.")
    keys = [plain(cell) for cell in rows[top][1]]
    locations = [dict(zip(keys, cells, strict=False)) for _, cells in rows[top + 1 : starts[0]]]
    ends = [*starts[1:], len(rows)]
    start = next((i for i, end in zip(starts, ends, strict=True) if end - i - 1 > len(locations)), starts[0])
    if source.header_row is None:
        source = source.model_copy(update={"header_row": rows[start][0]})
    table = TextTable(file, source, reading.note, _is_header, opener)
    table.footer = r"^(location_id)?\s*time"
    with opener() as text:
        headers = {line.strip() for line in text if plain(line[:20]).startswith(("time", "location_id_time"))}
    if len(headers) > 1:
        problem = f"it holds several tables, and only that from line {source.header_row} is read"
        reading.assume("choice_in_file", file, problem, "`header_row` chooses another.")
    return table, locations


def _from_json(file: Path, answer: Any, reading: Reading) -> tuple[Table, list[dict[str, Any]]]:
    answers = answer if isinstance(answer, list) else [answer]
    locations = [row | {"location_id": i} for i, row in enumerate(answers)]
    blocks = [name for name in _BLOCKS if name in locations[0]]
    if not blocks:
        raise InputError(file, "it holds no series", "Download it again, with some hourly variables.")
    block = blocks[0]
    if len(blocks) > 1:
        reading.assume("left_out", file, f"only its {block} values are read")
    if any(set(row.get(block, ())) != set(locations[0][block]) for row in locations):
        raise InputError(file, "its places do not all have the same variables", "Download it again.")
    columns = {name: [value for row in locations for value in row[block][name]] for name in locations[0][block]}
    if len(locations) > 1:
        columns["location_id"] = [row["location_id"] for row in locations for _ in row[block]["time"]]
    return as_table(file, columns, locations[0].get(f"{block}_units", {}), reading), locations
