"""The reader of a user's own capacity factors: a column a site (wide), or a row a site and time (long)."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from pipelines.ingest.series.pivot import Part, Pivot
from pipelines.ingest.series.site_list import SITE_ALIASES
from pipelines.ingest.series.slabs import OWN, Points, Reading, Slab
from pipelines.ingest.tabular.cells import holds_only_words, names, numbers
from pipelines.ingest.tabular.tables import Batch, Table, names_any, open_table
from pipelines.ingest.tabular.times import TIME_ALIASES, TimeColumn, time_column
from warehouse.errors import InputError, listed, suggest

_VALUE_ALIASES = ["cf", "net_capacity_factor", "value"]
MAX_CAPACITY_FACTOR = 1.05  # a cold panel can pass its rating a little
Sites = dict[str, dict[str, Any]]


def read(files: list[Path], reading: Reading) -> list[Slab]:
    slabs, sites = [], reading.sites
    for file in files:
        is_header = names_any([reading.source.columns.get("time", "time"), *TIME_ALIASES])
        table = open_table(file, reading.source, reading.note, is_header)
        time = time_column(table) or 0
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


def _wide(table: Table, time: int, reading: Reading) -> Iterator[Part]:
    columns = [i for i, name in enumerate(table.columns) if i != time and (name or not _is_row_number(table, i))]
    first = next(table.batches())
    if remarks := [i for i in columns if table.columns[i] not in (reading.sites or {}) and holds_only_words(first, i)]:
        reading.note(
            f"{table.file.name}: the columns {listed(table.columns[i] for i in remarks)} hold text, and are not used."
        )
    columns = [i for i in columns if i not in remarks]
    ids = [table.columns[i] for i in columns]
    if not ids:
        raise InputError(
            table.file,
            "the table has no column of capacity factors",
            "Give a time column, then one column for each site.",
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


def _long(table: Table, time: int, site: int, value: int, reading: Reading) -> Iterator[Part]:
    if unused := [name for i, name in enumerate(table.columns) if name and i not in (time, site, value)]:
        reading.note(
            f"{table.file.name}: the columns {listed(unused)} are not used. Figures of sites go in the `sites` file."
        )
    clock, pivot = TimeColumn(table, time), Pivot(table, reading)
    for batch in table.batches([time, site, value]):
        ids = names(batch, site)
        stamps = clock.read(batch, ids)
        pivot.add(batch, ids, stamps, _values(batch, value, stamps))
    return pivot.parts()
