"""A frontier of cost against the share of a demand that is met. `solve_shares` is the way in."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from pipelines.solver.discs import Discs, useful_discs
from pipelines.solver.points import Point, Settings, engine_for, known_plans, point_of, stopper
from pipelines.solver.problem import Problem
from pipelines.solver.search.node_solver import NodeSolver
from pipelines.solver.search.tree import Search
from pipelines.solver.supply.objective import LeastCost
from pipelines.solver.supply.one_store.served import Served
from pipelines.solver.supply.one_store.shortfall import Shortfall

_USUAL_SHARES = (0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999)
_HIGHEST_GAP = 1e-5


@dataclass(frozen=True)
class Shares:
    shares_met: list[float]
    points: list[Point]
    discs: list[Discs]
    highest_share_met: float | None = None  # by any plan that was found, where that was looked for


def solve_shares(problem: Problem[LeastCost], settings: Settings, shares_met: Sequence[float] = ()) -> Shares:
    """The cheapest plan for each share, in their order; or for `settings.points` shares that can be met."""
    discs = useful_discs(problem)
    with threadpool_limits(1):
        highest = None if shares_met else _highest_share(problem, discs, settings)
        shares = list(shares_met) or usual_shares(settings.points, highest or 1.0)
        measure = Shortfall(problem, settings.gap)
        engine = engine_for(problem, lambda: measure, discs, settings)
        engine.plans += known_plans(settings, discs)
        answers = {}
        for share in sorted(set(shares)):
            started = time.perf_counter()
            measure.is_late = partial(stopper(settings), True)
            answer = engine.solve(1 - share, stopper(settings))
            answer = replace(answer, is_finished=answer.is_finished and not measure.is_late())
            answers[share] = (answer, time.perf_counter() - started)
            settings.advance(len(answers) / len(shares))
        points = [point_of(problem, 1 - share, *answers[share], engine.plans, settings.gap) for share in shares]
        if highest is None and any(point.status == "infeasible" for point in points):
            highest = _highest_share(problem, discs, settings)
    return Shares(shares, points, discs, highest)


def usual_shares(count: int, highest: float) -> list[float]:
    """From 80% to 99.9%, with the share that is not met falling in even ratios. Scaled down if that is out of reach."""
    if count == 1:
        shares = np.array([0.99])
    elif count <= len(_USUAL_SHARES):
        shares = np.array(_USUAL_SHARES)[np.linspace(0, len(_USUAL_SHARES) - 1, count).round().astype(int)]
    else:
        shares = 1 - np.geomspace(1 - _USUAL_SHARES[0], 1 - _USUAL_SHARES[-1], count)
    if shares[-1] >= highest:
        shares = highest * shares
    return [round(float(share), 6) for share in shares]


def _highest_share(problem: Problem[LeastCost], discs: list[Discs], settings: Settings) -> float | None:
    """The most that any plan meets, at any cost. None if no plan fits."""
    node_solver = NodeSolver(problem, Served(problem), discs, _HIGHEST_GAP, 1e-8 * problem.scale_mw)
    plan = Search(node_solver).solve(np.inf, stopper(settings, 0.1)).plan
    return plan.score / problem.scale_mw if plan else None
