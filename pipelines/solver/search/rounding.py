"""From a fractional plan to whole units: round, restore the rows, then move single units while that helps."""

from abc import ABC, abstractmethod

import numpy as np

from pipelines.solver.plan import Plan
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Rows
from pipelines.solver.search.relaxation import Relaxed

_MAX_MOVES = 60
_MOVES_TRIED = 48
NOWHERE = -1  # in place of a site, in a move that adds a unit to the fleet or takes one from it


class LcoeMeasure(ABC):
    """What the measures under a limit on LCOE share: their rows, and how a relaxed plan becomes a true one."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.scale = problem.scale_mw

    @abstractmethod
    def gradient(self, plan: np.ndarray) -> np.ndarray:
        """The measure's gain, in MW, per extra unit at each site."""

    def score(self, plan: np.ndarray) -> float:
        objective = self.problem.objective
        return objective.sign * objective.value_mw(self.problem, plan)

    def after_moves(self, plan: np.ndarray, take: np.ndarray, give: np.ndarray) -> np.ndarray:
        """Estimates of the score after moving one unit from each site of `take` to its partner in `give`."""
        gradient = self.gradient(plan)
        return self.score(plan) + gradient[give] - gradient[take]

    def rows(self, limit: float) -> Rows:
        return self.problem.rows(limit)

    def plan_near(self, relaxed: Relaxed, upper: np.ndarray, limit: float) -> Plan | None:
        return self.plan_within(relaxed, upper, self.rows(limit))

    def plan_within(self, relaxed: Relaxed, upper: np.ndarray, rows: Rows) -> Plan | None:
        problem = self.problem
        near = problem.in_order(relaxed.plan)
        units = np.minimum(near, upper) if problem.continuous else whole_units(problem, self, near, upper, rows)
        if units is None:
            return None
        if not rows.are_kept(units, 1e-8 * (problem.mean_mw @ units) + 1e-11):
            return None
        if (units < problem.built_units - 1e-9).any():
            return None
        return Plan(units, self.score(units), problem.lcoe_usd_per_mwh(units))


class _Indifferent(LcoeMeasure):
    def gradient(self, plan: np.ndarray) -> np.ndarray:
        return np.zeros(len(plan))

    def score(self, plan: np.ndarray) -> float:
        return 0.0


def nearest_units(problem: Problem, relaxed: np.ndarray, upper: np.ndarray, rows: Rows) -> np.ndarray | None:
    """As `whole_units`, but it moves a unit only to mend a row."""
    return whole_units(problem, _Indifferent(problem), relaxed, upper, rows)


def whole_units(
    problem: Problem, measure: LcoeMeasure, relaxed: np.ndarray, upper: np.ndarray, rows: Rows
) -> np.ndarray | None:
    """A plan of whole units near the fractional plan `relaxed`, or None where this heuristic finds none.

    It keeps the totals, the rows, and at most `upper` units at each site. While a row is broken it makes the move that
    loses least for what it mends; after that, the move that gains most.
    """
    plan = _rounded(problem, relaxed, upper)
    if plan is None:
        return None
    plan = problem.in_order(plan)
    score = measure.score(plan)
    largest_step_mw = rows.matrix.max(axis=1, initial=0) - rows.matrix.min(axis=1, initial=0)
    for _ in range(_MAX_MOVES):
        take, give = _moves(problem, plan, upper)
        gradient = np.append(measure.gradient(plan), 0)
        excess_mw = rows.excess_mw(plan)
        gain = gradient[give] - gradient[take]
        over_mw = _over_mw(excess_mw)
        near = rows.only(excess_mw + largest_step_mw > 0)  # no one move can break the others
        matrix = np.column_stack([near.matrix, np.zeros(len(near))])
        after_mw = _over_mw(near.excess_mw(plan)[:, None] + matrix[:, give] - matrix[:, take])
        if over_mw > 0:
            helps = np.flatnonzero(after_mw < over_mw - 1e-12)
            if not len(helps):
                return None
            move = helps[np.argmax(gain[helps] / (over_mw - after_mw[helps]))]
        else:
            # The gradient overstates every gain, so a move that it does not favour cannot help.
            hopeful = np.flatnonzero((gain > 0) & (after_mw == 0))
            hopeful = hopeful[np.argsort(-gain[hopeful])[:_MOVES_TRIED]]
            if not len(hopeful):
                break
            move = hopeful[np.argmax(measure.after_moves(plan, take[hopeful], give[hopeful]))]
        moved = plan.copy()
        moved[take[move]] -= take[move] != NOWHERE
        moved[give[move]] += give[move] != NOWHERE
        moved_score = measure.score(moved)
        if over_mw <= 0 and moved_score <= score:
            break
        plan = moved
        score = moved_score
    return plan if _over_mw(rows.excess_mw(plan)) == 0 else None


def _over_mw(excess_mw: np.ndarray) -> np.ndarray:
    """By how much all rows, along the first axis, are broken together. Rounding does not count."""
    return np.maximum(excess_mw - 1e-11, 0).sum(axis=0)


def _rounded(problem: Problem, relaxed: np.ndarray, upper: np.ndarray) -> np.ndarray | None:
    """Round down, then give out what is left by the largest remainders."""
    plan = np.floor(relaxed + 1e-6)
    least = problem.totals.least - 1e-9
    most = problem.totals.most + 1e-9
    totals = np.bincount(problem.group, plan * problem.size, len(least))
    spare = np.flatnonzero(plan < upper)
    for site in spare[np.argsort(plan[spare] - relaxed[spare], kind="stable")]:
        group = problem.group[site]
        size = problem.size[site]
        is_wanted = relaxed[site] - plan[site] >= 0.5
        if not is_wanted and (totals >= least).all():
            break
        if (is_wanted or totals[group] < least[group]) and totals[group] + size <= most[group]:
            plan[site] += 1
            totals[group] += size
    return plan if ((totals >= least) & (totals <= most)).all() else None


def _moves(problem: Problem, plan: np.ndarray, upper: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every move of one unit that keeps the totals, as the sites to take it from and the sites to give it to."""
    can_take = plan > problem.built_units
    can_give = plan < upper
    # Of a site's tranches, a unit leaves the last that is used, and joins the first that has room.
    is_same_site = np.diff(problem.site) == 0
    can_take[:-1] &= ~(is_same_site & (plan[1:] > 0))
    can_give[1:] &= ~(is_same_site & (plan[:-1] < problem.max_units[:-1]))
    take = np.flatnonzero(can_take)
    give = np.flatnonzero(can_give)
    if problem.most_total_mw:
        take = np.append(take, NOWHERE)
        give = np.append(give, NOWHERE)
    site = np.append(problem.site, NOWHERE)
    allowed = (problem.group[take, None] == problem.group[give]) & (site[take, None] != site[give])
    if not problem.units:
        size = np.append(problem.size, 0)
        total_mw = plan @ problem.size + size[give] - size[take, None]
        allowed &= (total_mw >= problem.totals.least[0] - 1e-9) & (total_mw <= problem.totals.most[0] + 1e-9)
    rows, columns = np.nonzero(allowed)
    return take[rows], give[columns]
