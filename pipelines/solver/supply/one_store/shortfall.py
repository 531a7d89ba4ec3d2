"""The least annual cost that leaves at most a given share of a demand unserved, by cutting planes.

The unserved share is convex in the design: the units at each site, and the store's MW and MWh. So each dispatch gives a
cut, which holds for every design, whatever the limit. An LP finds the cheapest design that the cuts so far allow. It is
asked for a little more than the limit, so that its design soon truly keeps it, and its duals give the bound.
"""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipelines.solver.plan import Plan
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Plane, Rows
from pipelines.solver.search.region import Region
from pipelines.solver.search.relaxation import Goal, Relaxed
from pipelines.solver.search.rounding import nearest_units
from pipelines.solver.search.tree import Stop
from pipelines.solver.supply.objective import LeastCost, SupplyPlan
from pipelines.solver.supply.one_store.design import (
    UNITS,
    PlainSize,
    Trial,
    design_of,
    largest_store,
    smallest_store,
    store_of,
    the_store,
)
from pipelines.solver.supply.one_store.greedy import Greedy, fleet_output_mw
from pipelines.solver.supply.one_store.master import ShortfallMaster
from pipelines.solver.supply.one_store.taken_cuts import MOST_VALUES, Cut, cuts_near
from pipelines.solver.supply.parts import Sizes, StoreSize

_MAX_ROUNDS = 3000
_FEWEST_ROUNDS = 30  # before a time limit counts
_STEP = 0.3  # a cut is taken this far from a design that keeps the limit towards the LP's, which stops zigzagging
_MAX_STEPS = 100
_GROWTHS = (1, 1.2, 1.5, 2, 4)
_LEARNED_GROWTH = 1.01  # of a design that all but kept the limit
_PERIODS_AT_ONCE = 3
_ROUNDING = 1e-12  # of the share unserved


@dataclass(frozen=True)
class Start:
    """What one relaxation hands to the next."""

    cuts: list[Plane]
    weights: np.ndarray
    centre: np.ndarray  # a design that kept the limit
    store: PlainSize  # of the relaxed plan
    priced_cuts: list[tuple[Cut, float]]
    limit: float

    def marginal_usd_per_mwh(self, problem: Problem[LeastCost]) -> np.ndarray:
        """What a further MWh of demand in each step would cost. It also lets a little more go unserved."""
        demand = problem.objective.demand
        marginal = np.zeros(len(demand.power_mw))
        if not self.priced_cuts:
            return marginal
        units = np.array([cut.design[UNITS] for cut, _ in self.priced_cuts])
        outputs_mw = units @ problem.output_mw  # one read of the series for all
        for (cut, price_usd), output_mw in zip(self.priced_cuts, outputs_mw, strict=True):
            greedy = Greedy.of(demand, output_mw, store_of(cut.design))
            annual_mwh = demand.hours_a_year * demand.energy_mwh[cut.period] / demand.step_hours
            unserved = greedy.unserved_of_more(cut.period)
            marginal[demand.periods[cut.period]] += price_usd / annual_mwh * (unserved - self.limit)
        return marginal


class Shortfall:
    """The measure of `LeastCost`. `should_stop` may be replaced, to end a long relaxation early.

    `learned` holds the cuts of a search of the same problem at other costs. `taken` has the latest of its own.
    """

    def __init__(
        self, problem: Problem[LeastCost], gap: float, learned: Mapping[str, np.ndarray] | None = None
    ) -> None:
        self.problem = problem
        self.scale = problem.objective.scale(problem)
        self.should_stop: Stop = lambda has_plan: False
        self._demand = problem.objective.demand
        self._gap = gap
        store = the_store(self._demand)
        store_costs_usd = np.array([store.annual_cost_usd_per_mw, store.annual_cost_usd_per_mwh])
        self._costs_usd = design_of(problem.annual_cost_usd, store_costs_usd)
        self._largest = self._trial(design_of(problem.caps, largest_store(self._demand)))
        self._learned = learned or {}
        self.taken: deque[Cut] = deque(maxlen=MOST_VALUES // len(self._costs_usd))

    def rows(self, limit: float) -> Rows:
        return self.problem.rows(np.inf)

    def _trial(self, design: np.ndarray) -> Trial:
        return Trial(design, fleet_output_mw(self.problem.output_mw, design[UNITS]))

    def _dispatch(self, trial: Trial) -> Greedy:
        return Greedy.of(self._demand, trial.output_mw, store_of(trial.design))

    def _cuts(self, design: np.ndarray, dispatch: Greedy, limit: float) -> list[Plane]:
        """For the periods that break the limit most."""
        shares = dispatch.unserved_shares
        worst = np.argsort(-shares)[:_PERIODS_AT_ONCE]
        cuts: list[Plane] = []
        for period in worst[shares[worst] > limit + _ROUNDING].tolist():
            plane = dispatch.cut(period, self.problem.output_mw)
            cut = Cut(plane.weights, plane.constant, design=design, period=period)
            cuts.append(cut)
            self.taken.append(cut)
        return cuts

    def _first_centre(self, start: Start | None, learned: list[Cut], limit: float) -> Trial | None:
        """A design that keeps the limit, in the region or not. None if even the largest does not."""
        designs = []
        if learned:
            designs.append(_LEARNED_GROWTH * learned[0].design)
        if start:  # what kept a looser limit is grown until it keeps this one
            designs += [growth * start.centre for growth in _GROWTHS]
        for design in designs:
            trial = self._trial(np.minimum(design, self._largest.design))
            if _keeps(self._dispatch(trial), limit):
                return trial
        return self._largest if _keeps(self._dispatch(self._largest), limit) else None

    def _move_centre(self, centre: Trial, target: Trial, limit: float) -> tuple[Trial, list[Plane]]:
        """Move towards a design that breaks the limit, while it is kept. Also gives cuts at the first to break it."""
        for _ in range(_MAX_STEPS):
            trial = centre.towards(target, _STEP)
            dispatch = self._dispatch(trial)
            if not _keeps(dispatch, limit):
                return centre, self._cuts(trial.design, dispatch, limit)
            centre = trial
        return centre, self._cuts(target.design, self._dispatch(target), limit)

    def relax(self, region: Region, limit: float, start: Start | None, goal: Goal) -> Relaxed:
        nothing = np.zeros(len(self.problem.caps))
        is_new_limit = start is None or start.limit != limit
        learned = cuts_near(self._learned, limit) if is_new_limit else []
        centre = self._first_centre(start, learned, limit)
        if centre is None:
            return Relaxed(nothing, -np.inf, Plane(nothing, -np.inf), -np.inf, start)
        master = ShortfallMaster(
            region, self._demand, self._costs_usd, limit, [*(start.cuts if start else []), *learned]
        )
        design = centre.design
        is_kept = False
        plane = Plane(nothing)
        bound = 0.0
        for number in range(_MAX_ROUNDS):
            solution = master.solve(self._allowance_usd(bound, goal))
            if master.bound < bound:
                plane = master.plane
                bound = master.bound
            if solution is None or bound <= goal.threshold or (number >= _FEWEST_ROUNDS and self.should_stop(True)):
                break
            design = solution
            trial = self._trial(design)
            is_kept = _keeps(self._dispatch(trial), limit)
            if is_kept:
                if bound - self._score(design) <= 2 * self._allowance_usd(bound, goal):
                    break
                continue  # more was asked of the LP than the gap allows, and it now asks for less
            centre, cuts = self._move_centre(centre, trial, limit)
            if not master.add_cuts(cuts):
                break
        if not is_kept and region.holds(centre.design[UNITS]):
            design = centre.design
            is_kept = True
        score = self._score(design) if is_kept else -np.inf
        priced = [(cut, usd) for cut, usd in master.priced_cuts() if isinstance(cut, Cut)]
        next_start = Start(master.tight_cuts(), master.plane.weights, centre.design, store_of(design), priced, limit)
        return Relaxed(design[UNITS], score, plane, bound, next_start)

    def _score(self, design: np.ndarray) -> float:
        return -float(self._costs_usd @ design)

    def _allowance_usd(self, bound: float, goal: Goal) -> float:
        """How much dearer than the bound the LP's design may be made."""
        return max(0.35 * self._gap * abs(bound), 0.4 * goal.slack(bound), 2e-9 * self.scale)

    def plan_near(self, relaxed: Relaxed, upper: np.ndarray, limit: float) -> Plan | None:
        """The cheaper of two: the units rounded up, or rounded to the nearest with the store sized anew."""
        problem = self.problem
        near = np.minimum(problem.in_order(relaxed.plan), upper)
        if problem.continuous:
            return self._plan(near, relaxed.start.store, limit)
        rounded_up = self._rounded_up(near, relaxed.start.store, limit)
        nearest = nearest_units(problem, near, upper, self.rows(limit))
        if nearest is None:
            return rounded_up
        region = Region(problem, nearest, nearest, self.rows(limit))
        if region.is_empty:
            return rounded_up
        sized = self.relax(region, limit, relaxed.start, Goal(rounded_up.score if rounded_up else -np.inf, 0))
        plans = [rounded_up, self._plan(nearest, sized.start.store, limit)]
        return max(filter(None, plans), key=lambda plan: plan.score, default=None)

    def _rounded_up(self, near: np.ndarray, store: PlainSize, limit: float) -> Plan | None:
        """Round down, and then up at as few sites as will do, by the largest remainders. The store stays as it is."""
        floor = np.floor(near + 1e-7)
        order = np.argsort(floor - near)[: np.count_nonzero(near - floor > 1e-7)]

        def raised(count: int) -> np.ndarray:
            return floor + np.bincount(order[:count], minlength=len(near))

        too_few = -1
        enough = len(order)
        while enough - too_few > 1:
            count = (too_few + enough) // 2
            if _keeps(self._dispatch(self._trial(design_of(raised(count), store))), limit):
                enough = count
            else:
                too_few = count
        return self._plan(raised(enough), store, limit)

    def _plan(self, units: np.ndarray, store: PlainSize, limit: float) -> Plan | None:
        problem = self.problem
        if min(store) <= 0:  # a rating without a size does nothing, and nor does a size without a rating
            store = smallest_store(self._demand)
        if not Region(problem, problem.built_units, problem.caps, self.rows(limit)).holds(units):
            return None
        dispatch = self._dispatch(self._trial(design_of(units, store)))
        if not _keeps(dispatch, limit):
            return None
        sizes = Sizes(tuple(StoreSize(store.mw, store.mwh, store.mw) for _ in self._demand.stores))
        cost_usd = problem.objective.fixed_cost_usd(problem, units, sizes)
        return SupplyPlan(units, -cost_usd, min(float(dispatch.unserved_shares.max()), limit), sizes=sizes)


def _keeps(dispatch: Greedy, limit: float) -> bool:
    return bool(dispatch.unserved_shares.max() <= limit + _ROUNDING)
