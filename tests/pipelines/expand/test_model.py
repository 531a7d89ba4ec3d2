"""The LP, its trees and break-even against hand calculations."""

from dataclasses import replace

import numpy as np
import pytest

from pipelines.expand import policies
from pipelines.expand.break_even import Market, Offer
from pipelines.expand.case_warnings import case_warnings
from pipelines.expand.cases import under
from pipelines.expand.finance import capital_usd_per_mw
from pipelines.expand.outcomes import Outcome
from pipelines.expand.pools import Pools
from pipelines.expand.solver import NoOptimum
from pipelines.expand.system import Limit, Link, Process, Relation, Route, Slice, Standard, System, Term, Terms
from pipelines.expand.tree import StormClass, storm_tree
from tests.grids import is_built
from warehouse.study.power_system import Case

DAY = (Slice("s", 6, 12, 0.5), Slice("s", 18, 12, 0.5))


def unit(name, periods, life=50, fixed=0.0, variable=0.0, credit=1.0, route=Route(None, "e"), vintages=None, **more):  # noqa: B008
    terms = dict.fromkeys(periods, Terms(fixed, variable, credit))
    return [Process("r", name, vintage, life, (route,), terms, **more) for vintage in vintages or periods]


def system(periods, processes, load_mw=(100, 60), rate=0.0, **more):
    demand = {("r", "e", period): load_mw for period in periods}
    return System(periods, rate, DAY, tuple(processes), demand, **more)


def solved(system):
    market = Market(system, [])
    cost = market.solver.solve() * 1e6
    rows = [Outcome(market.model, market.solver, node).capacity() for node in market.model.stages]
    return cost, [{row["technology"]: round(row.get("capacity_mw", -1), 6) for row in found} for found in rows]


def expected(policy, system, root):
    visited = list(policy(Pools(system), system, root, np.inf))
    assert len(visited) == len(list(root.walk()))
    return sum(node.probability * sum(outcome.costs_usd.values()) for node, outcome in visited)


def test_capital_is_temoas_loan_cut_at_the_horizon():
    (process,) = unit("p", [2030], 30, capex_usd_per_mw=1e6, loan_years=20, loan_rate=0.08)
    payment = 1e6 * 0.08 / (1 - 1.08**-20)
    loan = sum(payment / 1.05 ** (year - 2020) for year in range(2030, 2050))
    within = sum(1.05**-year for year in range(10)) / sum(1.05**-year for year in range(30))
    assert capital_usd_per_mw(system({2020: 10, 2030: 10}, [], rate=0.05), process) == pytest.approx(loan * within)


def test_the_reserve_counts_credited_capacity_against_the_peak():
    wind = unit("wind", [1], existing_mw=100, credit=0.1, availability=(0.5, 0.6), is_reserve=True, vintages=[0])
    gas = unit("gas", [1], fixed=1e4, variable=10, credit=0.8, is_reserve=True)
    cost, (plan,) = solved(system({1: 1}, wind + gas, reserves=((frozenset("r"), 0.2),)))
    assert plan["gas"] == (120 - 10) / 0.8 and cost == pytest.approx(137.5e4 + 50 * 4380 * 10)


def test_a_plant_that_retires_within_a_period_counts_in_part():
    periods = {2020: 5, 2025: 5, 2030: 5}
    old = unit("old", periods, 27, fixed=1, existing_mw=100, vintages=[2000])
    _, plans = solved(system(periods, old + unit("new", periods, fixed=1e4, variable=1)))
    assert plans == [{"old": 100}, {"old": 40, "new": 60}, {"new": 100}]
    late = unit("late", periods, existing_mw=10, vintages=[2027])
    assert solved(system(periods, old + late + unit("new", periods, fixed=1e4, variable=1)))[1][2] == {
        "late": 10,
        "new": 90,
    }


def test_limits_and_baseload_bind():
    cheap, dear = unit("cheap", [1], fixed=1, variable=10), unit("dear", [1], fixed=1, variable=30)
    for limit, dear_mw in [
        (Limit("cheap", "capacity", 1, {("r", "cheap"): 2}, most=140), 15),
        (Limit("dear", "output", 1, {(None, "dear"): 1}, least=8760 * 20), 20),
    ]:
        cost, _ = solved(system({1: 1}, cheap + dear, limits=(limit,)))
        assert cost == pytest.approx(100 + 8760 * (10 * (80 - dear_mw) + 30 * dear_mw))
    assert solved(system({1: 1}, [replace(cheap[0], is_baseload=True), *dear]))[1] == [{"cheap": 60, "dear": 40}]


@pytest.mark.parametrize("limits", [(), (Limit("x", "output", 1, {(None, "absent"): 1}, least=1),)])
def test_what_nothing_can_supply_is_infeasible_and_never_free(limits):
    burner = unit("burner", [1], fixed=1, route=Route(None if limits else "gas", "e"))
    with pytest.raises(NoOptimum, match="infeasible"):
        solved(system({1: 1}, burner, limits=limits))


def random_system(seed, nudge=0.0):
    """A nudge makes every vintage differ and every capacity cost something, so that nothing is merged."""
    random, periods = np.random.default_rng(seed), {2020: 5, 2025: 10, 2035: 5}
    gas = Route("gas", "e", 0.5, (("co2", 0.4),))
    processes = [
        *unit("well", periods, variable=random.uniform(10, 40), route=Route(None, "gas")),
        *unit("burner", periods, 18, 2e4, 3, route=gas, capex_usd_per_mw=8e5, is_reserve=True),
        *unit(
            "sun",
            periods,
            12,
            1e4,
            0,
            0.1,
            capex_usd_per_mw=random.uniform(2e5, 9e5),
            availability=(0.6, 0.02),
            is_reserve=True,
        ),
        *unit("store", periods, 15, 0, 1, route=Route("e", "e", 0.8), capex_usd_per_mw=4e5, storage_hours=8),
    ]
    for i, p in enumerate(processes):
        terms = {k: replace(t, variable_usd_per_mwh=t.variable_usd_per_mwh + i * nudge) for k, t in p.terms.items()}
        processes[i] = replace(p, terms=terms, capex_usd_per_mw=p.capex_usd_per_mw + nudge)
    cap = Limit("co2", "emission", 2035, {(None, "co2"): 1}, most=random.uniform(0, 1e5))
    return system(periods, processes, rate=0.05, limits=(cap,), reserves=((frozenset("r"), 0.1),))


@pytest.mark.parametrize("seed", range(6))
def test_pooling_vintages_and_annual_fuels_leave_the_optimum_alone(seed):
    merged, apart = random_system(seed), random_system(seed, 1e-8)
    assert Pools(merged).annual == {"gas"} and not Pools(apart).annual
    assert solved(merged)[0] == pytest.approx(solved(apart)[0], rel=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_is_built_just_under_its_break_even_and_not_just_over(seed):
    grid, random = random_system(seed), np.random.default_rng(seed)
    offer = Offer("r", "e", random.uniform(20, 150), tuple(random.uniform(0.1, 0.6, 2)), 0.2, 12)
    market = Market(grid, [offer])
    worths = list(market.worths(market.solver.solve(), [2025, 2039]))
    assert len(worths) == 2
    for _, year, worth in worths:
        assert [is_built(grid, offer, year, share * worth.yearly_usd) for share in (0.99, 1.01)] == [True, False]


def test_a_plan_is_worth_the_fuel_that_it_saves_and_nothing_for_what_is_spilt():
    grid = system({1: 1}, unit("gas", [1], variable=50, existing_mw=100, vintages=[0]))
    market = Market(grid, [Offer("r", "e", 100, (0.3, 0.9), 0, 25)])
    ((_, _, worth),) = market.worths(market.solver.solve(), [1])
    assert worth.yearly_usd == pytest.approx((30 + 60) * 4380 * 50)


def test_the_tree_has_the_published_chances_and_counts():
    high, low = (1 - np.prod(1 - 1 / np.array(years)) for years in ([200, 500, 1000], [20, 50, 100]))
    grid = system({2023: 2} | dict.fromkeys(range(2025, 2055, 5), 5), [])
    root = storm_tree(grid, StormClass(high, {"a": 0.5}), StormClass(low, {"a": 0.5}))
    leaves = [node.probability for node in root.walk() if not node.children]
    assert len(leaves) == 64 and sum(leaves) == pytest.approx(1)
    calm, struck = root.children[0].children
    assert [root.children[1].probability, struck.probability / root.children[0].probability] == pytest.approx(
        [0.0159, 0.0393], abs=1e-4
    )
    assert [struck.survival["a"], calm.survival["a"]] == pytest.approx(
        [1 - 0.5 * 1.02, 1 - 0.5 * 1.17 * 0.3348], abs=3e-3
    )


def test_ignoring_storms_buys_the_frail_plant_and_pays_for_it_twice():
    periods = {1: 1, 2: 1}
    options = unit("frail", periods, 2, capex_usd_per_mw=100) + unit("sturdy", periods, 2, capex_usd_per_mw=110)
    grid = system(periods, options)
    root = storm_tree(grid, StormClass(0.4, {("r", None, "frail"): 1.0}), StormClass())
    assert expected(policies.aware, grid, root) == pytest.approx(100 * 110)
    assert expected(policies.ignoring, grid, root) == pytest.approx(100 * (100 + 0.4 * 50))  # half a life is charged


@pytest.mark.parametrize("seed", range(3))
def test_a_tree_without_damage_is_the_deterministic_model_even_where_it_is_rare(seed):
    grid = random_system(seed)
    root, cost = storm_tree(grid, StormClass(1e-6), StormClass(0.1)), solved(grid)[0]
    assert [expected(policy, grid, root) for policy in (policies.aware, policies.ignoring)] == pytest.approx([cost] * 2)
    rarest = [o for node, o in policies.aware(Pools(grid), grid, root, np.inf) if "L" not in node.storms]
    assert sum(sum(outcome.costs_usd.values()) for outcome in rarest) == pytest.approx(cost)


def test_a_limit_over_periods_holds_when_the_tree_is_solved_again_from_each_node():
    periods = {1: 1, 2: 1, 3: 1}
    plants = unit("cheap", periods, variable=10) + unit("dear", periods, variable=30)
    terms = tuple(Term("output", period, "r", "cheap", 1) for period in periods)
    grid = system(periods, plants, (50, 50), 0.1, relations=(Relation("seam", terms, most=75 * 8760),))
    root = storm_tree(grid, StormClass(1e-6), StormClass())
    by_hand = 8760 * (500 + (250 + 750) / 1.1 + 1500 / 1.21)
    assert [expected(policy, grid, root) for policy in (policies.aware, policies.ignoring)] == pytest.approx(
        [by_hand] * 2
    )
    assert solved(under(grid, Case(without_limits=["seam"])))[0] == pytest.approx(8760 * 500 * (1 + 1 / 1.1 + 1 / 1.21))


def test_a_plant_cannot_run_without_the_technology_that_it_is_linked_to():
    capture = unit(
        "ccs", [1], variable=10, route=Route(None, "e", 1, (("co2", -0.5),)), links=(Link("co2", "pump", 1),)
    )
    others = unit("pump", [1], variable=8, route=Route(None, None)) + unit("dear", [1], variable=30)
    grid = system({1: 1}, capture + others)
    assert solved(grid)[0] == pytest.approx(80 * 8760 * 14)
    assert solved(under(grid, Case(without_technologies=["pump"])))[0] == pytest.approx(80 * 8760 * 30)


@pytest.mark.parametrize(("standards", "usd_per_mwh"), [((), 10), (("rps",), 30)])
def test_a_plan_relieves_a_standard_only_if_it_counts_towards_it(standards, usd_per_mwh):
    plants = unit("gas", [1], variable=10, is_reserve=True) + unit("green", [1], variable=30, is_reserve=True)
    grid = system({1: 1}, plants, standards=(Standard("rps", 1, 0.5, frozenset("r"), frozenset(["green"])),))
    market = Market(grid, [Offer("r", "e", 20, (1, 1), 0, 25, standards)])
    ((_, _, worth),) = market.worths(market.solver.solve(), [1])
    assert worth.yearly_usd == pytest.approx(8760 * 20 * usd_per_mwh)


def test_a_plans_worth_divides_into_the_costs_that_it_avoids():
    gas = unit("gas", [1], fixed=1e4, variable=50, route=Route(None, "e", 1, (("co2", 0.4),)))
    market = Market(
        system({1: 1}, gas, emission_prices_usd_per_t={("co2", 1): 100}), [Offer("r", "e", 100, (0.3, 0.1), 0, 25)]
    )
    ((_, _, worth),) = market.worths(market.solver.solve(), [1])
    parts = [worth.energy_usd, worth.capacity_usd, worth.emissions_usd]
    assert parts == pytest.approx([20 * 8760 * 50, 30e4, 20 * 8760 * 40]) and sum(parts) == pytest.approx(
        worth.saving_usd
    )


def test_a_cap_on_what_nothing_emits_is_doubted():
    grid = system({1: 1}, unit("gas", [1]), limits=(Limit("co2", "emission", 1, {(None, "co2"): 1}, most=0),))
    assert "Nothing in 'e' emits co2" in next(case_warnings("e", grid, Case())).message and not list(
        case_warnings("e", random_system(0), Case())
    )


def test_a_case_changes_what_it_names_from_the_year_that_it_names():
    case = Case(
        capital_cost={"sun": 2, "s*": {2020: 1, 2030: 0.5}},
        fuel_price={"gas": 3},
        without_technologies=["burner"],
        emission_limits_t={"co2": {2025: 10, 2045: 0}},
        emission_prices_usd_per_t={"co2": {2025: 50}},
    )
    before = random_system(0)
    after = under(before, case)
    assert [p.capex_usd_per_mw for p in after.processes if p.technology == "store"] == [4e5, 3e5, 2e5]
    assert after.processes[3].capex_usd_per_mw == 2 * before.processes[6].capex_usd_per_mw
    assert (
        after.processes[0].terms[2035].variable_usd_per_mwh == 3 * before.processes[0].terms[2035].variable_usd_per_mwh
    )
    assert [(limit.period, limit.most) for limit in after.limits] == [(2025, 10), (2035, 5)]
    assert list(after.emission_prices_usd_per_t.values()) == [0, 50, 50]
