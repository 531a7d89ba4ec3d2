"""A frontier: the best plan under each of a falling series of LCOE limits. `solve_frontier` is the way in."""

import time
from dataclasses import dataclass, field, replace

import numpy as np
from threadpoolctl import threadpool_limits

from pipelines.solver.discs import Discs, useful_discs
from pipelines.solver.measures.cuts import CutModel, Linear
from pipelines.solver.measures.delivered import Profit
from pipelines.solver.objective import LcoeObjective
from pipelines.solver.plan import Plan
from pipelines.solver.points import Point, Settings, engine_for, known_plans, point_of, stopper
from pipelines.solver.problem import HOURS_PER_YEAR, Problem
from pipelines.solver.search.node_solver import NodeSolver
from pipelines.solver.search.tree import Answer, Search

# Of the time limit, for each round of the search for the cheapest plan. A round finds its plan early, and with a total
# in MW the proof can take far longer than all the points.
_CHEAPEST_ROUND_SHARE = 1 / 30


@dataclass(frozen=True)
class Frontier:
    points: list[Point]
    cheapest: Plan | None = None  # of those that were found
    is_lowest_proven: bool = True  # false if the search for that plan was stopped, so that a cheaper one may exist
    discs: list[Discs] = field(default_factory=list)

    @property
    def lowest_lcoe_usd_per_mwh(self) -> float | None:
        return self.cheapest.level if self.cheapest else None


def solve_frontier(problem: Problem[LcoeObjective], settings: Settings, discs: list[Discs] | None = None) -> Frontier:
    """The best plan under each LCOE limit of the settings, in their order.

    Without limits, it finds the cheapest plan and the firmest, and spaces `points` limits evenly between their LCOEs.
    `discs` are those of an earlier frontier on the same sites.
    """
    started = time.perf_counter()
    discs = discs or useful_discs(problem)
    engine = engine_for(problem, lambda: problem.objective.measure(problem), discs, settings)
    limits = list(settings.limits_usd_per_mwh)
    count = len(limits) or settings.points
    answers: dict[float, tuple[Answer, float]] = {}  # with the seconds that each took
    labels: dict[int, str] = {}

    def solve(limit: float) -> Answer:
        nonlocal started
        answer = engine.solve(limit, stopper(settings))
        answers[limit] = (answer, time.perf_counter() - started)
        started = time.perf_counter()
        settings.advance(min(len(answers) / count, 1))
        return answer

    with threadpool_limits(1):
        cheapest = None
        is_cheapest_proven = True
        if limits or settings.points > 1:
            cheapest, is_cheapest_proven = cheapest_plan(problem, discs, settings)
        if cheapest:
            engine.plans.append(cheapest)
        engine.plans += known_plans(settings, discs)
        if not limits:
            labels = {0: "cheapest", settings.points - 1: "firmest"}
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
        replace(point_of(problem, limit, *answers[limit], engine.plans, settings.gap), label=labels.get(number))
        for number, limit in enumerate(limits)
    ]
    return Frontier(points, cheapest, is_cheapest_proven, discs)


def _dearest_site(problem: Problem) -> float:
    """The highest LCOE, in USD per MWh, of any site that produces."""
    produces = problem.mean_mw > 0
    return float((problem.annual_cost_usd[produces] / (HOURS_PER_YEAR * problem.mean_mw[produces])).max())


def _profit(problem: Problem, price_usd_per_mwh: float) -> CutModel:
    """A plan's mean MW, less those that would pay for it at this price."""
    if problem.link:
        return Profit(problem, price_usd_per_mwh)
    return Linear(problem, problem.mean_mw if np.isinf(price_usd_per_mwh) else -problem.excess_mw(price_usd_per_mwh))


def cheapest_plan(problem: Problem[LcoeObjective], discs: list[Discs], settings: Settings) -> tuple[Plan | None, bool]:
    """The plan of lowest LCOE that was found, and whether it is proven that none is lower.

    LCOE is a ratio, which Dinkelbach's method turns into a series of simpler problems: pay every MWh the LCOE of the
    last plan, and find the plan with the most profit. If that profit is positive the new plan is cheaper; if a search
    that ran to its end finds none, the last plan was the cheapest.
    """
    tolerance_mw = (1e-9 if problem.units and not problem.link else 1e-5) * problem.scale_mw
    best = None
    to_beat_usd_per_mwh = np.inf
    while True:
        node_solver = NodeSolver(problem, _profit(problem, best.level if best else np.inf), discs, 0, tolerance_mw)
        search = Search(node_solver, max_nodes=settings.max_nodes)
        answer = search.solve(np.inf, stopper(settings, _CHEAPEST_ROUND_SHARE))
        if answer.plan is None or not answer.plan.level < to_beat_usd_per_mwh:
            break
        best = answer.plan
        to_beat_usd_per_mwh = best.level * (1 - 1e-10)
    if best:
        best = replace(problem.objective.plan(problem, best.units), discs=best.discs)
    return best, answer.is_finished
