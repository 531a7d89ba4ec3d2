"""A study with stores, backup plant and a market, against sums in pandas and against PyPSA."""

import re

import numpy as np
import pandas as pd
import pytest

import offing
from pipelines.export.pypsa import write_pypsa
from tests.support import hours, own_source, run_study, weather
from warehouse.database import open_published
from warehouse.progress import Progress

TIMES = pd.DatetimeIndex(hours(24 * 50, "2015-01-01"), name="time")
SEEN = slice(None, "2015-02-09")
BATTERY = {"name": "cells", "device": "battery", "capex_factor": 0.3, "loss_per_hour": 0.001, "cyclic": True}
TANK = {"device": "hydrogen", "capex_factor": 0.02}
MARKET = {"prices": "spot", "buy_mw": 4, "sell_mw": 3, "fee_usd_per_mwh": 30, "co2_t_per_mwh": 0.3}
SUPPLY = {"risk": "shortfall", "scenarios": "hourly", "demand": 10, "continuous": True, "gap": 1e-5}
WHOLE = SUPPLY | {
    "storage": [BATTERY, TANK],
    "backup": ["diesel", "gas_turbine"],
    "market": MARKET,
    "shares_met": [0, 0.97],
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Fifty simulated days of hours, ten of them held out. Prices fall as the wind rises, and some are negative."""
    folder = tmp_path_factory.mktemp("whole")
    sources = own_source(folder)
    series = pd.DataFrame(weather(len(TIMES), 8, memory=0.95), TIMES, [f"s{i:02}" for i in range(8)]).round(6)
    series.reset_index().to_parquet(folder / "series.parquet")
    sites = pd.read_csv(folder / "sites.csv").assign(annual_cost_usd=lambda sites: sites["annual_cost_usd"] / 2)
    sites.to_csv(folder / "sites.csv", index=False)
    euros = (220 - 300 * series.mean(axis=1) + 60 * np.sin(TIMES.hour / 3.82)).round(2)
    euros.rename("EUR/MWh").to_csv(folder / "spot.csv")
    sources["spot"] = {"path": "spot.csv", "timezone": "UTC", "usd_per_eur": 1.25}
    frontiers = {
        "whole": WHOLE,
        "seller": SUPPLY | {"demand": 0, "storage": BATTERY, "market": {"prices": "spot", "sell_mw": 8}},
        "grid": SUPPLY | {"market": {"prices": 5, "buy_mw": 10}, "points": 2},
        "short": SUPPLY | {"market": {"prices": 5, "buy_mw": 1}, "demand": 90, "shares_met": 0},
        "firm": {"total_mw": 12, "points": 1, "cross_validate": False},
    }
    sets = {"hourly": {"method": "history", "step_hours": 1}}
    ran = run_study(
        folder, "run", sources=sources, holdout={"start": "2015-02-10"}, scenarios=sets, frontiers=frontiers
    )
    return ran, series, sites, 1.25 * euros


def one(ran, table, frontier, point=0, where="true"):
    (row,) = ran.sql(f"from {table} where frontier = ? and point = ? and {where}", frontier, point).to_dicts()
    return row


def fleet_mw(study, frontier, point):
    placed = study[0].sql("from frontier_allocations where frontier = ? and point = ?", frontier, point)
    return study[1][placed["site_id"].to_list()] @ placed["capacity_mw"].to_numpy()


def test_the_built_in_parts_cost_what_their_sources_say(study):
    def annuity(years):
        return 1 / sum(1.0536**-year for year in range(1, years + 1))

    diesel, gas = study[0].sql("select annual_cost_usd_per_mw, usd_per_mwh, co2_t_per_mwh from frontier_backups").rows()
    assert diesel == pytest.approx(
        (1130 * 458.18 * (annuity(25) + 0.02463), 1.13 * 8.015 + 3.61 / 0.03766 / 0.35, 0.7346), rel=2e-3
    )
    assert gas == pytest.approx(
        (1130 * 581.39 * (annuity(25) + 0.0178), 1.13 * (6.011 + 28.416 / 0.41), 0.4829), rel=2e-3
    )
    (hydrogen,) = study[0].sql("from frontier_stores where part = 'hydrogen'").to_dicts()
    assert [hydrogen[f"annual_cost_usd_per_{size}"] for size in ("charge_mw", "mw", "mwh")] == pytest.approx(
        [
            1130 * 1886 * (0.02 * annuity(25) + 0.04),
            1130 * 1469.4 * (0.02 * annuity(10) + 0.05),
            1130 * 2.674 * 0.02 * annuity(100),
        ],
        rel=3e-3,
    )


@pytest.mark.parametrize("point", range(2))
def test_the_cost_and_the_emissions_are_the_sums_of_their_parts(study, point):
    ran, *_, prices = study
    plan = one(ran, "frontier_points", "whole", point)
    supply = one(ran, "frontier_supply", "whole", point, "scenario_set = 'hourly'")
    steps = ran.sql(
        "from frontier_dispatch where frontier = 'whole' and point = ? and scenario_set = 'hourly' order by time", point
    )
    query = """
        select sum(delivered_mw * usd_per_mwh), sum(delivered_mw * co2_t_per_mwh) from frontier_part_dispatch
        join frontier_backups using (frontier, part) where point = ? and scenario_set = 'hourly' and not is_by_rule
    """
    fuel_usd, co2_t = ran.sql(query, point).row(0)
    fixed = "select sum(annual_cost_usd) from (from frontier_allocations union all by name from frontier_parts)"
    fixed_usd = ran.sql(f"{fixed} where frontier = 'whole' and point = ?", point).item()
    price, years = prices[SEEN].to_numpy(), len(steps) / 8766
    trade_usd = np.maximum(price + 30, 0) @ steps["bought_mw"].to_numpy() - price @ steps["sold_mw"].to_numpy()
    assert plan["status"] == "optimal" and 0 <= plan["gap"] <= 1e-5 and price.min() < 0
    assert plan["annual_cost_usd"] == pytest.approx(fixed_usd + (fuel_usd + trade_usd) / years)
    assert supply["cost_usd_per_mwh_served"] == pytest.approx(plan["annual_cost_usd"] / 87660)
    assert supply["emissions_t_per_year"] == pytest.approx((co2_t + 0.3 * steps["bought_mw"].sum()) / years)
    assert plan["share_met"] == pytest.approx(1 - (steps["backup_mw"] + steps["bought_mw"]).mean() / 10)
    assert steps["output_mw"].to_numpy() == pytest.approx(fleet_mw(study, "whole", point)[SEEN].to_numpy())
    assert (
        supply["rule_cost_usd_per_year"] > plan["annual_cost_usd"]
        or supply["rule_share_unserved"] > 0
        or supply["rule_share_met"] < 0.97
    )


def test_the_marginal_cost_is_the_price_wherever_the_connection_has_room(study):
    query = """
        select marginal_cost_usd_per_mwh - price_usd_per_mwh - if(bought_mw > 0.1, 30, 0) from frontier_dispatch
        where frontier = 'whole' and point = 0 and scenario_set = 'hourly' and price_usd_per_mwh > 0
            and (bought_mw between 0.1 and 3.9 or sold_mw between 0.1 and 2.9)
    """
    differences = study[0].sql(query).to_series()
    assert len(differences) > 50 and differences.abs().median() < 0.01


@pytest.mark.parametrize(("frontier", "point"), [("whole", 0), ("whole", 1), ("seller", 0), ("grid", 0)])
def test_pypsa_runs_the_exported_plan_at_the_same_cost(study, tmp_path, frontier, point):
    pypsa, ran = pytest.importorskip("pypsa"), study[0]
    with open_published(ran.workspace) as connection:
        (folder,) = write_pypsa(connection, frontier, point, tmp_path, Progress())
    network = pypsa.Network(folder)
    network.global_constraints["constant"] *= 40 / 50  # the export has the held-out days too
    network.optimize(network.snapshots[: 24 * 40], log_to_console=False)
    costs = one(ran, "frontier_costs", frontier, point)
    capital_usd = sum(parts["capital_cost"] @ parts["p_nom"] for parts in (network.generators, network.storage_units))
    assert capital_usd / network.meta["years"] == pytest.approx(costs["annual_cost_usd"] - costs["running_cost_usd"])
    assert network.objective * 8766 / 960 == pytest.approx(
        costs["running_cost_usd"], abs=2e-5 * abs(costs["annual_cost_usd"])
    )


def test_held_out_days_are_run_with_foresight_and_by_the_rule(study):
    unseen = one(study[0], "frontier_supply", "whole", 0, "scenario_set = 'hourly_holdout'")
    assert unseen["share_unserved"] <= unseen["rule_share_unserved"] + 1e-7 and not unseen["must_serve_all"]
    assert unseen["cost_usd_per_year"] < unseen["rule_cost_usd_per_year"] or unseen["rule_share_unserved"] > 0


def test_a_plant_that_only_sells_has_one_plan_and_a_profit(study):
    (plan,) = study[0].sql("from frontier_points where frontier = 'seller'").to_dicts()
    assert (
        plan["status"] == "optimal" and plan["bound_usd"] <= plan["annual_cost_usd"] < 0 and plan["share_met"] is None
    )


def test_the_cheapest_supply_may_have_no_fleet(study):
    cheapest, greener = study[0].sql("from frontier_points where frontier = 'grid' order by point").to_dicts()
    assert (cheapest["capacity_mw"], cheapest["share_met"], cheapest["annual_cost_usd"]) == (
        0,
        0,
        pytest.approx(5 * 87660),
    )
    assert greener["capacity_mw"] > 0 and greener["share_met"] >= greener["share_met_target"] - 1e-9 > 0.5


def test_a_connection_that_is_too_small_is_proven_so(study):
    assert one(study[0], "frontier_points", "short")["status"] == "infeasible"
    assert study[0].warned("no plan serves every step")


@pytest.mark.parametrize("frontier", ["firm", "whole"])
def test_a_plan_of_any_frontier_has_its_capture_price(study, frontier):
    captured = np.average(study[3][SEEN], weights=fleet_mw(study, frontier, 0)[SEEN])
    assert one(study[0], "frontier_points", frontier)["capture_price_usd_per_mwh"] == pytest.approx(captured)
    assert captured < study[3][SEEN].mean()


def test_the_report_shows_both_dispatches_and_the_levels(study):
    page = study[0].workspace.report.read_text("utf-8")
    for words in ("the cheapest supply costs", "by a simple rule", "How full", "the best plant sells", "gas_turbine"):
        assert words in page
    assert re.search("it has not seen, it (earns|loses) ", page) and re.search(r"not seen, it meets \S+ for \$", page)


def test_frames_give_the_same_plans(study):
    ran, series, sites, prices = study
    keys = {key: value for key, value in WHOLE.items() if key != "scenarios"} | {"market": MARKET | {"prices": prices}}
    solved = offing.solve_frontier(series[SEEN], sites, **keys)
    points = ran.sql("from frontier_points where frontier = 'whole' order by point")
    parts = ran.sql("from frontier_parts where frontier = 'whole' order by point, part_number")
    for column in ("annual_cost_usd", "capture_price_usd_per_mwh"):
        assert solved.points[column].to_list() == pytest.approx(points[column].to_list())
    assert solved.parts["part"].to_list() == parts["part"].to_list()
    assert solved.parts["mw"].to_list() == pytest.approx(parts["mw"].to_list())


def test_frames_warn_of_prices_that_are_coarser_than_the_weather(study):
    _, series, sites, prices = study
    market = {"prices": prices.resample("D").mean(), "sell_mw": 8}
    solved = offing.solve_frontier(series, sites, risk="shortfall", demand=0, market=market, continuous=True)
    assert any("`prices` has a step of 24 hours" in warning for warning in solved.warnings)


def test_prices_are_repeated_only_with_a_warning(tmp_path):
    year = pd.date_range("2023-01-01", "2023-12-31", name="time")
    pd.Series(50.0 + 10 * (year.weekday > 4), year, name="USD/MWh").to_csv(tmp_path / "spot.csv")
    spot = {"dataset": "prices", "path": "spot.csv", "timezone": "UTC"}
    once = run_study(tmp_path, "build", sources=own_source(tmp_path) | {"spot": spot})
    assert once.warned("covers no step of the weather") and once.sql("from scenario_prices").is_empty()
    sources = own_source(tmp_path) | {"spot": spot | {"repeat_year": True}}
    repeated = run_study(tmp_path, "build", sources=sources, period={"end": "2016-12-31"})
    query = "select bool_and(price_usd_per_mwh = if(isodow(time) > 5, 60, 50)), count(*)"
    query += " from scenario_prices join scenario_steps using (scenario_set, scenario)"
    assert repeated.warned("repeated by whole weeks over other years' weather") and repeated.sql(query).row(0) == (
        True,
        400,
    )
