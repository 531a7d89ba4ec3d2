"""The LP of `shortfall`: the cheapest design of a region that its cuts allow.

    minimise    costs @ design + penalty * breach
    subject to  least <= total_rows @ units <= most
                rows.matrix @ units <= rows.most_mw
                hours * store_mw - store_mwh = 0                                         if its hours are fixed
                -scale * (cut.weights @ design + cut.constant) + margin - breach <= scale * limit    for each cut

A cut is a plane above minus the share unserved. The margin tightens every cut. The breach loosens them at a high price,
so that the LP always has duals.
"""

import numpy as np

from pipelines.solver.linear_programs import blocks, dense, new_program, solved
from pipelines.solver.measures.cut_pool import CutPool
from pipelines.solver.rows import Plane
from pipelines.solver.search.region import Region
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.objective import USUAL_USD_PER_MW_YEAR
from pipelines.solver.supply.one_store.design import STORE, UNITS, design_of, largest_store, smallest_store, the_store

_LP_UNIT_USD = USUAL_USD_PER_MW_YEAR  # the LP counts money in these, to keep its coefficients near 1
_PENALTIES = (1e4, 1e7)  # on a MW of breach, in those units
_MOST_CUTS = 300


class ShortfallMaster:
    """After `solve`, `plane` and `bound` hold for the true limit, and bound the score: minus the cost in USD a year.

    The bound is -inf if the limit is proven out of reach.
    """

    def __init__(self, region: Region, demand: Demand, costs_usd: np.ndarray, limit: float, cuts: list[Plane]) -> None:
        self._region = region
        self._limit = limit
        self._costs = costs_usd / _LP_UNIT_USD
        self._store_ends = np.array([smallest_store(demand), largest_store(demand)])
        self._lower = design_of(region.lower, smallest_store(demand))
        self._upper = design_of(region.upper, largest_store(demand))
        # A cut's two sides are put in MW, so that breaking it by the whole limit counts about as much as the demand.
        self._scale = region.problem.scale_mw / max(limit, 1e-4)
        hours = the_store(demand).hours
        self._hours_row = np.array([hours, -1.0] if hours else [0.0, 0.0])
        self._penalties = iter(_PENALTIES)
        every_entry = np.arange(len(costs_usd))
        self._entries = design_of(region.sites, every_entry[STORE])  # of a design, that have a column
        self._add_fixed_rows_and_columns()
        self._pool = CutPool(self._highs, every_entry)
        self._row_prices = np.zeros(len(region.rows))
        self._hours_price = 0.0
        self._design = np.zeros(len(costs_usd))
        self._margin = 0.0
        self._may_ask_more = True
        self.plane = Plane(-costs_usd[UNITS])
        self.bound = 0.0
        self._append(cuts)

    def _add_fixed_rows_and_columns(self) -> None:
        region = self._region
        totals = region.problem.totals
        total_rows, self._region_rows, hours_rows = blocks(len(totals.least), len(region.rows), 1)
        unit_columns, store_columns = blocks(len(region.sites), len(self._hours_row))
        self._hours_row_number = hours_rows.start
        self._design_columns = slice(0, store_columns.stop)
        self._margin_column = store_columns.stop
        self._breach_column = self._margin_column + 1
        self._column_count = self._breach_column + 1

        matrix = np.zeros((hours_rows.stop, self._column_count))
        matrix[total_rows, unit_columns] = region.total_rows
        matrix[self._region_rows, unit_columns] = region.rows.matrix
        matrix[hours_rows, store_columns] = self._hours_row
        self._highs = new_program(
            np.concatenate([totals.least, np.full(len(region.rows), -np.inf), [0]]),
            np.concatenate([totals.most, region.rows.most_mw, [0]]),
        )
        costs, lower, upper = np.zeros((3, self._column_count))
        costs[self._design_columns] = self._costs[self._entries]
        lower[self._design_columns] = self._lower
        upper[self._design_columns] = self._upper
        costs[self._breach_column] = next(self._penalties)
        upper[self._breach_column] = np.inf
        self._highs.addCols(self._column_count, costs, lower, upper, *dense(matrix.T))

    def add_cuts(self, cuts: list[Plane]) -> bool:
        """Returns whether they rule out the last design, by more than the LP's own tolerance."""
        breaches = [-cut.at(self._design) - self._limit for cut in cuts]
        if len(self._pool) > _MOST_CUTS + 2 * np.count_nonzero(self._design):
            self._pool.keep_tightest(self._design, _MOST_CUTS // 2)
        self._append(cuts)
        return any(self._scale * breach + self._margin > 1e-8 for breach in breaches)

    def _append(self, cuts: list[Plane]) -> None:
        if not cuts:
            return
        coefficients = np.empty((len(cuts), self._column_count))
        coefficients[:, self._design_columns] = -self._scale * np.array([cut.weights[self._entries] for cut in cuts])
        coefficients[:, self._margin_column] = 1
        coefficients[:, self._breach_column] = -1
        constants = np.array([cut.constant for cut in cuts])
        self._pool.add(cuts, coefficients, self._scale * (self._limit + constants))

    def tight_cuts(self) -> list[Plane]:
        return self._pool.tightest(self._design, 60)

    def priced_cuts(self) -> list[tuple[Plane, float]]:
        """Those that bind, each with what it costs: USD a year for the whole of the share unserved."""
        prices_usd = _LP_UNIT_USD * self._scale * self._pool.duals
        return [(cut, usd) for cut, usd in zip(self._pool.cuts, prices_usd.tolist(), strict=True) if usd > 0]

    def solve(self, allowance_usd: float) -> np.ndarray | None:
        """The cheapest design, with a margin that costs about the allowance. None if there is none, or HiGHS fails."""
        margin_price = self._pool.duals.sum()
        self._margin = 0.0
        if margin_price > 0 and self._may_ask_more:
            self._margin = allowance_usd / _LP_UNIT_USD / margin_price
        self._highs.changeColBounds(self._margin_column, self._margin, self._margin)
        solution = solved(self._highs)
        if solution is None:
            return None
        self._pool.take_duals(solution.row_duals)
        self._row_prices = np.maximum(solution.row_duals[self._region_rows], 0)
        self._hours_price = solution.row_duals[self._hours_row_number]
        sizes = solution.columns[self._design_columns]
        self._design = np.zeros(len(self._costs))
        self._design[self._entries] = np.clip(np.where(sizes > 1e-10, sizes, 0), self._lower, self._upper)
        priced = self._priced(self._costs)
        self.plane = Plane(_LP_UNIT_USD * priced.weights, _LP_UNIT_USD * priced.constant)
        self.bound = self._most(self.plane)
        if solution.columns[self._breach_column] < 1e-9:
            return self._design
        return self._after_breach(allowance_usd)

    def _after_breach(self, allowance_usd: float) -> np.ndarray | None:
        """Prove the limit out of reach; or else try again without the margin, and then at a higher penalty."""
        at_no_cost = self._priced(np.zeros(len(self._costs)))
        if self._most(at_no_cost) < -1e-6:  # no design keeps this sum of the cuts and rows
            self.plane = Plane(self.plane.weights, -np.inf)
            self.bound = -np.inf
            return None
        if self._margin > 0:
            self._may_ask_more = False
        else:
            penalty = next(self._penalties, None)
            if penalty is None:
                return None
            self._highs.changeColCost(self._breach_column, penalty)
        return self.solve(allowance_usd)

    def _priced(self, costs: np.ndarray) -> Plane:
        """Minus these costs, with every row and cut charged at its dual, and the store at its best for that."""
        cuts = self._pool.combined()
        weights = self._scale * cuts.weights - costs
        from_cuts = self._scale * (cuts.constant + self._limit * self._pool.duals.sum())
        store_weights = weights[STORE] - self._hours_price * self._hours_row
        from_store = (store_weights * self._store_ends).max(axis=0).sum()
        return Plane(weights[UNITS], float(from_cuts + from_store)).charged(self._region.all_rows, self._row_prices)

    def _most(self, plane: Plane) -> float:
        return self._region.most(Plane(plane.weights[self._region.sites], plane.constant))
