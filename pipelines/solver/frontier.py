"""A frontier: the best plan under each of a falling series of LCOE limits. `solve_frontier` is the way in."""

import itertools
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np
from threadpoolctl import threadpool_limits

from pipelines.solver.discs import Discs, discs_holding, discs_of, squares_of, without_contained
from pipelines.solver.measures.cvar import Cvar, Linear
from pipelines.solver.measures.variance import Deviation
from pipelines.solver.problem import HOURS_PER_YEAR, Problem
from pipelines.solver.search.node_solver import NodeSolver
from pipelines.solver.search.nodes import open_sites
from pipelines.solver.search.relaxation import Measure, Plan
from pipelines.solver.search.tree import Answer, Search, Stop, best_within

_FEASIBILITY_ROUNDS = 100
_GRACE_S = 2.0  # past a limit or Ctrl-C, to find a first plan
# Of the time limit, for each round of the search for the cheapest plan. A round finds its plan early, and with a total
# in MW the proof can take far longer than all the points.
_CHEAPEST_ROUND_SHARE = 1 / 30


@dataclass(frozen=True)
class Settings:
    """Which points to solve and how hard to try.

    `gap` is relative, and `time_limit_s` is for each point. `solver` names one of Pyomo's, to use in place of the
    search. `advance` is told the share of points that are done.
    `max_nodes` limits a point's search by its work and not by the clock, so that the result can be repeated.
    """

    limits_usd_per_mwh: Sequence[float] = ()
    points: int = 1
    gap: float = 0.01
    time_limit_s: float = 600.0
    max_nodes: float = np.inf
    known_plans: Sequence[Plan] = ()  # to start from
    squares_deg: Sequence[float] = ()  # one a technology, for the two-stage method
    solver: str | None = None
    is_interrupted: Callable[[], bool] = lambda: False
    advance: Callable[[float], None] = lambda share: None


@dataclass(frozen=True)
class Point:
    """The result under one limit. `status` is optimal, feasible, time_limit or infeasible."""

    limit: float  # on LCOE in USD per MWh, or on the share of demand that is not met
    status: str
    plan: Plan | None
    bound_mw: float  # on the plan's value
    seconds: float
    label: str | None = None

    @property
    def units(self) -> np.ndarray | None:
        return self.plan.units if self.plan else None


@dataclass(frozen=True)
class Frontier:
    points: list[Point]
    cheapest: Plan | None = None  # of those that were found
    is_lowest_proven: bool = True  # false if the search for that plan was stopped, so that a cheaper one may exist
    discs: list[Discs] = field(default_factory=list)

    @property
    def lowest_lcoe_usd_per_mwh(self) -> float | None:
        return self.cheapest.level if self.cheapest else None


class Engine(Protocol):
    """Anything that solves one limit after another, from the loosest down, and keeps the plans that it finds."""

    plans: list[Plan]

    def solve(self, limit_usd_per_mwh: float, should_stop: Stop) -> Answer: ...


def solve_frontier(problem: Problem, settings: Settings, discs: list[Discs] | None = None) -> Frontier:
    """The best plan under each LCOE limit of the settings, in their order.

    Without limits, it finds the cheapest plan and the firmest, and spaces `points` limits evenly between their LCOEs.
    `discs` are those of an earlier frontier on the same sites.
    """
    started = time.perf_counter()
    discs = discs or [without_contained(some) for some in discs_of(problem)]
    measure: Measure | None = None
    if not settings.solver:
        measure = Deviation(problem) if problem.risk == "variance" else Cvar(problem)
    engine = _engine(problem, measure, discs, settings)
    with threadpool_limits(1):
        limits = list(settings.limits_usd_per_mwh)
        cheapest, is_cheapest_proven = None, True
        if limits or settings.points > 1:
            cheapest, is_cheapest_proven = cheapest_plan(problem, discs, settings)
        if cheapest:
            engine.plans.append(cheapest)
        engine.plans += [replace(plan, discs=discs_holding(discs, plan.units)) for plan in settings.known_plans]
        answers: dict[float, tuple[Answer, float]] = {}

        def solve(limit: float) -> Answer:
            nonlocal started
            answer = engine.solve(limit, stopper(settings))
            answers[limit], started = (answer, time.perf_counter() - started), time.perf_counter()
            settings.advance(min(len(answers) / (len(settings.limits_usd_per_mwh) or settings.points), 1))
            return answer

        labels = {} if limits else {0: "cheapest", settings.points - 1: "firmest"}
        if not limits:
            firmest = solve(np.inf).plan
            top = firmest.level if firmest and np.isfinite(firmest.level) else np.inf
            if cheapest and np.isinf(top):
                # The steadiest fleet produces nothing, so stop at the dearest site that does.
                top = max(_dearest_site(problem), cheapest.level)
            else:
                answers[top] = answers.pop(np.inf)
            limits = np.linspace(min(cheapest.level, top), top, settings.points).tolist() if cheapest else [top]
        for limit in sorted(set(limits) - set(answers), reverse=True):
            solve(limit)
    points = [
        point_of(problem, limit, *answers[limit], engine.plans, settings, labels.get(i))
        for i, limit in enumerate(limits)
    ]
    return Frontier(points, cheapest, is_cheapest_proven, discs)


def _dearest_site(problem: Problem) -> float:
    """The highest LCOE, in USD per MWh, of any site that produces."""
    produces = problem.mean_mw > 0
    return float((problem.annual_cost_usd[produces] / (HOURS_PER_YEAR * problem.mean_mw[produces])).max())


def point_of(
    problem: Problem,
    limit: float,
    answer: Answer,
    seconds: float,
    plans: list[Plan],
    settings: Settings,
    label: str | None,
) -> Point:
    """The best of all plans that keep the limit, with its status.

    A plan found under a tighter limit serves a looser one too, which keeps the frontier monotone.
    """
    plan = best_within(plans, limit)
    if plan is None:
        return Point(
            limit, "infeasible" if answer.bound_mw == -np.inf else "time_limit", None, answer.bound_mw, seconds, label
        )
    bound_mw = max(answer.bound_mw, plan.value_mw)
    is_proven = bound_mw - plan.value_mw <= settings.gap * abs(plan.value_mw) + 1e-7 * problem.scale_mw
    if is_proven:
        status = "optimal"
    elif answer.is_finished:
        status = "feasible"
    else:
        status = "time_limit"
    return Point(limit, status, plan, bound_mw, seconds, label)


def stopper(settings: Settings, time_share: float = 1.0) -> Stop:
    """A test of whether to stop before a round. Its clock starts now, and runs a little longer without a plan."""
    start = time.perf_counter()

    def should_stop(has_plan: bool) -> bool:
        spent_s = time.perf_counter() - start - (0 if has_plan else _GRACE_S)
        return spent_s > (0 if settings.is_interrupted() else time_share * settings.time_limit_s)

    return should_stop


def _engine(problem: Problem, measure: Measure | None, discs: list[Discs], settings: Settings) -> Engine:
    if measure is None:
        from pipelines.solver.twins.other_solvers import OtherSolver

        return OtherSolver(problem, str(settings.solver), settings.gap, settings.time_limit_s)
    gap = settings.gap / 2 if settings.squares_deg else settings.gap
    node_solver = NodeSolver(problem, measure, discs, gap, 1e-8 * problem.scale_mw)
    if settings.squares_deg:
        squares = [
            without_contained(squares_of(problem, some, deg))
            for some, deg in zip(discs_of(problem), settings.squares_deg, strict=True)
        ]
        node_solver = replace(node_solver, discs=squares)
    search = Search(node_solver, max_nodes=settings.max_nodes)
    return TwoStage(search, discs) if settings.squares_deg else search


class TwoStage:
    """The method of de Faria's dissertation (North Carolina State University).

    Its Model II picks one square of centres for each technology, which gives the bound. Model I, the full model, then
    runs on the sites that those squares reach. The gap between the two may stay open.
    """

    def __init__(self, squares: Search, discs: list[Discs]) -> None:
        self.plans: list[Plan] = []
        self._squares, self._discs = squares, discs

    def solve(self, limit_usd_per_mwh: float, should_stop: Stop) -> Answer:
        first, node_solver = self._squares.solve(limit_usd_per_mwh, should_stop), self._squares.worker
        if first.plan is None:
            return first
        caps = open_sites(
            node_solver.discs, [np.array([square]) for square in first.plan.discs], node_solver.problem.caps
        )
        second = Search(replace(node_solver, discs=self._discs), caps=caps).solve(limit_usd_per_mwh, should_stop)
        if second.bound_mw == -np.inf:  # no true disc in those squares keeps the limit
            second = Search(replace(node_solver, discs=self._discs)).solve(limit_usd_per_mwh, should_stop)
            first = replace(first, bound_mw=min(first.bound_mw, second.bound_mw))
        if second.plan:
            self.plans.append(second.plan)
        return Answer(second.plan, first.bound_mw, first.is_finished and second.is_finished)


def cheapest_plan(problem: Problem, discs: list[Discs], settings: Settings) -> tuple[Plan | None, bool]:
    """The plan of lowest LCOE that was found, and whether it is proven that none is lower.

    LCOE is a ratio, which Dinkelbach's method turns into a series of linear problems: pay every MWh the LCOE of the
    last plan, and find the plan with the most profit. If that profit is positive the new plan is cheaper; if a search
    that ran to its end finds none, the last plan was the cheapest.
    """
    tolerance_mw = (1e-9 if problem.units else 1e-5) * problem.scale_mw
    best, weights = None, problem.mean_mw
    while True:
        search = Search(
            NodeSolver(problem, Linear(problem, weights), discs, 0, tolerance_mw), max_nodes=settings.max_nodes
        )
        answer = search.solve(np.inf, stopper(settings, _CHEAPEST_ROUND_SHARE))
        plan = answer.plan
        if plan is None or not plan.level < (best.level * (1 - 1e-10) if best else np.inf):
            break
        best, weights = plan, -problem.excess_mw(plan.level)
    if best:
        best = replace(best, value_mw=problem.value_mw(best.units), start=None)
    return best, answer.is_finished


def has_plan(problem: Problem, discs: list[Discs]) -> bool | None:
    """Whether any plan keeps the totals, the radius and the limits, at any cost. None if a short search cannot tell."""
    rounds = itertools.count()
    search = Search(NodeSolver(problem, Linear(problem, np.zeros(len(problem.rated_mw))), discs, 0, 1.0))
    answer = search.solve(np.inf, lambda is_found: is_found or next(rounds) > _FEASIBILITY_ROUNDS)
    return True if answer.plan else False if answer.bound_mw == -np.inf else None
