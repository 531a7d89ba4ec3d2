"""A frontier: the best plan under each of a falling series of LCOE limits."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Protocol

import numpy as np
from threadpoolctl import threadpool_limits

from pipelines.optimize.solver.cvar_cuts import Cvar, Linear
from pipelines.optimize.solver.discs import Discs, discs_of, squares_of, without_contained
from pipelines.optimize.solver.node_solver import NodeSolver, Plan
from pipelines.optimize.solver.nodes import open_sites
from pipelines.optimize.solver.pool import NodePool
from pipelines.optimize.solver.problem import HOURS_PER_YEAR, Problem
from pipelines.optimize.solver.relaxation import Measure
from pipelines.optimize.solver.search import Answer, Search, Stop, best_within
from pipelines.optimize.solver.variance import Deviation

_GRACE_S = 2.0  # past a limit or Ctrl-C, to find a first plan
_CHEAPEST_S = 20.0


@dataclass(frozen=True)
class Settings:
    limits_usd_per_mwh: Sequence[float] = ()
    points: int = 1
    gap: float = 0.01
    time_limit_s: float = 600.0
    squares_deg: Sequence[float] = ()  # one a technology, for the two-stage method
    solver: str | None = None
    cores: int | None = None
    scratch: Path | None = None
    is_interrupted: Callable[[], bool] = lambda: False
    advance: Callable[[float], None] = lambda share: None


@dataclass(frozen=True)
class Point:
    limit_usd_per_mwh: float
    status: str
    units: np.ndarray | None
    bound_mw: float  # on `Problem.value_mw`
    seconds: float
    label: str | None = None


@dataclass(frozen=True)
class Frontier:
    points: list[Point]
    lowest_lcoe_usd_per_mwh: float | None = None
    discs: list[Discs] = field(default_factory=list)


class Engine(Protocol):
    plans: list[Plan]

    def solve(self, limit_usd_per_mwh: float, should_stop: Stop) -> Answer: ...


def solve_frontier(problem: Problem, settings: Settings) -> Frontier:
    """Without limits, `points` of them span the range from the cheapest plan to the firmest."""
    started = time.perf_counter()
    every = discs_of(problem)
    discs = [without_contained(some) for some in every]
    measure = None if settings.solver else Deviation(problem) if problem.risk == "variance" else Cvar(problem)
    with threadpool_limits(1), _engine(problem, measure, every, discs, settings) as engine:
        limits = list(settings.limits_usd_per_mwh)
        cheapest = cheapest_plan(problem, discs) if limits or settings.points > 1 else None
        engine.plans += [cheapest] if cheapest else []
        answers: dict[float, tuple[Answer, float]] = {}

        def solve(limit: float) -> Answer:
            nonlocal started
            answer = engine.solve(limit, _stopper(settings.time_limit_s, settings.is_interrupted))
            answers[limit], started = (answer, time.perf_counter() - started), time.perf_counter()
            settings.advance(min(len(answers) / (len(settings.limits_usd_per_mwh) or settings.points), 1))
            return answer

        labels = {} if limits else {0: "cheapest", settings.points - 1: "firmest"}
        if not limits:
            firmest = solve(np.inf).plan
            top = firmest.lcoe_usd_per_mwh if firmest and np.isfinite(firmest.lcoe_usd_per_mwh) else np.inf
            if cheapest and np.isinf(
                top
            ):  # the steadiest fleet produces nothing, so stop at the dearest site that does
                top = max(_dearest_site(problem), cheapest.lcoe_usd_per_mwh)
            else:
                answers[top] = answers.pop(np.inf)
            limits = (
                np.linspace(min(cheapest.lcoe_usd_per_mwh, top), top, settings.points).tolist() if cheapest else [top]
            )
        for limit in sorted(set(limits) - set(answers), reverse=True):
            solve(limit)
    points = [
        _point(problem, limit, *answers[limit], engine.plans, settings, labels.get(i)) for i, limit in enumerate(limits)
    ]
    return Frontier(points, cheapest.lcoe_usd_per_mwh if cheapest else None, discs)


def _dearest_site(problem: Problem) -> float:
    produces = problem.mean_mw > 0
    return float((problem.annual_cost_usd[produces] / (HOURS_PER_YEAR * problem.mean_mw[produces])).max())


def _point(
    problem: Problem,
    limit: float,
    answer: Answer,
    seconds: float,
    plans: list[Plan],
    settings: Settings,
    label: str | None,
) -> Point:
    """A plan found under a tighter limit serves a looser one too, which keeps the frontier monotone."""
    plan = best_within(plans, limit)
    if plan is None:
        return Point(
            limit, "infeasible" if answer.bound_mw == -np.inf else "time_limit", None, answer.bound_mw, seconds, label
        )
    bound_mw = max(answer.bound_mw, plan.value_mw)
    is_proven = bound_mw - plan.value_mw <= settings.gap * abs(plan.value_mw) + 1e-7 * problem.scale_mw
    return Point(
        limit,
        "optimal" if is_proven else "feasible" if answer.is_finished else "time_limit",
        plan.units,
        bound_mw,
        seconds,
        label,
    )


def _stopper(time_limit_s: float, is_interrupted: Callable[[], bool]) -> Stop:
    start = time.perf_counter()

    def should_stop(has_plan: bool) -> bool:
        spent_s = time.perf_counter() - start - (0 if has_plan else _GRACE_S)
        return spent_s > (0 if is_interrupted() else time_limit_s)

    return should_stop


@contextmanager
def _engine(
    problem: Problem, measure: Measure | None, every: list[Discs], discs: list[Discs], settings: Settings
) -> Iterator[Engine]:
    if measure is None:
        from pipelines.optimize.solver.reference import OtherSolver

        yield OtherSolver(problem, str(settings.solver), settings.gap, settings.time_limit_s)
        return
    gap = settings.gap / 2 if settings.squares_deg else settings.gap
    node_solver = NodeSolver(problem, measure, discs, gap, 1e-8 * problem.scale_mw)
    if settings.squares_deg:
        squares = [
            without_contained(squares_of(problem, some, deg))
            for some, deg in zip(every, settings.squares_deg, strict=True)
        ]
        node_solver = replace(node_solver, discs=squares)
    with NodePool(node_solver, settings.scratch, settings.cores) as pool:
        search = Search(node_solver, pool.solve)
        yield TwoStage(search, discs) if settings.squares_deg else search


class TwoStage:
    """The dissertation's method: Model II picks squares and gives the bound; Model I then runs within their reach."""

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
        self.plans += [second.plan] if second.plan else []
        return Answer(second.plan, first.bound_mw, first.is_finished and second.is_finished)


def cheapest_plan(problem: Problem, discs: list[Discs]) -> Plan | None:
    """By Dinkelbach's method: find the plan that earns most when paid the last plan's LCOE, until none gains."""
    best, weights = None, problem.mean_mw
    while True:
        node_solver = NodeSolver(
            problem, Linear(problem, weights), discs, 0, (1e-9 if problem.total_mw is None else 1e-5) * problem.scale_mw
        )
        plan = Search(node_solver).solve(np.inf, _stopper(_CHEAPEST_S, lambda: False)).plan
        if plan is None or not plan.lcoe_usd_per_mwh < (best.lcoe_usd_per_mwh * (1 - 1e-10) if best else np.inf):
            return replace(best, value_mw=problem.value_mw(best.units), start=None) if best else None
        best, weights = plan, -problem.excess_mw(plan.lcoe_usd_per_mwh)
