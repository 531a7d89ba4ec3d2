"""Writing one piece, a block of time at a time: first to Zarr, then from there to Parquet."""

import hashlib
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import xarray as xr
import zarr
from zarr.codecs import BloscCodec

from pipelines.ingest.series.pieces import Group, Piece
from pipelines.ingest.series.ranges import check_possible, where_in
from pipelines.ingest.series.slabs import OWN, RECIPES, Slab
from pipelines.ingest.tabular.spacing import why_repeated
from warehouse.errors import InputError
from warehouse.lake.tables import TableWriter
from warehouse.study.catalog import load_catalog

BLOCK_VALUES = 4_000_000


def series_ids(source: str, group: Group) -> np.ndarray:
    """(level, point). A hash, so that a series keeps its id whatever else is ingested."""
    texts = (f"{source}\0{group.kind}\0{level}\0{key}" for level in group.levels_m for key in group.points.keys)
    digests = b"".join(hashlib.blake2b(text.encode(), digest_size=8).digest() for text in texts)
    return np.frombuffer(digests, "<i8").reshape(len(group.levels_m), -1)


def table_of(kind: str) -> str:
    return "own_capacity_factors" if kind == "own" else kind


def store(piece: Piece, source: str, folder: Path, name: str) -> None:
    """Also leaves a tally: how many usable values each (level, point) has, and what was done about repeats."""
    arrays = _create_zarr(piece, folder / "zarr" / f"{name}.zarr")
    shape = (len(piece.group.levels_m), len(piece.group.points))
    valid, conflicts = np.zeros(shape, int), []
    for span in _spans(piece):
        blocks = {
            quantity: np.full((span.stop - span.start, *shape), np.nan, array.dtype)
            for quantity, array in arrays.items()
        }
        for slab, rows, steps in _parts_in(piece, span):
            conflicts += _merge(
                blocks[slab.quantity][:, piece.group.levels_m.index(slab.level_m)],
                steps,
                piece.group.columns[slab.points.digest],
                slab,
                rows,
            )
        valid += _usable(blocks, piece.group.kind).sum(axis=0)
        for quantity, block in blocks.items():
            arrays[quantity][span] = block.reshape(-1, *arrays[quantity].shape[1:])
    _write_parquet(piece, series_ids(source, piece.group), arrays, valid, folder, name)
    (folder / "tallies").mkdir(exist_ok=True)
    np.savez(folder / "tallies" / f"{name}.npz", valid=valid, conflict=next(iter(conflicts), ""))


def read_tally(folder: Path, name: str) -> tuple[np.ndarray, str]:
    with np.load(folder / "tallies" / f"{name}.npz") as tally:
        return tally["valid"], str(tally["conflict"])


def reuse(name: str, earlier: Path, folder: Path) -> bool:
    """Take a piece from an earlier result, if that has it. Linked files cost no space."""
    parts = list(earlier.glob(f"*/{name}.*"))
    if len(parts) != 3:  # Zarr, Parquet and the tally
        return False
    for file in (file for part in parts for file in (part, *part.rglob("*")) if file.is_file()):
        (copy := folder / file.relative_to(earlier)).parent.mkdir(parents=True, exist_ok=True)
        try:
            copy.hardlink_to(file)
        except OSError:
            shutil.copyfile(file, copy)
    return True


def _block_steps(piece: Piece) -> int:
    return max(1, min(len(piece.times), BLOCK_VALUES // (len(piece.group.levels_m) * len(piece.group.points))))


def _spans(piece: Piece) -> Iterator[slice]:
    size = _block_steps(piece)
    return (slice(start, min(start + size, len(piece.times))) for start in range(0, len(piece.times), size))


def _parts_in(piece: Piece, span: slice) -> Iterator[tuple[Slab, np.ndarray, np.ndarray]]:
    """Each slab with its rows in the span, and the steps of the span on which they fall."""
    times = piece.times[span]
    for slab, rows in piece.parts:
        rows = rows[(slab.times[rows] >= times[0]) & (slab.times[rows] <= times[-1])]
        if len(rows):
            yield slab, rows, np.searchsorted(times, slab.times[rows])


def _create_zarr(piece: Piece, path: Path) -> dict[str, zarr.Array]:
    points, quantities = piece.group.points, load_catalog().quantities
    shape = points.grid or (len(points),)
    dims = ("y", "x") if len(shape) == 2 else tuple(f"point{i or ''}" for i in range(len(shape)))
    coordinates: dict[str, Any] = {
        "time": ("time", piece.times.astype("datetime64[s]").astype("int64"), {"units": "seconds since 1970-01-01"}),
        "level_m": ("level_m", np.array(piece.group.levels_m, float)),
        "latitude": (dims, points.latitude.reshape(shape), {"units": "degrees_north"}),
        "longitude": (dims, points.longitude.reshape(shape), {"units": "degrees_east"}),
    }
    attributes = {"stations": list(points.stations)} if points.stations else {}
    coordinates_only = xr.Dataset(coords=coordinates, attrs=attributes)
    coordinates_only.to_zarr(path, mode="w", zarr_format=3, consolidated=False)  # a worker that died may have begun it
    group = zarr.open_group(path.resolve(), mode="a")
    rest = (len(piece.group.levels_m), *shape)
    return {
        quantity: group.create_array(
            quantity,
            shape=(len(piece.times), *rest),
            chunks=(_block_steps(piece), *rest),
            dtype="float64" if quantity == OWN else "float32",
            fill_value=np.nan,
            compressors=BloscCodec(cname="lz4", shuffle="shuffle"),
            dimension_names=("time", "level_m", *dims),
            attributes={"units": "1" if quantity == OWN else quantities[quantity].units},
        )
        for quantity in sorted({slab.quantity for slab, _ in piece.parts})
    }


def _merge(block: np.ndarray, steps: np.ndarray, columns: np.ndarray, slab: Slab, rows: np.ndarray) -> list[str]:
    """Fill the block's gaps from a slab. Returns a description of the first value that disagrees with one kept."""
    values, conflicts = slab.read(rows), []
    check_possible(values, slab, rows)
    is_same_layout = np.array_equal(columns, np.arange(block.shape[1]))
    pending = np.arange(len(rows))
    while len(pending):  # more than once only where a file repeats a time
        now = pending[np.sort(np.unique(steps[pending], return_index=True)[1])]
        pending = np.setdiff1d(pending, now, assume_unique=True)
        at: Any = steps[now] if is_same_layout else np.ix_(steps[now], columns)
        kept, new = block[at], values[now]
        is_gap = np.isnan(kept)
        if is_gap.all():
            block[at] = new
            continue
        block[at] = np.where(is_gap, new, kept)
        differs = np.abs(kept - new) > (1e-9 if slab.quantity == OWN else 0.01)
        for row, point in np.argwhere(differs & (not slab.is_provisional))[:1]:
            where = where_in(slab, rows[now[row]], point)
            if slab.quantity == OWN:
                remedy = why_repeated(slab.times, slab.times[rows[now[row]]], False, "site_id")
                raise InputError(slab.file, f"there are two different values {where}", remedy)
            conflicts.append(
                f"{slab.file.name} repeats '{slab.variable}' {where} with another value. Of repeats, the first is kept."
            )
    return conflicts


def _usable(blocks: dict[str, np.ndarray], kind: str) -> np.ndarray:
    has = {quantity: ~np.isnan(block) for quantity, block in blocks.items()}
    usable = np.zeros(next(iter(has.values())).shape, bool)
    for recipe in RECIPES[kind]:
        if recipe <= set(has):
            usable |= np.logical_and.reduce([has[quantity] for quantity in recipe])
    return usable


def _write_parquet(
    piece: Piece, ids: np.ndarray, arrays: dict[str, zarr.Array], valid: np.ndarray, folder: Path, name: str
) -> None:
    """A row for every time that a file gives a point, but none for grid cells that are empty all year, such as land."""
    group, quantities = piece.group, load_catalog().quantities
    kept = np.flatnonzero((valid.ravel() > 0) | (not group.is_grid))
    with TableWriter(folder, table_of(group.kind), name) as writer:
        for span in _spans(piece):
            times = piece.times[span]
            given = np.zeros((*ids.shape, len(times)), bool)
            for slab, _, steps in _parts_in(piece, span):
                in_time = np.zeros(len(times), bool)
                in_time[steps] = True
                given[group.levels_m.index(slab.level_m), group.columns[slab.points.digest]] |= in_time
            columns = {"series_id": np.repeat(ids.ravel()[kept], len(times)), "time": np.tile(times, len(kept))}
            for quantity, array in arrays.items():
                block = np.asarray(array[span]).reshape(len(times), -1)
                columns[OWN if quantity == OWN else quantities[quantity].column] = block.T[kept].ravel()
            mask = given.reshape(-1, len(times))[kept].ravel()
            writer.write(
                {
                    name: pa.array(values if mask.all() else values[mask], from_pandas=True)
                    for name, values in columns.items()
                }
            )
