"""The place of a row within its day: a time, a number of hours, or a numbered period."""

import numpy as np
import polars as pl

from pipelines.ingest.tabular.cells import within
from pipelines.ingest.tabular.spacing import DAY_S, rounding_of, snap_s
from pipelines.ingest.tabular.table import Batch, first_true
from pipelines.ingest.tabular.times import SPAN_OF_DAY, Written, parsed, refuse_empty
from warehouse.errors import InputError
from warehouse.text import as_yaml

_ANY_DAY = "2000-01-01"
_LONGEST_DAY_H = 25
_MARKED_HOUR = r"(?i)^(?:he? ?)?(\d\d?) ?([abx*]|dst)?$"  # `HE02`; or `2X`, `2*` and `2B` for the hour that repeats


def since_midnight(batch: Batch, column: int, zone: str | None) -> Written:
    """From `13:30`, `1:30 PM`, hours such as `13.5`, `1330`, or a spreadsheet's fraction of a day."""
    refuse_empty(batch, column)
    cells = batch.cells[column].cast(pl.String)
    if batch.cells[column].dtype.is_numeric() or cells.str.contains(r"^[\d.,]+$").all():
        return Written.plain(_of_numbers(batch, column))
    texts = cells.str.replace(r"^1900-01-01 00:00:00$", "24:00")  # as a spreadsheet holds it
    texts = texts.str.replace(r"^(?:1899-12-3[01]|1970-01-01) ", "")
    texts = texts.str.replace(SPAN_OF_DAY, "$1$2")
    texts = texts.str.replace(_MARKED_HOUR, "$1:00 $2").str.strip_chars()
    stamps = parsed(f"{_ANY_DAY} " + texts, "year_first", zone, _LONGEST_DAY_H)
    row = first_true(stamps["time"].is_null())
    if row is not None:
        raise InputError(batch.place(row, column), f"'{cells[row][:60]}' is not a time of day", "Write it as 13:00.")
    written = Written.of(stamps)
    return Written(written.times - np.datetime64(_ANY_DAY, "us"), written.offsets_s, written.is_repeat)


def _of_numbers(batch: Batch, column: int) -> np.ndarray:
    values = within(batch, column, 0, 100 * _LONGEST_DAY_H, "Correct the time of day.", required=True)
    is_fractional = bool((values % 1).any())
    if values.max() > _LONGEST_DAY_H:
        is_wrong = values > _LONGEST_DAY_H if values.max() < 100 else values % 100 > 59
        row = first_true(is_wrong)
        if row is not None:
            name = as_yaml(batch.table.columns[column])
            remedy = f"Correct it. If the column numbers the periods of each day, set `columns: {{period: {name}}}`."
            raise InputError(batch.place(row, column), f"{values[row]:g} is not a time of day", remedy)
        seconds = values // 100 * 3600 + values % 100 * 60
    elif is_fractional and values.max() > 1 and _is_hours_and_minutes(values):
        seconds = np.round(values // 1 * 3600 + values % 1 * 6000)
    else:
        unit_s = DAY_S if is_fractional and values.max() <= 1 else 3600
        seconds = snap_s(values * unit_s, max(rounding_of(values) * unit_s, 0.5))
    return seconds.astype("timedelta64[s]")


def _is_hours_and_minutes(values: np.ndarray) -> bool:
    """Whether `13.30` is half past one: the fractions step evenly through 60, and not through 100."""
    minutes = np.unique(np.round(values % 1 * 100, 6))
    return len(minutes) > 1 and np.allclose(minutes, np.arange(len(minutes)) * 60 / len(minutes))


def period_numbers(batch: Batch, column: int) -> np.ndarray:
    values = within(batch, column, 0, 1500, "Number each day's periods from 1.", required=True)
    row = first_true(values % 1 != 0)
    if row is not None:
        raise InputError(batch.place(row, column), f"{values[row]:g} is not a whole number", "Correct the period.")
    return values.astype(int)
