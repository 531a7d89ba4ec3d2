"""Firm output behind one export link, which curtails whatever exceeds its rating.

The model follows de Faria's later work (github.com/vaduraes/OceanPortfolioOptimization). A step delivers the lesser of
the fleet's output and the rating, which is concave in the plan. Take any plan, and count the rating in the steps that
it curtails and the output in the others: no plan delivers more than that. This gives cuts on CVaR and on the mean.

The limit on LCOE is on delivered energy, so it is no longer linear. But each cut on the mean gives a row that every
plan within the limit keeps. A relaxation adds such rows until its own plan keeps the limit.
"""

from dataclasses import dataclass, replace

import numpy as np

from pipelines.solver.measures.cuts import CutModel
from pipelines.solver.measures.master import Start
from pipelines.solver.measures.tail_sum import TailSum
from pipelines.solver.plan import Plan
from pipelines.solver.problem import Problem, paying_mw
from pipelines.solver.rows import Plane, Rows
from pipelines.solver.search.region import Region
from pipelines.solver.search.relaxation import Goal, Relaxed
from pipelines.solver.search.rounding import NOWHERE
from pipelines.statistics.cvar import cvar, worst

_MAX_ROUNDS = 500
_MEAN_CUTS_HANDED_ON = 4
_ROUNDINGS = 4
_KEPT = 1e-8  # relative: a plan this near to its LCOE limit keeps it


def delivered_value_mw(problem: Problem, delivered_mw: np.ndarray, alpha: float, mean_weight: float) -> np.ndarray:
    """CVaR blended with the mean, for series given as (plans, steps)."""
    risked_mw = problem.windows.windowed(delivered_mw) if problem.windows else delivered_mw
    return (1 - mean_weight) * cvar(risked_mw, alpha) + mean_weight * delivered_mw.mean(axis=1)


class _BehindLink(CutModel):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        assert problem.link
        self._link_mw = problem.link.mw
        self._sums = TailSum(problem.output_mw)

    def _mean_cut(self, series_mw: np.ndarray) -> Plane:
        """The tangent of mean delivered MW, at the plan with this output."""
        is_curtailed = series_mw > self._link_mw
        weights = self.problem.mean_mw - self._sums.over(is_curtailed) / len(series_mw)
        return Plane(weights, self._link_mw * float(is_curtailed.mean()))

    def gradient(self, plan: np.ndarray) -> np.ndarray:
        return self.cut(plan).weights

    def _moved_mw(self, plan: np.ndarray, take: np.ndarray, give: np.ndarray) -> np.ndarray:
        """(moves, steps): what is delivered after each move of one unit."""
        output_mw = self.problem.output_mw
        given_mw = output_mw[give] * (give != NOWHERE)[:, None]
        taken_mw = output_mw[take] * (take != NOWHERE)[:, None]
        return np.minimum(self.problem.series_mw(plan) + given_mw - taken_mw, self._link_mw)


class Profit(_BehindLink):
    """Mean delivered MW, less the MW that would pay for the fleet and its link at a price. It finds the cheapest."""

    def __init__(self, problem: Problem, price_usd_per_mwh: float) -> None:
        super().__init__(problem)
        self._price_usd_per_mwh = price_usd_per_mwh
        self._paying_mw = paying_mw(problem.annual_cost_usd, price_usd_per_mwh)

    def cut(self, plan: np.ndarray) -> Plane:
        """Without the link's cost, which differs between regions."""
        mean = self._mean_cut(self.problem.series_mw(plan))
        return Plane(mean.weights - self._paying_mw, mean.constant)

    def score(self, plan: np.ndarray) -> float:
        link_mw = paying_mw(self.problem.link_cost_usd(plan), self._price_usd_per_mwh)
        return float(self.problem.delivered_mw(plan).mean() - self._paying_mw @ plan) - link_mw

    def after_moves(self, plan: np.ndarray, take: np.ndarray, give: np.ndarray) -> np.ndarray:
        """Up to a constant."""
        paying = np.append(self._paying_mw, 0)
        return self._moved_mw(plan, take, give).mean(axis=1) - paying[give] + paying[take]

    def relax(self, region: Region, limit: float, start: Start | None, goal: Goal) -> Relaxed:
        link_mw = paying_mw(region.link_cost_usd, self._price_usd_per_mwh)
        relaxed = super().relax(region, limit, start, replace(goal, threshold=goal.threshold + link_mw))
        plane = Plane(relaxed.plane.weights, relaxed.plane.constant - link_mw)
        return replace(relaxed, score=relaxed.score - link_mw, plane=plane, bound=relaxed.bound - link_mw)


@dataclass(frozen=True)
class _Start(Start):
    mean_cuts: tuple[Plane, ...] = ()  # they hold under any limit, and for any hub


class Delivered(_BehindLink):
    """The CVaR of delivered MW, blended with their mean."""

    def __init__(self, problem: Problem, alpha: float, mean_weight: float) -> None:
        super().__init__(problem)
        self._alpha = alpha
        self._mean_weight = mean_weight

    def cut(self, plan: np.ndarray) -> Plane:
        series_mw = self.problem.series_mw(plan)
        if self._mean_weight == 1:
            return self._mean_cut(series_mw)
        tail = self._tail_cut(series_mw)
        if self._mean_weight == 0:
            return tail
        mean = self._mean_cut(series_mw)
        weights = tail.weights + self._mean_weight * (mean.weights - tail.weights)
        return Plane(weights, tail.constant + self._mean_weight * (mean.constant - tail.constant))

    def _tail_cut(self, series_mw: np.ndarray) -> Plane:
        delivered_mw = np.minimum(series_mw, self._link_mw)
        windows = self.problem.windows
        if windows:
            steps, shares = windows.spread(*worst(windows.windowed(delivered_mw[None])[0], self._alpha))
        else:
            steps, shares = worst(delivered_mw, self._alpha)
        is_curtailed = series_mw[steps] > self._link_mw
        weights = shares[~is_curtailed] @ self._sums.rows_mw(steps[~is_curtailed])
        return Plane(weights, self._link_mw * float(shares[is_curtailed].sum()))

    def after_moves(self, plan: np.ndarray, take: np.ndarray, give: np.ndarray) -> np.ndarray:
        return delivered_value_mw(self.problem, self._moved_mw(plan, take, give), self._alpha, self._mean_weight)

    def _lcoe_rows(self, mean_cuts: list[Plane], limit: float, link_cost_usd: float) -> Rows:
        """What the fleet and its link cost must be paid for by each cut on the mean."""
        if not mean_cuts:
            return Rows.none(len(self.problem.rated_mw))
        matrix = paying_mw(self.problem.annual_cost_usd, limit) - np.array([cut.weights for cut in mean_cuts])
        return Rows(matrix, np.array([cut.constant for cut in mean_cuts]) - paying_mw(link_cost_usd, limit))

    def relax(self, region: Region, limit: float, start: Start | None, goal: Goal) -> Relaxed:
        """Its score is -inf if it stops at a plan that is over the limit."""
        if np.isinf(limit):
            return super().relax(region, limit, start, goal)
        mean_cuts = list(start.mean_cuts) if isinstance(start, _Start) else []
        for _ in range(_MAX_ROUNDS):
            inner = region.within(self._lcoe_rows(mean_cuts, limit, region.link_cost_usd))
            if inner.is_empty:
                nothing = np.zeros(len(self.problem.rated_mw))
                return Relaxed(nothing, -np.inf, Plane(nothing), -np.inf, start)
            relaxed = super().relax(inner, limit, start, goal)
            start = relaxed.start
            cut = self._mean_cut(self.problem.series_mw(relaxed.plan))
            mean_cuts.append(cut)
            over_mw = self._lcoe_rows([cut], limit, region.link_cost_usd).excess_mw(relaxed.plan)[0]
            is_kept = over_mw <= _KEPT * cut.at(relaxed.plan)
            is_near = over_mw <= 0.2 * max(goal.precision, goal.slack(relaxed.bound))
            if is_kept or (is_near and self._will_be_rounded(relaxed.plan)):
                break
            if relaxed.bound <= goal.threshold or (is_near and goal.share):
                relaxed = replace(relaxed, score=-np.inf)
                break
        tightest = sorted(mean_cuts, key=lambda cut: cut.at(relaxed.plan))[:_MEAN_CUTS_HANDED_ON]
        return replace(relaxed, start=_Start(**vars(relaxed.start), mean_cuts=tuple(tightest)))

    def _will_be_rounded(self, plan: np.ndarray) -> bool:
        return not self.problem.continuous and bool(np.abs(plan - plan.round()).max() > 1e-3)

    def plan_near(self, relaxed: Relaxed, upper: np.ndarray, limit: float) -> Plan | None:
        """Rounded within the limit's tangent at the relaxed plan, and if that is not enough at the rounded one too."""
        problem = self.problem
        if np.isinf(limit):
            return super().plan_near(relaxed, upper, limit)
        link_cost_usd = problem.link_cost_usd(upper)
        mean_cuts = [self._mean_cut(problem.series_mw(relaxed.plan))]
        for _ in range(1 if problem.continuous else _ROUNDINGS):
            plan = self.plan_within(relaxed, upper, self.rows(limit) + self._lcoe_rows(mean_cuts, limit, link_cost_usd))
            if plan is None or plan.level <= limit * (1 + 1.5 * _KEPT):
                return plan
            mean_cuts.append(self._mean_cut(problem.series_mw(plan.units)))
        return None
