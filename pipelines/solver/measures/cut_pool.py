"""The cuts that a master LP holds. They are its last rows."""

import highspy
import numpy as np

from pipelines.solver.linear_programs import dense
from pipelines.solver.rows import Plane


class CutPool:
    """Each cut is a plane above a concave function of the master's variables.

    `weights` has a row for each cut, and a column for each of the variables that `entries` picks from a cut.
    """

    def __init__(self, highs: highspy.Highs, entries: np.ndarray) -> None:
        self._highs = highs
        self._entries = entries
        self._first_row = highs.getNumRow()
        self.cuts: list[Plane] = []
        self.weights = np.empty((0, len(entries)))
        self.constants = np.empty(0)
        self.duals = np.empty(0)

    def __len__(self) -> int:
        return len(self.cuts)

    def add(self, cuts: list[Plane], coefficients: np.ndarray, most: np.ndarray) -> None:
        """The LP gets a row for each cut: `coefficients @ columns <= most`."""
        self.cuts += cuts
        self.weights = np.vstack([self.weights, *(cut.weights[self._entries] for cut in cuts)])
        self.constants = np.append(self.constants, [cut.constant for cut in cuts])
        self.duals = np.append(self.duals, np.zeros(len(cuts)))
        self._highs.addRows(len(cuts), np.full(len(cuts), -np.inf), most, *dense(coefficients))

    def take_duals(self, row_duals: np.ndarray) -> None:
        """From those of all the LP's rows."""
        self.duals = np.maximum(row_duals[self._first_row :], 0)

    def combined(self) -> Plane:
        """The sum of the cuts, each times its dual."""
        return Plane(self.duals @ self.weights, float(self.duals @ self.constants))

    def tightest(self, at: np.ndarray, count: int) -> list[Plane]:
        """The cuts that bind, and the `count` others that are lowest at this point."""
        return [self.cuts[number] for number in self._tightest(at, count)]

    def keep_tightest(self, at: np.ndarray, count: int) -> None:
        kept = self._tightest(at, count)
        dropped_rows = self._first_row + np.setdiff1d(np.arange(len(self)), kept).astype(np.int32)
        self._highs.deleteRows(len(dropped_rows), dropped_rows)
        self.cuts = [self.cuts[number] for number in kept]
        self.weights = self.weights[kept]
        self.constants = self.constants[kept]
        self.duals = self.duals[kept]

    def _tightest(self, at: np.ndarray, count: int) -> np.ndarray:
        binds = self.duals > 0
        heights = np.where(binds, -np.inf, self.weights @ at + self.constants)
        return np.sort(np.argsort(heights, kind="stable")[: binds.sum() + count])
