"""Refusing values that are physically impossible."""

import numpy as np

from pipelines.ingest.series.slabs import OWN, Slab
from warehouse.errors import InputError
from warehouse.study.catalog import load_catalog


def where_in(slab: Slab, row: int, point: int) -> str:
    return f"at {slab.times[row].astype('datetime64[m]')} UTC, point {slab.points.keys[point]}"


def check_possible(values: np.ndarray, slab: Slab, rows: np.ndarray) -> None:
    """Refuses a value outside the catalog's range, and sets to zero one that is only just below it."""
    if slab.quantity == OWN:
        return
    quantity = load_catalog().quantities[slab.quantity]
    low, high = quantity.range
    if low == 0:  # packing, and differences of sums, can push a zero a little below it
        values[(values < 0) & (values > -1e-2 * (high if "irradiance" in slab.quantity else 1))] = 0
    if (impossible := (values < low) | (values > high)).any():
        row, point = np.argwhere(impossible)[0]
        problem = (
            f"{values[row, point]:g} {quantity.units} {where_in(slab, rows[row], point)} is not a possible "
            f"{slab.quantity} ({low:g} to {high:g})"
        )
        remedy = "Check the units. If this number marks a gap, list it under `missing_values` on the source."
        raise InputError(f"{slab.file}, variable '{slab.variable}'", problem, remedy)
