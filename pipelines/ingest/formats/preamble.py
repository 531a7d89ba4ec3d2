"""Facts in the lines above a table's header: `Latitude: 45.0`, `Latitude,45.0`, or keys in a row over their values."""

import re

from pipelines.ingest.tabular.clock import fixed_zone
from pipelines.ingest.tabular.table import Table
from warehouse.text import plain

_NUMBER = r"[+-]?\d+(?:[.,]\d+)?"


def lines_of(table: Table) -> list[str]:
    """Each as it was written, without the empty cells with which a spreadsheet pads it."""
    return [table.delimiter.join(row).strip(table.delimiter + " ").replace("\u2212", "-") for row in table.preamble]


def value_of(table: Table, keys: str, form: str = _NUMBER) -> str | None:
    """The first value of this form whose key, reduced by `plain`, matches the regular expression `keys`."""
    rows = [[cell.replace("\u2212", "-") for cell in row] for row in table.preamble]
    for row, below in zip(rows, [*rows[1:], []], strict=False):
        for i, cell in enumerate(row):
            if re.fullmatch(keys, plain(cell)):
                for text in (*row[i + 1 : i + 2], *below[i : i + 1]):
                    if re.fullmatch(form, text):
                        return text
    for line in lines_of(table):
        key, _, text = re.sub("=", ":", line, count=1).partition(":")
        if re.fullmatch(keys, plain(key)) and re.fullmatch(form, text := text.strip(" \t,;")):
            return text
    return None


def number_of(table: Table, keys: str) -> float | None:
    text = value_of(table, keys)
    return None if text is None else float(text.replace(",", "."))


def place_of(table: Table) -> tuple[float, float] | None:
    """Latitude and longitude, signed or with a hemisphere."""
    found = []
    for keys, limit in ((r"(site_)?lat(itude)?(_.*)?", 90), (r"(site_)?(longitude|lon|lng|long)(_.*)?", 360)):
        text = value_of(table, keys, rf"[NSEW]? ?{_NUMBER} ?\u00b0? ?[NSEW]?")
        if text is None:
            return None
        degrees = float(text.strip("NSEW\u00b0 ").replace(",", "."))
        if abs(degrees) > limit:
            return None
        found.append(-abs(degrees) if re.search("[SW]", text) else degrees)
    return (found[0], found[1]) if any(found) else None  # software writes zeros for a place that nobody entered


def zone_of(table: Table) -> str | None:
    """From a line such as `Time zone: UTC-5:00`."""
    text = value_of(table, r"(data_)?time_?zone|offset_from_utc", r"\(?(?:UTC|GMT) ?(?:[+-]\d\d?(?::?\d\d)?)?\)?")
    if text is None:
        return None
    offset = re.search(r"([+-])(\d\d?):?(\d\d)?", text)
    return fixed_zone(int(f"{offset[1]}1") * (int(offset[2]) + int(offset[3] or 0) / 60)) if offset else "UTC"
