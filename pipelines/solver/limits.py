"""Limits on the MW of a set of sites: as rows, which of them conflict, and what each one costs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipelines.solver.discs import discs_of, without_contained
from pipelines.solver.frontier import Point, has_plan
from pipelines.solver.problem import Problem, reachable_mw
from pipelines.solver.rows import Rows
from pipelines.solver.search.relaxation import Plan


@dataclass(frozen=True, eq=False)
class Limit:
    matches: np.ndarray  # whether each site counts
    least_mw: float = 0.0
    most_mw: float = np.inf

    def rows(self, problem: Problem) -> Rows:
        row, rows = self.matches * problem.rated_mw, Rows.none(len(self.matches))
        least_mw, most_mw = self.least_mw, self.most_mw
        if not problem.continuous:
            least_mw, most_mw = reachable_mw(problem.rated_mw[self.matches], least_mw, most_mw)
        if least_mw > 0:
            rows += Rows.one(-row, -least_mw)
        return rows + Rows.one(row, most_mw) if np.isfinite(most_mw) else rows


def with_limits(problem: Problem, limits: Sequence[Limit]) -> Problem:
    return replace(problem, limits=sum((limit.rows(problem) for limit in limits), Rows.none(len(problem.rated_mw))))


def conflicting(problem: Problem, limits: Sequence[Limit]) -> list[int]:
    """The positions of some limits that no plan keeps together, none of which can be left out.

    Empty if a plan keeps them all, or if a short search cannot tell.
    """
    discs = [without_contained(some) for some in discs_of(problem)]

    def is_impossible(positions: list[int]) -> bool:
        return has_plan(with_limits(problem, [limits[i] for i in positions]), discs) is False

    needed = list(range(len(limits)))
    if not is_impossible(needed):
        return []
    for position in range(len(limits)):
        if is_impossible(others := [i for i in needed if i != position]):
            needed = others
    return needed


def gains_without(
    problem: Problem,
    limits: Sequence[Limit],
    plans: Sequence[Plan],
    solve: Callable[[Problem], list[Point]],
    advance: Callable[[float], None] = lambda share: None,
) -> np.ndarray:
    """The value in MW that each plan would gain without each limit, as (plans, limits).

    `solve` gives a point for each plan. If its search is short, the true gain may be larger. A limit is tried only if
    it is reached by a plan, or broken by one that would be made without any limits.
    """

    def best(kept: Sequence[Limit]) -> list[Plan]:
        return [point.plan or plan for plan, point in zip(plans, solve(with_limits(problem, kept)), strict=True)]

    unlimited, gains_mw = best([]), np.zeros((len(plans), len(limits)))
    for position, limit in enumerate(limits):
        advance(position / len(limits))
        rows = limit.rows(problem)
        is_reached = not all(rows.are_kept(plan.units, -1e-6) for plan in plans)
        if not is_reached and all(rows.are_kept(plan.units) for plan in unlimited):
            continue
        others = [other for other in limits if other is not limit]
        for i, freed in enumerate(best(others) if others else unlimited):
            if not rows.are_kept(freed.units):  # otherwise the gain lay within the gap, and owes nothing to this limit
                gains_mw[i, position] = max(freed.value_mw - plans[i].value_mw, 0)
    return gains_mw
