"""Rows, tranches and cuts with a constant term, against brute force, the Pyomo model and a plain LP."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from pipelines.solver.discs import discs_of
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.limits import Limit, conflicting, gains_without, with_limits
from pipelines.solver.measures.cuts import CutModel
from pipelines.solver.measures.variance import Steadiness
from pipelines.solver.plan import Plan
from pipelines.solver.points import Settings
from pipelines.solver.rows import Plane
from pipelines.solver.search.node_solver import NodeSolver
from pipelines.solver.search.tree import Search
from tests.pipelines.solver.test_frontier import by_hand, every_plan
from tests.support import random_problem, score, score_bound

PER_SITE = ["technology", "rated_mw", "annual_cost_usd", "built_units", "latitude", "longitude"]


def random_limits(problem, seed, count=3):
    """Limits that some plan keeps, and that lie near it."""
    random, plans = np.random.default_rng(seed), every_plan(problem)
    capacity_mw = (plans[random.integers(len(plans))] if len(plans) else problem.caps) * problem.rated_mw
    sets = random.random((count, len(capacity_mw))) < 0.4
    return [Limit(s, s @ capacity_mw - random.uniform(0, 7), s @ capacity_mw + random.uniform(0, 7)) for s in sets]


def keeps(problem, limits, plans):
    placed = [plans @ (limit.matches * problem.rated_mw) for limit in limits]
    return np.all([(lim.least_mw <= mw) & (mw <= lim.most_mw) for lim, mw in zip(limits, placed, strict=True)], axis=0)


def waked(problem):
    """Each site as two tranches: its first unit, and then the rest, which lose most when the wind is light."""
    two = np.repeat(np.arange(len(problem.caps)), 2)
    later, output_mw = np.arange(len(two)) % 2, problem.output_mw[two]
    return replace(
        problem,
        **{name: getattr(problem, name)[two] for name in PER_SITE},
        output_mw=output_mw * (1 - 0.4 * later[:, None] * (1 - output_mw / problem.rated_mw[two, None])),
        max_units=np.where(later, problem.max_units[two] - 1, 1),
        tranche_of=two,
    )


def in_tranches(plans):
    return np.stack([np.minimum(plans, 1), np.maximum(plans - 1, 0)], axis=2).reshape(len(plans), -1)


def doubled(limits):
    return [replace(limit, matches=np.repeat(limit.matches, 2)) for limit in limits]


VARIANTS = {"cvar": {}, "total_mw": {"units": (), "total_mw": 20.0}, "variance": {"objective": Steadiness()}}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(10))
def test_with_limits_and_wakes_every_point_equals_brute_force(seed, variant):
    plain = random_problem(seed, **VARIANTS[variant] | {"radius_km": 70.0})
    limits, plans = random_limits(plain, seed), every_plan(plain)
    problem, plans = with_limits(waked(plain), doubled(limits)), in_tranches(plans[keeps(plain, limits, plans)])
    values, lcoes = by_hand(problem, plans)
    frontier = solve_frontier(problem, Settings(points=3, gap=0))
    assert frontier.lowest_lcoe_usd_per_mwh == pytest.approx(lcoes.min(), rel=1e-5)
    assert len(frontier.points) == 3
    for point in frontier.points:
        best = values[lcoes <= point.limit * (1 + 1e-9)].max()
        assert point.status == "optimal" and (plans == point.units).all(axis=1).any()
        assert (score(problem, point.units), score_bound(problem, point)) == pytest.approx((best, best), rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_larger_problems_agree_with_the_pyomo_model(seed):
    plain = random_problem(seed, (8, 6), 50, units=(6, 5), radius_km=70.0)
    free = solve_frontier(plain, Settings()).points[0].units
    limits = [Limit(free > 1, most_mw=0.5 * (free > 1) @ (free * plain.rated_mw)), Limit(free == 0, least_mw=7)]
    problem = with_limits(waked(plain), doubled(limits))
    lcoes = [point.limit * 1.0001 for point in solve_frontier(problem, Settings(points=2)).points]
    ours, theirs = (solve_frontier(problem, Settings(lcoes, gap=1e-6, solver=solver)) for solver in (None, "highs"))
    assert [point.status for point in ours.points] == [point.status for point in theirs.points] == ["optimal"] * 2
    for mine, other in zip(ours.points, theirs.points, strict=True):
        assert score(problem, mine.units) == pytest.approx(score(problem, other.units), rel=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_continuous_problems_equal_a_plain_linear_program(seed):
    plain = random_problem(seed, (12, 8), 80, units=(), total_mw=60.0, radius_km=None, continuous=True)
    random = np.random.default_rng(seed)
    limits = doubled([Limit(random.random(20) < 0.4, 16, 28) for _ in range(4)])
    problem = with_limits(waked(plain), limits)
    point = solve_frontier(problem, Settings(points=3, gap=1e-7)).points[1]
    (sites, days), zones = problem.output_mw.shape, np.array([limit.matches * problem.rated_mw for limit in limits])
    lcoe = problem.annual_cost_usd / 8766 / point.limit - problem.output_mw.mean(axis=1)
    plain_lp = linprog(  # over units, the value at risk, and each day's shortfall from it
        np.r_[np.zeros(sites), -1, np.full(days, 1 / (problem.objective.alpha * days))],
        np.r_[
            np.c_[-problem.output_mw.T, np.ones(days), -np.eye(days)],
            np.pad(np.r_[zones, -zones, [lcoe]], [(0, 0), (0, days + 1)]),
        ],
        np.r_[np.zeros(days), [28] * 4, [-16] * 4, 0],
        [np.r_[problem.rated_mw, np.zeros(days + 1)]],
        [60],
        [(0, cap) for cap in problem.max_units] + [(0, None)] * (days + 1),
    )
    assert (score(problem, point.units), score_bound(problem, point)) == pytest.approx(
        (-plain_lp.fun, -plain_lp.fun), rel=1e-6
    )


class Saturating(CutModel):
    """The mean of the root of output: concave, and not doubled by doubling the fleet."""

    def score(self, plan):
        return float(np.sqrt(1 + plan @ self.problem.output_mw).mean())

    def gradient(self, plan):
        return (self.problem.output_mw / 2 / np.sqrt(1 + plan @ self.problem.output_mw)).mean(axis=1)

    def cut(self, plan):
        return Plane(self.gradient(plan), self.score(plan) - self.gradient(plan) @ plan)


@pytest.mark.parametrize("seed", range(4))
def test_a_new_measure_needs_only_its_cuts(seed):
    problem = random_problem(seed, radius_km=70.0)
    measure = Saturating(problem)
    answer = Search(NodeSolver(problem, measure, discs_of(problem), 0, 1e-7)).solve(np.inf, lambda has_plan: False)
    best = max(map(measure.score, every_plan(problem)))
    assert (answer.plan.score, answer.bound) == pytest.approx((best, best))


@pytest.mark.parametrize("seed", range(10))
def test_a_conflict_is_named_by_limits_that_are_all_needed(seed):
    problem, plans = random_problem(seed, radius_km=70.0), every_plan(random_problem(seed, radius_km=70.0))
    limits = [limit for other in range(3) for limit in random_limits(problem, 10 * seed + other, 2)]
    named = [limits[i] for i in conflicting(problem, limits)]
    assert bool(named) != keeps(problem, limits, plans).any()
    assert not named or not keeps(problem, named, plans).any()
    for limit in named if len(named) > 1 else []:
        assert keeps(problem, [other for other in named if other is not limit], plans).any()


@pytest.mark.parametrize("seed", range(6))
def test_what_a_limit_costs_is_what_lifting_it_gains(seed):
    problem = random_problem(seed, radius_km=70.0)
    limits, plans = random_limits(problem, seed), every_plan(problem)
    values, kept = by_hand(problem, plans)[0], keeps(problem, limits, plans)
    best = plans[kept][values[kept].argmax()]
    gains = [values[keeps(problem, limits[:i] + limits[i + 1 :], plans)].max() - values[kept].max() for i in range(3)]
    known = [Plan(best, values[kept].max(), 0)]
    found = gains_without(problem, limits, known, lambda freed: solve_frontier(freed, Settings(gap=0)).points)
    assert found[0] == pytest.approx(gains, abs=1e-9)
