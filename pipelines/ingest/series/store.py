"""Writing one partition, a block of time at a time: first to Zarr, then from there to Parquet."""

import hashlib
import shutil
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import zarr
from zarr.codecs import BloscCodec

from pipelines.ingest.series.partitions import Group, Partition
from pipelines.ingest.series.ranges import check_possible, where_in
from pipelines.ingest.series.segments import OWN, REQUIRED_QUANTITIES, Segment
from pipelines.ingest.tabular.repeats import why_repeated
from warehouse.errors import InputError
from warehouse.lake.stretches import Stretches
from warehouse.lake.tables import TableWriter
from warehouse.study.catalog import load_catalog
from warehouse.workspace import sync, sync_tree

BLOCK_VALUES = 4_000_000


def series_ids(source: str, group: Group) -> np.ndarray:
    """(level, point). A hash, so that a series keeps its id whatever else is ingested."""
    texts = (f"{source}\0{group.kind}\0{level}\0{key}" for level in group.levels_m for key in group.points.keys)
    digests = b"".join(hashlib.blake2b(text.encode(), digest_size=8).digest() for text in texts)
    return np.frombuffer(digests, "<i8").reshape(len(group.levels_m), -1)


def table_of(kind: str) -> str:
    return "own_capacity_factors" if kind == "own" else kind


def store(partition: Partition, source: str, folder: Path, name: str) -> None:
    """Also leaves counts: how many usable values each (level, point) has, and what was done about repeats."""
    arrays = _create_zarr(partition, folder / "zarr" / f"{name}.zarr")
    shape = (len(partition.group.levels_m), len(partition.group.points))
    valid = np.zeros(shape, int)
    conflicts = []
    for span in _spans(partition):
        blocks = {
            quantity: np.full((span.stop - span.start, *shape), np.nan, array.dtype)
            for quantity, array in arrays.items()
        }
        for segment, rows, steps in _parts_in(partition, span):
            conflicts += _merge(
                blocks[segment.quantity][:, partition.group.levels_m.index(segment.level_m)],
                steps,
                partition.group.columns[segment.points.digest],
                segment,
                rows,
            )
        valid += _usable(blocks, partition.group.kind).sum(axis=0)
        for quantity, block in blocks.items():
            arrays[quantity][span] = block.reshape(-1, *arrays[quantity].shape[1:])
    _write_parquet(partition, series_ids(source, partition.group), arrays, valid, folder, name)
    (folder / "counts").mkdir(exist_ok=True)
    np.savez(folder / "counts" / f"{name}.npz", valid=valid, conflict=next(iter(conflicts), ""))
    sync_tree(folder / "zarr" / f"{name}.zarr")  # now, while other partitions keep the cores busy
    sync(folder / table_of(partition.group.kind) / f"{name}.parquet")


def read_counts(folder: Path, name: str) -> tuple[np.ndarray, str]:
    with np.load(folder / "counts" / f"{name}.npz") as counts:
        return counts["valid"], str(counts["conflict"])


def reuse(name: str, earlier: Path, folder: Path) -> bool:
    """Take a partition from an earlier result, if that has it. Linked files cost no space."""
    parts = list(earlier.glob(f"*/{name}.*"))
    if len(parts) != 3:  # Zarr, Parquet and the counts
        return False
    for file in (file for part in parts for file in (part, *part.rglob("*")) if file.is_file()):
        copy = folder / file.relative_to(earlier)
        copy.parent.mkdir(parents=True, exist_ok=True)
        try:
            copy.hardlink_to(file)
        except OSError:
            shutil.copyfile(file, copy)
    return True


def _block_steps(partition: Partition) -> int:
    values_per_step = len(partition.group.levels_m) * len(partition.group.points)
    return max(1, min(len(partition.times), BLOCK_VALUES // values_per_step))


def _spans(partition: Partition) -> Iterator[slice]:
    size = _block_steps(partition)
    return (slice(start, min(start + size, len(partition.times))) for start in range(0, len(partition.times), size))


def _parts_in(partition: Partition, span: slice) -> Iterator[tuple[Segment, np.ndarray, np.ndarray]]:
    """Each segment with its rows in the span, and the steps of the span on which they fall."""
    times = partition.times[span]
    for segment, rows in partition.parts:
        rows = rows[(segment.times[rows] >= times[0]) & (segment.times[rows] <= times[-1])]
        if len(rows):
            yield segment, rows, np.searchsorted(times, segment.times[rows])


def _create_zarr(partition: Partition, path: Path) -> dict[str, zarr.Array]:
    points = partition.group.points
    quantities = load_catalog().quantities
    shape = points.grid or (len(points),)
    dims = ("y", "x") if len(shape) == 2 else tuple(f"point{i or ''}" for i in range(len(shape)))
    seconds = partition.times.astype("datetime64[s]").astype("int64")
    coordinates = {
        "time": (("time",), seconds, "seconds since 1970-01-01"),
        "level_m": (("level_m",), np.array(partition.group.levels_m, float), "m"),
        "latitude": (dims, points.latitude.reshape(shape), "degrees_north"),
        "longitude": (dims, points.longitude.reshape(shape), "degrees_east"),
    }
    attributes: dict[str, Any] = {"coordinates": "latitude longitude"}
    if points.stations:
        attributes["stations"] = list(points.stations)
    group = zarr.open_group(path.resolve(), mode="w", attributes=attributes)  # a worker that died may have begun it
    for name, (own_dims, values, units) in coordinates.items():
        group.create_array(
            name,
            data=values,
            chunks=values.shape,
            fill_value=np.nan if values.dtype.kind == "f" else 0,
            dimension_names=own_dims,
            attributes={"units": units},
        )
    rest = (len(partition.group.levels_m), *shape)
    return {
        quantity: group.create_array(
            quantity,
            shape=(len(partition.times), *rest),
            chunks=(_block_steps(partition), *rest),
            dtype="float64" if quantity == OWN else "float32",
            fill_value=np.nan,
            compressors=BloscCodec(cname="zstd", clevel=1, shuffle="shuffle"),
            config={"write_empty_chunks": True},  # or else each is first searched for a value
            dimension_names=("time", "level_m", *dims),
            attributes={"units": "1" if quantity == OWN else quantities[quantity].units},
        )
        for quantity in sorted({segment.quantity for segment, _ in partition.parts})
    }


def _merge(block: np.ndarray, steps: np.ndarray, columns: np.ndarray, segment: Segment, rows: np.ndarray) -> list[str]:
    """Fill the block's gaps from a segment. Returns a description of the first value that disagrees with one kept."""
    values = segment.read(rows)
    conflicts = []
    check_possible(values, segment, rows)
    is_same_layout = np.array_equal(columns, np.arange(block.shape[1]))
    pending = np.arange(len(rows))
    while len(pending):  # more than once only where a file repeats a time
        _, first_of_step = np.unique(steps[pending], return_index=True)
        now = pending[np.sort(first_of_step)]
        pending = np.setdiff1d(pending, now, assume_unique=True)
        at: Any = steps[now] if is_same_layout else np.ix_(steps[now], columns)
        kept = block[at]
        new = values[now]
        is_gap = np.isnan(kept)
        if is_gap.all():
            block[at] = new
            continue
        block[at] = np.where(is_gap, new, kept)
        differs = np.abs(kept - new) > (1e-9 if segment.quantity == OWN else 0.01)
        if differs.any() and not segment.is_provisional:
            row, point = np.argwhere(differs)[0]
            where = where_in(segment, rows[now[row]], point)
            if segment.quantity == OWN:
                remedy = why_repeated(segment.times, segment.times[rows[now[row]]], None, "site_id")
                raise InputError(segment.file, f"there are two different values {where}", remedy)
            conflicts.append(
                f"{segment.file.name} repeats '{segment.variable}' {where} with another value. "
                "Of repeats, the first is kept."
            )
    return conflicts


def _usable(blocks: dict[str, np.ndarray], kind: str) -> np.ndarray:
    """(time, level, point): whether a device has all the quantities that it requires."""
    has = {quantity: ~np.isnan(block) for quantity, block in blocks.items()}
    usable = np.zeros(next(iter(has.values())).shape, bool)
    for required in REQUIRED_QUANTITIES[kind]:
        if required <= set(has):
            usable |= np.logical_and.reduce([has[quantity] for quantity in required])
    return usable


def _write_parquet(
    partition: Partition, ids: np.ndarray, arrays: dict[str, zarr.Array], valid: np.ndarray, folder: Path, name: str
) -> None:
    """Every step that a file gives a point, but none for grid cells that are empty all year, such as land."""
    group = partition.group
    quantities = load_catalog().quantities
    kept = np.flatnonzero((valid.ravel() > 0) | (not group.is_grid))
    with TableWriter(folder, table_of(group.kind), name) as writer:
        for span in _spans(partition):
            times = partition.times[span]
            given = np.zeros((*ids.shape, len(times)), bool)
            for segment, _, steps in _parts_in(partition, span):
                in_time = np.zeros(len(times), bool)
                in_time[steps] = True
                given[group.levels_m.index(segment.level_m), group.columns[segment.points.digest]] |= in_time
            if group.kind == "current":  # its depths are interpolated, so they need the same steps
                given[:] = given.any(axis=0)
            blocks = {
                OWN if quantity == OWN else quantities[quantity].column: np.asarray(array[span]).reshape(len(times), -1)
                for quantity, array in arrays.items()
            }
            for steps, alike in _alike(given.reshape(-1, len(times)), kept):
                stretches = Stretches.of(times[steps], partition.day_offset_s, is_cut_in_utc=group.kind == "current")
                columns = {"series_id": np.repeat(ids.ravel()[alike], len(stretches))} | stretches.columns(len(alike))
                for column, block in blocks.items():
                    own_steps = block if steps.all() else block[steps]
                    columns[column] = stretches.lists(own_steps.T[alike])
                writer.write(columns)


def _alike(given: np.ndarray, series: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each pattern of steps in `given`, which is (series, steps), with those of the series that have it."""
    patterns: dict[bytes, list[int]] = defaultdict(list)
    packed = np.packbits(given, axis=1)
    for number in np.intersect1d(series, np.flatnonzero(given.any(axis=1))).tolist():
        patterns[packed[number].tobytes()].append(number)
    return ((given[alike[0]], np.array(alike)) for alike in patterns.values())
