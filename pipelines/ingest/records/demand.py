"""A demand for power: any timed table, or load as ENTSO-E and EIA publish it. No value is changed or filled in."""

import re
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.records import eia, entsoe, power_columns, timed_power
from pipelines.ingest.tabular.cells import numbers
from pipelines.ingest.tabular.row_times import RowTimes
from pipelines.ingest.tabular.table import Table
from pipelines.ingest.tabular.time_columns import is_time_header
from pipelines.ingest.units import power_unit
from warehouse.errors import InputError, listed
from warehouse.lake.jobs import Work
from warehouse.study.schema import Study
from warehouse.study.sources import Source
from warehouse.text import plain, words_of

_DEMAND = (
    r"(^|_)((total|system)?(load|demand)(value)?|demand[ae]|consum(ption|o)|consommation|(netz)?last|(strom)?verbrauch"
    r"|usage)(_|$)|^(nd|tsd)$"  # the last two are Great Britain's
)
_SOMETHING_ELSE = (
    r"(^|_)(residual\w*|net_(load|demand)|factor|price|cost|shed\w*|predict\w*|fcst|da|last_(update|modif)\w*"
    r"|[km]?varh?|reactive)(_|$)"
)


def read(files: list[Path], reading: Reading) -> pl.DataFrame:
    """The start in UTC, the length and the mean demand of each interval, in order."""
    has_header = partial(is_header, reading.source)
    rows = timed_power.read_files(files, reading, has_header, lambda table: _rows(table, reading.day_offset_s))
    return timed_power.without_repeats(rows)


def is_header(source: Source, cells: list[str]) -> bool:
    return is_time_header(source, cells) or entsoe.is_header(cells) or eia.is_header(cells)


def ingest(study: Study, name: str, files: list[Path], work: Work) -> None:
    with timed_power.reading_of(study, name, work) as reading:
        rows = timed_power.to_keep(study, name, read(files, reading))
    check_signs(rows)
    timed_power.store(name, "demand", rows, work.folder)


def _rows(table: Table, day_offset_s: int) -> pl.DataFrame:
    is_entsoe = entsoe.is_load_header(table.columns)
    if is_entsoe or eia.is_header(table.columns):
        if table.source.stated_stamps and not eia.is_workbook_with_ends(table):
            raise InputError(table.file, "this download says which interval each value covers", "Remove `stamps`.")
        return entsoe.read_load(table) if is_entsoe else eia.read(table)
    if entsoe.is_header(table.columns):
        raise InputError(table.file, "this export of ENTSO-E's holds no total load", "Download 'Total Load'.")
    if table.source.area:
        remedy = "Remove `area`. Choose rows with `keep_rows`, or a column with `columns: {power_mw: NAME}`."
        raise InputError(table.file, "this is not a download from ENTSO-E or EIA", remedy)
    return timed_power.read_plain(table, _value_column, "demand", day_offset_s)


def is_named_as_demand(name: str) -> bool:
    return bool(re.search(_DEMAND, "_".join(words_of(name)))) and not _is_something_else(name)


def is_named_as_output(name: str) -> bool:
    return bool(re.search(r"generat|product|output|wind|solar", plain(name)))


def _is_something_else(name: str) -> bool:
    return power_columns.is_forecast(name) or bool(re.search(_SOMETHING_ELSE, plain(name)))


def _value_column(table: Table, times: RowTimes) -> int:
    """The column that the study names; else the one that is named as a demand, or as power; else the only one.

    Of several, it is the one whose name the others only add to, or else the one that is the sum of the others.
    """
    stated = power_columns.stated_column(table)
    if stated is not None:
        return stated
    measured = [i for i in power_columns.measured_columns(table, times) if not _is_something_else(table.columns[i])]
    named = [i for i in measured if is_named_as_demand(table.columns[i])]
    named = named or [i for i in measured if plain(table.columns[i]) in ("power_mw", "energy_mwh")]
    with_units = [i for i in measured if power_unit(table.label(i))]
    found = named
    if not found and len(measured) > 1:
        found = power_columns.varying(table, measured)
    found = found or measured
    if len(found) > 1:
        found = _plainest(table, named) or _totals(table, found) or found
    if len(found) != 1:
        problem = f"none of {listed(table.columns, 40)} is an actual demand"
        if found:
            problem = f"the demand could be any of {listed((table.name_for_study(i) for i in found), 40)}"
        remedy = "Name the column to read with `columns: {power_mw: NAME}`, or as `energy_mwh` if it holds energy."
        raise InputError(table.file, problem, remedy)
    (column,) = found
    power_columns.note_choice(table, column, with_units + named if column in with_units else measured)
    if not named and is_named_as_output(table.columns[column]):
        table.note(
            "suspect_values",
            f"{table.file.name}: '{table.columns[column]}' is read as a demand, though it is not named as one.",
        )
    return column


def _plainest(table: Table, columns: list[int]) -> list[int]:
    """`Load`, beside `Load incl. pumping`."""
    words = {i: set(words_of(table.columns[i])) for i in columns}
    return [i for i in columns if all(words[i] < words[other] for other in columns if other != i)]


def _totals(table: Table, columns: list[int]) -> list[int]:
    """The column that is the sum of two or more others, as an operator's is of its zones."""
    if len(columns) < 3:
        return []
    first = next(table.batches(columns))
    try:
        values = np.stack([numbers(first, i) for i in columns])
    except InputError:  # in a column that may never be read
        return []
    values = values[:, ~np.isnan(values).any(axis=0)]
    is_sum = np.isclose(values, values.sum(axis=0) / 2, rtol=1e-3)
    return [i for i, count in zip(columns, is_sum.sum(axis=1), strict=True) if count > 0.9 * values.shape[1]]


def check_signs(rows: pl.DataFrame) -> None:
    negative = rows.filter(pl.col("power_mw") < 0)
    if len(negative):
        problem = f"the demand is {negative['power_mw'][0]:g} MW"
        remedy = "Give demand as positive. If this number marks a gap, list it under `missing_values`."
        raise InputError(negative["place"][0], problem, remedy)
