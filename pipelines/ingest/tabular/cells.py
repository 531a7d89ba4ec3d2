"""Numbers and names from a table's cells. A cell that could mean two things is an error, never a guess."""

import re

import numpy as np
import polars as pl

from pipelines.ingest.tabular.table import Batch, Table, first_true
from warehouse.errors import InputError
from warehouse.text import plain

FILL_OR_FOOTER = "Fill it in, or remove the row. If it is a footer, set `footer_rows`."
MISSING = [
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "#na",
    "<na>",
    "nan",
    "null",
    "none",
    "nil",
    "-",
    "--",
    "\u2013",
    "\u2014",
    "n/e",
    "mm",
    "\\n",
    ".",
]
_COUNTER_NAMES = (
    r"|unnamed_\d+|(row|record|line|lfd|s|sl)?_?(n[or]?|num|number|id)"
    r"|index|idx|obs|seq|count|counter|row|record|line|level_0|fid|objectid"
)
_GROUPED = r"[1-9][0-9]{0,2}(?:%s[0-9]{3})+"
_AMBIGUOUS = r"^[+-]?[1-9][0-9]{0,2}[.,]\d{3}$"


def _pattern(decimal: str) -> str:
    mark = r"\." if decimal == "point" else ","
    group = "," if decimal == "point" else r"\."
    return rf"^[+-]?(?:(?:[0-9]+|{_GROUPED % group})(?:{mark}[0-9]*)?|{mark}[0-9]+)(?:[eE][+-]?[0-9]+)?$"


def narrow(cells: pl.Series) -> pl.Series:
    """Full-width digits and marks, as East Asian keyboards type them, become plain ones."""
    marks = "0123456789.,-+:/"
    return cells.str.replace_many([chr(ord(mark) + 0xFEE0) for mark in marks], list(marks))


def _tidy(cells: pl.Series) -> pl.Series:
    """Without dollar signs, typographic minus signs, Excel's text marks, and spaces between groups of digits."""
    cells = narrow(cells).str.replace(r"^[\u2212\u2013]", "-")
    cells = cells.str.replace_all(r"""^'|^="|"$|^(?:US)?\$\s*|\s*\$$""", "")
    spaced = cells.str.contains(r"^[+-]?" + _GROUPED % r"[\s'\u2019_]" + r"(?:[.,]\d+)?$")
    return cells.str.replace_all(r"[\s'\u2019_]", "").zip_with(spaced.fill_null(False), cells)


def _evidence(cells: pl.Series) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    fits_point = cells.str.contains(_pattern("point"))
    fits_comma = cells.str.contains(_pattern("comma"))
    marks = set()
    if (fits_point & ~fits_comma).any():
        marks.add("point")
    if (fits_comma & ~fits_point).any():
        marks.add("comma")
    return marks


def _decimal(table: Table, cells: pl.Series) -> str | None:
    if table.source.decimal:
        return table.source.decimal
    for evidence in (_evidence(cells), _evidence(_tidy(pl.Series(table.sample, dtype=pl.String)))):
        if len(evidence) == 1:
            return evidence.pop()
    return None if table.delimiter == ";" or cells.str.contains(",", literal=True).any() else "point"


def numbers(batch: Batch, column: int, percent: bool = False) -> np.ndarray:
    """A column as floats, NaN where it is missing. With `percent`, `35%` is 0.35."""
    cells = batch.cells[column]
    table = batch.table
    if cells.dtype.is_numeric():
        values = cells.cast(pl.Float64)
    elif cells.dtype != pl.String:
        raise InputError(
            batch.place(0, column), f"the column holds {cells.dtype}, not numbers", "Remove it or map the columns."
        )
    else:
        values = cells.cast(pl.Float64, strict=False)
        is_plain = table.delimiter == "," and table.source.decimal != "comma" and not table.has_commas
        if not is_plain or values.null_count() > cells.null_count():
            values = _parse(batch, column, percent)
    result = values.to_numpy().astype(float)
    marks = table.source.missing_numbers
    if marks:
        result[np.isin(result.astype(np.float32), np.array(marks, np.float32))] = np.nan
    row = first_true(np.isinf(result))
    if row is not None:
        raise InputError(batch.place(row, column), "the value is infinite", "Correct it, or leave the cell empty.")
    return result


def _parse(batch: Batch, column: int, percent: bool) -> pl.Series:
    written = batch.cells[column]
    cells = _tidy(without_missing(written))
    is_percent = cells.str.ends_with("%").fill_null(False) & percent
    if percent:
        cells = cells.str.replace(r"\s*%$", "")
    decimal = _decimal(batch.table, cells)
    if decimal is None:
        if len(_evidence(cells)) > 1:
            comma_row = (~cells.str.contains(_pattern("point"))).arg_true()[0]
            problem = f"'{written[comma_row]}' has a decimal comma, and other cells a decimal point"
            raise InputError(batch.place(comma_row, column), problem, "Use one of them throughout.")
        row = first_true(cells.str.contains(_AMBIGUOUS))
        if row is not None:
            remedy = (
                "Say which mark is for decimals: set `decimal: point` or `decimal: comma`, beside the file's path. "
                "With `decimal: comma`, 1.234 is over a thousand."
            )
            raise InputError(
                batch.place(row, column), f"the mark in '{written[row]}' may be for decimals or for thousands", remedy
            )
        decimal = "point"
    row = first_true(~cells.str.contains(_pattern(decimal)))
    if row is not None:
        remedy = (
            f"Write a plain number with a decimal {decimal}. If this marks a gap, leave the cell empty, or list it "
            "under `missing_values`."
        )
        raise InputError(batch.place(row, column), f"'{written[row][:60]}' is not a number", remedy)
    group = "," if decimal == "point" else "."
    values = cells.str.replace_all(group, "", literal=True).str.replace(",", ".", literal=True).cast(pl.Float64)
    return (values / 100).zip_with(is_percent, values)


def without_missing(cells: pl.Series) -> pl.Series:
    return pl.select(pl.when(~cells.str.to_lowercase().is_in(MISSING)).then(cells)).to_series()


def holds_only_words(batch: Batch, column: int) -> bool:
    cells = batch.cells[column]
    if cells.dtype != pl.String or cells.cast(pl.Float64, strict=False).is_not_null().any():
        return False
    filled = without_missing(cells).drop_nulls()
    return len(filled) > 0 and bool(filled.str.contains(r"^\p{L}").all())


def optional_names(batch: Batch, column: int) -> pl.Series:
    """A column of ids, as they are written; null where a cell is empty."""
    cells = batch.cells[column]
    if cells.dtype.is_float() and (cells == cells.round()).all():
        cells = cells.cast(pl.Int64)
    return cells.cast(pl.String).str.normalize("NFC")


def names(batch: Batch, column: int) -> pl.Series:
    """A column of ids, as they are written. None may be empty."""
    cells = optional_names(batch, column)
    row = first_true(cells.is_null())
    if row is not None:
        raise InputError(batch.place(row, column), "the cell is empty", FILL_OR_FOOTER)
    return cells


def coordinates(batch: Batch, column: int, axis: str, required: bool = False) -> np.ndarray:
    """Latitudes or longitudes: signed decimals, or with a hemisphere as `43.3N`, `43°18'25"N` or `431825N`."""
    cells = batch.cells[column]
    low, high = (-90, 90) if axis == "latitude" else (-180, 360)
    if cells.dtype == pl.String and cells.str.contains(r"(?i)\d.*[NSEW]$").any():
        hemispheres = "NS" if axis == "latitude" else "EW"
        degrees = pl.Series([None if cell is None else _degrees(cell, hemispheres) for cell in cells], dtype=pl.Float64)
        row = first_true(degrees.is_nan())
        if row is not None:
            raise InputError(
                batch.place(row, column), f"'{cells[row]}' is not a {axis}", "Write it in decimal degrees."
            )
        batch = Batch(batch.table, batch.lines, {column: degrees})
    values = within(batch, column, low, high, f"Give the {axis} in degrees.", required)
    is_reversed = counts_south_or_west(batch.table.label(column), axis) and (values > 0).any()
    return -values if is_reversed else values


def counts_south_or_west(label: str, axis: str) -> bool:
    """Whether a label such as `Longitude (deg W)` puts its numbers south of the equator or west of Greenwich."""
    hemisphere = "s|south" if axis == "latitude" else "w|west"
    return bool(re.fullmatch(rf"[a-z]+_((decimal_)?deg(rees)?_)?({hemisphere})", plain(label)))


def _degrees(text: str, hemispheres: str) -> float:
    """Signed decimal degrees from degrees, minutes and seconds with a hemisphere; NaN if the text is not that."""
    text = re.sub(r"^(\d{2,3})(\d\d)(\d\d)(?=\s*[A-Z]$)", r"\1 \2 \3", text.upper().replace(",", "."))
    parts = [float(part) for part in re.findall(r"\d+(?:\.\d+)?", text)]
    if text[-1] not in hemispheres or "-" in text or not 0 < len(parts) <= 3 or max(parts[1:], default=0) > 60:
        return np.nan
    degrees = round(sum(part / 60**i for i, part in enumerate(parts)), 7)
    return -degrees if text[-1] in "SW" else degrees


def within(batch: Batch, column: int, low: float, high: float, remedy: str, required: bool = False) -> np.ndarray:
    """A column as floats, refused if one is outside `low` to `high`, or missing where it is `required`."""
    values = numbers(batch, column)
    row = first_true((values < low) | (values > high))
    if row is not None:
        raise InputError(batch.place(row, column), f"{values[row]:g} is not between {low:g} and {high:g}", remedy)
    row = first_true(np.isnan(values))
    if row is not None and required:
        raise InputError(batch.place(row, column), "the value is missing", FILL_OR_FOOTER)
    return values


def is_row_counter(batch: Batch, column: int, is_leading: bool) -> bool:
    """Whether a column only numbers the rows. It rises in whole numbers, and its name, place or length confirms it."""
    if batch.cells[column].dtype.is_nested():
        return False
    values = batch.cells[column].cast(pl.String).cast(pl.Float64, strict=False).to_numpy()
    if not np.isfinite(values).all() or (values % 1).any() or len(np.unique(values)) < len(values):
        return False
    if re.fullmatch(_COUNTER_NAMES, plain(batch.table.columns[column])):
        return True
    counts = len(values) > 1 and bool((np.diff(values) == 1).all())
    return counts and (is_leading or (values[0] in (0, 1) and len(values) >= 20))
