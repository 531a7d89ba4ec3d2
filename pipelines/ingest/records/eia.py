"""Hourly demand from Form EIA-930: exports of the Grid Monitor, the six-month files, the workbooks and the API's rows.

Every stamp marks the end of its hour, and a value in MWh is that hour's mean in MW.
"""

import re

import polars as pl

from pipelines.ingest.records.areas import chosen_area, rows_of_area
from pipelines.ingest.records.power_columns import stated_column
from pipelines.ingest.tabular.cells import numbers
from pipelines.ingest.tabular.table import Batch, Table, first_true
from pipelines.ingest.tabular.times import zone_offsets_s
from warehouse.errors import InputError, listed
from warehouse.text import plain

_IN_UTC = "utc_time_at_end_of_hour"
_ZONED = "timestamp_hour_ending"
_OF_API = "period"
_OF_WORKBOOK = "utc_time"
# The finest comes first.
_AREAS = ("sub_region", "subba", "balancing_authority", "respondent", "ba_code", "ba", "region_code")
_AMERICAN = r"(?<month>\d\d?)/(?<day>\d\d?)/(?<year>\d{4}|\d\d),?"
_ISO = r"(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)"
_HOUR = r"[ T](?<hour>\d\d?)(?::00)*(?:\.0+)?(?: ?(?<half>[aApP])\.?[mM]\.?)?"
_ZONE = r"(?: (?<zone>[A-Z]{3})|(?<offset>[+-]\d\d)(?::?00)?|Z)?"


def is_header(cells: list[str]) -> bool:
    names = set(map(plain, cells))
    is_of_api = {_OF_API, "value"} <= names and bool({"respondent", "subba"} & names)
    return bool({_IN_UTC, _ZONED} & names) or is_of_api or _is_workbook(cells)


def _is_workbook(cells: list[str]) -> bool:
    return {_OF_WORKBOOK, "local_date", "hour", "local_time"} <= set(map(plain, cells))


def is_workbook_with_ends(table: Table) -> bool:
    """A workbook does not say that its stamps end their hours, so a study may."""
    return _is_workbook(table.columns) and table.source.stamps == "end"


def read(table: Table) -> pl.DataFrame:
    """One area's demand: each hour's start in UTC, and its mean power in MW."""
    names = [plain(name) for name in table.columns]
    time = next(names.index(name) for name in (_IN_UTC, _ZONED, _OF_API, _OF_WORKBOOK) if name in names)
    area = next((names.index(name) for name in _AREAS if name in names), None)
    kind = names.index("type") if "type" in names else None
    value, is_of_one_area = _value_column(table, names)
    if table.delimiter == "," and not table.source.decimal:  # so that 12,345 is twelve thousand
        table.source = table.source.model_copy(update={"decimal": "point"})
    # A six-month file has some sixty columns, so only these are read.
    columns = sorted({i for i in (time, area, kind, value) if i is not None})
    parts = list(table.batches(columns))
    cells = {i: pl.concat(part.cells[i] for part in parts) for i in columns}
    batch = Batch(table, pl.concat(part.lines for part in parts), cells)
    if not is_of_one_area:
        batch = rows_of_area(batch, area)
    if kind is not None:
        kinds = batch.cells[kind]
        batch = batch.filter(kinds == "D")
        if not len(batch.lines):
            problem = f"it holds no demand, only the types {listed(kinds.drop_nulls().unique().sort())}"
            raise InputError(table.file, problem, "Download the type D.")
    rows = pl.DataFrame({"time": _starts(batch, time), "power_mw": pl.Series(numbers(batch, value), nan_to_null=True)})
    return rows.select(
        "time",
        pl.lit(3600, pl.Int64).alias("step_s"),
        "power_mw",
        line=batch.lines,
        column=pl.lit(table.columns[value]),
    )


def _value_column(table: Table, names: list[str]) -> tuple[int, bool]:
    """The column of demand, and whether it names its area, as `CISO Demand (MWh)` does."""
    stated = stated_column(table)
    if stated is not None:
        return stated, False
    if _OF_API in names and "fueltype" not in names:
        return names.index("value"), False
    if _is_workbook(table.columns):
        for name in ("demand", "d"):
            if name in names:
                _note_adjusted(table, names, f"adjusted_{name}")
                return names.index(name), False
    found = {}
    for i, name in enumerate(table.columns):
        match = re.fullmatch(r"(?:(.+) )?demand \(MWh?\)", name, re.IGNORECASE)
        if match:
            found[match[1] or ""] = i
    if not found:
        problem = f"it holds no actual demand, only {listed(table.columns)}"
        raise InputError(table.file, problem, "Download the demand, or name a column with `columns: {power_mw: NAME}`.")
    if set(found) != {""}:
        by_area = {area or table.columns[i]: i for area, i in found.items()}
        return by_area[chosen_area(table, list(by_area))], True
    _note_adjusted(table, names, "demand_mw_adjusted")
    return found[""], False


def _note_adjusted(table: Table, names: list[str], adjusted: str) -> None:
    if adjusted in names:
        table.note(
            "choice_in_file",
            "EIA's demand is read as it was reported. For the series in which EIA has replaced gaps and outliers, "
            f"set `columns: {{power_mw: {table.columns[names.index(adjusted)]}}}`.",
        )


def _starts(batch: Batch, column: int) -> pl.Series:
    """From `7/1/2024 1 a.m. EDT`, `07/01/2024 5:00:00 AM` in UTC, `2024-07-01T05` in UTC or `2024-07-01T01-04`."""
    cells = batch.cells[column].cast(pl.String)
    date = _ISO if cells.str.contains(f"^{_ISO}").any() else _AMERICAN
    parts = cells.str.extract_groups(f"^{date}{_HOUR}{_ZONE}$").struct.unnest()
    year = pl.col("year").cast(pl.Int32) % 2000 + 2000
    day = pl.format("{}-{}-{}", year, "month", "day").str.to_datetime("%Y-%m-%d", time_unit="us", strict=False)
    hour = pl.col("hour").cast(pl.Int32)
    half = pl.col("half").str.to_lowercase()
    hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "p").cast(pl.Int32))
    is_utc = plain(batch.table.columns[column]) != _ZONED
    offset_h = pl.coalesce(
        pl.Series(zone_offsets_s(parts["zone"], None) / 3600, nan_to_null=True),
        pl.col("offset").cast(pl.Int32),
        pl.when(pl.col("zone").is_null() & is_utc).then(0),
    )
    start = day + pl.duration(minutes=60 * (hour - offset_h - 1))
    starts = parts.select(pl.when(hour <= 24).then(start)).to_series()
    row = first_true(starts.is_null())
    if row is not None:
        remedy = "Download hourly values, and use the file as it was downloaded."
        raise InputError(batch.place(row, column), f"'{cells[row] or ''}' is not an hour in a known zone", remedy)
    return starts
