"""Limits on the MW of a set of sites: as rows, which of them conflict, and what each one costs."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipelines.solver.discs import Discs, useful_discs
from pipelines.solver.measures.cuts import Linear
from pipelines.solver.plan import Plan
from pipelines.solver.points import Point
from pipelines.solver.problem import Problem, reachable_mw
from pipelines.solver.rows import Rows
from pipelines.solver.search.node_solver import NodeSolver
from pipelines.solver.search.tree import Search

_FEASIBILITY_ROUNDS = 100


@dataclass(frozen=True, eq=False)
class Limit:
    matches: np.ndarray  # whether each site counts
    least_mw: float = 0.0
    most_mw: float = np.inf

    def rows(self, problem: Problem) -> Rows:
        row = self.matches * problem.rated_mw
        rows = Rows.none(len(self.matches))
        least_mw = self.least_mw
        most_mw = self.most_mw
        if not problem.continuous:
            least_mw, most_mw = reachable_mw(problem.rated_mw[self.matches], least_mw, most_mw)
        if least_mw > 0:
            rows += Rows.one(-row, -least_mw)
        return rows + Rows.one(row, most_mw) if np.isfinite(most_mw) else rows


def with_limits(problem: Problem, limits: Sequence[Limit]) -> Problem:
    ground = problem.ground or Rows.none(len(problem.rated_mw))
    return replace(problem, limits=sum((limit.rows(problem) for limit in limits), ground))


def is_proven_impossible(problem: Problem, discs: list[Discs]) -> bool:
    """Whether a short search shows that no plan keeps the totals, the radius and the limits, at any cost."""
    rounds = itertools.count()
    search = Search(NodeSolver(problem, Linear(problem, np.zeros(len(problem.rated_mw))), discs, 0, 1.0))
    answer = search.solve(np.inf, lambda is_found: is_found or next(rounds) > _FEASIBILITY_ROUNDS)
    return answer.bound == -np.inf


def conflicting(problem: Problem, limits: Sequence[Limit]) -> list[int]:
    """The positions of some limits that no plan keeps together, none of which can be left out.

    Empty if a plan keeps them all, or if a short search cannot tell.
    """
    discs = useful_discs(problem)

    def is_impossible(positions: list[int]) -> bool:
        return is_proven_impossible(with_limits(problem, [limits[i] for i in positions]), discs)

    needed = list(range(len(limits)))
    if not is_impossible(needed):
        return []
    for position in range(len(limits)):
        others = [i for i in needed if i != position]
        if is_impossible(others):
            needed = others
    return needed


def gains_without(
    problem: Problem,
    limits: Sequence[Limit],
    plans: Sequence[Plan],
    solve: Callable[[Problem], list[Point]],
    advance: Callable[[float], None] = lambda share: None,
) -> np.ndarray:
    """What each plan would gain without each limit, in the objective's own unit, as (plans, limits).

    `solve` gives a point for each plan. If its search is short, the true gain may be larger. A limit is tried only if
    it is reached by a plan, or broken by one that would be made without any limits.
    """

    def best(kept: Sequence[Limit]) -> list[Plan]:
        return [point.plan or plan for plan, point in zip(plans, solve(with_limits(problem, kept)), strict=True)]

    unlimited = best([])
    gains = np.zeros((len(plans), len(limits)))
    for position, limit in enumerate(limits):
        advance(position / len(limits))
        rows = limit.rows(problem)
        is_reached = not all(rows.are_kept(plan.units, -1e-6) for plan in plans)
        if not is_reached and all(rows.are_kept(plan.units) for plan in unlimited):
            continue
        others = [other for other in limits if other is not limit]
        for i, freed in enumerate(best(others) if others else unlimited):
            if not rows.are_kept(freed.units):  # otherwise the gain lay within the gap, and owes nothing to this limit
                gains[i, position] = max(freed.score - plans[i].score, 0)
    return gains
