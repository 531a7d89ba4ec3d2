"""Refusing values that are physically impossible."""

import numpy as np

from pipelines.ingest.series.segments import OWN, Segment
from warehouse.errors import InputError
from warehouse.study.catalog import load_catalog


def where_in(segment: Segment, row: int, point: int) -> str:
    return f"at {segment.times[row].astype('datetime64[m]')} UTC, point {segment.points.keys[point]}"


def check_possible(values: np.ndarray, segment: Segment, rows: np.ndarray) -> None:
    """Refuses a value outside the catalog's range, and sets to zero one that is only just below it."""
    if segment.quantity == OWN:
        return
    quantity = load_catalog().quantities[segment.quantity]
    low, high = quantity.range
    if low == 0:  # packing, and differences of sums, can push a zero a little below it
        noise = 1e-2 * high if "irradiance" in segment.quantity else 1e-2
        values[(values < 0) & (values > -noise)] = 0
    impossible = (values < low) | (values > high)
    if impossible.any():
        row, point = np.argwhere(impossible)[0]
        problem = (
            f"{values[row, point]:g} {quantity.units} {where_in(segment, rows[row], point)} is not a possible "
            f"{segment.quantity} ({low:g} to {high:g})"
        )
        remedy = "Check the units. If this number marks a gap, list it under `missing_values` on the source."
        raise InputError(f"{segment.file}, variable '{segment.variable}'", problem, remedy)
