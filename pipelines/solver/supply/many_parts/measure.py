"""The least annual cost of a supply with any parts, by an interior point method on its linear program.

Nothing rests on that method's own arithmetic. Any prices give a true bound, and a plan counts only once its parts have
been run through the record, with the method's levels as no more than a guide.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipelines.solver.problem import Problem
from pipelines.solver.rows import Plane, Rows
from pipelines.solver.search.region import Region
from pipelines.solver.search.relaxation import Goal, Relaxed
from pipelines.solver.search.rounding import nearest_units
from pipelines.solver.search.tree import Stop
from pipelines.solver.supply.dispatch import Dispatch, by_guide
from pipelines.solver.supply.many_parts.descent import Descent, Start
from pipelines.solver.supply.many_parts.program import Terms
from pipelines.solver.supply.objective import USUAL_USD_PER_MW_YEAR, USUAL_USD_PER_MWH, LeastCost, SupplyPlan
from pipelines.solver.supply.parts import Sizes

_PENALTIES = (1e2, 1e5)  # on a MW that is lacking in one step, in usual annual costs of a MW of demand
_MARGINS = (1e-6, 1e-5, 1e-4)  # of the demand, tried in turn where rounding leaves each plan a hair short
_LOOSEST_GAP = 5e-4  # the last digits come quickly, and sizes mean little without them
_TRICKLE = 0.01  # of the mean demand
_TIDYING = 1e-3  # of the gap that is wanted, at which a part so small is taken to be meant
_ROUNDING = 1e-10  # of the share unmet, and of the peak that goes unserved


class _Solved(NamedTuple):
    region: Region
    limit: float
    threshold: float
    relaxed: Relaxed

    def answers(self, region: Region, limit: float, threshold: float) -> bool:
        """Whether solving again would only repeat it."""
        was_cut_short = threshold < self.relaxed.bound <= self.threshold
        return limit == self.limit and region.is_same(self.region) and not was_cut_short


class Supplies:
    """The measure of `LeastCost`. `should_stop` may be replaced, to end a long relaxation early."""

    def __init__(self, problem: Problem[LeastCost], gap: float) -> None:
        self.problem = problem
        self.scale = problem.objective.scale(problem)
        self.should_stop: Stop = lambda has_plan: False
        self._demand = problem.objective.demand
        self._gap = gap
        self._last: _Solved | None = None

    def rows(self, limit: float) -> Rows:
        return self.problem.rows(np.inf)

    def _terms(self, limit: float, penalty: float) -> Terms:
        return Terms(limit, penalty * USUAL_USD_PER_MW_YEAR / self._demand.hours_a_year)

    def _plan(self, units: np.ndarray, dispatch: Dispatch, limit: float) -> SupplyPlan | None:
        """None unless this dispatch will do."""
        if not self._serves(dispatch) or (limit < 1 and dispatch.unmet_shares.max() > limit + _ROUNDING):
            return None
        return self.problem.objective.plan(self.problem, units, dispatch, limit)

    def _serves(self, dispatch: Dispatch) -> bool:
        is_whole = dispatch.unserved_mw.max() <= _ROUNDING * self._demand.scale_mw
        return dispatch.closes_cycles and (is_whole or self._demand.may_go_unserved)

    def _is_out_of_reach(self, region: Region, limit: float, start: Start) -> bool:
        """Whether it is proven that no plan of the region keeps the limit."""
        reach = Reach(self.problem, self._gap)
        reach.should_stop = self.should_stop
        threshold = -1e-10 * self.scale
        return reach.solve(region, limit, _PENALTIES[0], start, threshold).bound <= threshold

    def relax(self, region: Region, limit: float, start: Start | None, goal: Goal) -> Relaxed:
        """The method cannot go on from where it stopped, so it meets any goal at once."""
        if self._last and self._last.answers(region, limit, goal.threshold):
            return self._last.relaxed
        relaxed = self.solve(region, limit, _PENALTIES[0], start, goal.threshold)
        if self._wants_plan(relaxed, goal):
            if self._is_out_of_reach(region, limit, relaxed.start):
                relaxed = replace(relaxed, plane=Plane(relaxed.plane.weights, -np.inf), bound=-np.inf)
            else:
                relaxed = self.solve(region, limit, _PENALTIES[1], relaxed.start, goal.threshold)
        for margin in _MARGINS:
            if self._wants_plan(relaxed, goal):
                safer = self.solve(region, limit, _PENALTIES[0], relaxed.start, -np.inf, margin)
                relaxed = replace(safer, plane=relaxed.plane, bound=relaxed.bound)
        self._last = _Solved(region, limit, goal.threshold, relaxed)
        return relaxed

    def _wants_plan(self, relaxed: Relaxed, goal: Goal) -> bool:
        return relaxed.score == -np.inf and relaxed.bound > goal.threshold and not self.should_stop(False)

    def solve(
        self, region: Region, limit: float, penalty: float, start: Start | None, threshold: float, margin: float = 0
    ) -> Relaxed:
        """Until a plan is near enough to the bound, or the bound is under the threshold, or the penalty is too low.

        With a `margin`, it aims that far under the limit and over each step's demand, so its bound does not hold.
        """
        aim = limit - margin if margin < limit < 1 else limit
        terms = replace(self._terms(aim, penalty), spare_mw=margin * self._demand.scale_mw)
        descent = Descent(region, terms, start)
        plan = None
        for iterate in descent:
            wanted_usd = max(min(self._gap / 2, _LOOSEST_GAP) * abs(descent.score), 3e-9 * self.scale)
            is_spent = iterate.is_last or descent.gap < 1e-6 * wanted_usd
            is_over = is_spent or descent.bound <= threshold or self.should_stop(False)
            is_late = self.should_stop(True)
            is_near = max(descent.gap, descent.bound - descent.score) <= 2 * wanted_usd
            if not (is_over or is_late or is_near):
                continue
            found = descent.start()
            plan = self._plan_in(region, found, limit, wanted_usd / (abs(descent.score) + self.scale)) or plan
            is_lacking = plan is None and is_near and descent.penalty > 10 * wanted_usd
            if is_over or is_lacking or (plan and is_late):
                break
            if plan is None or descent.bound - plan.score > wanted_usd:
                continue
            if descent.gap < _TIDYING * wanted_usd or not self._has_trickle(plan.sizes):
                break
        if plan is None or plan.dispatch is None:
            return Relaxed(found.units, -np.inf, descent.plane, descent.bound, found)
        found = replace(found, units=plan.units, sizes=plan.sizes, guide=plan.dispatch.guide, plan=plan)
        return Relaxed(plan.units, plan.score, descent.plane, descent.bound, found)

    def _has_trickle(self, sizes: Sizes) -> bool:
        """Whether a part is so small that a few more iterations may well take it away."""
        ratings_mw = [*(store.mw for store in sizes.stores), *sizes.backup_mw]
        return any(0 < mw < _TRICKLE * self._demand.scale_mw for mw in ratings_mw)

    def _plan_in(self, region: Region, start: Start, limit: float, room: float) -> SupplyPlan | None:
        """A plan of the region, with parts of units. If it falls a hair short, it is grown by a share of `room`."""
        little = 1 + 0.03 * room
        more = 1 + 0.3 * room
        # The last leaves the stores' levels as they are, since a fleet near its caps cannot fill higher ones.
        for growth, guide_growth in ((1, 1), (little, little), (more, more), (more, 1)):
            units = region.nearest(growth * start.units)
            sizes = self._demand.grown(start.sizes, growth)
            grown = replace(start, sizes=sizes, guide=start.guide.times(guide_growth))
            plan = self._run(units, grown, limit)
            if plan:
                return plan
        return None

    def _run(self, units: np.ndarray, start: Start, limit: float) -> SupplyPlan | None:
        if start.plan and np.array_equal(units, start.units):
            return start.plan
        dispatch = by_guide(self._demand, self.problem.series_mw(units), start.sizes, start.guide)
        return self._plan(units, dispatch.with_more_backup(), limit)

    def plan_near(self, relaxed: Relaxed, upper: np.ndarray, limit: float) -> SupplyPlan | None:
        """The units rounded, and run as the relaxed plan is. If that is not near enough, its parts are sized anew."""
        problem = self.problem
        rows = self.rows(limit)
        near = np.minimum(problem.in_order(relaxed.plan), upper)
        nearest = near if problem.continuous else nearest_units(problem, near, upper, rows)
        rounded = [nearest] if problem.continuous else [nearest, np.ceil(near - 1e-9)]
        allowed = Region(problem, problem.built_units, upper, rows)
        fleets = [units for units in rounded if units is not None and allowed.holds(units)]
        plans = [self._run(units, relaxed.start, limit) for units in fleets]
        score = max((plan.score for plan in plans if plan), default=-np.inf)
        is_near = relaxed.bound - score <= self._gap * abs(score) < np.inf
        if fleets and not (is_near or problem.continuous or self.should_stop(any(plans))):
            sized = self.solve(Region(problem, fleets[0], fleets[0], rows), limit, _PENALTIES[0], None, score)
            plans.append(self._run(fleets[0], sized.start, limit))
        return max(filter(None, plans), key=lambda plan: plan.score, default=None)


class Reach(Supplies):
    """How near a plan can come to the limit, at any cost. Its score is minus `scale` times the share that it misses."""

    def _terms(self, limit: float, penalty: float) -> Terms:
        return replace(super()._terms(limit, penalty), excess_usd_per_mwh=USUAL_USD_PER_MWH, is_costed=False)

    def _plan(self, units: np.ndarray, dispatch: Dispatch, limit: float) -> SupplyPlan | None:
        if not self._serves(dispatch):
            return None
        excess_share = max(float(dispatch.unmet_shares.max()) - limit, 0) if limit < 1 else 0
        return SupplyPlan(units, -self.scale * excess_share, limit, sizes=dispatch.sizes, dispatch=dispatch)

    def _is_out_of_reach(self, region: Region, limit: float, start: Start) -> bool:
        return super()._is_out_of_reach(region, 1, start)
