import itertools

import numpy as np
import pytest

from pipelines.solver.frontier import solve_frontier
from pipelines.solver.measures.variance import Steadiness
from pipelines.solver.points import Settings
from pipelines.solver.twins.other_solvers import solver_family
from tests.support import random_problem, score, score_bound, weather


def distances_km(problem):
    phi, lam = np.radians(problem.latitude), np.radians(problem.longitude)
    a = (
        np.sin((phi[:, None] - phi) / 2) ** 2
        + np.cos(phi[:, None]) * np.cos(phi) * np.sin((lam[:, None] - lam) / 2) ** 2
    )
    return 2 * 6371.0088 * np.arcsin(np.sqrt(a))


def is_collected(problem, plans):
    near, fits = distances_km(problem) <= (problem.radius_km or np.inf), True
    for technology in set(problem.technology):
        own = problem.technology == technology
        fits &= ((plans[:, own] > 0) @ ~near[np.ix_(own, own)] == 0).any(axis=1)
    return fits


def by_hand(problem, plans):
    """Objective and LCOE, with none of the product's code."""
    output = plans @ problem.output_mw
    lcoe = plans @ problem.annual_cost_usd / (8766 * output.mean(axis=1))
    objective = problem.objective
    if isinstance(objective, Steadiness):
        return -output.std(axis=1, ddof=1), lcoe
    share = np.clip(objective.alpha * output.shape[1] - np.arange(output.shape[1]), 0, 1)
    tail = np.sort(output) @ share / share.sum()
    return (1 - objective.mean_weight) * tail + objective.mean_weight * output.mean(axis=1), lcoe


def every_plan(problem):
    ranges = [range(int(low), int(high) + 1) for low, high in zip(problem.built_units, problem.max_units, strict=True)]
    plans = np.array(list(itertools.product(*ranges)), float)
    if problem.total_mw:
        total_mw = plans @ problem.rated_mw
        plans = plans[(total_mw <= problem.total_mw) & (total_mw > problem.total_mw - problem.rated_mw.max())]
    for technology, units in enumerate(problem.units):
        plans = plans[plans[:, problem.technology == technology].sum(axis=1) == units]
    return plans[is_collected(problem, plans)]


VARIANTS = {
    "cvar": {},
    "blend": {"mean_weight": 0.4},
    "no radius": {"radius_km": None},
    "built": {"built_units": np.array([0, 1, 0, 0, 0, 0, 1.0])},
    "total_mw": {"units": (), "total_mw": 20.0},
    "total_mw in tenths": {"units": (), "total_mw": 12.05, "rated_mw": np.full(7, 2.3)},
    "variance": {"objective": Steadiness()},
    "variance, total_mw and built": {
        "objective": Steadiness(),
        "units": (),
        "total_mw": 20.0,
        "built_units": np.eye(7)[2],
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(15))
def test_every_point_equals_brute_force(seed, variant):
    problem = random_problem(seed, **VARIANTS[variant])
    plans, frontier = every_plan(problem), solve_frontier(problem, Settings(points=4, gap=0))
    if not len(plans):
        assert {point.status for point in frontier.points} == {"infeasible"}
        return
    values, lcoes = by_hand(problem, plans)
    assert frontier.lowest_lcoe_usd_per_mwh == pytest.approx(lcoes.min(), rel=1e-5)
    assert by_hand(problem, frontier.points[-1].units[None])[0] == pytest.approx(values.max())
    for point in frontier.points:
        best = values[lcoes <= point.limit * (1 + 1e-9)].max()
        assert point.status == "optimal"
        assert (plans == point.units).all(axis=1).any()
        assert by_hand(problem, point.units[None])[0] == pytest.approx(best, rel=1e-6)
        assert score_bound(problem, point) == pytest.approx(best, rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("variant", ["cvar", "blend", "built", "total_mw", "continuous"])
@pytest.mark.parametrize("seed", range(4))
def test_larger_problems_agree_with_the_pyomo_model(seed, variant):
    changes = VARIANTS.get(variant, {"continuous": True}) | (
        {"built_units": np.eye(18)[3]} if variant == "built" else {}
    )
    problem = random_problem(seed, (8, 5, 5), 60, **{"units": (5, 3, 3), "radius_km": 55.0} | changes)
    ours = solve_frontier(problem, Settings(points=3, gap=1e-6))
    limits = [point.limit * 1.0001 for point in ours.points] + [ours.lowest_lcoe_usd_per_mwh * 0.999]
    ours, theirs = (solve_frontier(problem, Settings(limits, gap=1e-6, solver=solver)) for solver in (None, "highs"))
    assert (
        [point.status for point in ours.points]
        == [point.status for point in theirs.points]
        == ["optimal"] * 3 + ["infeasible"]
    )
    for mine, other in zip(ours.points[:3], theirs.points[:3], strict=True):
        assert score(problem, mine.units) == pytest.approx(score(problem, other.units), rel=1e-5)
        assert is_collected(problem, mine.units[None]).all()


@pytest.mark.parametrize("seed", range(3))
def test_continuous_variance_agrees_with_the_pyomo_model(seed):
    problem = random_problem(seed, (6, 5), 30, objective=Steadiness(), continuous=True, radius_km=None)
    ours, theirs = (solve_frontier(problem, Settings(points=3, gap=1e-6, solver=solver)) for solver in (None, "highs"))
    assert score(problem, ours.points[-1].units) == pytest.approx(score(problem, theirs.points[-1].units), rel=1e-5)


@pytest.mark.parametrize("risk", ["cvar", "variance"])
@pytest.mark.parametrize("seed", range(8))
def test_a_loose_gap_still_brackets_the_optimum(seed, risk):
    problem = random_problem(seed, (8,), units=(4,), radius_km=60.0, max_units=np.full(8, 2.0), **VARIANTS[risk])
    values, lcoes = by_hand(problem, every_plan(problem))
    limits = np.quantile(lcoes, [0.3, 1, 0.05, 0.6]).tolist()
    for limit, point in zip(limits, solve_frontier(problem, Settings(limits, gap=0.1)).points, strict=True):
        best, found = values[lcoes <= limit * (1 + 1e-9)].max(), score(problem, point.units)
        assert found - 1e-9 <= best <= score_bound(problem, point) + 1e-9 <= found + 0.1 * abs(found) + 1e-6


def test_variance_is_exact_where_the_low_rank_factor_is_not(monkeypatch):
    problem = random_problem(1, (12,), 60, objective=Steadiness(), units=(5,), radius_km=50.0)
    exact = solve_frontier(problem, Settings(points=3, gap=0))
    assert [point.status for point in exact.points] == ["optimal"] * 3
    monkeypatch.setattr("pipelines.solver.measures.variance._RANK_STEP", 2)
    monkeypatch.setattr("pipelines.solver.measures.variance._MAX_RANK", 4)
    for rough, point in zip(solve_frontier(problem, Settings(points=3, gap=0)).points, exact.points, strict=True):
        assert rough.status == "optimal"
        assert score(problem, rough.units) == pytest.approx(score(problem, point.units))


@pytest.mark.parametrize("seed", range(6))
def test_two_stage_brackets_model_one(seed):
    problem = random_problem(seed, (14, 8), objective=Steadiness(), units=(5, 3), radius_km=40.0)
    exact = solve_frontier(problem, Settings(points=3, gap=0))
    assert [point.status for point in exact.points] == ["optimal"] * 3
    limits = [point.limit for point in exact.points]
    for staged, point in zip(
        solve_frontier(problem, Settings(limits, gap=0, squares_deg=(0.4, 0.4))).points, exact.points, strict=True
    ):
        best, found = score(problem, point.units), score(problem, staged.units)
        assert found - 1e-6 <= best <= score_bound(problem, staged) + 1e-6
        assert is_collected(problem, staged.units[None]).all()
        assert staged.status == ("optimal" if score_bound(problem, staged) - found < 1e-5 else "feasible")


@pytest.mark.parametrize("risk", ["cvar", "variance"])
def test_copies_constants_and_flat_costs_are_solved(risk):
    series = weather(50, 3).T
    output = np.vstack([series, series, np.zeros(50), np.full(50, 0.2)]) * 6
    problem = random_problem(
        0,
        (8,),
        50,
        output_mw=output,
        annual_cost_usd=np.full(8, 2e6),
        latitude=np.full(8, 35.0),
        longitude=np.full(8, -75.0),
        max_units=np.full(8, 2.0),
        units=(3,),
        **VARIANTS[risk],
    )
    plans = every_plan(problem)
    point = solve_frontier(problem, Settings(points=3, gap=0)).points[-1]
    assert score(problem, point.units) == pytest.approx(by_hand(problem, plans)[0].max(), abs=1e-6)


def hard_problem():
    return random_problem(3, (60, 40), 300, units=(9, 7), radius_km=30.0)


@pytest.mark.parametrize("stop", [{"time_limit_s": 1e-9}, {"is_interrupted": lambda: True}])
def test_a_stopped_search_keeps_a_plan_and_a_true_bound(stop):
    problem = hard_problem()
    stopped = solve_frontier(problem, Settings(points=3, gap=0, **stop))
    assert "time_limit" in {point.status for point in stopped.points}
    finished = solve_frontier(problem, Settings([point.limit for point in stopped.points], gap=0.02))
    for early, late in zip(stopped.points, finished.points, strict=True):
        assert score(problem, early.units) <= score_bound(problem, late) + 1e-9
        assert score(problem, late.units) <= score_bound(problem, early) + 1e-9 < np.inf


def test_an_idle_site_does_not_collapse_a_variance_frontier():
    problem = random_problem(0, (5,), objective=Steadiness(), units=(2,), radius_km=None)
    problem.output_mw[0] = 0
    outputs = [problem.mean_mw @ point.units for point in solve_frontier(problem, Settings(points=4)).points]
    assert len(outputs) == 4 and min(outputs) > 0


def test_a_solver_is_known_by_any_of_its_names():
    names = ["highs", "appsi_highs", "gurobi_direct", "scipampl", "asl:scip", "bonmin"]
    assert [solver_family(name) for name in names] == ["highs", "highs", "gurobi", "scip", "scip", None]
