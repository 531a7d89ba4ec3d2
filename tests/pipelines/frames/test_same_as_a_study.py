"""The same data, given to a study as files and to `solve_frontier` as frames, gives the same tables."""

import numpy as np
import pandas as pd
import pytest
from polars.testing import assert_frame_equal

import offing
from tests.support import own_source, weather

QUESTIONS = {
    "firm": {"units": {"wind": 6, "wave": 5}, "radius_km": 40, "points": 3, "gap": 0, "cross_validate": True},
    "lulls": {"total_mw": 30, "continuous": True, "window_days": 3, "lcoe_limits_usd_per_mwh": [900, 1]},
    "link": {"link": {"mw": 15, "annual_cost_usd": 1e6}, "one_hub": True, "radius_km": 40, "points": 3, "gap": 0},
    "variance": {"risk": "variance", "total_mw": 30, "points": 2, "gap": 0},
    "line": {"risk": "variance", "method": "critical_line", "cross_validate": True},
    "flat": {"risk": "shortfall", "demand": 20, "storage": "battery", "shares_met": [0.9, 1]},
    "supply": {"risk": "shortfall", "demand": "load", "storage": "battery", "shares_met": 0.9, "continuous": True},
}
ZONES = ["Europe/Oslo", "America/New_York", "Asia/Kolkata"]
SERVED = "left join (select * exclude (share_met) from frontier_supply) using (frontier, point)"


def simulated_series(random, zone):
    """Over a change of the clocks, with gaps, and with one site that is mostly missing."""
    step = random.choice(["30min", "1h", "3h"])
    times = pd.date_range("2021-02-20", "2021-04-30", freq=step, tz="UTC", name="time").tz_convert(zone)
    series = pd.DataFrame(weather(len(times), 8, int(random.integers(99))), times, [f"s{i:02}" for i in range(8)])
    for site in range(3):
        first = random.integers(len(times) - 40)
        series.iloc[first : first + 30, site] = np.nan
    series.iloc[: len(times) // 3, 7] = np.nan
    return series


def simulated_demand(random, zone, layout):
    if layout == "local days":
        times = pd.date_range("2021-02-01", "2021-05-05", freq="D", tz=zone)
    else:
        hourly = pd.date_range("2021-02-01", "2021-03-20", freq="h", tz="UTC", inclusive="left")
        times = hourly.append(pd.date_range("2021-03-20", "2021-05-05", freq="15min", tz="UTC")).tz_convert(zone)
    return pd.DataFrame({"load_mw": random.uniform(10, 25, len(times)).round(2)}, times.rename("time"))


@pytest.fixture(scope="module", params=range(3))
def case(request, tmp_path_factory):
    seed = request.param
    random = np.random.default_rng(seed)
    folder = tmp_path_factory.mktemp("frames")
    zone = ZONES[seed]
    day_timezone = [None, zone, zone][seed]
    series = simulated_series(random, zone)
    demand = simulated_demand(random, zone, ["local days", "a change of step", "local days"][seed])
    own_source(folder, seed=seed)
    series.to_csv(folder / "series.csv")
    demand.to_csv(folder / "load.csv")
    step_hours = int(random.choice([3, 6]))
    frontiers = {}
    for name, keys in QUESTIONS.items():
        more = {"scenarios": "fine"} if "demand" in keys else {"cross_validate": False}
        frontiers[name] = more | keys
    study = {
        "day_timezone": day_timezone,
        "sources": {
            "fleet": {"dataset": "capacity_factors", "path": folder / "series.csv", "sites": folder / "sites.csv"},
            "load": {"dataset": "demand", "path": folder / "load.csv"},
        },
        "scenarios": {"fine": {"method": "history", "step_hours": step_hours}},
        "frontiers": frontiers,
    }
    warehouse = offing.run(study, folder / "workspace", progress=False)
    return series, pd.read_csv(folder / "sites.csv"), demand, step_hours, day_timezone, warehouse


@pytest.mark.parametrize("name", QUESTIONS)
def test_frames_give_the_tables_of_a_study(case, name):
    series, sites, demand, step_hours, day_timezone, warehouse = case
    keys = dict(QUESTIONS[name])
    if "demand" in keys:
        keys["step_hours"] = step_hours
    if keys.get("demand") == "load":
        keys["demand"] = demand
    solved = offing.solve_frontier(series, sites, day_timezone=day_timezone, **keys)
    assert solved.points["capacity_mw"].count() and "s07" not in solved.allocations["site_id"]
    frames = {"points": solved.points.drop("solve_seconds"), "allocations": solved.allocations.drop("technology")}
    for table, ours in frames.items():
        theirs = warehouse.sql(f"from frontier_{table} {SERVED} where frontier = ? order by 2, 3", [name])
        assert_frame_equal(ours, theirs.select(ours.columns), rel_tol=1e-9, abs_tol=1e-9)


@pytest.mark.parametrize(
    ("fault", "share", "capacity_mw"), [("python_local_days", 0.95, 95), ("python_mixed_steps", 1, 200)]
)
def test_local_days_and_a_change_of_step_in_a_demand(shared, fault, share, capacity_mw):
    folder = shared / "faults" / fault
    series, demand = (pd.read_csv(folder / name, index_col=0, parse_dates=True) for name in ("cf.csv", "load.csv"))
    sites = pd.read_csv(folder / "sites.csv")
    solved = offing.solve_frontier(series, sites, risk="shortfall", demand=demand, shares_met=share, continuous=True)
    assert solved.allocations["capacity_mw"].sum() == pytest.approx(capacity_mw, rel=1e-3)


def test_a_day_one_hour_from_the_studys_keeps_its_own_hours():
    """Output and demand both halve at each local midnight or double again, so 100 MW meet all of it."""
    times = pd.date_range("2023-01-01", periods=24 * 20, freq="h", tz="Etc/GMT-1")
    series = pd.DataFrame({"a": np.where(times.day % 2, 0.8, 0.4)}, times)
    sites = pd.DataFrame({"site_id": ["a"], "rated_mw": 1, "annual_cost_usd": 1e5})
    demand = 100 * series["a"].iloc[::24]
    solved = offing.solve_frontier(series, sites, risk="shortfall", demand=demand, shares_met=1, continuous=True)
    assert solved.points["capacity_mw"].item() == pytest.approx(100, rel=1e-3)
