"""The least annual cost that leaves at most a given share of a demand unserved, by cutting planes.

The unserved share is convex in the units at each site and in the store's MW and MWh. So each dispatch gives a cut, a
plane that lies under it everywhere, whatever the limit. An LP finds the cheapest design that the cuts so far allow. It
is asked for a little more than the limit, so that its design soon truly keeps it, and its duals give the bound.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipelines.solver.measures.cuts import CutModel
from pipelines.solver.measures.cvar import Linear
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Bound, Rows
from pipelines.solver.search.region import Region
from pipelines.solver.search.relaxation import Goal, Plan, Relaxed
from pipelines.solver.search.rounding import whole_units
from pipelines.solver.supply.demand import USD_PER_MW, Demand
from pipelines.solver.supply.dispatch import Dispatch, fleet_output_mw
from pipelines.solver.supply.master import Cut, ShortfallMaster

_MAX_ROUNDS = 3000
_FEWEST_ROUNDS = 30  # before a time limit counts
_STEP = 0.3  # a cut is taken this far from a design that keeps the limit towards the LP's, which stops zigzagging
_GROWTHS = (1, 1.2, 1.5, 2, 4)
_PERIODS_AT_ONCE = 3
_ROUNDING = 1e-12  # of the share unserved


@dataclass(frozen=True)
class Start:
    """What one relaxation hands to the next. A design is the units at every site, and then the store's MW and MWh."""

    cuts: list[Cut]
    weights: np.ndarray
    centre: np.ndarray  # a design that kept the limit
    store: np.ndarray  # of the relaxed plan


class Shortfall:
    """`is_late` may be replaced, to end a long relaxation early."""

    def __init__(self, problem: Problem, demand: Demand, gap: float) -> None:
        self.problem, self.demand, self._gap = problem, demand, gap
        self.is_late: Callable[[], bool] = lambda: False
        self._costs_mw = np.append(problem.annual_cost_usd, demand.store.annual_costs_usd) / USD_PER_MW
        self._largest = np.append(problem.caps, demand.store_range[1])
        self._largest_mw = fleet_output_mw(problem.output_mw, problem.caps)

    def rows(self, limit: float) -> Rows:
        return self.problem.rows(np.inf)

    def _dispatch(self, design: np.ndarray, output_mw: np.ndarray | None = None) -> Dispatch:
        if output_mw is None:
            output_mw = fleet_output_mw(self.problem.output_mw, design[:-2])
        return Dispatch.of(self.demand, output_mw, design[-2:])

    def _cuts(self, dispatch: Dispatch, limit: float) -> list[Cut]:
        """For the periods that break the limit most."""
        shares = dispatch.unserved_shares
        worst = [period for period in np.argsort(-shares)[:_PERIODS_AT_ONCE] if shares[period] > limit + _ROUNDING]
        tangents = (dispatch.tangent(period, self.problem.output_mw) for period in worst)
        return [Cut(height, np.append(sites, store)) for height, sites, store in tangents]

    def _centre(self, start: Start | None, limit: float) -> tuple[np.ndarray, np.ndarray] | None:
        """A design that keeps the limit, in the region or not, and its output. None if even the largest does not."""
        # What kept a looser limit is grown until it keeps this one.
        for design in [np.minimum(growth * start.centre, self._largest) for growth in _GROWTHS] if start else []:
            output_mw = fleet_output_mw(self.problem.output_mw, design[:-2])
            if _keeps(self._dispatch(design, output_mw), limit):
                return design, output_mw
        is_in_reach = _keeps(self._dispatch(self._largest, self._largest_mw), limit)
        return (self._largest, self._largest_mw) if is_in_reach else None

    def relax(self, region: Region, limit: float, start: Start | None, goal: Goal) -> Relaxed:
        nothing = np.zeros(len(self.problem.caps))
        if (found := self._centre(start, limit)) is None:
            return Relaxed(nothing, -np.inf, Bound(nothing, -np.inf), -np.inf, start)
        centre, centre_mw = found
        master = ShortfallMaster(region, self.demand, self._costs_mw, limit, start.cuts if start else [])
        design, is_kept, bound, bound_mw = centre, False, Bound(nothing), 0.0
        for number in range(_MAX_ROUNDS):
            solution = master.solve(self._allowance_mw(bound_mw, goal))
            if master.bound_mw < bound_mw:
                bound, bound_mw = master.bound, master.bound_mw
            if solution is None or bound_mw <= goal.threshold_mw or (number >= _FEWEST_ROUNDS and self.is_late()):
                break
            design, output_mw = solution, fleet_output_mw(self.problem.output_mw, solution[:-2])
            if is_kept := _keeps(dispatch := self._dispatch(design, output_mw), limit):
                if self._costs_mw @ design + bound_mw <= 2 * self._allowance_mw(bound_mw, goal):
                    break
                continue  # more was asked of the LP than the gap allows, and it now asks for less
            # Move the centre towards the LP's design for as long as it keeps the limit, and cut where it does not.
            for _ in range(100):
                trial, trial_mw = centre + _STEP * (design - centre), centre_mw + _STEP * (output_mw - centre_mw)
                if not _keeps(tried := self._dispatch(trial, trial_mw), limit):
                    dispatch = tried
                    break
                centre, centre_mw = trial, trial_mw
            if not master.add_cuts(self._cuts(dispatch, limit)):
                break
        if not is_kept and region.holds(centre[:-2]):
            design, is_kept = centre, True
        value_mw = -float(self._costs_mw @ design) if is_kept else -np.inf
        return Relaxed(
            design[:-2],
            value_mw,
            bound,
            bound_mw,
            Start(master.tight_cuts(), master.bound.weights, centre, design[-2:]),
        )

    def _allowance_mw(self, bound_mw: float, goal: Goal) -> float:
        """How much dearer than the bound the LP's design may be made."""
        lead_mw = goal.share * (bound_mw - goal.threshold_mw) if np.isfinite(goal.threshold_mw) else 0
        return max(0.35 * self._gap * abs(bound_mw), 0.4 * lead_mw, 2e-9 * self.problem.scale_mw)

    def plan_near(self, relaxed: Relaxed, upper: np.ndarray, limit: float) -> Plan | None:
        problem, store = self.problem, relaxed.start.store
        near = np.minimum(problem.in_order(relaxed.plan), upper)
        if problem.continuous:
            return self._plan(near, store, limit)
        plans = [self._rounded_up(near, store, limit)]
        nearest = whole_units(problem, Linear(problem, np.zeros(len(near))), near, upper, self.rows(limit))
        if nearest is not None and not (region := Region(problem, nearest, nearest, self.rows(limit))).is_empty:
            sized = self.relax(region, limit, relaxed.start, Goal(plans[0].value_mw if plans[0] else -np.inf, 0))
            plans.append(self._plan(nearest, sized.start.store, limit))
        return max(filter(None, plans), key=lambda plan: plan.value_mw, default=None)

    def _rounded_up(self, near: np.ndarray, store: np.ndarray, limit: float) -> Plan | None:
        """Round down, and then up at as few sites as will do, by the largest remainders. The store stays as it is."""
        floor = np.floor(near + 1e-7)
        order = np.argsort(floor - near)[: np.count_nonzero(near - floor > 1e-7)]
        too_few, enough = -1, len(order)
        while enough - too_few > 1:
            count = (too_few + enough) // 2
            design = np.append(floor + np.bincount(order[:count], minlength=len(near)), store)
            too_few, enough = (too_few, count) if _keeps(self._dispatch(design), limit) else (count, enough)
        return self._plan(floor + np.bincount(order[:enough], minlength=len(near)), store, limit)

    def _plan(self, units: np.ndarray, store: np.ndarray, limit: float) -> Plan | None:
        if store.min() <= 0:  # a rating without a size does nothing, and nor does a size without a rating
            store = self.demand.store_range[0]
        problem, design = self.problem, np.append(units, store)
        is_allowed = Region(problem, problem.built_units, problem.caps, self.rows(limit)).holds(units)
        if not (is_allowed and _keeps(dispatch := self._dispatch(design), limit)):
            return None
        level = min(float(dispatch.unserved_shares.max()), limit)
        return Plan(units, -float(self._costs_mw @ design), level, store=(float(store[0]), float(store[1])))


def _keeps(dispatch: Dispatch, limit: float) -> bool:
    return bool(dispatch.unserved_shares.max() <= limit + _ROUNDING)


class Served(CutModel):
    """The share of demand that is met in the worst period, with the largest store, times the mean demand in MW."""

    def __init__(self, problem: Problem, demand: Demand) -> None:
        super().__init__(problem)
        self._demand, self._mean_mw = demand, float(demand.power_mw.mean())

    def _dispatch(self, plan: np.ndarray) -> Dispatch:
        return Dispatch.of(self._demand, fleet_output_mw(self.problem.output_mw, plan), self._demand.store_range[1])

    def value_mw(self, plan: np.ndarray) -> float:
        return self._mean_mw * (1 - float(self._dispatch(plan).unserved_shares.max()))

    def cut(self, plan: np.ndarray) -> Bound:
        dispatch = self._dispatch(plan)
        height, sites, store = dispatch.tangent(int(dispatch.unserved_shares.argmax()), self.problem.output_mw)
        return Bound(self._mean_mw * sites, self._mean_mw * (1 - height + float(store @ self._demand.store_range[1])))

    def gradient(self, plan: np.ndarray) -> np.ndarray:
        return self.cut(plan).weights
