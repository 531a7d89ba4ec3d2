"""Small dense linear programs in HiGHS."""

from itertools import accumulate
from typing import NamedTuple

import highspy
import numpy as np

NONE = np.array([], np.int32)
_UNSCALED = 0
_SCALED = 2  # a last resort, for a demand as large as a continent's
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": _UNSCALED,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}


class Solution(NamedTuple):
    columns: np.ndarray
    row_duals: np.ndarray  # positive where a row's upper side binds


def blocks(*sizes: int) -> list[slice]:
    """Consecutive ranges of these sizes, by which to name an LP's rows or columns."""
    return [slice(stop - size, stop) for size, stop in zip(sizes, accumulate(sizes), strict=True)]


def new_solver() -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    return highs


def new_program(row_lower: np.ndarray, row_upper: np.ndarray, spare: highspy.Highs | None = None) -> highspy.Highs:
    """A minimisation with these rows, and no columns yet.

    It replaces the program in `spare`, if that is given: a solver takes as long to make as a small program to solve.
    """
    highs = new_solver() if spare is None else spare
    highs.clearModel()
    highs.addRows(len(row_lower), row_lower, row_upper, 0, NONE, NONE, np.array([]))
    return highs


def dense(block: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    """A dense block as HiGHS takes a sparse one: the count of entries, where each row starts, indices and values."""
    count, width = block.shape
    starts = np.arange(count, dtype=np.int32) * width
    entries = np.arange(block.size, dtype=np.int32)
    return block.size, starts, entries % max(width, 1), block.ravel()


def solved(highs: highspy.Highs) -> Solution | None:
    """None if HiGHS fails."""
    if not (_solves(highs) or _solves_afresh(highs, _UNSCALED) or _solves_afresh(highs, _SCALED)):
        return None
    solution = highs.getSolution()
    return Solution(np.array(solution.col_value), -np.array(solution.row_dual))


def _solves(highs: highspy.Highs) -> bool:
    highs.run()
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def _solves_afresh(highs: highspy.Highs, scaling: int) -> bool:
    highs.clearSolver()
    highs.setOptionValue("simplex_scale_strategy", scaling)
    is_solved = _solves(highs)
    highs.setOptionValue("simplex_scale_strategy", _UNSCALED)
    return is_solved
