"""Facts in the lines above a table's header: `Latitude: 45.0`, `Latitude,45.0`, or keys in a row over their values."""

import re

from pipelines.ingest.tabular.cells import counts_south_or_west
from pipelines.ingest.tabular.table import Table, as_seen
from warehouse.text import plain
from warehouse.timezones import OFFSET_HOURS, fixed_zone

_NUMBER = r"[+-]?\d+(?:[.,]\d+)?"
_AXES = [
    ("latitude", r"(site_)?lat(itude)?(_.*)?", 90),
    ("longitude", r"(site_)?(longitude|lon|lng|long(?!_term))(_.*)?", 360),
]


def lines_of(table: Table) -> list[str]:
    """Each as it was written, without the empty cells with which a spreadsheet pads it."""
    return [table.delimiter.join(row).strip(table.delimiter + " ") for row in _rows(table)]


def _rows(table: Table) -> list[list[str]]:
    return [[as_seen(cell).replace("\u2212", "-") for cell in row] for row in table.preamble]


def _entry(table: Table, keys: str, form: str) -> tuple[str, str] | None:
    """The first key that, reduced by `plain`, matches the regular expression `keys`, and its value of this form."""
    rows = _rows(table)
    for row, below in zip(rows, [*rows[1:], []], strict=False):
        for i, cell in enumerate(row):
            if re.fullmatch(keys, plain(cell)):
                for text in (*row[i + 1 : i + 2], *below[i : i + 1]):
                    if re.fullmatch(form, text):
                        return cell, text
    for line in lines_of(table):
        key, _, text = re.sub("=", ":", line, count=1).partition(":")
        text = text.strip(" \t,;")
        if re.fullmatch(keys, plain(key)) and re.fullmatch(form, text):
            return key, text
    return None


def value_of(table: Table, keys: str, form: str = _NUMBER) -> str | None:
    entry = _entry(table, keys, form)
    return entry[1] if entry else None


def number_of(table: Table, keys: str) -> float | None:
    text = value_of(table, keys)
    return None if text is None else float(text.replace(",", "."))


def place_of(table: Table) -> tuple[float, float] | None:
    """Latitude and longitude, signed or with a hemisphere."""
    found = []
    for axis, keys, limit in _AXES:
        entry = _entry(table, keys, rf"[NSEW]? ?{_NUMBER} ?\u00b0? ?[NSEW]?")
        if entry is None:
            return None
        key, text = entry
        degrees = float(text.strip("NSEW\u00b0 ").replace(",", "."))
        if abs(degrees) > limit:
            return None
        is_negative = re.search("[SW]", text) or counts_south_or_west(key, axis)
        found.append(-abs(degrees) if is_negative else degrees)
    return (found[0], found[1]) if any(found) else None  # software writes zeros for a place that nobody entered


def elevation_m_of(table: Table) -> float | None:
    """From a line such as `Elevation (m): 250` or `Elevation = 820 ft`. A 0 is what software writes for unknown."""
    entry = _entry(table, r"(site_)?(elevation|elev|altitude)(_m|_ft)?", rf"{_NUMBER} ?(?:m|meters|metres|ft|feet)?")
    if entry is None:
        return None
    key, text = entry
    to_m = 0.3048 if re.search("ft|feet", key + text) else 1
    elevation = float(re.sub("[a-z ]", "", text).replace(",", "."))
    return elevation * to_m or None


def number_in(cells: list[str], position: int) -> float | None:
    """An optional cell of a header line, which may be absent or hold words."""
    text = cells[position].strip().replace("\u2212", "-") if position < len(cells) else ""
    return float(text.replace(",", ".")) if re.fullmatch(_NUMBER, text) else None


def zone_of(table: Table) -> str | None:
    """From a line such as `Time zone: UTC-5:00`."""
    text = value_of(table, r"(data_)?time_?zone|offset_from_utc", r"\(?(?:UTC|GMT) ?(?:[+-]\d\d?(?::?\d\d)?)?\)?")
    if text is None:
        return None
    offset = re.search(rf"([+-])({OFFSET_HOURS}):?(\d\d)?", text)
    if not offset:
        return "UTC"
    sign = -1 if offset[1] == "-" else 1
    hours = int(offset[2]) + int(offset[3] or 0) / 60
    return fixed_zone(sign * hours)
