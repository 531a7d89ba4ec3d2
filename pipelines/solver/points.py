"""What every frontier shares: how hard to try, what solves each limit, and the result under one."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from pipelines.solver.discs import Discs, discs_holding
from pipelines.solver.plan import Plan
from pipelines.solver.problem import Problem
from pipelines.solver.search.node_solver import NodeSolver
from pipelines.solver.search.relaxation import Measure
from pipelines.solver.search.tree import Answer, Search, Stop, best_within
from pipelines.solver.search.two_stage import TwoStage

_GRACE_S = 2.0  # past a limit or Ctrl-C, to find a first plan


@dataclass(frozen=True)
class Settings:
    """Which points to solve and how hard to try."""

    limits_usd_per_mwh: Sequence[float] = ()
    points: int = 1
    gap: float = 0.01  # relative
    time_limit_s: float = 600.0  # for each point
    max_nodes: float = np.inf  # limits a point by its work and not by the clock, so that the result can be repeated
    is_rough: bool = False  # good plans are wanted, and no proof, so it does not chase gains well within the gap
    known_plans: Sequence[Plan] = ()  # to start from
    learned: Mapping[str, np.ndarray] = field(default_factory=dict)  # by a search of this problem at other fixed costs
    squares_deg: Sequence[float] = ()  # one a technology, for the two-stage method
    solver: str | None = None  # one of Pyomo's, to use in place of the search
    is_interrupted: Callable[[], bool] = lambda: False
    advance: Callable[[float], None] = lambda share: None  # is told the share of points that are done


@dataclass(frozen=True)
class Point:
    """The result under one limit. `objective` and `bound` are in the objective's own unit."""

    limit: float  # on LCOE in USD per MWh, or on the share of demand that is not met
    status: str  # optimal, feasible, time_limit or infeasible
    plan: Plan | None
    objective: float | None  # of the plan
    bound: float  # no plan does better
    seconds: float
    label: str | None = None

    @property
    def units(self) -> np.ndarray | None:
        return self.plan.units if self.plan else None


class Engine(Protocol):
    """Anything that solves one limit after another, from the loosest down, and keeps the plans that it finds."""

    plans: list[Plan]

    def solve(self, limit: float, should_stop: Stop) -> Answer: ...


def engine_for(problem: Problem, measure: Callable[[], Measure], discs: list[Discs], settings: Settings) -> Engine:
    """`measure` is called only if the search is ours, since some take long to set up."""
    if settings.solver:
        from pipelines.solver.twins.other_solvers import OtherSolver

        return OtherSolver(problem, settings.solver, settings.gap, settings.time_limit_s)
    node_solver = NodeSolver(problem, measure(), discs, settings.gap, 1e-8 * problem.objective.scale(problem))
    if settings.squares_deg:
        return TwoStage(node_solver, settings.squares_deg, settings.max_nodes)
    if settings.is_rough:
        return Search(replace(node_solver, least_gain=settings.gap / 4), max_nodes=settings.max_nodes, recalled=1)
    return Search(node_solver, max_nodes=settings.max_nodes)


def known_plans(settings: Settings, discs: list[Discs]) -> list[Plan]:
    return [replace(plan, discs=discs_holding(discs, plan.units)) for plan in settings.known_plans]


def stopper(settings: Settings, time_share: float = 1.0) -> Stop:
    """A test of whether to stop before a round. Its clock starts now, and runs a little longer without a plan."""
    start = time.perf_counter()

    def should_stop(has_plan: bool) -> bool:
        allowed_s = 0 if settings.is_interrupted() else time_share * settings.time_limit_s
        grace_s = 0 if has_plan else _GRACE_S
        return time.perf_counter() - start > allowed_s + grace_s

    return should_stop


def point_of(problem: Problem, limit: float, answer: Answer, seconds: float, plans: list[Plan], gap: float) -> Point:
    """The best of all plans that keep the limit, with its status.

    A plan found under a tighter limit serves a looser one too, which keeps the frontier monotone.
    """
    sign = problem.objective.sign
    plan = best_within(plans, limit)
    if plan is None:
        status = "infeasible" if answer.bound == -np.inf else "time_limit"
        return Point(limit, status, None, None, sign * answer.bound, seconds)
    bound = max(answer.bound, plan.score)
    if bound - plan.score <= gap * abs(plan.score) + 1e-7 * problem.objective.scale(problem):
        status = "optimal"
    elif answer.is_finished:
        status = "feasible"
    else:
        status = "time_limit"
    return Point(limit, status, plan, sign * plan.score, sign * bound, seconds)
