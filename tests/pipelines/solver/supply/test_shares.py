"""Meeting a demand, against hand calculations and the Pyomo model, whose store may act as it likes."""

from dataclasses import replace

import numpy as np
import pytest

from pipelines.solver.conditions import conditions_digest
from pipelines.solver.limits import Limit, with_limits
from pipelines.solver.points import Settings
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.objective import LeastCost
from pipelines.solver.supply.one_store.design import PlainSize
from pipelines.solver.supply.one_store.greedy import Greedy
from pipelines.solver.supply.parts import Store
from pipelines.solver.supply.shares import solve_shares, usual_shares
from tests.pipelines.solver.test_frontier import is_collected
from tests.pipelines.solver.test_limits_and_wakes import doubled, waked
from tests.support import random_problem

STORE = Store(3e4, 2e4, 0.8)


def test_a_dispatch_by_hand():
    demand = Demand(np.full(6, 10.0), 2, (STORE,), run_starts=(5,))
    dispatch = Greedy.of(demand, np.array([20, 13, 2, 6, 12, 9.0]), PlainSize(5, 11))
    assert dispatch.stored_mwh == pytest.approx([8, 11, 1, 0, 3.2, 0])  # by the rating, the size, the rating, ...
    assert dispatch.unserved_mw == pytest.approx([0, 0, 3, 3.5, 0, 1])  # ... and no charge crosses the gap
    assert dispatch.unserved_shares == pytest.approx([7.5 / 60])


@pytest.mark.parametrize("seed", range(10))
def test_a_cut_touches_its_own_design_and_lies_under_every_other(seed):
    random = np.random.default_rng(seed)
    series = random_problem(seed, days=300).output_mw
    demand = Demand(random.uniform(5, 15, 300), float(random.choice([1, 3])), (STORE,), (0, 120), (50, 200))
    designs = random.random((30, 9)) * ([1.5] * 7 + [6, 60]) * (random.random((30, 9)) > 0.2)
    dispatches = [Greedy.of(demand, design[:7] @ series, PlainSize(*design[7:])) for design in designs]
    for period in range(2):
        shares = np.array([dispatch.unserved_shares[period] for dispatch in dispatches])
        for i, dispatch in enumerate(dispatches):
            cut = dispatch.cut(period, series)
            plane = -np.array([cut.at(design) for design in designs])
            assert plane[i] == pytest.approx(shares[i], abs=1e-12) and (plane <= shares + 1e-12).all()


@pytest.mark.parametrize("sites", range(1, 10))
def test_a_cut_prices_every_site_however_many_there_are(sites):
    random = np.random.default_rng(sites)
    series = random.random((sites, 500))
    demand = Demand(np.repeat(random.choice([0.01, 2.0], 10), 50))
    dispatch = Greedy.of(demand, series.mean(axis=0), PlainSize(0, 0))
    is_short = dispatch.unserved_mw > 0
    assert dispatch.cut(0, series).weights[:sites] == pytest.approx(series @ is_short / demand.power_mw.sum())


def problem_of(seed, store=STORE, periods=(0,), **changes):
    load = np.random.default_rng(seed).uniform(6, 14, 48)
    changes = {"units": (), "max_units": np.full(7, 4.0), "radius_km": 60.0} | changes
    return random_problem(
        seed, days=48, objective=LeastCost(Demand(load, 3, (store,) if store else (), periods, (30,))), **changes
    )


VARIANTS = {
    "free": {},
    "no store": {"store": None},
    "fixed store": {"store": replace(STORE, mw=2, mwh=9)},
    "fixed rating": {"store": replace(STORE, mw=2)},
    "fixed hours": {"store": replace(STORE, hours=4)},
    "every period": {"periods": (0, 16, 32)},
    "continuous": {"continuous": True},
    "no caps": {"continuous": True, "radius_km": None, "max_units": np.full(7, np.inf)},
    "units": {"units": (5, 3)},
    "total and built": {"total_mw": 33.0, "built_units": np.eye(7)[1]},
    "limits and wakes": {},
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(2))
def test_the_least_cost_equals_the_pyomo_model(seed, variant):
    problem = problem_of(seed, **VARIANTS[variant])
    if variant == "limits and wakes":
        problem = with_limits(
            waked(problem), doubled([Limit(np.arange(7) < 2, most_mw=13), Limit(np.arange(7) > 4, 2)])
        )
    ours, theirs = (solve_shares(problem, Settings(gap=1e-6, solver=s), [0.97, 0.7, 1]) for s in (None, "highs"))
    assert [point.status for point in ours.points] == [point.status for point in theirs.points]
    assert ours.points[1].status == "optimal"
    for share, mine, other in zip(ours.shares_met, ours.points, theirs.points, strict=True):
        if mine.plan:
            assert (mine.objective, mine.bound) == pytest.approx((other.objective,) * 2, rel=1e-5)
            assert other.bound == pytest.approx(other.objective, rel=1e-5)
            mw, mwh, _ = mine.plan.sizes.stores[0] if mine.plan.sizes.stores else (0, 0, 0)
            assert mine.objective == pytest.approx(problem.annual_cost_usd @ mine.units + 3e4 * mw + 2e4 * mwh)
            dispatch = Greedy.of(problem.objective.demand, mine.units @ problem.output_mw, PlainSize(mw, mwh))
            assert dispatch.unserved_shares.max() <= 1 - share + 1e-9 and is_collected(problem, mine.units[None]).all()
        else:
            assert ours.highest_share_met < share


@pytest.mark.parametrize("variant", [name for name in VARIANTS if name not in ("no store", "limits and wakes")])
def test_cuts_that_were_learned_at_other_costs_give_the_pyomo_models_optimum(variant):
    first = problem_of(0, **VARIANTS[variant])
    learned = solve_shares(first, Settings(gap=1e-6), [0.7, 0.97]).learned
    demand = first.objective.demand
    store = replace(demand.stores[0], annual_cost_usd_per_mwh=3e3)
    costs_usd = first.annual_cost_usd * np.random.default_rng(0).uniform(0.5, 2, 7)
    problem = replace(first, annual_cost_usd=costs_usd, objective=LeastCost(replace(demand, stores=(store,))))
    assert learned or variant == "units"  # whose cheapest fleet needs no cut
    assert conditions_digest(problem, []) == conditions_digest(first, [])
    ours = solve_shares(problem, Settings(gap=1e-6, learned=learned), [0.7, 0.97])
    theirs = solve_shares(problem, Settings(gap=1e-6, solver="highs"), [0.7, 0.97])
    assert ours.points[0].plan
    for mine, other in zip(ours.points, theirs.points, strict=True):
        assert (mine.status, mine.objective) == (other.status, pytest.approx(other.objective, rel=1e-5))


def test_all_but_a_fixed_cost_changes_the_conditions():
    problem = problem_of(0)
    others = [problem_of(0, **changes) for changes in VARIANTS.values() if changes]
    others += [problem_of(0, replace(STORE, efficiency=0.7)), replace(problem, output_mw=problem.output_mw[:, ::-1])]
    digests = [conditions_digest(each, []) for each in [problem, *others]] + [conditions_digest(problem, ["a"])]
    assert len(set(digests)) == len(digests)


@pytest.mark.parametrize("seed", range(3))
def test_the_highest_share_can_be_met_and_no_higher_one(seed):
    problem = problem_of(seed, replace(STORE, mwh=5), max_units=np.ones(7))
    found = solve_shares(problem, Settings(points=3))
    assert {point.status for point in found.points} == {"optimal"} and found.highest_share_met < 0.999
    around = [found.highest_share_met - 1e-6, found.highest_share_met + 1e-4]
    assert [p.status for p in solve_shares(problem, Settings(solver="highs"), around).points] == [
        "optimal",
        "infeasible",
    ]


def test_shares_are_chosen_where_costs_change():
    assert usual_shares(3, 1) == [0.8, 0.99, 0.999] and usual_shares(1, 0.5) == [0.495]
    assert (np.diff(usual_shares(30, 1)) > 0).all()


def test_a_stopped_search_keeps_a_true_plan_and_bound():
    problem = problem_of(0, radius_km=None)
    (best,), (stopped,) = (solve_shares(problem, Settings(gap=0, time_limit_s=s), [0.97]).points for s in (600, 1e-9))
    assert stopped.status == "time_limit" and stopped.objective >= best.objective >= stopped.bound
