"""Meeting a demand, from the study to the warehouse, against a dispatch in plain Python and against PyPSA."""

import highspy
import numpy as np
import pandas as pd
import pytest

from pipelines.export.model import export_model
from pipelines.export.pypsa import write_pypsa
from pipelines.study import load_study
from tests.support import Outcome, hours, own_source, run_study, weather, write_study
from warehouse.database import open_published
from warehouse.errors import InputError
from warehouse.progress import Progress

STORE = {"annual_cost_usd_per_mw": 30000, "annual_cost_usd_per_mwh": 2000, "efficiency": 0.8}
SUPPLY = {"risk": "shortfall", "scenarios": "fine", "demand": "load", "storage": STORE}
TIMES = hours(4 * 1096, "2015-01-01", 6)
SEEN, UNSEEN = slice(None, "2016"), slice("2017", None)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Three simulated years of six-hour steps, with a short gap and a long one, and one year of hourly demand."""
    folder = tmp_path_factory.mktemp("supply")
    sources = own_source(folder)
    series = pd.DataFrame(weather(len(TIMES), 8, memory=0.85), TIMES, [f"s{i:02}" for i in range(8)])
    series = series.drop([TIMES[100], *TIMES[900:910]])
    series.rename_axis("time").reset_index().to_parquet(folder / "series.parquet")
    year = pd.date_range("2021-01-01", "2021-12-31 23:00", freq="h")
    load = pd.Series(20 - 5 * (year.weekday > 4) + 4 * np.cos(year.dayofyear / 58.1) + year.hour / 6, year)
    load.rename_axis("time").rename("power_mw").to_csv(folder / "load.csv")
    sources["load"] = {"path": "load.csv", "timezone": "UTC", "repeat_year": True, "annual_energy_mwh": 8766 * 15}
    sources["unscaled"] = {"dataset": "demand", "path": "load.csv", "timezone": "UTC"}
    frontiers = {
        "supply": SUPPLY | {"shares_met": [0.99, 0.9], "gap": 1e-4, "limits": [{"technology": "wind", "max_mw": 30}]},
        "yearly": SUPPLY | {"shares_met": 0.99, "each_year": True, "storage": {"device": "battery", "hours": 4}},
        "flat": {"risk": "shortfall", "scenarios": "g", "demand": 30, "shares_met": [0.7, 0.999]},
    }
    sets = {"fine": {"method": "history", "step_hours": 6}, "g": {"method": "bootstrap", "years": 1}}
    return series, run_study(
        folder, "run", sources=sources, holdout={"start": "2017-01-01"}, scenarios=sets, frontiers=frontiers
    )


def demand_mw(ran):
    query = "select time, demand_mw from scenario_demand join scenario_steps using (scenario_set, scenario)"
    query += " where source = 'load' and scenario_set like 'fine%' order by 1"
    return ran.sql(query).to_pandas().set_index("time")["demand_mw"]


def test_a_repeated_year_keeps_its_weekdays_seasons_and_energy(study):
    demand = demand_mw(study[1])
    assert len(demand) == len(study[0]) and demand.mean() == pytest.approx(15, rel=2e-3)
    days = demand.index
    plain = 20 - 5 * (days.weekday > 4) + 4 * np.cos(days.dayofyear / 58.1) + (days.hour + 2.5) / 6
    assert demand.to_numpy() == pytest.approx(plain * 15 / np.mean(plain), abs=0.25)
    assert study[1].warned("loses the link between cold and calm") and study[1].warned("steps of 6 hours hide")


def unserved_mwh(study, plan, years):
    series, ran = study
    placed = ran.sql("from frontier_allocations where frontier = 'supply' and point = ?", plan["point"])
    surplus = (series[placed["site_id"].to_list()] @ placed["capacity_mw"].to_numpy() - demand_mw(ran)).loc[years]
    level, unserved = 0, {}
    for time, mw in surplus.items():
        level *= time != TIMES[910]
        flow = np.clip(6 * mw, -min(level, 6 * plan["storage_mw"]), 6 * plan["storage_mw"])
        level = min(level + flow * (0.8 if flow > 0 else 1), plan["storage_mwh"])
        unserved[time] = max(flow - 6 * mw, 0)
    return pd.Series(unserved)


def test_every_figure_follows_from_dispatching_the_stored_plan(study):
    ran, demand_mwh = study[1], 6 * demand_mw(study[1])
    full, cheap = ran.sql("from frontier_points where frontier = 'supply' order by point").to_dicts()
    assert full["storage_mwh"] > 0 and ran.warned(
        "keeps its charge across the 1 of up to a day, and starts empty after the 1"
    )
    fleet_usd = ran.sql(
        "select sum(annual_cost_usd) from frontier_allocations where frontier = 'supply' and point = 0"
    ).item()
    assert full["annual_cost_usd"] == pytest.approx(fleet_usd + 30000 * full["storage_mw"] + 2000 * full["storage_mwh"])
    assert 0 <= 1 - full["bound_usd"] / full["annual_cost_usd"] == pytest.approx(full["gap"]) and full["gap"] <= 1e-4
    for name, years in (("fine_holdout", UNSEEN), ("fine", SEEN)):
        short, wanted = unserved_mwh(study, full, years), demand_mwh.loc[years]
        (stored,) = ran.sql(
            "from frontier_supply where frontier = 'supply' and point = 0 and scenario_set = ?", name
        ).to_dicts()
        span_years, is_short = 6 * len(short) / 8766, (short > 1e-4).to_numpy()
        by_year = 1 - short.groupby(short.index.year).sum() / wanted.groupby(wanted.index.year).sum()
        served_mwh = (wanted - short).sum() / span_years
        assert (stored["share_met"], stored["worst_year_share_met"], stored["worst_year"]) == pytest.approx(
            (1 - short.sum() / wanted.sum(), by_year.min(), by_year.idxmin())
        )
        assert stored["cost_usd_per_mwh_served"] == pytest.approx(full["annual_cost_usd"] / served_mwh)
        assert stored["shortfall_hours_per_year"] * span_years == pytest.approx(6 * is_short.sum())
        assert stored["shortfalls_per_year"] * span_years == pytest.approx((np.diff(is_short, prepend=0) > 0).sum())
    extra_mwh = (unserved_mwh(study, cheap, SEEN) - short).sum() / span_years
    assert stored["last_percent_usd_per_mwh"] == pytest.approx(
        (full["annual_cost_usd"] - cheap["annual_cost_usd"]) / extra_mwh
    )
    assert full["share_met"] == stored["share_met"] >= 0.99 - 1e-9


def test_a_target_can_hold_in_each_year_with_the_built_in_battery(study):
    ran = study[1]
    years = ran.sql("from frontier_supply_years where frontier = 'yearly' and scenario_set = 'fine'")["share_met"]
    assert len(years) == 2 and years.min() >= 0.99 - 1e-9
    (plan,), (battery,) = (
        ran.sql("from frontier_costs where frontier = 'yearly'").to_dicts(),
        ran.sql("from frontier_stores where frontier = 'yearly'").to_dicts(),
    )
    per_mw_usd = battery["annual_cost_usd_per_mw"] + 4 * battery["annual_cost_usd_per_mwh"]
    assert (plan["storage_mwh"], plan["storage_cost_usd"]) == pytest.approx(
        (4 * plan["storage_mw"], per_mw_usd * plan["storage_mw"])
    )


def test_a_share_out_of_reach_is_a_row_with_the_highest_that_is_not(study):
    ran = study[1]
    query = """
        select avg(least(mw / 30, 1)) from (select sum(capacity_factor * rated_mw * max_units) as mw
        from scenarios join sites using (site_id) where scenario_set = 'g' group by scenario)
    """
    met, lost = ran.sql("from frontier_points where frontier = 'flat' order by point").to_dicts()
    assert (met["status"], lost["status"]) == ("optimal", "infeasible")
    assert lost["highest_share_met"] == pytest.approx(ran.sql(query).item(), rel=1e-4)
    assert ran.warned("no plan meets 99.9% of the demand. The highest share")


def test_the_report_and_the_limits_speak_of_cost(study):
    page = study[1].workspace.report.read_text("utf-8")
    assert "meeting 90% of the demand costs" in page and "Meeting 99% costs" in page and "The mix and the store" in page
    assert study[1].sql("select bool_and(cost_usd >= 0 and cost_mw is null) from frontier_limits").item()


def test_exports_carry_the_load_and_the_store(study, tmp_path):
    pypsa, ran = pytest.importorskip("pypsa"), study[1]
    with open_published(ran.workspace) as connection:
        model, _ = export_model(connection, ran.workspace.database, "supply", 1, "lp", tmp_path)
        (folder,) = write_pypsa(connection, "supply", None, tmp_path, Progress())
    full, cheap = ran.sql("from frontier_points where frontier = 'supply' order by point").to_dicts()
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solve_relaxation", True)
    highs.readModel(str(model))
    highs.run()
    assert 0.9 * cheap["annual_cost_usd"] < highs.getInfo().objective_function_value <= cheap["annual_cost_usd"]
    network = pypsa.Network(folder)
    winter = slice("2015-01-01", "2015-03-31")  # the store starts empty with the record, and runs out in February
    network.optimize(
        network.snapshots[network.snapshots.slice_indexer(winter.start, winter.stop)], log_to_console=False
    )
    short_mwh = unserved_mwh(study, full, winter).sum()
    assert short_mwh > 1
    assert network.generators_t.p["unserved"].sum() == pytest.approx(short_mwh, abs=1e-3)
    assert network.storage_units.p_nom.item() == full["storage_mw"]


def test_a_demand_of_other_years_is_refused_with_the_remedy(study):
    file = study[1].run.study.file
    file.write_text(file.read_text().replace("demand: load", "demand: unscaled", 1))
    with pytest.raises(InputError, match=r"no demand in the set 'fine', which runs from 2015-01-01.*repeat_year"):
        Outcome(file, "optimize")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"demand": None}, "no demand to meet"),
        ({"storage": {"efficiency": 0.9}}, "the store has no `annual_cost_usd_per_mw`"),
        ({"storage": "batery"}, r"storage.device\): there is no store 'batery'. Did you mean 'battery'\?"),
        ({"storage": {"capex_usd_per_kw": 300, "efficiency": 0.9}}, "needs a device.*Add `device: battery`"),
        ({"storage": STORE | {"capex_factor": 0.7}}, "storage.capex_factor.*beside `annual_cost_usd_per_mw`"),
        (
            {"storage": {"device": "battery", "capex_usd_per_kwh": 90, "annual_cost_usd_per_mwh": 9000}},
            "'capex_usd_per_kwh' does not apply beside `annual_cost_usd_per_mwh`",
        ),
        (
            {"storage": {"device": "battery", "capex_factor": 0}},
            r"storage.capex_factor\): '0' is not allowed: it should be greater than 0",
        ),
        (
            {"shares_met": [99]},
            r"shares_met.0\): '99' is not allowed: it should be less than or equal to 1.*0.07 for 7%",
        ),
        ({"storage": ["battery", {"efficency": 1}]}, r"storage.1.efficency\): unknown key.*Did you mean 'efficiency'"),
        ({"storage": ["battery", "battery"]}, r"storage.1\): two of the frontier's parts are called 'battery'"),
        ({"storage": {"device": "battery", "charge_mw": 5}}, "no rating for charging alone"),
        ({"backup": "deisel"}, r"backup.device\): there is no backup plant 'deisel'. Did you mean 'diesel'"),
        ({"backup": {"usd_per_mwh": 90}}, "the backup plant has no `annual_cost_usd_per_mw`"),
        ({"market": {"prices": 80}}, "nothing may be bought or sold"),
        ({"market": {"prices": 80, "sell_mw": 5, "fee_usd_per_mwh": 9}}, "does not apply without `buy_mw`"),
        ({"market": {"prices": "spot", "buy_mw": 5}}, "there is no source 'spot'"),
        ({"shares_met": 0}, "a share of 0 is met by building nothing"),
        ({"demand": 0, "backup": "diesel"}, "a plant that only sells.*`sell_mw`"),
        ({"demand": 0, "market": {"prices": 80, "sell_mw": 5}, "shares_met": 0.9}, "'shares_met' does not apply"),
        ({"lcoe_limits_usd_per_mwh": [99]}, "does not apply to `risk: shortfall`"),
        ({"risk": "cvar", "total_mw": 5}, "does not apply to `risk: cvar`"),
    ],
)
def test_keys_that_make_no_sense_are_refused(tmp_path, keys, message):
    frontier = {"risk": "shortfall", "demand": 5} | keys
    with pytest.raises(InputError, match=message):
        load_study(write_study(tmp_path, sources=own_source(tmp_path, 5), frontiers={"f": frontier}))
