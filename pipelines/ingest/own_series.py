"""The reader of a user's own capacity factors: a column a site (wide), or a row a site and time (long)."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from pipelines.ingest.cells import names, numbers
from pipelines.ingest.site_list import SITE_ALIASES
from pipelines.ingest.slabs import OWN, Points, Reading, Slab
from pipelines.ingest.tables import Batch, Table, names_any, open_table
from pipelines.ingest.times import TimeColumn
from warehouse.errors import InputError, listed, suggest

_TIME_ALIASES = [
    "timestamp",
    "datetime",
    "date_time",
    "time_utc",
    "utc_timestamp",
    "valid_time",
    "snapshot",
    "date",
    "day",
]
_VALUE_ALIASES = ["cf", "net_capacity_factor", "value"]
MAX_CAPACITY_FACTOR = 1.05  # a cold panel can pass its rating a little
Sites = dict[str, dict[str, Any]]


def read(files: list[Path], reading: Reading, sites: Sites | None) -> list[Slab]:
    slabs = []
    for file in files:
        is_header = names_any([reading.source.columns.get("time", "time"), *_TIME_ALIASES])
        table = open_table(file, reading.source, reading.note, is_header)
        time = _time_column(table)
        site, value = table.find("site_id", SITE_ALIASES), table.find("capacity_factor", _VALUE_ALIASES)
        if site is not None and value is None and len(table.columns) == 3:
            value = 3 - site - time
        if site is not None or "capacity_factor" in reading.source.columns:
            site = table.require("site_id", SITE_ALIASES)
            parts = _long(table, time, site, table.require("capacity_factor") if value is None else value, reading)
        else:
            parts = _wide(table, time, reading)
        for ids, times, load in parts:
            slabs.append(Slab(file, OWN, OWN, None, _points(ids, sites, file), times, load))
    if sites and (absent := sorted(set(sites).difference(*(slab.points.keys for slab in slabs)))):
        reading.note(f"{len(absent)} listed sites have no capacity factors: {listed(absent, 5)}.")
        empty = np.empty((0, len(absent)))
        slabs.append(
            Slab(files[0], OWN, OWN, None, _points(absent, sites, files[0]), slabs[0].times[:0], empty.__getitem__)
        )
    return slabs


def _time_column(table: Table) -> int:
    if "time" in table.source.columns:
        return table.require("time")
    found = table.find("time", _TIME_ALIASES)
    date = table.find("date", ["day"])
    if date is not None and date != found and found is not None:
        remedy = "Join them into one column, or choose one with `columns: {time: NAME}`."
        raise InputError(
            table.file, f"both '{table.columns[date]}' and '{table.columns[found]}' could hold the time", remedy
        )
    if found is None and table.line_word == "row":
        typed = [i for i, cells in next(table.batches()).cells.items() if cells.dtype.is_temporal()]
        found = next(iter(typed), None)
    if found is None and table.columns[0][:1].isdigit():
        raise InputError(table.file, "the table has no header", "Add a first row: time, then the sites' ids.")
    return found or 0


def _points(ids: list[str], sites: Sites | None, file: Path) -> Points:
    for site_id in ids:
        if sites is not None and site_id not in sites:
            remedy = f"Add it to the list, or remove it here. {suggest(site_id, list(sites)[:5000])}"
            raise InputError(file, f"the site '{site_id}' is not in the site list", remedy)
    latitude, longitude = (
        [(sites or {}).get(i, {}).get(axis, np.nan) for i in ids] for axis in ("latitude", "longitude")
    )
    return Points(np.array(latitude), np.array(longitude), ids)


def _values(batch: Batch, column: int, times: np.ndarray) -> np.ndarray:
    values = numbers(batch, column, percent=True)
    for row in np.flatnonzero((values < -1e-6) | (values > MAX_CAPACITY_FACTOR))[:1]:
        remedy = "Give output as a share of rated power. If this number marks a gap, list it under `missing_values`."
        raise InputError(batch.place(row, column), f"{values[row]:g} is not a capacity factor between 0 and 1", remedy)
    for row in np.flatnonzero(np.isnat(times) & ~np.isnan(values))[:1]:
        problem = f"the clocks of {batch.table.source.timezone} skip this time"
        raise InputError(
            batch.place(row), problem, "If the file ignores summer time, give a fixed `timezone` such as UTC+1."
        )
    return np.maximum(values, 0)


def _is_row_number(table: Table, column: int) -> bool:
    cells = next(table.batches([column])).cells[column].cast(pl.Float64, strict=False)
    return not cells.has_nulls() and bool((cells % 1 == 0).all()) and cells.is_unique().all()


def _wide(table: Table, time: int, reading: Reading) -> Iterator[tuple[list[str], np.ndarray, Any]]:
    columns = [i for i, name in enumerate(table.columns) if i != time and (name or not _is_row_number(table, i))]
    ids = [table.columns[i] for i in columns]
    if not ids:
        raise InputError(
            table.file, "the table has only one column", "Give a time column, then one column for each site."
        )
    if "" in ids:
        raise InputError(
            table.file, f"column {columns[ids.index('')] + 1} has no name", "Name it after its site, or remove it."
        )
    for name, count in Counter(ids).items():
        if count > 1:
            raise InputError(table.file, f"{count} columns are named '{name}'", "Give each site an id of its own.")
    clock, file, stamps = TimeColumn(table, time), reading.new_file(), []
    with file.open("wb") as stream:
        for batch in table.batches():
            stamps.append(clock.read(batch))
            np.stack([_values(batch, i, stamps[-1]) for i in columns], axis=1).tofile(stream)
    times = np.concatenate(stamps)
    yield ids, times, lambda rows: np.array(np.memmap(file, float, "r", shape=(len(times), len(ids)))[rows])


def _long(
    table: Table, time: int, site: int, value: int, reading: Reading
) -> Iterator[tuple[list[str], np.ndarray, Any]]:
    """Pivot on disk, then give the sites that share a time step as one slab."""
    clock, spills = TimeColumn(table, time), []
    index: dict[str, int] = {}
    times = np.array([], "datetime64[us]")
    if unused := [name for i, name in enumerate(table.columns) if name and i not in (time, site, value)]:
        reading.note(
            f"{table.file.name}: the columns {listed(unused)} are not used. Figures of sites go in the `sites` file."
        )
    for batch in table.batches([time, site, value]):
        ids = names(batch, site)
        for name in ids.unique(maintain_order=True):
            index.setdefault(name, len(index))
        stamps = clock.read(batch, ids)
        rows = np.empty(len(ids), [("site", "i4"), ("time", "M8[us]"), ("value", "f8"), ("line", "i8")])
        rows["site"], rows["time"], rows["line"] = ids.replace_strict(index), stamps, batch.lines
        rows["value"] = _values(batch, value, stamps)
        spills.append(reading.new_file())
        np.save(spills[-1], rows[~np.isnat(stamps)])
        times = np.union1d(times, stamps[~np.isnat(stamps)])
    file = reading.new_file()
    values = np.lib.format.open_memmap(file, "w+", float, (len(index), len(times)))
    values[:] = np.inf  # no row yet; NaN is a row without a value
    for spill in spills:
        _scatter(np.load(spill), values, times, table, list(index))
    steps = np.array(
        [np.median(np.diff(times[~np.isinf(row)]).astype(float)) if (~np.isinf(row)).sum() > 1 else 0 for row in values]
    )
    for step in np.unique(steps):
        members, held = np.flatnonzero(steps == step), np.zeros(len(times), bool)
        for member in members:
            held |= ~np.isinf(values[member])
        yield (
            np.array(list(index), object)[members].tolist(),
            times[held],
            _pivot_loader(file, members, np.flatnonzero(held)),
        )
    values.flush()


def _scatter(rows: np.ndarray, values: np.ndarray, times: np.ndarray, table: Table, ids: list[str]) -> None:
    at = rows["site"], np.searchsorted(times, rows["time"])
    before, given = values[at], ~np.isnan(rows["value"])
    values[at] = np.where(np.isinf(before), np.nan, before)
    values[at[0][given], at[1][given]] = rows["value"][given]
    kept = np.where(np.isfinite(before), before, values[at])
    for row in rows[given & (np.abs(kept - rows["value"]) > 1e-9)][:1]:
        problem = f"the site '{ids[row['site']]}' has two different values at {row['time'].astype('datetime64[m]')} UTC"
        raise InputError(
            f"{table.file}, {table.line_word} {row['line']}",
            problem,
            "Keep one of them. If these are local times, set `timezone`.",
        )


def _pivot_loader(file: Path, members: np.ndarray, held: np.ndarray) -> Any:
    def load(rows: np.ndarray) -> np.ndarray:
        block = np.load(file, mmap_mode="r")[np.ix_(members, held[rows])].T
        return np.where(np.isinf(block), np.nan, block)

    return load
