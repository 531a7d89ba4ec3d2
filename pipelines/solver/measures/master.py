"""The master of a cutting-plane method: a small LP over the cuts so far, and the sites that look useful."""

from dataclasses import dataclass

import highspy
import numpy as np

from pipelines.solver.linear_programs import dense, new_program, solved
from pipelines.solver.rows import Bound
from pipelines.solver.search.region import Region


@dataclass(frozen=True)
class Start:
    """What one relaxation hands to the next: its tightest cuts, its weights on all sites, and the sites it used."""

    cuts: list[Bound]
    weights: np.ndarray
    used: np.ndarray


class Master:
    """The LP "maximise z, with z at most every cut", over the plans of a region.

    Its first column is z, and the others are sites. Its rows are the totals, the region's rows and then the cuts. MW
    are divided by the mean rating of a unit, to keep the coefficients near 1.
    """

    def __init__(self, region: Region, start: Start, spare: highspy.Highs) -> None:
        least, most = region.problem.totals
        self._region, self._unit_mw = region, float(region.problem.rated_mw.mean())
        self._totals, self._fixed = len(least), len(least) + len(region.rows)
        self._rows = np.vstack([region.total_rows, region.rows.matrix / self._unit_mw])
        self._most = np.append(most, region.rows.most_mw / self._unit_mw)
        self._highs = new_program(np.append(least, np.full(len(region.rows), -np.inf)), self._most, spare)
        self._highs.addVar(-np.inf, np.inf)
        self._highs.changeColCost(0, -1.0)
        self._cuts: list[Bound] = []
        self._columns, self._is_in = np.array([], int), np.zeros(len(region.sites), bool)
        self._duals, self._plan = np.zeros(self._fixed), region.inside
        self._append(start.cuts)
        self._duals[self._fixed :] = 1 / len(start.cuts)
        was_used = np.flatnonzero(region.inside + np.bincount(start.used, minlength=len(start.weights))[region.sites])
        self.add_sites(np.append(was_used, region.leading(start.weights[region.sites], 4)))

    def add_sites(self, sites: np.ndarray) -> bool:
        """Give these sites of the region a column. Returns whether any of them was new."""
        new = np.unique(sites[~self._is_in[sites]])
        if len(new):
            self._is_in[new], self._columns = True, np.append(self._columns, new)
            bounds = self._region.lower[new], self._region.upper[new]
            self._highs.addCols(len(new), np.zeros(len(new)), *bounds, *dense(self._rows[:, new].T))
        return bool(len(new))

    def add_cuts(self, cuts: list[Bound]) -> None:
        if len(self._cuts) > 60 + 2 * len(self._columns):
            self._drop_slack_cuts()
        if cuts:
            self._append(cuts)

    def _append(self, cuts: list[Bound]) -> None:
        rows = np.array([cut.weights for cut in cuts])[:, self._region.sites] / -self._unit_mw
        most = np.array([cut.constant_mw for cut in cuts]) / self._unit_mw
        self._rows, self._most, self._cuts = (
            np.vstack([self._rows, rows]),
            np.append(self._most, most),
            self._cuts + cuts,
        )
        self._duals = np.append(self._duals, np.zeros(len(cuts)))
        block = np.hstack([np.ones((len(cuts), 1)), rows[:, self._columns]])
        self._highs.addRows(len(cuts), np.full(len(cuts), -np.inf), most, *dense(block))

    def _tightest(self, count: int) -> np.ndarray:
        """The numbers of the cuts that bind, and of the `count` that are nearest to binding."""
        slack = (self._most - self._rows @ self._plan)[self._fixed :]
        binds = self._duals[self._fixed :] > 0
        return np.sort(np.argsort(np.where(binds, -np.inf, slack), kind="stable")[: binds.sum() + count])

    def _drop_slack_cuts(self) -> None:
        kept = self._tightest(20 + len(self._columns) // 2)
        rows = np.append(np.arange(self._fixed), self._fixed + kept)
        dropped = np.setdiff1d(np.arange(len(self._rows)), rows).astype(np.int32)
        self._highs.deleteRows(len(dropped), dropped)
        self._rows, self._most, self._duals = self._rows[rows], self._most[rows], self._duals[rows]
        self._cuts = [self._cuts[i] for i in kept]

    def solve(self) -> tuple[np.ndarray, float] | None:
        """The LP's plan and its value in MW; None if HiGHS fails."""
        if (solution := solved(self._highs)) is None:
            return None
        values, duals = solution[0], np.maximum(solution[1], 0)
        duals[: self._totals] = 0
        self._duals = duals / duals[self._fixed :].sum()
        self._plan = np.zeros(len(self._is_in))
        self._plan[self._columns] = np.where(values[1:] > 1e-10, values[1:], 0)
        return self._plan, values[0] * self._unit_mw

    def bound(self) -> Bound:
        """The cuts averaged by their duals, and charged with the rows' prices.

        It covers the sites that have no column too, so it bounds the whole region, and shows which sites to add.
        """
        return Bound(self._duals @ self._rows * -self._unit_mw, float(self._duals @ self._most) * self._unit_mw)

    def start(self) -> Start:
        """With the weights that the duals give to sites in or out of the region."""
        binding, region = np.flatnonzero(self._duals[self._fixed :]), self._region
        guide = self._duals[self._fixed + binding] @ np.array([self._cuts[i].weights for i in binding])
        guide -= self._duals[self._totals : self._fixed] @ region.all_rows.matrix
        return Start([self._cuts[i] for i in self._tightest(10)], guide, region.sites[np.flatnonzero(self._plan)])
