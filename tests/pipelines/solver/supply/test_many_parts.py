"""Supplies with any parts, against hand calculations and against HiGHS on the Pyomo model."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest

from pipelines.solver.points import Settings
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.dispatch import by_rule
from pipelines.solver.supply.many_parts.operation import with_foresight
from pipelines.solver.supply.objective import LeastCost
from pipelines.solver.supply.parts import Backup, Market, Sizes, Store, StoreSize
from pipelines.solver.supply.shares import shares_above, solve_shares
from pipelines.solver.twins.siting import siting_model
from tests.pipelines.solver.supply.random_supplies import random_supply
from tests.pipelines.solver.test_frontier import is_collected
from tests.pipelines.solver.test_limits_and_wakes import waked
from tests.support import random_problem

BATTERY = Store(3e4, 2e4, 0.88, cyclic=True)
HYDROGEN = Store(7e4, 150, 0.7, annual_cost_usd_per_charge_mw=5e4, discharge_efficiency=0.55, cyclic=True)
GAS = Backup(6e4, 400)


def least_cost_usd(problem, share):
    """None if HiGHS finds no plan. Nothing of Offing's dispatch is in this figure."""
    model = siting_model(problem, 1 - share)
    results = pyo.SolverFactory("highs").solve(model, load_solutions=False, options={"mip_rel_gap": 1e-7})
    if str(results.solver.termination_condition) != "optimal":
        return None
    model.solutions.load_from(results)
    return pyo.value(model.cost)


def check_dispatch(problem, plan, share):
    """Each step of the plan's dispatch keeps the equations, worked through one by one."""
    demand, dispatch = problem.objective.demand, plan.dispatch
    tiny = 1e-8 * demand.scale_mw
    supplied = plan.units @ problem.output_mw + dispatch.delivered_mw.sum(axis=0) + dispatch.backup_mw.sum(axis=0)
    assert (supplied + dispatch.bought_mw + dispatch.unserved_mw - dispatch.sold_mw >= demand.power_mw - tiny).all()
    assert demand.may_go_unserved or dispatch.unserved_mw.max() <= tiny
    assert share == 0 or dispatch.unmet_shares.max() <= 1 - share + 1e-9
    for store, size, level, delivered in zip(
        demand.stores, plan.sizes.stores, dispatch.first_mwh, dispatch.delivered_mw, strict=True
    ):
        first = level
        assert -size.charge_mw - tiny <= delivered.min() and delivered.max() <= size.mw + tiny
        for step, mw in enumerate(delivered):
            level *= (store.cyclic or step not in demand.run_edges) * (1 - store.loss_per_hour) ** demand.step_hours
            level -= demand.step_hours * mw * (1 / store.discharge_efficiency if mw > 0 else store.efficiency)
            assert -tiny <= level <= size.mwh + tiny
            assert not (store.cyclic and step + 1 in demand.period_edges) or level == pytest.approx(first, abs=tiny)


def check_against_highs(problem, shares, gap=1e-5):
    found = solve_shares(problem, Settings(gap=gap), shares)
    for share, point in zip(shares, found.points, strict=True):
        least_usd = least_cost_usd(problem, share)
        assert point.status == ("infeasible" if least_usd is None else "optimal"), share
        if point.plan:
            tolerance_usd = 1e-6 * (abs(least_usd) + problem.objective.scale(problem))  # HiGHS's own
            assert point.bound - tolerance_usd <= least_usd <= point.objective + tolerance_usd, share
            assert is_collected(problem, point.units[None]).all()
            assert problem.continuous or (point.units == point.units.round()).all()
        if point.plan and point.plan.dispatch:
            check_dispatch(problem, point.plan, share)
    return found


def supply(seed, steps=48, **changes):
    parts = {"stores": (BATTERY, HYDROGEN), "backups": (GAS,)} | changes.pop("parts", {})
    demand = Demand(np.random.default_rng(seed).uniform(6, 14, steps), 3, **parts)
    changes = {"units": (), "radius_km": None, "max_units": np.full(sum(changes.get("sites", [7])), 4.0)} | changes
    problem = random_problem(seed, days=steps, objective=LeastCost(demand), **changes)
    return replace(problem, annual_cost_usd=problem.annual_cost_usd / 4)


# The last seven seeds are among the hardest of some thousands.
@pytest.mark.parametrize("seed", [*range(24), 498, 633, 688, 1103, 2157, 3577, 5041])
def test_a_hostile_supply_gets_the_optimum_of_the_pyomo_model_or_is_proven_to_have_none(seed):
    check_against_highs(*random_supply(seed))


def test_where_rounding_keeps_each_plan_over_the_limit_a_safer_one_is_found_under_a_true_bound():
    problem, _ = random_supply(4718)  # with a free store that loses 99% of its charge
    (point,) = solve_shares(problem, Settings(gap=1e-5), [0.9]).points
    least_usd = least_cost_usd(problem, 0.9)
    assert point.bound <= least_usd <= point.objective <= 1.001 * point.bound
    check_dispatch(problem, point.plan, 0.9)


def test_whole_units_with_wakes_and_a_radius():
    check_against_highs(waked(supply(1, radius_km=60.0)), [0, 0.99])


def test_of_many_sites_a_few_are_tried_and_the_bound_holds_for_all():
    found = check_against_highs(supply(2, sites=(150, 100), continuous=True), [0, 1])
    assert all(np.count_nonzero(point.units) < 30 for point in found.points)


@pytest.mark.parametrize("seed", range(4))
def test_a_part_that_nearly_pays_gets_no_trickle_of_size_at_a_wide_gap(seed):
    dearer = Backup(1.1 * GAS.annual_cost_usd_per_mw, 1.1 * GAS.usd_per_mwh)
    problem = supply(seed, 480, parts={"stores": (), "backups": (GAS, dearer)}, continuous=True)
    (point,) = solve_shares(problem, Settings(gap=0.01), [0]).points
    gas_mw, dearer_mw = point.plan.sizes.backup_mw
    assert gas_mw > 1 and dearer_mw == 0


def test_backup_alone_by_hand():
    """The base plant pays where it runs for over 90,000 / 300 hours a year, which is all but the peak."""
    power_mw = np.array([10.0] * 99 + [14])
    demand = Demand(power_mw, backups=(Backup(1e5, 50), Backup(1e4, 350)))
    problem = replace(supply(0, 100), objective=LeastCost(demand), annual_cost_usd=np.full(7, 1e9))
    (point,) = solve_shares(problem, Settings(gap=1e-7), [0]).points
    assert not point.units.any() and point.plan.sizes.backup_mw == pytest.approx((10, 4), rel=1e-5)
    assert point.objective == pytest.approx(1e6 + 4e4 + 8766 * (500 + 14))


@pytest.mark.parametrize("parts", [{}, {"stores": (replace(BATTERY, cyclic=False),), "backups": ()}])
def test_marginal_costs_tell_what_more_demand_costs(parts):
    problem = supply(3, parts=parts, continuous=True, max_units=np.full(7, np.inf))
    demand = problem.objective.demand
    (point,) = solve_shares(problem, Settings(gap=1e-8), [0.995]).points
    more_mw = 1e-3 * np.random.default_rng(0).random(48)
    larger = replace(problem, objective=LeastCost(replace(demand, power_mw=demand.power_mw + more_mw)))
    extra_usd = least_cost_usd(larger, 0.995) - least_cost_usd(problem, 0.995)
    marginal = point.plan.start.marginal_usd_per_mwh(problem)
    assert demand.hours_a_year * marginal @ more_mw == pytest.approx(extra_usd, rel=0.01)


def test_a_frontier_starts_at_the_cheapest_supply_and_rises_from_there():
    found = solve_shares(
        supply(0, continuous=True, parts={"backups": (Backup(6e4, 60),)}), Settings(points=4, gap=1e-4)
    )
    costs_usd = [point.objective for point in found.points]
    assert found.shares_met[0] == 0 and found.shares_met[1] > 1 - found.points[0].plan.level
    assert len(costs_usd) == 4 and (np.diff(costs_usd) > 0).all()


def test_shares_are_chosen_above_that_of_the_cheapest_supply():
    assert shares_above(0.5, 3, 1) == [0.8, 0.99, 0.999] and shares_above(1, 3, 1) == []
    for lowest, highest in [(0.775, 1), (0.995, 1), (0.9995, 1), (0.6, 0.62)]:
        shares = shares_above(lowest, 7, highest)
        assert len(shares) == 7 and (np.diff([lowest, *shares, highest]) > 0).all()


def test_the_highest_share_can_be_met_and_no_higher_one():
    problem = supply(1, max_units=np.ones(7), parts={"stores": (replace(BATTERY, mwh=5),)})
    highest = solve_shares(problem, Settings(), [1]).highest_share_met
    assert least_cost_usd(problem, highest - 1e-6) and not least_cost_usd(problem, highest + 1e-4)


def test_a_stopped_search_keeps_a_true_plan_and_bound():
    problem = supply(0)
    (point,) = solve_shares(problem, Settings(gap=0, is_interrupted=lambda: True), [0]).points
    assert point.status == "time_limit" and point.bound <= least_cost_usd(problem, 0) <= point.objective
    check_dispatch(problem, point.plan, 0)


def test_the_rule_by_hand():
    """The better store acts first, and the cheaper of plant and market covers the rest."""
    stores = (Store(efficiency=0.5), Store(efficiency=1, discharge_efficiency=0.8))
    market = Market(np.array([50, -5, 20, 500.0]), buy_mw=9, sell_mw=1)
    demand = Demand(np.full(4, 10.0), stores=stores, backups=(GAS,), market=market)
    sizes = Sizes((StoreSize(9, 9, 2), StoreSize(9, 5, 9)), (3,))
    dispatch = by_rule(demand, np.array([20, 13, 2, 0.0]), sizes)
    assert dispatch.delivered_mw == pytest.approx(np.array([[-2, -2, 2, 0], [-5, 0, 4, 0]]))
    assert (dispatch.sold_mw, dispatch.bought_mw) == (pytest.approx([1, 0, 0, 0]), pytest.approx([0, 0, 2, 7]))
    assert dispatch.backup_mw[0] == pytest.approx([0, 0, 0, 3])


@pytest.mark.parametrize(("may_sell_backup", "made_mw"), [(False, [2, 2]), (True, [2, 3])])
def test_the_rule_sells_what_backup_plant_makes_only_if_it_may(may_sell_backup, made_mw):
    demand = Demand(np.full(2, 10.0), backups=(GAS,), market=Market(np.array([300, 500.0]), sell_mw=1))
    dispatch = by_rule(demand, np.full(2, 8.0), Sizes((), (9,)), may_sell_backup)
    assert dispatch.backup_mw[0] == pytest.approx(made_mw)


def test_foresight_saves_a_store_for_the_hour_that_backup_cannot_cover():
    demand = Demand(np.full(3, 10.0), stores=(Store(),), backups=(GAS,))
    given = (demand, np.array([14, 6, 2.0]), Sizes((StoreSize(4, 4, 4),), (4,)))
    assert by_rule(*given).unserved_mw == pytest.approx([0, 0, 4])
    assert with_foresight(*given, 1).unserved_mw == pytest.approx([0, 0, 0], abs=1e-4)
