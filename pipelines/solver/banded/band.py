"""The banded matrix `A diag(weights) A'` of a program's step rows, factored as `R' diag(pivots) R`.

The weights span some thirty powers of ten, so a Cholesky factor would lose the small ones by subtraction. Here each
flow is rotated into the factor, which only ever adds to a pivot (Gentleman, J. Inst. Maths Applics, 1973).
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from pipelines.solver.banded.program import BandedProgram

_BLOCK_STEPS = 256  # of the Gram matrix's columns, which then stay in the processor's cache
_NEGLIGIBLE = 1e-100  # what dies away is cut off here, since arithmetic on the very smallest floats is slow


@dataclass(frozen=True, eq=False)
class Band:
    pivots: np.ndarray  # (rows,)
    above: np.ndarray  # (rows, width): R's entries to the right of its diagonal of ones

    @classmethod
    def of(cls, program: BandedProgram, weights: np.ndarray) -> "Band":
        stores = (0,) * len(program.into_rows)
        return cls(*_factor(program.into_rows, program.kept, weights, stores))

    @property
    def _width(self) -> tuple[int, ...]:
        """A tuple's length is part of its type, so Numba compiles loops of exactly that length."""
        return (0,) * self.above.shape[1]

    def solve(self, sums: np.ndarray) -> np.ndarray:
        """The inverse times `sums`, which is (steps, rows of a step)."""
        return _solve(self.pivots, self.above, sums.ravel(), self._width).reshape(sums.shape)

    def gram(self, series: np.ndarray, others: np.ndarray) -> np.ndarray:
        """`columns' inverse columns`. The columns are `series`, in the balance alone, then `others`, in all rows."""
        width = self.above.shape[1]
        count = len(series) + len(others)
        gram = np.zeros((count, count))
        block = np.zeros(((1 + _BLOCK_STEPS) * width, count))
        scales = 1 / np.sqrt(self.pivots)
        for first in range(0, series.shape[1], _BLOCK_STEPS):
            rows = block[width : _half_solve(scales, self.above, series, others, first, block, self._width)]
            gram += rows.T @ rows
        return gram


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
def _factor(
    into_rows: np.ndarray, kept: np.ndarray, weights: np.ndarray, of_width: tuple[int, ...]
) -> tuple[np.ndarray, np.ndarray]:
    width = len(of_width)
    flows, steps = weights.shape
    pivots = np.zeros((steps + 2) * width)
    above = np.zeros(((steps + 2) * width, width))
    entries = np.zeros(3 * width)
    for step in range(steps):
        first = step * width
        for flow in range(flows - 1, -1, -1):  # the levels last, since they reach into the next step
            entries[:] = 0.0
            for row in range(width):
                entries[row] = into_rows[row, flow]
            reach = width
            if flow < width - 1 and step + 1 < steps:
                entries[width + 1 + flow] = kept[flow, step + 1]
                reach = 2 * width
            weight = weights[flow, step]
            for row in range(reach):
                entry = entries[row]
                added = weight * entry * entry
                if added < _NEGLIGIBLE:
                    continue
                pivot = pivots[first + row] + added
                old_share = pivots[first + row] / pivot
                new_share = weight * entry / pivot
                pivots[first + row] = pivot
                weight *= old_share
                for offset in range(width):
                    old = above[first + row, offset]
                    new = entries[row + 1 + offset]
                    above[first + row, offset] = old_share * old + new_share * new
                    entries[row + 1 + offset] = new - entry * old
    return np.maximum(pivots[: steps * width], _NEGLIGIBLE), above[: steps * width]


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
def _solve(pivots: np.ndarray, above: np.ndarray, sums: np.ndarray, of_width: tuple[int, ...]) -> np.ndarray:
    width = len(of_width)
    rows = len(sums)
    found = np.zeros(rows + width)
    for row in range(rows):
        value = found[row] + sums[row]
        for offset in range(width):
            found[row + 1 + offset] -= above[row, offset] * value
        found[row] = value / pivots[row]
    for row in range(rows - 1, -1, -1):
        value = found[row]
        for offset in range(width - 1, -1, -1):
            value -= above[row, offset] * found[row + 1 + offset]
        found[row] = value
    return found[:rows]


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
def _half_solve(
    scales: np.ndarray,
    above: np.ndarray,
    series: np.ndarray,
    others: np.ndarray,
    first_step: int,
    block: np.ndarray,
    of_width: tuple[int, ...],
) -> int:
    """Fill `block` with the next rows of `diag(scales) R'^-1 columns`, after its last few. Returns where they end."""
    width = len(of_width)
    sites = len(series)
    steps = min(_BLOCK_STEPS, series.shape[1] - first_step)
    first_row = first_step * width
    block[:width] = block[-width:]
    block[width:] = 0.0
    for site in range(sites):
        values = series[site, first_step:]
        for step in range(steps):
            block[(1 + step) * width, site] = values[step]
    for other in range(len(others)):
        values = others[other, first_row:]
        for row in range(steps * width):
            block[width + row, sites + other] = values[row]
    entries = np.zeros(width)
    for row in range(steps * width):
        for back in range(min(width, first_row + row)):
            earlier = first_row + row - 1 - back
            entries[back] = above[earlier, back] / scales[earlier]
        scale = scales[first_row + row]
        for column in range(block.shape[1]):
            value = block[width + row, column]
            for back in range(width):
                value -= entries[back] * block[width + row - 1 - back, column]
            value *= scale
            block[width + row, column] = value if abs(value) > _NEGLIGIBLE else 0.0
    return (1 + steps) * width
