"""Rows of (site, time, value) to arrays, on disk."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.series.slabs import Reading
from pipelines.ingest.tabular.spacing import steps_s
from pipelines.ingest.tabular.tables import Batch, Table
from warehouse.errors import InputError

Part = tuple[list[str], np.ndarray, Callable[[np.ndarray], np.ndarray]]  # sites, times, and a reader of rows


class Pivot:
    def __init__(self, table: Table, reading: Reading) -> None:
        self._table, self._reading = table, reading
        self._index: dict[str, int] = {}
        self._times = np.array([], "datetime64[us]")
        self._spills: list[Path] = []

    def add(self, batch: Batch, ids: pl.Series, times: np.ndarray, values: np.ndarray) -> None:
        for name in ids.unique(maintain_order=True):
            self._index.setdefault(name, len(self._index))
        rows = np.empty(len(ids), [("site", "i4"), ("time", "M8[us]"), ("value", "f8"), ("line", "i8")])
        rows["site"], rows["time"], rows["value"], rows["line"] = (
            ids.replace_strict(self._index),
            times,
            values,
            batch.lines,
        )
        self._spills.append(self._reading.new_file())
        np.save(self._spills[-1], rows[~np.isnat(times)])
        self._times = np.union1d(self._times, times[~np.isnat(times)])

    def parts(self) -> Iterator[Part]:
        """The sites that share a time step come together."""
        file, times = self._reading.new_file(), self._times
        values = np.lib.format.open_memmap(file, "w+", float, (len(self._index), len(times)))
        if hasattr(os, "posix_fallocate"):  # on a full disk, writing to a mapped file would kill the process
            with file.open("rb+") as stream:
                os.posix_fallocate(stream.fileno(), 0, file.stat().st_size)
        values[:] = np.inf  # no row yet; NaN is a row without a value
        for spill in self._spills:
            self._scatter(np.load(spill), values)
        values.flush()
        sharing = defaultdict(list)
        for site, row in enumerate(values):
            sharing[steps_s(times[~np.isinf(row)])].append(site)
        for members in map(np.array, sharing.values()):
            held = np.zeros(len(times), bool)
            for member in members:
                held |= ~np.isinf(values[member])
            yield (
                np.array(list(self._index), object)[members].tolist(),
                times[held],
                partial(_load, file, members, np.flatnonzero(held)),
            )

    def _scatter(self, rows: np.ndarray, values: np.ndarray) -> None:
        at = rows["site"], np.searchsorted(self._times, rows["time"])
        before, given = values[at], ~np.isnan(rows["value"])
        values[at] = np.where(np.isinf(before), np.nan, before)
        values[at[0][given], at[1][given]] = rows["value"][given]
        kept = np.where(np.isfinite(before), before, values[at])
        for row in rows[given & (np.abs(kept - rows["value"]) > 1e-9)][:1]:
            site, when = list(self._index)[row["site"]], row["time"].astype("datetime64[m]")
            place = f"{self._table.file}, {self._table.line_word} {row['line']}"
            remedy = "Keep one of them. If these are local times, set `timezone`."
            raise InputError(place, f"the site '{site}' has two different values at {when} UTC", remedy)


def _load(file: Path, members: np.ndarray, held: np.ndarray, rows: np.ndarray) -> np.ndarray:
    block = np.load(file, mmap_mode="r")[np.ix_(members, held[rows])].T
    return np.where(np.isinf(block), np.nan, block)
