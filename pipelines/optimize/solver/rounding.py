"""From a fractional plan to whole units: round, restore the LCOE limit, then move single units while that helps."""

import numpy as np

from pipelines.optimize.solver.problem import Problem
from pipelines.optimize.solver.relaxation import Measure

_MAX_MOVES = 60
_MOVES_TRIED = 48


def whole_units(
    problem: Problem, measure: Measure, relaxed: np.ndarray, upper: np.ndarray, excess_mw: np.ndarray
) -> np.ndarray | None:
    """A plan of whole units near the fractional plan `relaxed`, or None where this heuristic finds none.

    It keeps the totals, at most `upper` units at each site, and the LCOE limit, given as `Problem.excess_mw`. While the
    limit is broken it makes the move that loses least for what it mends; after that, the move that gains most.
    """
    if (plan := _rounded(problem, relaxed, upper)) is None:
        return None
    value_mw = measure.value_mw(plan)
    for _ in range(_MAX_MOVES):
        take, give = _moves(problem, plan, upper)
        gradient, over_mw = measure.gradient(plan), float(excess_mw @ plan)
        gain, extra = gradient[give] - gradient[take], excess_mw[give] - excess_mw[take]
        if over_mw > 0:
            helps = np.flatnonzero(extra < 0)
            if not len(helps):
                return None
            move = helps[np.argmax(gain[helps] / np.minimum(-extra[helps], over_mw))]
        else:
            # The gradient overstates every gain, so a move that it does not favour cannot help.
            hopeful = np.flatnonzero((gain > 0) & (over_mw + extra <= 0))
            hopeful = hopeful[np.argsort(-gain[hopeful])[:_MOVES_TRIED]]
            if not len(hopeful):
                break
            move = hopeful[np.argmax(measure.after_moves(plan, take[hopeful], give[hopeful]))]
        moved = plan.copy()
        moved[take[move]] -= 1
        moved[give[move]] += 1
        moved_mw = measure.value_mw(moved)
        if over_mw <= 0 and moved_mw <= value_mw:
            break
        plan, value_mw = moved, moved_mw
    return plan if excess_mw @ plan <= 0 else None


def _rounded(problem: Problem, relaxed: np.ndarray, upper: np.ndarray) -> np.ndarray | None:
    """Round down, then give out what is left by the largest remainders."""
    plan = np.floor(relaxed + 1e-6)
    least, most = problem.totals[0] - 1e-9, problem.totals[1] + 1e-9
    totals = np.bincount(problem.group, plan * problem.size, len(least))
    spare = np.flatnonzero(plan < upper)
    for site in spare[np.argsort(plan[spare] - relaxed[spare], kind="stable")]:
        group, size = problem.group[site], problem.size[site]
        is_wanted = relaxed[site] - plan[site] >= 0.5
        if not is_wanted and (totals >= least).all():
            break
        if (is_wanted or totals[group] < least[group]) and totals[group] + size <= most[group]:
            plan[site] += 1
            totals[group] += size
    return plan if ((totals >= least) & (totals <= most)).all() else None


def _moves(problem: Problem, plan: np.ndarray, upper: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every move of one unit that keeps the totals, as the sites to take it from and the sites to give it to."""
    take, give = np.flatnonzero(plan > problem.built_units), np.flatnonzero(plan < upper)
    allowed = (problem.group[take, None] == problem.group[give]) & (take[:, None] != give)
    if problem.total_mw is not None:
        total_mw = plan @ problem.size + problem.size[give] - problem.size[take, None]
        allowed &= (total_mw >= problem.totals[0][0] - 1e-9) & (total_mw <= problem.total_mw + 1e-9)
    rows, columns = np.nonzero(allowed)
    return take[rows], give[columns]
