"""Exports of the ENTSO-E Transparency Platform: actual generation, by column or by row; total load; and prices."""

import re
from collections.abc import Iterable

import numpy as np
import polars as pl

from pipelines.ingest.records.areas import chosen_area, rows_of_area
from pipelines.ingest.records.power_columns import stated_column
from pipelines.ingest.tabular.cells import numbers
from pipelines.ingest.tabular.clock import Clock
from pipelines.ingest.tabular.table import Batch, Table, first_true
from warehouse.errors import InputError, listed, suggest
from warehouse.text import plain

WIND = ["Wind Onshore", "Wind Offshore"]
_KINDS = {"offshore": "Wind Offshore", "onshore": "Wind Onshore", "load": "Total Load", "solar": "Solar"}
_ZONES = {"CET/CEST": "Europe/Brussels", "EET/EEST": "Europe/Helsinki", "WET/WEST": "Europe/Lisbon", "UTC": "UTC"}
_OFFSETS_H = {"WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_END = r"(?<{0}>\d\d[./]\d\d[./]\d{{4}} \d\d:\d\d)(?::00)?(?: ?\((?<{0}_tag>[^)]*)\))?"
_INTERVAL = f"^{_END.format('start')} ?[-\u2013] ?{_END.format('end')}$"
_INTERVALS = r"MTU\b|Time \((?:UTC|[CEW]ET)"
_OLD_TYPE = r"(.+?)\s+- Actual Aggregated \[MW\]"


def column_label(types: Iterable[str]) -> str:
    return f"ENTSO-E's actual {' + '.join(types)}"


WIND_COLUMNS = [column_label([name]) for name in WIND]  # of downloads that hold one type each


def is_header(cells: list[str]) -> bool:
    return any(re.match(r"MTU\b", cell) for cell in cells)


def is_load_header(cells: list[str]) -> bool:
    """The old layout calls its intervals `Time`, and the new one `MTU`."""
    return any(re.match(_INTERVALS, cell) for cell in cells) and any("total_load" in plain(cell) for cell in cells)


def read_load(table: Table) -> pl.DataFrame:
    """One area's actual total load. The new layout names areas in rows, and the old one in its header."""
    batch = table.whole()
    value = stated_column(table)
    if value is None:
        actual = {
            name.partition("] - ")[2]: i for i, name in enumerate(table.columns) if "actual_total_load" in plain(name)
        }
        if not actual:
            problem = f"it holds no actual load, only {listed(name for name in table.columns if 'MW' in name)}"
            raise InputError(table.file, problem, "Download the total load with its actual values.")
        value = actual[""] if "" in actual else actual[chosen_area(table, list(actual))]
    area_column = table.find("area")
    if area_column is not None:
        batch = rows_of_area(batch, area_column)
    return read_column(batch, value).with_columns(column=pl.lit(table.columns[value]))


def read(table: Table) -> pl.DataFrame:
    """Time, step and the sum of the wanted types. It is missing wherever one of them is, unless that one is `n/e`."""
    batch = rows_of_area(table.whole(), table.find("area"))
    type_column = table.find("production_type")
    if type_column is None and "power_mw" in table.source.columns:
        parts = {table.source.columns["power_mw"]: (batch, table.require("power_mw"))}
    elif type_column is None:
        columns = _actual_columns(table)
        parts = {name: (batch, columns[name]) for name in _wanted(table, list(columns))}
    else:
        types = batch.cells[type_column]
        value = table.require("generation_mw")
        wanted = _wanted(table, types.drop_nulls().unique(maintain_order=True).to_list())
        parts = {name: (batch.filter(types == name), value) for name in wanted}
    series = [read_column(*part) for part in parts.values()]
    series = [rows for rows in series if rows["power_mw"].is_not_null().any()]
    if not series:
        raise InputError(table.file, f"it has no values for {listed(parts)}", "Check the area and the dates.")
    # A repeated row that disagrees stays, for the caller to name.
    rows = pl.concat(
        rows.unique(["time", "power_mw"], keep="first", maintain_order=True).with_columns(
            repeat=pl.int_range(pl.len()).over("time")
        )
        for rows in series
    )
    is_conflict = (pl.col("repeat") > 0) | (pl.col("step_s").n_unique().over("time") > 1)
    conflicts = rows.filter(is_conflict)
    if len(conflicts):
        place = f"{table.file}, line {conflicts['line'][0]}"
        raise InputError(place, "this interval is given twice, differently", "Download it again.")
    total = total_mw(len(series))
    is_not_expected = pl.col("is_not_expected").all()
    rows = rows.group_by("time").agg(pl.first("step_s"), total.alias("power_mw"), pl.first("line"), is_not_expected)
    return rows.with_columns(column=pl.lit(column_label(parts)))


def total_mw(count: int) -> pl.Expr:
    """The sum over the rows of one time, which are of `count` types. `n/e` means that a type has no plant yet."""
    is_known = pl.col("power_mw").is_not_null()
    is_whole = (is_known | pl.col("is_not_expected")).sum() == count
    return pl.when(is_whole & is_known.any()).then(pl.col("power_mw").sum())


def _actual_columns(table: Table) -> dict[str, int]:
    """By production type. An export of forecasts gives the actual output beside them, or not at all."""
    columns = {}
    for i, name in enumerate(table.columns):
        old_type = re.fullmatch(_OLD_TYPE, name)
        if old_type:
            columns[old_type[1]] = i
    for i, name in enumerate(map(plain, table.columns)):
        if not re.fullmatch(_OLD_TYPE, table.columns[i]) and re.search(r"(^|_)actual_(?!consumption)", name):
            columns[_type_named(name, table)] = i
    if not columns:
        problem = f"it holds no actual generation, only {listed(name for name in table.columns if 'MW' in name)}"
        raise InputError(table.file, problem, "Download 'Actual Generation per Production Type'.")
    return columns


def _type_named(column_name: str, table: Table) -> str:
    """A download of one type may name it only in the file's name."""
    for words in (column_name, plain(table.file.name).split("_")):
        for word, kind in _KINDS.items():
            if word in words:
                return kind
    return column_name


def _wanted(table: Table, held: list[str]) -> list[str]:
    by_name = {plain(name): name for name in held}
    stated = table.source.production_types
    for name in stated:
        if plain(name) not in by_name:
            raise InputError(table.file, f"there is no production type '{name}'", suggest(name, held))
    found = [by_name[plain(name)] for name in stated or WIND if plain(name) in by_name]
    if not found:
        remedy = "Choose another type with `production_types`, or download the generation with wind selected."
        raise InputError(table.file, f"it holds no wind generation, only {listed(held or table.columns)}", remedy)
    return list(dict.fromkeys(found))


def _zone(table: Table, column: int, tags: pl.Series) -> str:
    """The header names it in the new layout, and every cell in the old."""
    labels = [*re.findall(r"\((.*)\)", table.columns[column]), *tags.drop_nulls().unique().sort()]
    stated = table.source.timezone
    for label in labels:
        if label in _ZONES:
            return _ZONES[label]
    if stated:
        return stated
    for label, zone in _ZONES.items():
        if label.partition("/")[0] in labels:
            return zone  # the oldest exports say CET, and follow summer time
    problem = f"its time zone is unknown ({listed(labels) if labels else 'none is stated'})"
    raise InputError(table.file, problem, "Set `timezone` to the zone that was chosen for the download.")


def _local_times(texts: pl.Series) -> np.ndarray:
    """From `01.07.2024 13:00` or `01/07/2024 13:00`; NaT for anything else."""
    dotted = texts.str.replace_all("/", ".")
    return dotted.str.to_datetime("%d.%m.%Y %H:%M", time_unit="us", strict=False).to_numpy()


def read_column(batch: Batch, value: int) -> pl.DataFrame:
    """One column of values: each interval's start in UTC, length in seconds and mean power in MW."""
    column = next(i for i, name in enumerate(batch.table.columns) if re.match(_INTERVALS, name))
    cells = batch.cells[column].cast(pl.String)
    parts = cells.str.extract_groups(_INTERVAL).struct.unnest()
    start = _local_times(parts["start"])
    end = _local_times(parts["end"])
    row = first_true(np.isnat(start) | np.isnat(end))
    if row is not None:
        remedy = "Use the export as it was downloaded."
        raise InputError(batch.place(row, column), f"'{cells[row]}' is not an interval", remedy)
    zone = _zone(batch.table, column, parts["end_tag"])
    offset_h = parts["start_tag"].replace_strict(_OFFSETS_H, default=None, return_dtype=pl.Float64).to_numpy()
    tagged = start - (np.nan_to_num(offset_h) * 3600).astype("timedelta64[s]")
    times = np.where(np.isnan(offset_h), Clock(zone).to_utc(start), tagged)
    # Around a clock change the two ends may be an hour too close or too far apart.
    clock = Clock(zone)
    lengths = np.stack([end - start, clock.to_utc(end) - times, clock.to_utc(end) - times]) / np.timedelta64(1, "s")
    step_s = np.where(lengths > 0, lengths, np.inf).min(axis=0)
    power_mw = numbers(batch, value)
    exists = ~np.isnat(times)
    is_impossible = np.where(exists, np.isinf(step_s), ~np.isnan(power_mw))
    row = first_true(is_impossible)
    if row is not None:
        raise InputError(batch.place(row, column), f"there is no such interval in {zone}", "Check `timezone`.")
    return pl.DataFrame(
        {
            "time": times[exists],
            "step_s": step_s[exists].astype("int64"),
            "power_mw": pl.Series(power_mw[exists], nan_to_null=True),
            "is_not_expected": (batch.cells[value].cast(pl.String) == "n/e").fill_null(False).filter(exists),
            "line": batch.lines.filter(exists),
        }
    )
