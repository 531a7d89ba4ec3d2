"""The master of a cutting-plane method: a small LP over the cuts so far, and the sites that look useful.

    maximise    z
    subject to  least <= total_rows @ units <= most
                rows.matrix @ units <= rows.most_mw
                z - cut.weights @ units <= cut.constant    for each cut

MW are divided by the mean rating of a unit, to keep the coefficients near 1.
"""

from dataclasses import dataclass

import highspy
import numpy as np

from pipelines.solver.linear_programs import blocks, dense, new_program, solved
from pipelines.solver.measures.cut_pool import CutPool
from pipelines.solver.rows import Plane
from pipelines.solver.search.region import Region

_Z_COLUMN = 0
_UNIT_COLUMNS = slice(1, None)  # only of the sites that have been added


@dataclass(frozen=True)
class Start:
    """What one relaxation hands to the next: its tightest cuts, its weights on all sites, and the sites it used."""

    cuts: list[Plane]
    weights: np.ndarray
    used: np.ndarray


class Master:
    def __init__(self, region: Region, start: Start, spare: highspy.Highs) -> None:
        totals = region.problem.totals
        self._region = region
        self._unit_mw = float(region.problem.rated_mw.mean())
        _, self._region_rows = blocks(len(totals.least), len(region.rows))
        self._fixed_rows = np.vstack([region.total_rows, region.rows.matrix / self._unit_mw])
        self._highs = new_program(
            np.append(totals.least, np.full(len(region.rows), -np.inf)),
            np.append(totals.most, region.rows.most_mw / self._unit_mw),
            spare,
        )
        self._highs.addVar(-np.inf, np.inf)
        self._highs.changeColCost(_Z_COLUMN, -1.0)
        self._pool = CutPool(self._highs, region.sites)
        self._added = np.array([], int)  # the region's sites, in the order of their columns
        self._is_added = np.zeros(len(region.sites), bool)
        self._row_prices = np.zeros(len(region.rows))
        self._plan = region.inside
        self.add_cuts(start.cuts)
        self._pool.duals[:] = 1 / len(start.cuts)
        times_used = np.bincount(start.used, minlength=len(start.weights))[region.sites]
        was_used = np.flatnonzero(region.inside + times_used)
        self.add_sites(np.append(was_used, region.leading(start.weights[region.sites], 4)))

    def add_sites(self, sites: np.ndarray) -> bool:
        """Give these sites of the region a column. Returns whether any of them was new."""
        new = np.unique(sites[~self._is_added[sites]])
        if not len(new):
            return False
        self._is_added[new] = True
        self._added = np.append(self._added, new)
        coefficients = np.vstack([self._fixed_rows[:, new], self._pool.weights[:, new] / -self._unit_mw])
        lower = self._region.lower[new]
        upper = self._region.upper[new]
        self._highs.addCols(len(new), np.zeros(len(new)), lower, upper, *dense(coefficients.T))
        return True

    def add_cuts(self, cuts: list[Plane]) -> None:
        if len(self._pool) > 60 + 2 * len(self._added):
            self._pool.keep_tightest(self._plan, 20 + len(self._added) // 2)
        if not cuts:
            return
        sites = self._region.sites[self._added]
        coefficients = np.empty((len(cuts), 1 + len(sites)))
        coefficients[:, _Z_COLUMN] = 1
        coefficients[:, _UNIT_COLUMNS] = np.array([cut.weights[sites] for cut in cuts]) / -self._unit_mw
        self._pool.add(cuts, coefficients, np.array([cut.constant for cut in cuts]) / self._unit_mw)

    def solve(self) -> tuple[np.ndarray, float] | None:
        """The LP's plan and its z in MW; None if HiGHS fails."""
        solution = solved(self._highs)
        if solution is None:
            return None
        self._pool.take_duals(solution.row_duals)
        # Only if the cuts' duals add up to exactly one is their sum a mean of tangents, and so a bound.
        total = self._pool.duals.sum()
        self._pool.duals /= total
        self._row_prices = np.maximum(solution.row_duals[self._region_rows], 0) / total
        units = solution.columns[_UNIT_COLUMNS]
        self._plan = np.zeros(len(self._is_added))
        self._plan[self._added] = np.where(units > 1e-10, units, 0)
        return self._plan, solution.columns[_Z_COLUMN] * self._unit_mw

    def plane(self) -> Plane:
        """The cuts averaged by their duals, and charged with the rows' prices.

        It covers the sites that have no column too, so it bounds the whole region, and shows which sites to add.
        """
        return self._pool.combined().charged(self._region.rows, self._row_prices)

    def start(self) -> Start:
        """With the weights that the duals give to sites in or out of the region."""
        binding = np.flatnonzero(self._pool.duals)
        weights = self._pool.duals[binding] @ np.array([self._pool.cuts[number].weights for number in binding])
        weights -= self._row_prices @ self._region.all_rows.matrix
        used = self._region.sites[np.flatnonzero(self._plan)]
        return Start(self._pool.tightest(self._plan, 10), weights, used)
