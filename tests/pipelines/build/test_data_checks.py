"""The checks of the data, on simulated series with one fault each, beside the same series without it."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from pipelines.ingest.inspection.step import inspect_files, inspect_study
from pipelines.study import load_study
from tests.support import hours, run_study, wind_grid, windy_grid

TIMES = pd.date_range("2021-01-01", periods=24 * 60, freq="h")
MAST = {"latitude": 40, "longitude": -90}
TURBINE = {"device": "onshore_wind_3mw", "min_capacity_factor": 1}  # none is feasible, so they need share no days


def speeds():
    return pd.Series(windy_grid(len(TIMES), 1)[:, 0, 0].round(1), TIMES)


def load():
    """Lowest at 03:00 by the sun at the mast, which is 09:00 UTC."""
    cycle = -np.cos(2 * np.pi * (TIMES.hour - 9) / 24)
    return pd.Series(1000 + 200 * cycle + np.random.default_rng(0).normal(0, 10, len(TIMES)), TIMES).round()


def sunshine(days=60):
    times = pd.date_range("2021-01-01", periods=24 * days, freq="h")
    clearness = np.random.default_rng(0).uniform(0.2, 0.9, days).repeat(24)
    return pd.Series(np.maximum(0, -np.cos(2 * np.pi * times.hour / 24) - 0.3) * clearness, times).round(3)


def seasonal(start, end):
    days = pd.date_range(start, end)
    return pd.Series(0.35 + 0.15 * np.cos(2 * np.pi * days.dayofyear / 365) + 0.01 * (days.day % 3), days)


def changed(series, first, last, value):
    copy = series.copy()
    copy[first:last] = value
    return copy


WINDS = {
    "wind": speeds(),
    "frozen": changed(speeds(), "2021-01-10", "2021-01-19", 0),
    "held": changed(speeds(), "2021-02-01 03:00", "2021-02-02 12:00", 7.3),
    "calm_night": changed(speeds(), "2021-02-01 18:00", "2021-02-02 08:00", 0),
}
PRESSURES_HPA = {"high_up": (845, 1500), "reduced": (1015, 1500), "low_lying": (845, 20), "nowhere": (845, None)}
LOADS = {
    "load": load(),
    "dropout": changed(load(), "2021-01-05 02:00", "2021-01-05 04:00", 0),
    "spike": changed(load(), "2021-01-01 05:00", "2021-01-01 05:00", 9000),
    "kilowatts": load() * np.where(TIMES < "2021-02-01", 1, 1000),
    "filled": changed(load(), "2021-01-20", "2021-01-22", 1000),
    "local_as_utc": load().shift(-6, freq="h"),
    "flat": load() * 0 + 10,
    "shifts": pd.Series(np.where((TIMES.dayofweek < 5) & (TIMES.hour >= 14), 50.0, 0.0), TIMES),
}
PRICES = {
    "spot": changed(load() - 950, "2021-01-03 05:00", "2021-01-03 05:00", 4000),
    "coded": changed(load() - 950, "2021-01-01 05:00", "2021-01-01 06:00", -999),
    "per_kwh": (load() - 950) / 1000,
}
OWN = {
    "solar": sunshine(),
    "snow": changed(sunshine(), "2021-01-10", "2021-01-12", 0),
    "broken": changed(sunshine(), "2021-01-10", "2021-01-24", 0),
    "arctic": changed(sunshine(), "2021-01-01", "2021-01-24", 0),
    "two_years": seasonal("2019-10-01", "2021-09-30"),
    "two_winters": seasonal("2019-10-01", "2021-03-31"),
    "no_summers": seasonal("2019-01-01", "2021-12-31").loc[lambda series: series.index.month != 7],
}
CAPEX_USD_PER_KW = {"per_w": 1.1, "per_kw": 1100, "per_mw": 1_100_000}
FAILED = {
    ("stuck_values", "frozen"): "stays at 0 m/s for 10 days, from about 2021-01-10 00:00 UTC",
    ("stuck_values", "held"): "stays at 7.3 m/s for 30 hours",
    ("stuck_values", "filled"): "The demand of 'filled' stays at 1000 MW for 3 days",
    ("stuck_values", "broken"): "The capacity factor of 'broken' stays at 0 for 1",
    ("demand_collapse", "dropout"): "0 MW at 2021-01-05 02:00 UTC (dropout.csv, line 100), and is near zero in 3 steps",
    ("demand_jumps", "spike"): "to 9000 MW at 2021-01-01 05:00 UTC (spike.csv, line 7), the first of 2",
    ("demand_jumps", "kilowatts"): "at 2021-02-01 00:00 UTC",
    ("demand_clock", "local_as_utc"): "lowest at about 21:00 by the sun",
    ("price_values", "coded"): "is -999 dollars a MWh at coded.csv, line 7, and is so far out in 2 steps",
    ("price_values", "per_kwh"): "The usual price of 'per_kwh' is $0.1",
    ("pressure_height", "reduced"): "about 1015 hPa, where 1500 m above the sea gives about 846",
    ("pressure_height", "low_lying"): "about 845 hPa, where 20 m above the sea gives about 1011",
    ("seasons", "two_winters"): "above that of a whole year",
    ("seasons", "no_summers"): "only 11 of the twelve months",
    ("costs", "per_w"): "is $1.1 a kW",
    ("costs", "per_mw"): "is $1,100,000 a kW",
    ("site_costs", "snow"): "is $0.1 a kW",
}


def write(folder, name, **columns):
    pd.DataFrame(columns).tz_localize("UTC").to_csv(folder / f"{name}.csv", index_label="time")
    return {"path": f"{name}.csv"}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checks")
    sources = {name: write(folder, name, wind_speed_100m_m_s=values) | MAST for name, values in WINDS.items()}
    for name, (pressure_hpa, elevation_m) in PRESSURES_HPA.items():
        columns = {"wind_speed_100m_m_s": speeds(), "pressure (hPa)": pressure_hpa}
        sources[name] = write(folder, name, **columns) | MAST | {"elevation_m": elevation_m}
    technologies = {name: TURBINE | {"source": name} for name in sources}
    technologies["low_lying"]["air_density"] = True  # which stores the pressure that is otherwise sampled
    for name, usd in CAPEX_USD_PER_KW.items():
        technologies[name] = TURBINE | {"source": "wind", "capex_usd_per_kw": usd}
    sources |= {name: write(folder, name, load_mw=values) | {"dataset": "demand"} for name, values in LOADS.items()}
    sources |= {
        name: write(folder, name, usd_per_mwh=values) | {"dataset": "prices"} for name, values in PRICES.items()
    }
    for name, values in OWN.items():
        site = f"{name},{70 if name == 'arctic' else 40},-90,1,{100 if name == 'snow' else 100_000}"
        (folder / f"{name}_site.csv").write_text(f"site_id,latitude,longitude,rated_mw,annual_cost_usd\n{site}\n")
        listed = {"dataset": "capacity_factors", "sites": f"{name}_site.csv"}
        sources[name] = write(folder, name, **{name: values}) | listed
        technologies[name] = {"source": name, "min_capacity_factor": 1}
    return run_study(folder, "build", sources=sources, technologies=technologies)


def outcomes(ran):
    return {(name, subject): passed for name, subject, passed, _ in ran.sql("from data_checks").rows()}


def test_each_fault_fails_its_own_check_and_no_other(ran):
    assert {key for key, passed in outcomes(ran).items() if passed is False} == set(FAILED)


@pytest.mark.parametrize(("check_name", "subject"), FAILED)
def test_a_failure_says_what_and_where_once_in_the_run_and_in_the_report(ran, check_name, subject):
    message = ran.sql(
        "select message from data_checks where (check_name, subject) = (?, ?)", check_name, subject
    ).item()
    assert FAILED[check_name, subject] in message
    assert ran.warnings.count(message) == 1
    assert f"<td>{check_name}</td>" in ran.workspace.report.read_text().replace(' class="text"', "")


def test_what_passes_and_what_cannot_be_told_have_rows_too(ran):
    found = outcomes(ran)
    passing = [("stuck_values", "calm_night"), ("demand_clock", "load"), ("pressure_height", "high_up")]
    passing += [("seasons", "two_years"), ("costs", "per_kw"), ("stuck_values", "arctic"), ("stuck_values", "flat")]
    assert [found[key] for key in passing] == [True] * len(passing)
    untold = [("demand_clock", "flat"), ("demand_collapse", "shifts"), ("pressure_height", "nowhere")]
    assert [found[key] for key in [*untold, ("seasons", "wind")]] == [None] * 4


def test_the_bias_of_two_winters_is_that_of_a_plain_calculation(ran):
    bias = OWN["two_winters"].mean() / OWN["two_years"].mean() - 1
    assert ran.warned(f"its mean is {bias:.0%} above")


def test_inspect_gives_the_outcomes_of_a_run(ran):
    summaries = inspect_study(load_study(ran.run.study.file))
    inspected = {tuple(check) for summary in summaries for check in summary.checks}
    assert inspected == set(ran.sql("from data_checks").rows())


def test_a_holdout_that_leaves_history_two_winters_is_reported(tmp_path):
    sources = {"fleet": write(tmp_path, "cf", a=OWN["two_years"]) | {"dataset": "capacity_factors"}}
    ran = run_study(tmp_path, "build", sources=sources, holdout={"start": "2021-04-01"})
    assert outcomes(ran)["seasons", "fleet"] is True
    assert ran.warned("The seasons of the set 'history' are unevenly covered")


def test_a_stores_cost_per_kwh_in_place_of_per_mwh_is_reported(tmp_path):
    sources = {"fleet": write(tmp_path, "cf", a=sunshine(5)) | {"dataset": "capacity_factors"}}
    stores = {
        "slip": {"device": "battery", "annual_cost_usd_per_mwh": 30},
        "cavern": {"annual_cost_usd_per_mw": 150_000, "annual_cost_usd_per_mwh": 30, "efficiency": 0.4},
    }
    frontiers = {name: {"risk": "shortfall", "demand": 1, "storage": store} for name, store in stores.items()}
    found = outcomes(run_study(tmp_path, "build", sources=sources, frontiers=frontiers))
    assert (found["store_costs", "slip"], found["store_costs", "cavern"]) == (False, True)


@pytest.mark.parametrize(
    ("shift_deg", "sites", "words"),
    [(0.001, 4, "taken for the same"), (0.03, 8, "sites of their own"), (0.125, 8, None), (0.25, 6, None)],
)
def test_a_grid_that_nearly_coincides_with_another_is_joined_to_it_or_reported(tmp_path, shift_deg, sites, words):
    wind_grid(windy_grid(48, 2)).to_netcdf(tmp_path / "a.nc")
    later = wind_grid(windy_grid(48, 2, seed=1), "2020-01-03")
    later.assign_coords(lon=later.lon + shift_deg).to_netcdf(tmp_path / "b.nc")
    technologies = {"t": TURBINE | {"source": "s"}}
    ran = run_study(tmp_path, "build", sources={"s": {"path": "*.nc"}}, technologies=technologies)
    assert ran.sql("select count(*) from sites").item() == sites
    assert outcomes(ran)["near_grids", "s"] is (words is None)
    assert sum("from an earlier file's" in warning and words in warning for warning in ran.warnings) == bool(words)
    if sites == 4:
        assert ran.sql("select count(*), count(distinct longitude), min(coverage) from sites").row(0) == (4, 2, 1)
        assert ran.sql("select count(distinct day) from daily_capacity_factors").item() == 4


def test_files_of_one_point_each_that_nearly_coincide_are_reported(tmp_path):
    for name, longitude in (("a", 5.0), ("b", 5.001)):
        wind_grid(windy_grid(24, 1)).assign_coords(lon=[longitude]).to_netcdf(tmp_path / f"{name}.nc")
    (summary,) = inspect_files(sorted(tmp_path.glob("*.nc")))
    assert [check.check_name for check in summary.checks if check.has_failed] == ["near_grids"]


def test_a_stuck_grid_is_found_in_a_sample_of_its_points(tmp_path):
    values = windy_grid(24 * 10, 9)
    values[100:160] = values[100]
    wind_grid(values).to_netcdf(tmp_path / "a.nc")
    (summary,) = inspect_files([tmp_path / "a.nc"])
    assert [check.check_name for check in summary.checks if check.has_failed] == ["stuck_values"]


def box(folder, west, east, crs=None):
    ring = [[west, 30], [east, 30], [east, 40], [west, 40], [west, 30]]
    feature = {"type": "Feature", "properties": {"name": "A"}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    layer = {"type": "FeatureCollection", "features": [feature]}
    if crs:
        layer["crs"] = {"type": "name", "properties": {"name": crs}}
    (folder / "area.geojson").write_text(json.dumps(layer))
    return folder / "area.geojson"


@pytest.mark.parametrize(
    ("west", "east", "crs", "passed"),
    [
        (179, -179, None, False),
        (359, 1, None, False),
        (1.99e7, -1.99e7, "EPSG:3857", False),
        (179, 181, None, True),
        (-180, 180, None, True),
        (-100, 60, None, True),
    ],
)
def test_an_edge_the_long_way_round_the_world_is_found_in_any_projection(tmp_path, west, east, crs, passed):
    (summary,) = inspect_files([box(tmp_path, west, east, crs)])
    assert [(check.check_name, check.passed) for check in summary.checks] == [("polygon_edges", passed)]


def test_a_zone_that_runs_the_long_way_round_is_reported_in_a_run(tmp_path):
    wind_grid(windy_grid(24, 1)).to_netcdf(tmp_path / "a.nc")
    zones = {"path": box(tmp_path, 179, -179).name, "name": "name"}
    sections = {"sources": {"s": {"path": "a.nc"}}, "technologies": {"t": TURBINE | {"source": "s"}}}
    ran = run_study(tmp_path, "build", zones=zones, **sections)
    assert outcomes(ran)["polygon_edges", "area.geojson"] is False
    assert sum("from longitude 179 to -179 the long way" in warning for warning in ran.warnings) == 1


def test_sunshine_at_the_wrong_hour_is_a_failed_check(tmp_path):
    irradiance = 900 * sunshine(20).to_numpy()[:, None, None]
    attributes = {"standard_name": "surface_downwelling_shortwave_flux_in_air", "units": "W m-2"}
    for longitude, passed in ((2.0, True), (45.0, False)):
        axes = {"time": hours(len(irradiance), "2021-01-01"), "lat": [10.0], "lon": [longitude]}
        xr.Dataset({"rsds": (list(axes), 1.6 * irradiance, attributes)}, axes).to_netcdf(tmp_path / "sun.nc")
        (summary,) = inspect_files([tmp_path / "sun.nc"])
        assert next(check.passed for check in summary.checks if check.check_name == "sunlight") is passed
