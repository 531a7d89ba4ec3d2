"""The LP of `shortfall`: the cheapest design of a region that its cuts allow."""

from dataclasses import dataclass

import numpy as np

from pipelines.solver.linear_programs import dense, new_program, solved
from pipelines.solver.rows import Bound
from pipelines.solver.search.region import Region
from pipelines.solver.supply.demand import Demand

_PENALTIES = (1e4, 1e7)  # on a MW of breach
_MOST_CUTS = 300


@dataclass(frozen=True, eq=False)
class Cut:
    """Every design leaves at least `height - slopes @ design` of demand unserved."""

    height: float
    slopes: np.ndarray


class ShortfallMaster:
    """Its columns are the open sites, the store's MW and MWh, a margin and a breach.

    Its rows are the totals, the region's rows, the store's hours and then the cuts. The margin tightens every cut. The
    breach loosens them at a high price, so that the LP always has duals. After `solve`, `bound` and `bound_mw` hold
    for the true limit; `bound_mw` is -inf if that is proven out of reach.
    """

    def __init__(self, region: Region, demand: Demand, costs_mw: np.ndarray, limit: float, cuts: list[Cut]) -> None:
        self._region, self._demand, self._costs_mw, self._limit = region, demand, costs_mw, limit
        sites = len(costs_mw) - 2
        self._columns = np.append(region.sites, [sites, sites + 1])
        self._lower, self._upper = np.hstack([[region.lower, region.upper], demand.store_range])
        # A cut's two sides are put in MW, so that breaking it by the whole limit counts about as much as the demand.
        self._scale = region.problem.scale_mw / max(limit, 1e-4)
        least, most = region.problem.totals
        self._hours_row = np.array([demand.store.hours, -1.0] if demand.store.hours else [0.0, 0.0])
        self._highs = new_program(
            np.concatenate([least, np.full(len(region.rows), -np.inf), [0]]),
            np.concatenate([most, region.rows.most_mw, [0]]),
        )
        self._totals, self._fixed = len(least), len(least) + len(region.rows) + 1
        block = np.zeros((len(self._columns) + 2, self._fixed))
        block[:-4, :-1], block[-4:-2, -1] = np.vstack([region.total_rows, region.rows.matrix]).T, self._hours_row
        self._penalties = iter(_PENALTIES)
        costs = np.append(costs_mw[self._columns], [0, next(self._penalties)])
        self._highs.addCols(
            len(block), costs, np.append(self._lower, [0, 0]), np.append(self._upper, [0, np.inf]), *dense(block)
        )
        self._cuts: list[Cut] = []
        self._slopes, self._heights = np.empty((0, len(costs_mw))), np.empty(0)
        self._duals, self._design = np.zeros(self._fixed), np.zeros(len(costs_mw))
        self._margin, self._may_ask_more = 0.0, True
        self.bound, self.bound_mw = Bound(-costs_mw[:-2]), 0.0
        self._append(cuts)

    def add_cuts(self, cuts: list[Cut]) -> bool:
        """Returns whether they rule out the last design, by more than the LP's own tolerance."""
        breaches = [cut.height - cut.slopes @ self._design - self._limit for cut in cuts]
        if len(self._cuts) > _MOST_CUTS + 2 * np.count_nonzero(self._design):
            self._keep(self._tightest(_MOST_CUTS // 2))
        self._append(cuts)
        return any(self._scale * breach + self._margin > 1e-8 for breach in breaches)

    def _append(self, cuts: list[Cut]) -> None:
        if not cuts:
            return
        slopes, heights = np.array([cut.slopes for cut in cuts]), np.array([cut.height for cut in cuts])
        self._cuts, self._slopes = self._cuts + cuts, np.vstack([self._slopes, slopes])
        self._heights, self._duals = np.append(self._heights, heights), np.append(self._duals, np.zeros(len(cuts)))
        block = np.hstack([-self._scale * slopes[:, self._columns], np.tile([1.0, -1.0], (len(cuts), 1))])
        self._highs.addRows(
            len(cuts), np.full(len(cuts), -np.inf), self._scale * (self._limit - heights), *dense(block)
        )

    def _tightest(self, count: int) -> np.ndarray:
        """The numbers of the cuts that bind, and of the `count` that are nearest to binding."""
        binds, unserved = self._duals[self._fixed :] > 0, self._heights - self._slopes @ self._design
        return np.sort(np.argsort(np.where(binds, -np.inf, -unserved), kind="stable")[: binds.sum() + count])

    def _keep(self, kept: np.ndarray) -> None:
        dropped = self._fixed + np.setdiff1d(np.arange(len(self._cuts)), kept).astype(np.int32)
        self._highs.deleteRows(len(dropped), dropped)
        self._cuts, self._slopes, self._heights = [self._cuts[i] for i in kept], self._slopes[kept], self._heights[kept]
        self._duals = np.delete(self._duals, dropped)

    def tight_cuts(self) -> list[Cut]:
        return [self._cuts[i] for i in self._tightest(60)]

    def solve(self, allowance_mw: float) -> np.ndarray | None:
        """The cheapest design, with a margin that costs about the allowance. None if there is none, or HiGHS fails."""
        price = self._duals[self._fixed :].sum()
        self._margin = allowance_mw / price if price > 0 and self._may_ask_more else 0.0
        self._highs.changeColBounds(len(self._columns), self._margin, self._margin)
        if (solution := solved(self._highs)) is None:
            return None
        values, self._duals = solution
        self._duals[self._fixed :] = np.maximum(self._duals[self._fixed :], 0)
        self._design = np.zeros(len(self._costs_mw))
        self._design[self._columns] = np.clip(np.where(values[:-2] > 1e-10, values[:-2], 0), self._lower, self._upper)
        self.bound, self.bound_mw = self._priced(self._costs_mw)
        if values[-1] < 1e-9:
            return self._design
        if self._priced(0 * self._costs_mw)[1] < -1e-6:  # no design keeps this sum of the cuts and rows, at any cost
            self.bound, self.bound_mw = Bound(self.bound.weights, -np.inf), -np.inf
            return None
        if self._margin > 0:
            self._may_ask_more = False
        elif (penalty := next(self._penalties, None)) is not None:
            self._highs.changeColCost(len(self._columns) + 1, penalty)
        else:
            return None
        return self.solve(allowance_mw)

    def _priced(self, costs_mw: np.ndarray) -> tuple[Bound, float]:
        """Minus these costs, with every row and cut charged at its dual, and the store at its best for that."""
        region, prices = self._region, self._scale * self._duals[self._fixed :]
        weights = prices @ self._slopes - costs_mw
        store = weights[-2:] - self._duals[self._fixed - 1] * self._hours_row
        constant_mw = prices @ (self._limit - self._heights) + (store * self._demand.store_range).max(axis=0).sum()
        bound = Bound(weights[:-2], float(constant_mw)).charged(
            region.all_rows, np.maximum(self._duals[self._totals : self._fixed - 1], 0)
        )
        return bound, region.most(Bound(bound.weights[region.sites], bound.constant_mw))
