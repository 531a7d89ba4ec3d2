"""Whole studies from weather files, against arithmetic done here."""

import re
import signal

import numpy as np
import pytest
import xarray as xr
import yaml

from pipelines.demo import files
from pipelines.solver.measures.cvar import Cvar
from pipelines.solver.search import tree as search
from tests.support import ROOT, Outcome, own_source, run_study, wind_grid, write_study
from warehouse.errors import InputError


@pytest.fixture(scope="module")
def coast(tmp_path_factory):
    """The benchmarks' coast on a coarser grid and one year, with the convolutional GAN and a three-hourly set."""
    folder = tmp_path_factory.mktemp("coast")
    (folder / "simulated").mkdir()
    files.write_geography(folder / "simulated")
    files.write_weather(folder / "simulated", 2007, 1, 1, 9, lambda share: None)
    study = yaml.safe_load((ROOT / "benchmarks/coast.yaml").read_text())
    study["scenarios"] = {"gan": {"method": "gan", "architecture": "conv", "training_steps": 2, "years": 1}}
    study["scenarios"] |= {f"every {h}": {"method": "history", "step_hours": h} for h in (3, 6)}
    study["scenarios"]["normal"] = {"method": "gaussian", "years": 2}
    study["frontiers"]["firm"] |= {"units": {"wind": 60, "wave": 40, "current": 60}, "points": 3}
    study["frontiers"]["steady"] = study["frontiers"]["firm"] | {"risk": "variance", "scenarios": "every 3"}
    study["frontiers"]["supply"] |= {"scenarios": "every 3", "demand": 50, "shares_met": [0.9, 0.95]}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pipelines.scenarios.results._TAIL_ERROR", 0.02)  # which a Gaussian is sure to exceed
        return folder, Outcome(write_study(folder, **study), "optimize")


def series_of(outcome, site_id):
    return (
        outcome.sql("select capacity_factor from capacity_factors where site_id = ? order by time", site_id)
        .to_numpy()
        .ravel()
    )


def best_site(outcome, technology):
    return outcome.sql("from sites where technology = ? and is_feasible order by lcoe_usd_per_mwh", technology).row(
        0, named=True
    )


def test_wind_equals_numpy_interpolation(coast):
    folder, outcome = coast
    site = best_site(outcome, "wind")
    cell = xr.load_dataset(folder / "simulated/simulated_wind_2007.nc").sel(
        latitude=site["latitude"], longitude=site["longitude"]
    )
    curve = [0, 0.0281, 0.074, 0.1373, 0.2266, 0.3443, 0.4908, 0.6623, 0.815, 0.9179, 0.9798, 1, 1]
    expected = 0.842 * np.interp(np.hypot(cell.u100, cell.v100), [*range(3, 15), 25], curve, right=0)
    assert series_of(outcome, site["site_id"]) == pytest.approx(expected, abs=1e-5)
    for name, steps in (("history", 8), ("every 3", 1), ("every 6", 2)):
        stored = outcome.sql(
            "select capacity_factor from scenarios where scenario_set = ? and site_id = ? order by scenario",
            name,
            site["site_id"],
        )
        assert stored.to_numpy().ravel() == pytest.approx(expected.reshape(-1, steps).mean(axis=1), abs=1e-5)


def test_currents_and_costs_equal_the_published_closed_forms(coast):
    folder, outcome = coast
    site = best_site(outcome, "current")
    cell = xr.load_dataset(folder / "simulated/simulated_currents_2007.nc").sel(
        lat=site["latitude"], lon=site["longitude"], depth=50
    )
    km = site["distance_to_shore_km"]
    export = (98.804 - 0.0362 * km if km < 66 else 96.432 - 0.0206 * km) / 100
    expected = np.minimum(1, 0.35918 * np.hypot(cell.water_u, cell.water_v).values ** 3) * 0.95 * 0.98 * export
    assert series_of(outcome, site["site_id"]) == pytest.approx(expected, abs=1e-4)
    sites = outcome.sql(
        """
            select technology, distance_to_shore_km, depth_m, annual_cost_usd
            from sites where technology != 'wind' and depth_m > 0
        """
    )
    assert set(sites["technology"]) == {"current", "wave"}
    for technology, km, depth_m, usd in sites.rows():
        current = (3.771786 + 0.00529098 * km if km < 66 else 3.911635 + 0.00313818 * km) + 4.65432e-5 * depth_m
        assert usd / 1e6 == pytest.approx(current if technology == "current" else 1.765034 + 0.00138339 * km, rel=1e-5)


def test_the_result_is_labelled_simulated_and_keeps_the_radius(coast):
    _, outcome = coast
    assert outcome.sql("select bool_and(is_simulated and status = 'optimal') from frontier_points").item()
    assert outcome.sql("select bool_and(is_simulated) from sites").item()
    farthest = """
        select max(12742.0176 * asin(sqrt(sin(radians(s.latitude - c.latitude) / 2) ** 2
            + cos(radians(s.latitude)) * cos(radians(c.latitude)) * sin(radians(s.longitude - c.longitude) / 2) ** 2)))
        from frontier_allocations join sites s using (site_id)
        join frontier_centres c using (frontier, point, technology)
    """
    assert 0 < outcome.sql(farthest).item() <= 50
    assert outcome.warned("The tail of 'normal' is off")


def test_the_manual_is_true(coast):
    _, outcome = coast
    pages = "".join(page.read_text() for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
    queries = re.findall(r"```sql\n(.*?)```", pages, re.DOTALL)
    queries = [query for query in queries if "what_if." not in query]  # the tests of cases run those
    assert len(queries) > 11 and all(len(outcome.sql(query)) for query in queries)
    assert [name for name in outcome.sql("show tables")["name"] if f"`{name}`" not in pages] == []
    metrics = outcome.sql("select distinct metric from scenario_scores")["metric"]
    defined = outcome.sql("select description from data_dictionary where column_name = 'metric'").item()
    assert len(metrics) and [name for name in metrics if not re.search(rf"\b{name}\b", defined)] == []


def test_a_users_curve_with_shear_and_gaps(tmp_path):
    speeds = np.random.default_rng(0).uniform(0, 22, (48, 1, 2))
    speeds[:20, 0, 1] = np.nan
    wind_grid(speeds, height=10).to_netcdf(tmp_path / "wind.nc")
    (tmp_path / "curve.csv").write_text("wind_speed_m_s,power_kw\n3.5,100\n11.25,8000\n25,8000\n")
    technology = {
        "device": "offshore_wind_6mw",
        "source": "s",
        "power_curve": "curve.csv",
        "hub_height_m": 120,
        "net_efficiency": 0.9,
        "capex_usd_per_kw": 3000,
        "opex_usd_per_kw_year": 100,
    }
    outcome = run_study(
        tmp_path, sources={"s": {"dataset": "netcdf", "path": "wind.nc"}}, technologies={"wind": technology}
    )
    sites = outcome.sql("from sites order by longitude")
    expected = 0.9 * np.interp(speeds[:, 0] * 12**0.14, [3.5, 11.25, 25], [100 / 8000, 1, 1], left=0, right=0)
    for column, site_id in enumerate(sites["site_id"]):
        np.testing.assert_allclose(series_of(outcome, site_id), expected[:, column], atol=1e-5)
    assert sites.select("rated_mw", "annual_cost_usd", "coverage", "infeasible_reason").rows() == [
        (8, 2_912_000, 1, None),
        (8, 2_912_000, 28 / 48, "coverage below minimum"),
    ]


def test_sources_that_share_no_days(tmp_path):
    for name, start in (("a", "2020-01-01"), ("b", "2021-01-01")):
        wind_grid(np.full((48, 1, 1), 9), start).to_netcdf(tmp_path / f"{name}.nc")
    sources = {name: {"dataset": "netcdf", "path": f"{name}.nc"} for name in "ab"}
    with pytest.raises(InputError, match=r"share no days \('a' runs from 2020-01-01 to 2020-01-02; 'b'"):
        run_study(
            tmp_path,
            sources=sources,
            technologies={name: {"device": "offshore_wind_6mw", "source": name} for name in "ab"},
        )
    assert not (tmp_path / "workspace/warehouse.duckdb").exists()


def test_ctrl_c_publishes_what_is_finished_and_the_next_run_goes_on(tmp_path, monkeypatch):
    study = write_study(
        tmp_path,
        sources=own_source(tmp_path, sites=40),
        frontiers={name: {"units": {"wind": 9, "wave": 7}, "radius_km": 70, "points": 3} for name in "ab"},
    )

    def solve_then_interrupt(self, limit, should_stop, solve=search.Search.solve):
        answer = solve(self, limit, should_stop)
        if isinstance(self._node_solver.measure, Cvar) and np.isinf(limit):
            signal.raise_signal(signal.SIGINT)
        return answer

    with monkeypatch.context() as patch:
        patch.setattr(search.Search, "solve", solve_then_interrupt)
        stopped = Outcome(study, "optimize")
    points = stopped.sql("from frontier_points order by point")
    assert stopped.run.is_interrupted and set(points["frontier"]) == {"a"}
    assert points["status"][-1] == "optimal" and points["status"][0] == "time_limit" and points["gap"][0] > 0.01
    assert Outcome(study, "optimize").done == [
        "optimize a",
        "optimize b",
        "folds a",
        "folds b",
        "validate a",
        "validate b",
        "check a",
        "check b",
        "publish warehouse",
        "report page",
    ]
