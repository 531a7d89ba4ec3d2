"""One export link and one hub, against brute force and a plain LP that share no code with the solver."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from pipelines.core.timeline import Timeline
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.measures.variance import Steadiness
from pipelines.solver.points import Settings
from pipelines.solver.problem import Link
from tests.pipelines.solver.test_frontier import by_hand as without_link
from tests.pipelines.solver.test_frontier import distances_km
from tests.support import random_problem


def linked(seed, window_days=None, **changes):
    """With one hub, the link's cost differs between the sites, and one of them cannot be the hub."""
    problem = random_problem(seed, **changes)
    random = np.random.default_rng(seed + 1000)
    costs_usd = random.uniform(1e6, 8e6, len(problem.rated_mw))
    if problem.one_hub:
        costs_usd[random.integers(len(costs_usd))] = np.inf
    else:
        costs_usd[:] = costs_usd[0]
    rating_mw = problem.asked_mw * random.uniform(0.25, 0.5) if problem.most_total_mw is None else 8.0
    days = np.delete(np.arange(problem.output_mw.shape[1] + 1), 17)  # with a gap
    timeline = Timeline(days.astype("datetime64[D]").astype("datetime64[h]"), 24, window_days)
    return replace(problem, link=Link(rating_mw, costs_usd)).over_windows(timeline)


def whole_plans(problem):
    ranges = [range(int(low), int(high) + 1) for low, high in zip(problem.built_units, problem.max_units, strict=True)]
    plans = np.array(list(itertools.product(*ranges)), float)
    total_mw = plans @ problem.rated_mw
    if problem.total_mw:
        return plans[(total_mw <= problem.total_mw) & (total_mw > problem.total_mw - problem.rated_mw.max())]
    if problem.most_total_mw:
        return plans[(total_mw > 0) & (total_mw <= problem.most_total_mw)]
    counts = np.array([plans[:, problem.technology == i].sum(axis=1) for i in range(len(problem.units))])
    return plans[(problem.units == counts.T).all(axis=1)]


def collects(problem, plans):
    """(plans, hubs)."""
    return (plans > 0) @ (distances_km(problem) > (problem.radius_km or np.inf)) == 0


def by_hand(problem, plans):
    """Objective and LCOE. The LCOE of a plan that no hub collects is infinite."""
    delivered = np.minimum(plans @ problem.output_mw, problem.link.mw)
    link_usd = np.where(collects(problem, plans), problem.link.annual_cost_usd, np.inf).min(axis=1)
    lcoe = (plans @ problem.annual_cost_usd + link_usd) / (8766 * delivered.mean(axis=1))
    risked = delivered
    if problem.windows:
        firsts = [day for day in range(delivered.shape[1] - 2) if day not in (15, 16)]
        risked = np.stack([delivered[:, day : day + 3].mean(axis=1) for day in firsts], axis=1)
    share = np.clip(problem.objective.alpha * risked.shape[1] - np.arange(risked.shape[1]), 0, 1)
    tail = np.sort(risked) @ share / share.sum()
    return tail + problem.objective.mean_weight * (delivered.mean(axis=1) - tail), lcoe


VARIANTS = {
    "cvar": {},
    "energy": {"mean_weight": 1.0},
    "blend over windows": {"mean_weight": 0.3, "window_days": 3},
    "total_mw": {"units": (), "total_mw": 20.0},
    "any size": {"units": (), "most_total_mw": 24.0},
    "any size, energy": {"units": (), "most_total_mw": 24.0, "mean_weight": 1.0},
    "built": {"built_units": np.array([0, 1, 0, 0, 0, 0, 0.0])},
    "no hub": {"one_hub": False, "radius_km": None},
}


def check_whole_units(variant, seed):
    problem = linked(seed, **{"one_hub": True, "radius_km": 65.0} | VARIANTS[variant])
    values, lcoes = by_hand(problem, whole_plans(problem))
    if np.isinf(lcoes).all():
        assert solve_frontier(problem, Settings(points=3)).points[0].status == "infeasible"
        return
    limits = [0.999 * lcoes.min(), *np.quantile(lcoes[np.isfinite(lcoes)], [0.02, 0.2, 0.7]) * (1 + 1e-7), np.inf]
    solved = solve_frontier(problem, Settings(limits, gap=0))
    assert solved.lowest_lcoe_usd_per_mwh == pytest.approx(lcoes.min(), rel=1e-4)
    assert [point.status for point in solved.points] == ["infeasible"] + ["optimal"] * 4
    for point in solved.points[1:]:
        best = values[(lcoes <= point.limit) & np.isfinite(lcoes)].max()
        (value,), (lcoe,) = by_hand(problem, point.units[None])
        assert (value, point.objective, point.bound) == pytest.approx((best,) * 3, rel=1e-6)
        assert lcoe == pytest.approx(point.plan.level)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("variant", VARIANTS)
def test_whole_units_equal_brute_force(variant, seed):
    check_whole_units(variant, seed)


def plain_lp(problem, limit):
    """Columns: units, delivered MW, shortfalls below the value at risk, and that value."""
    sites, steps = problem.output_mw.shape
    alpha, weight = problem.objective.alpha, problem.objective.mean_weight
    eye, nothing = np.eye(steps), np.zeros((steps, 1))
    gains = np.r_[
        np.zeros(sites), np.full(steps, weight / steps), np.full(steps, (weight - 1) / alpha / steps), 1 - weight
    ]
    rows = np.block([
        [-problem.output_mw.T, eye, 0 * eye, nothing],
        [np.zeros((steps, sites)), -eye, -eye, nothing + 1],
        [problem.annual_cost_usd / (8766 * limit), np.full(steps, -1 / steps), np.zeros(steps + 1)],
        [problem.rated_mw, np.zeros(2 * steps + 1)],
    ])  # fmt: skip
    most = np.r_[np.zeros(2 * steps), -problem.link.annual_cost_usd[0] / (8766 * limit), problem.most_total_mw]
    bounds = [(0, cap) for cap in problem.max_units] + [(0, problem.link.mw)] * steps + [(0, None)] * (steps + 1)
    return -linprog(-gains, rows, most, bounds=bounds).fun


def check_continuous(mean_weight, seed):
    keys = {"units": (), "most_total_mw": 24.0, "radius_km": None, "continuous": True}
    problem = linked(seed, sites=(8, 6, 6), days=150, mean_weight=mean_weight, **keys)
    points = solve_frontier(problem, Settings(points=4, gap=1e-6)).points
    assert [point.status for point in points] == ["optimal"] * 4
    assert (problem.series_mw(points[-1].units) > problem.link.mw).any()
    for point in points:
        (value,), (lcoe,) = by_hand(problem, point.units[None])
        assert lcoe <= point.limit * (1 + 1e-7)
        assert value == pytest.approx(plain_lp(problem, point.limit * (1 + 1e-9)), rel=5e-6)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("mean_weight", [0.0, 0.5, 1.0])
def test_continuous_plans_equal_a_plain_lp(mean_weight, seed):
    check_continuous(mean_weight, seed)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_pyomo_twin_agrees(variant):
    problem = linked(1, **{"one_hub": True, "radius_km": 65.0} | VARIANTS[variant])
    ours = solve_frontier(problem, Settings(points=3, gap=0)).points
    limits = [point.limit * (1 + 1e-7) for point in ours]
    theirs = solve_frontier(problem, Settings(limits, gap=0, solver="highs")).points
    assert [point.objective for point in theirs] == pytest.approx([point.objective for point in ours], rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("changes", [{}, {"objective": Steadiness()}, {"units": (), "total_mw": 20.0}])
def test_one_hub_without_a_link_equals_brute_force(changes, seed):
    problem = random_problem(seed, one_hub=True, radius_km=65.0, **changes)
    plans = whole_plans(problem)
    scores, _ = without_link(problem, plans[collects(problem, plans).any(axis=1)])
    (point,) = solve_frontier(problem, Settings(gap=0)).points
    assert point.plan.score == pytest.approx(scores.max(), rel=1e-6)
    assert collects(problem, point.units[None]).any()
