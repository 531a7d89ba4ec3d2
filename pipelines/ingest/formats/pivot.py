"""Rows of (site, time, value) to arrays, on disk."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.tabular.repeats import why_repeated
from pipelines.ingest.tabular.spacing import spacer_rows, steps_s
from pipelines.ingest.tabular.table import Batch, Table
from warehouse.errors import InputError

Part = tuple[list[str], np.ndarray, Callable[[np.ndarray], np.ndarray]]  # sites, times, and a reader of rows


class Pivot:
    def __init__(self, table: Table, reading: Reading) -> None:
        self._table = table
        self._reading = reading
        self._times = np.array([], "datetime64[us]")
        self._spills: list[Path] = []

    def add(self, batch: Batch, sites: np.ndarray, times: np.ndarray, values: np.ndarray) -> None:
        """`sites` are positions in the list that `parts` will be given."""
        rows = np.empty(len(sites), [("site", "i4"), ("time", "M8[us]"), ("value", "f8"), ("line", "i8")])
        rows["site"] = sites
        rows["time"] = times
        rows["value"] = values
        rows["line"] = batch.lines
        self._spills.append(self._reading.new_file())
        np.save(self._spills[-1], rows[~np.isnat(times)])
        self._times = np.union1d(self._times, times[~np.isnat(times)])

    def parts(self, ids: list[str]) -> Iterator[Part]:
        """The sites that share a time step come together."""
        file = self._reading.new_file()
        times = self._times
        values = np.lib.format.open_memmap(file, "w+", float, (len(ids), len(times)))
        if hasattr(os, "posix_fallocate"):  # on a full disk, writing to a mapped file would kill the process
            with file.open("rb+") as stream:
                os.posix_fallocate(stream.fileno(), 0, file.stat().st_size)
        values[:] = np.inf  # no row yet; NaN is a row without a value
        for spill in self._spills:
            self._scatter(np.load(spill), values, ids)
        sharing = defaultdict(list)
        for site, row in enumerate(values):
            if np.isnan(row).any():
                given = np.flatnonzero(~np.isinf(row))
                row[given[spacer_rows(times[given], ~np.isnan(row[given]))]] = np.inf
            sharing[steps_s(times[~np.isinf(row)])].append(site)
        values.flush()
        for members in map(np.array, sharing.values()):
            held = np.zeros(len(times), bool)
            for member in members:
                held |= ~np.isinf(values[member])
            yield (
                [ids[member] for member in members],
                times[held],
                partial(_load, file, members, np.flatnonzero(held)),
            )

    def _scatter(self, rows: np.ndarray, values: np.ndarray, ids: list[str]) -> None:
        """Put rows into the (site, time) array, and refuse one that disagrees with a value already there."""
        sites = rows["site"]
        steps = np.searchsorted(self._times, rows["time"])
        before = values[sites, steps]
        given = ~np.isnan(rows["value"])
        values[sites, steps] = np.where(np.isinf(before), np.nan, before)
        values[sites[given], steps[given]] = rows["value"][given]
        kept = np.where(np.isfinite(before), before, values[sites, steps])
        conflicts = rows[given & (np.abs(kept - rows["value"]) > 1e-9)]
        if len(conflicts):
            row = conflicts[0]
            holder = "the table" if ids[row["site"]] == "\0" else f"the site '{ids[row['site']]}'"
            raise InputError(
                f"{self._table.file}, {self._table.line_word} {row['line']}",
                f"{holder} has two different values at {row['time'].astype('datetime64[m]')} UTC",
                why_repeated(rows["time"][rows["site"] == row["site"]], row["time"], self._table.source, "site_id"),
            )


def _load(file: Path, members: np.ndarray, held: np.ndarray, rows: np.ndarray) -> np.ndarray:
    block = np.load(file, mmap_mode="r")[np.ix_(members, held[rows])].T
    return np.where(np.isinf(block), np.nan, block)
