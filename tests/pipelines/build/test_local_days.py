"""Days that run from local midnight, against plain calculations on simulated series."""

import numpy as np
import pandas as pd
import pytest

from tests.support import hours, run_study, wind_grid, windy_grid

DAYS = 40
SITES = "site_id,rated_mw,annual_cost_usd\na,1,100000\n"
FLEET = {"dataset": "capacity_factors", "path": "cf.csv", "sites": "sites.csv"}
FIRM = {"firm": {"total_mw": 10, "points": 1, "alpha": 0.1, "cross_validate": False}}


def write_series(folder, name, times, **columns):
    pd.DataFrame({"time": times, **columns}).to_csv(folder / name, index=False)
    (folder / "sites.csv").write_text(SITES)


def whole_days(series, offset):
    """Means by local day, of the days that are at least half there."""
    days = series.groupby((series.index + offset).floor("D"))
    return days.mean()[days.count() * 2 >= days.count().max()]


@pytest.mark.parametrize(
    ("zone", "offset_h"), [(None, 0), ("America/New_York", -5), ("Australia/Sydney", 10), ("Asia/Kolkata", 5.5)]
)
def test_days_the_holdout_and_the_firm_output_follow_standard_time(tmp_path, zone, offset_h):
    times = pd.date_range("2021-03-01", periods=48 * DAYS, freq="30min")
    series = pd.Series(np.random.default_rng(0).random(len(times)).round(3), times)
    write_series(tmp_path, "cf.csv", times, a=series)
    ran = run_study(
        tmp_path,
        "optimize",
        day_timezone=zone,
        holdout={"start": "2021-03-31"},
        sources={"fleet": FLEET | {"timezone": "UTC"}},
        scenarios={"six": {"method": "history", "step_hours": 6}},
        frontiers=FIRM,
    )
    offset = pd.Timedelta(hours=offset_h)
    wanted = whole_days(series, offset)
    days = ran.sql("from daily_capacity_factors where capacity_factor is not null order by day")
    assert days["day"].to_list() == list(wanted.index.date)
    assert days["capacity_factor"].to_numpy() == pytest.approx(wanted.to_numpy(), abs=1e-8)

    steps = ran.sql("from scenario_steps where scenario_set = 'holdout' and scenario = 0").row(0, named=True)
    assert steps["local_time"] == pd.Timestamp("2021-03-31")
    assert steps["time"] == pd.Timestamp("2021-03-31") - offset
    worst_days = np.sort(wanted[:"2021-03-30"])[:3]
    assert ran.sql("select cvar_mw from frontier_points").item() == pytest.approx(10 * worst_days.mean())

    six = ran.sql("from scenarios join scenario_steps using (scenario_set, scenario) where scenario_set = 'six'")
    step = six.sort("scenario").row(5, named=True)
    assert step["local_time"].hour % 6 == 0
    assert step["capacity_factor"] == pytest.approx(series[step["time"] :].iloc[:12].mean(), abs=1e-6)
    assert ran.sql("select day_timezone, day_offset_h from study").row(0) == (zone or "UTC", offset_h)


def test_a_period_is_of_local_days(tmp_path):
    write_series(tmp_path, "cf.csv", hours(24 * 5), a=np.linspace(0, 1, 24 * 5))
    sources = {"fleet": FLEET | {"timezone": "UTC"}}
    period = {"start": "2020-01-02", "end": "2020-01-03"}
    ran = run_study(tmp_path, "optimize", day_timezone="UTC-8", period=period, sources=sources)
    assert ran.sql("select count(*), min(time)::varchar from capacity_factors").row(0) == (48, "2020-01-02 08:00:00")
    assert ran.sql("select day::varchar from daily_capacity_factors").rows() == [("2020-01-02",), ("2020-01-03",)]


def test_wakes_are_averaged_over_the_same_local_days(tmp_path):
    """The same wind, five hours later and on days five hours behind UTC, gives the same scenarios."""
    found = []
    for zone, start in ((None, "2020-01-01T00"), ("UTC-5", "2020-01-01T05")):
        folder = tmp_path / start
        folder.mkdir()
        wind_grid(windy_grid(24 * 6, 2), start).to_netcdf(folder / "wind.nc")
        turbine = {"device": "offshore_wind_6mw", "source": "s", "annual_cost_usd": 2e6, "max_units_per_site": 9}
        sections = {"sources": {"s": {"path": "wind.nc"}}, "technologies": {"t": turbine | {"wakes": True}}}
        ran = run_study(folder, "optimize", day_timezone=zone, **sections)
        found.append(ran.sql("from wake_scenarios order by all"))
    assert len(found[0]) > 0
    assert found[0].equals(found[1])


@pytest.mark.parametrize(
    ("zone", "stamp"),
    [(None, "%F 00:00+01:00"), (None, "%F 00:00-07:00"), ("Europe/Berlin", "%F 00:00+01:00"), ("UTC-7", "%F")],
)
def test_daily_output_and_daily_demand_of_the_same_date_meet(tmp_path, zone, stamp):
    """The demand is 100 times the output each day, so 95 MW meet 95% of it. A day apart, it takes far more."""
    dates = pd.date_range("2023-01-01", periods=DAYS).strftime(stamp)
    output = np.random.default_rng(1).uniform(0.1, 0.9, DAYS).round(2)
    write_series(tmp_path, "cf.csv", dates, a=output)
    write_series(tmp_path, "load.csv", dates, load_mw=100 * output)
    ran = run_study(
        tmp_path,
        "optimize",
        day_timezone=zone,
        sources={"fleet": FLEET, "load": {"dataset": "demand", "path": "load.csv"}},
        frontiers={"supply": {"risk": "shortfall", "demand": "load", "shares_met": [0.95], "continuous": True}},
    )
    assert ran.sql("select capacity_mw from frontier_allocations").item() == pytest.approx(95, rel=1e-3)
    assert ran.sql("select count(*) from scenario_demand").item() == DAYS


def test_an_hourly_demand_is_summed_over_local_days(tmp_path):
    times = pd.DatetimeIndex(hours(24 * 10))
    load = pd.Series(np.random.default_rng(2).uniform(50, 100, len(times)).round(1), times)
    write_series(tmp_path, "cf.csv", times, a=np.random.default_rng(3).random(len(times)))
    write_series(tmp_path, "load.csv", times, load_mw=load)
    sources = {"fleet": FLEET, "load": {"dataset": "demand", "path": "load.csv"}}
    sources = {name: keys | {"timezone": "UTC"} for name, keys in sources.items()}
    ran = run_study(tmp_path, "optimize", day_timezone="America/Chicago", sources=sources)
    days = ran.sql("from scenario_demand join scenario_steps using (scenario_set, scenario) order by scenario")
    wanted = whole_days(load, pd.Timedelta(hours=-6))[days["local_time"].to_list()]
    assert len(days) == 9
    assert days["demand_mw"].to_numpy() == pytest.approx(wanted.to_numpy())


@pytest.mark.parametrize("zone", ["America/Los_Angeles", "Asia/Kolkata", "Australia/Sydney"])
def test_a_daily_demand_of_the_studys_zone_keeps_its_dates_through_summer_time(tmp_path, zone):
    write_series(tmp_path, "cf.csv", hours(24 * 20, "2022-03-05"), a=np.random.default_rng(4).random(24 * 20))
    dates = pd.date_range("2022-03-08", periods=10)
    write_series(tmp_path, "load.csv", dates, load_mw=10 * dates.day % 70)
    load = {"dataset": "demand", "path": "load.csv", "timezone": zone}
    ran = run_study(tmp_path, "build", day_timezone=zone, sources={"fleet": FLEET | {"timezone": "UTC"}, "load": load})
    query = "select day(local_time), demand_mw from scenario_demand join scenario_steps using (scenario_set, scenario)"
    assert dict(ran.sql(query).rows()) == {day: 10 * day % 70 for day in dates.day}


@pytest.mark.parametrize("odd_gap_min", [60, 90, 120])
def test_an_hourly_set_puts_each_value_in_its_own_hour_however_the_stamps_drift(tmp_path, odd_gap_min):
    gaps_min = np.full(24 * 8, 60)
    gaps_min[50:54] = odd_gap_min
    times = pd.Timestamp("1969-12-28 00:10") + pd.to_timedelta(gaps_min.cumsum(), "min")
    values = pd.Series(np.random.default_rng(5).random(len(times)).round(3), times)
    write_series(tmp_path, "cf.csv", times, a=values.to_numpy())
    sources = {"fleet": FLEET | {"timezone": "UTC", "stamps": "middle"}}
    ran = run_study(tmp_path, "build", sources=sources, scenarios={"h": {"method": "history", "step_hours": 1}})
    found = ran.sql("""
        select time, capacity_factor from scenarios join scenario_steps using (scenario_set, scenario)
        where scenario_set = 'h' order by time
    """)
    assert found.rows() == list(zip(times.floor("h"), values, strict=True))
