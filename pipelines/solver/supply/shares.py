"""A frontier of cost against the share of a demand that is met. `solve_shares` is the way in."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from threadpoolctl import threadpool_limits

from pipelines.solver.discs import Discs, useful_discs
from pipelines.solver.points import Point, Settings, engine_for, known_plans, point_of, stopper
from pipelines.solver.problem import Problem
from pipelines.solver.search.node_solver import NodeSolver
from pipelines.solver.search.tree import Answer, Search
from pipelines.solver.supply.many_parts.measure import Reach, Supplies
from pipelines.solver.supply.objective import LeastCost
from pipelines.solver.supply.one_store.served import Served
from pipelines.solver.supply.one_store.shortfall import Shortfall
from pipelines.solver.supply.one_store.taken_cuts import as_arrays

_USUAL_SHARES = (0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999)
_HIGHEST_GAP = 1e-5
_LEAST_STEP = 1e-5  # between two shares that Offing chooses


@dataclass(frozen=True)
class Shares:
    shares_met: list[float]
    points: list[Point]
    discs: list[Discs]
    highest_share_met: float | None = None  # by any plan that was found, where that was looked for
    learned: dict[str, np.ndarray] = field(default_factory=dict)  # for `Settings.learned`


def solve_shares(problem: Problem[LeastCost], settings: Settings, shares_met: Sequence[float] = ()) -> Shares:
    """The cheapest plan for each share, in their order; or for `settings.points` shares that can be met.

    With backup plant or a market, the first of those is 0, which asks for the cheapest supply outright.
    """
    demand = problem.objective.demand
    discs = useful_discs(problem)
    measure = Shortfall(problem, settings.gap, settings.learned) if demand.is_plain else Supplies(problem, settings.gap)
    engine = engine_for(problem, lambda: measure, discs, settings)
    engine.plans += known_plans(settings, discs)
    answers: dict[float, tuple[Answer, float]] = {}

    def solve(share: float) -> None:
        started = time.perf_counter()
        measure.should_stop = stopper(settings)
        answer = engine.solve(1 - share, stopper(settings))
        answer = replace(answer, is_finished=answer.is_finished and not measure.should_stop(True))
        answers[share] = (answer, time.perf_counter() - started)

    with threadpool_limits(1):
        shares = list(shares_met)
        highest = None
        if not shares and demand.may_go_unserved:
            highest = _highest_share(problem, discs, settings)
            shares = usual_shares(settings.points, highest or 1.0)
        elif not shares:
            solve(0.0)
            shares = [0.0]
            cheapest = answers[0.0][0].plan
            if cheapest and settings.points > 1 and demand.power_mw.any():
                highest = _highest_share(problem, discs, settings)
                shares += shares_above(1 - cheapest.level, settings.points - 1, highest or 1.0)
        for share in sorted(set(shares) - set(answers)):
            solve(share)
            settings.advance(len(answers) / len(shares))
        points = [point_of(problem, 1 - share, *answers[share], engine.plans, settings.gap) for share in shares]
        if highest is None and demand.power_mw.any() and any(point.status == "infeasible" for point in points):
            highest = _highest_share(problem, discs, settings)
    learned = as_arrays(measure.taken) if isinstance(measure, Shortfall) else {}
    return Shares(shares, points, discs, highest, learned)


def shares_above(lowest: float, count: int, highest: float) -> list[float]:
    """The usual shares if they all lie above the lowest. Otherwise the share that is not met falls in even ratios."""
    shares = usual_shares(count, highest)
    if 1 - shares[0] < 0.8 * (1 - lowest):
        return shares
    last = max(shares[-1], lowest + 0.9 * (highest - lowest))
    if last < lowest + _LEAST_STEP:
        return []
    unmet_shares = np.geomspace(1 - lowest, 1 - last, count + 1)[1:]
    digits = 1 - int(np.floor(np.log10(unmet_shares[0] * np.log((1 - lowest) / unmet_shares[0]))))
    rounded = np.floor(10**digits * (1 - unmet_shares) + 1e-6) / 10**digits
    return sorted({round(float(share), 9) for share in rounded if share > lowest})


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
    should_stop = stopper(settings, 0.1)
    if problem.objective.demand.is_plain:
        node_solver = NodeSolver(problem, Served(problem), discs, _HIGHEST_GAP, 1e-8 * problem.scale_mw)
        plan = Search(node_solver).solve(np.inf, should_stop).plan
        return plan.score / problem.scale_mw if plan else None
    reach = Reach(problem, _HIGHEST_GAP)
    reach.should_stop = stopper(settings)
    plan = (
        Search(NodeSolver(problem, reach, discs, _HIGHEST_GAP, _HIGHEST_GAP * reach.scale)).solve(0, should_stop).plan
    )
    return 1 + plan.score / reach.scale if plan else None
