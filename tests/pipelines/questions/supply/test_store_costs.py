"""What a store costs, in a study and from Python, against sums worked by hand."""

import shutil

import duckdb
import pandas as pd
import pytest

import offing
from tests.support import hours, run_study
from warehouse.publish.earlier import open_as_current
from warehouse.workspace import Workspace

# Sun for twelve hours a day. A steady 1 MW then needs 2 MW of it, and a lossless store of 1 MW and 12 MWh.
SERIES = pd.DataFrame({"sun": [1.0, 0.0] * 20}, pd.Index(hours(40, step=12), name="time"))
SITES = pd.DataFrame({"site_id": ["sun"], "rated_mw": 1, "annual_cost_usd": 1000})
SUPPLY = {"risk": "shortfall", "demand": 1, "shares_met": 1, "gap": 1e-5}
BATTERY = {"device": "battery", "efficiency": 1}
RATE = 1 / sum(1.0343**-year for year in range(1, 16))
# Each store, with its dollars a year for a kW and for a kWh.
STORES = {
    "plain": (BATTERY, RATE * 432.6 + 7.93, RATE * 254.7 + 6.14),
    "cheap": (BATTERY | {"capex_factor": 0.7}, 0.7 * RATE * 432.6 + 7.93, 0.7 * RATE * 254.7 + 6.14),
    "quoted": (
        BATTERY | {"capex_usd_per_kw": 0, "capex_usd_per_kwh": 100, "capex_factor": 2},
        7.93,
        RATE * 200 + 6.14,
    ),
    "mixed": (BATTERY | {"annual_cost_usd_per_mw": 5000}, 5, RATE * 254.7 + 6.14),
    "own": ({"annual_cost_usd_per_mw": 3000, "annual_cost_usd_per_mwh": 2000, "efficiency": 1}, 3, 2),
}


def run_with(folder, stores):
    SERIES.to_csv(folder / "series.csv")
    SITES.to_csv(folder / "sites.csv", index=False)
    source = {"dataset": "capacity_factors", "path": "series.csv", "sites": "sites.csv", "timezone": "UTC"}
    return run_study(
        folder,
        "run",
        sources={"sun": source},
        scenarios={"halves": {"method": "history", "step_hours": 12}},
        frontiers={name: SUPPLY | {"scenarios": "halves", "storage": store} for name, store in stores.items()},
    )


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    return run_with(tmp_path_factory.mktemp("stores"), {name: store for name, (store, _, _) in STORES.items()})


@pytest.mark.parametrize("name", STORES)
def test_a_study_and_python_pay_what_the_table_of_stores_shows(ran, name):
    store, usd_per_kw, usd_per_kwh = STORES[name]
    (shown,) = ran.sql("from frontier_stores where frontier = ?", name).to_dicts()
    assert shown == {
        "frontier": name,
        "device": store.get("device"),
        "annual_cost_usd_per_mw": pytest.approx(1000 * usd_per_kw),
        "annual_cost_usd_per_mwh": pytest.approx(1000 * usd_per_kwh),
        "efficiency": 1,
        "dollar_year": None if name in ("quoted", "own") else 2022,
        "part": store.get("device", "store"),
        "part_number": 0,
        "annual_cost_usd_per_charge_mw": None,
        "discharge_efficiency": 1,
        "loss_per_hour": 0,
        "cyclic": False,
    }
    cost_usd = pytest.approx(2000 + 1000 * (usd_per_kw + 12 * usd_per_kwh), rel=1e-4)
    assert ran.sql("select annual_cost_usd from frontier_points where frontier = ?", name).item() == cost_usd
    assert offing.solve_frontier(SERIES, SITES, storage=store, **SUPPLY).points["annual_cost_usd"].item() == cost_usd


def test_a_changed_cost_solves_only_its_own_frontier_again(tmp_path):
    run_with(tmp_path, {"same": BATTERY, "changed": BATTERY})
    again = run_with(tmp_path, {"same": BATTERY, "changed": STORES["cheap"][0]})
    assert [job for job in again.done if job.startswith("optimize")] == ["optimize changed"]
    costs_usd = dict(again.sql("select frontier, annual_cost_usd from frontier_points").rows())
    assert costs_usd["same"] - costs_usd["changed"] == pytest.approx(300 * RATE * (432.6 + 12 * 254.7), rel=1e-3)


def test_a_warehouse_that_lists_only_built_in_stores_still_gives_each_frontiers(ran, tmp_path):
    earlier = Workspace(tmp_path)
    shutil.copyfile(ran.workspace.database, earlier.database)
    with duckdb.connect(str(earlier.database)) as connection:
        built_in = "select columns('^(device|annual_cost_usd_per_mwh?|efficiency)$') from frontier_stores"
        built_in += " where frontier = 'plain'"
        connection.execute(f"delete from stores; insert into stores by name {built_in}")
        connection.execute("drop table frontier_stores")
    with open_as_current(earlier) as connection:
        query = "select frontier, [annual_cost_usd_per_mw, annual_cost_usd_per_mwh, efficiency] from frontier_stores"
        figures = dict(connection.execute(query).fetchall())
    for name in ("plain", "mixed", "own"):
        _, usd_per_kw, usd_per_kwh = STORES[name]
        assert figures[name] == pytest.approx([1000 * usd_per_kw, 1000 * usd_per_kwh, 1])
