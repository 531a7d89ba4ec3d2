"""Wakes and limits from the study to the warehouse, against PyWake run directly."""

import json

import highspy
import numpy as np
import polars as pl
import pytest
from py_wake.examples.data.hornsrev1 import V80
from py_wake.examples.data.lillgrund import SWT23
from py_wake.literature.noj import Jensen_1983
from py_wake.site import UniformSite

from pipelines.common.turbines.curve import Curve
from pipelines.export.model import export_model
from pipelines.export.pypsa import write_pypsa
from pipelines.prepare import farms, wake_model
from tests.support import Outcome, own_source, run_study, wind_grid, windy_grid, write_study
from warehouse.database import open_published
from warehouse.errors import InputError
from warehouse.progress import Progress

SPEEDS = np.arange(3, 26.0)


def direct(turbine, count, spacing, speeds):
    """The efficiency of turbines in rows as near to a square as they go."""
    north, east = np.divmod(np.arange(count), int(np.ceil(np.sqrt(count))))
    step_m = spacing * turbine.diameter()
    flow = Jensen_1983(UniformSite(), turbine, k=0.04)(
        east * step_m, north * step_m, wd=np.arange(0.5, 180, 2), ws=speeds
    )
    return flow.Power.mean(["wt", "wd"]).to_numpy() / turbine.power(np.array(speeds))


def modelled(turbine, spacing):
    shares = wake_model.tranche_shares(
        Curve(SPEEDS, turbine.power(SPEEDS)), Curve(SPEEDS, turbine.ct(SPEEDS)), spacing, farms.SIDES[:6]
    ).by_speed()

    def efficiency(count, speeds):
        units = np.diff(np.minimum(farms.SIDES[:6] ** 2, count))
        return np.interp(speeds, farms.SPEEDS_M_S, (1 + units @ shares) / count)

    return efficiency


def test_tranches_are_within_two_points_of_pywake():
    efficiency, speeds = modelled(V80(), 7), np.arange(5, 15.1)
    for count in (4, 6, 16, 37, 100):
        assert efficiency(count, speeds) == pytest.approx(direct(V80(), count, 7, speeds), abs=0.02)


def test_lillgrund_is_within_five_points_of_its_measurement(shared):
    measured = np.loadtxt(shared / "data/wakes/Lillgrund_WFdata_WFeff.dat")[:, 1].mean()
    assert modelled(SWT23(), np.sqrt(3.3 * 4.3))(48, 9) == pytest.approx(measured, abs=0.05)


@pytest.fixture(scope="module")
def waked(tmp_path_factory):
    """Four simulated sites with a V80. The first eleven days blow steadily, at 5 to 15 m/s."""
    folder = tmp_path_factory.mktemp("wakes")
    speeds = windy_grid(4 * 120, 2, reach=0.3)
    speeds[:44] = np.repeat(np.arange(5, 16), 4)[:, None, None]
    wind_grid(speeds, "2015-01-01", 6).to_netcdf(folder / "wind.nc")
    curve = {"wind_speed_m_s": SPEEDS, "power_kw": V80().power(SPEEDS) / 1000, "thrust_coefficient": V80().ct(SPEEDS)}
    pl.DataFrame(curve).write_csv(folder / "v80.csv")
    ring = [[-75.1, 34.9], [-74.9, 34.9], [-74.9, 35.4], [-75.1, 35.4], [-75.1, 34.9]]
    lease = {
        "type": "Feature",
        "properties": {"lease": "it's west"},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    (folder / "zones.geojson").write_text(json.dumps(lease))
    turbine = {"device": "offshore_wind_6mw", "source": "wind", "power_curve": "v80.csv", "hub_height_m": 100}
    turbine |= {"annual_cost_usd": 6e5, "max_units_per_site": 16}
    limits = [{"zone": "it's west", "max_mw": 9}, {"technology": "t", "min_mw": 10}]
    return run_study(
        folder,
        "run",
        holdout={"start": "2015-04-01"},
        zones={"path": "zones.geojson", "name": "lease"},
        sources={"wind": {"dataset": "netcdf", "path": "wind.nc", "simulated": True}},
        technologies={"t": turbine | {"rotor_diameter_m": 80, "wakes": {"spacing_diameters": 7}}, "flat": turbine},
        scenarios={"fine": {"method": "history", "step_hours": 3}, "g": {"method": "bootstrap", "years": 1}},
        frontiers={
            "full": {"units": {"t": 64}, "points": 1, "cross_validate": False},
            "flat": {"units": {"flat": 64}, "points": 1, "cross_validate": False},
            "free": {"units": {"t": 30}, "points": 1, "gap": 0, "scenarios": "g"},
            "limited": {"units": {"t": 30}, "points": 2, "gap": 0, "scenarios": "g", "limits": limits},
        },
    )


def first_steps(ran, frontier, scenario_set, count):
    query = "select output_mw from frontier_output where frontier = ? and scenario_set = ? order by scenario limit ?"
    return ran.sql(query, frontier, scenario_set, count)["output_mw"].to_numpy()


def test_stored_output_is_pywakes_and_the_flat_share_is_not_counted_twice(waked):
    speeds = np.arange(5, 16.0)
    farm_mw = 64 * V80().power(speeds) / 1e6
    assert first_steps(waked, "flat", "history", 11) == pytest.approx(0.842 * farm_mw, rel=1e-6)
    efficiency = first_steps(waked, "full", "history", 11) / (0.842 / (1 - 0.067) * farm_mw)
    assert efficiency == pytest.approx(direct(V80(), 16, 7, speeds), abs=0.015)
    assert first_steps(waked, "full", "fine", 720).reshape(-1, 8).mean(axis=1) == pytest.approx(
        first_steps(waked, "full", "history", 90), abs=1e-6
    )
    points = {row["frontier"]: row for row in waked.sql("from frontier_points").to_dicts()}
    unwaked_mw = points["flat"]["mean_mw"] / (1 - 0.067)
    assert points["full"]["wake_loss"] == pytest.approx(1 - points["full"]["mean_mw"] / unwaked_mw, abs=1e-6)
    assert points["flat"]["wake_loss"] is None and "turbines of “flat” at one site" in waked.workspace.report.read_text(
        "utf-8"
    )


def test_generated_days_lose_what_like_days_of_history_do(waked):
    query = """
        select scenario_set, 1 - sum(waked.capacity_factor) / sum(free.capacity_factor)
        from wake_scenarios as waked join scenarios as free using (scenario_set, scenario, site_id) group by 1
    """
    losses = dict(waked.sql(query).rows())
    assert losses["g"] == pytest.approx(losses["history"], rel=0.15) and losses["g"] > 0.02


def test_a_limit_is_kept_and_costs_what_lifting_it_gains(waked):
    best = dict(waked.sql("select frontier, max(cvar_mw) from frontier_points where gap < 1e-6 group by 1").rows())
    west, anywhere = waked.sql("from frontier_limits where point = 1 order by limit_number").to_dicts()
    assert (west["zone"], west["capacity_mw"], west["is_binding"]) == ("it's west", 8, True)
    assert west["cost_mw"] == pytest.approx(best["free"] - best["limited"], rel=1e-3)
    assert (anywhere["capacity_mw"], anywhere["is_binding"], anywhere["cost_mw"]) == (60, False, 0)
    assert "At most 9 MW in &#39;it&#39;s west&#39;" in waked.workspace.report.read_text("utf-8")


def test_exports_have_the_wakes_and_the_limits(waked, tmp_path):
    with open_published(waked.workspace) as connection:
        model, _ = export_model(connection, waked.workspace.database, "limited", 1, "lp", tmp_path)
        (folder,) = write_pypsa(connection, "full", None, tmp_path, Progress())
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(model))
    highs.run()
    stored = waked.sql("select cvar_mw from frontier_points where frontier = 'limited' and point = 1").item()
    assert highs.getInfo().objective_function_value == pytest.approx(stored, rel=2e-4)
    hours = 128 * pl.read_csv(folder / "generators-p_max_pu.csv")["t"].to_numpy()
    assert hours[: 3 * 720 : 3] == pytest.approx(first_steps(waked, "full", "fine", 720), abs=1e-5)


def test_own_series_take_a_generic_turbines_wakes(tmp_path):
    sources = own_source(tmp_path, 60)
    wind = {"source": "fleet", "wakes": True, "max_units_per_site": 9}
    frontiers = {"f": {"units": {"wind": 30}, "points": 1, "cross_validate": False}}
    with pytest.raises(InputError, match=r"technologies.wind.wakes.*rotor is not known"):
        run_study(tmp_path, sources=sources, technologies={"wind": wind}, frontiers=frontiers)
    ran = run_study(
        tmp_path, sources=sources, technologies={"wind": wind | {"rotor_diameter_m": 155}}, frontiers=frontiers
    )
    assert ran.warned("a generic turbine's") and 0.03 < ran.sql("select wake_loss from frontier_points").item() < 0.1


def test_limits_that_cannot_be_met_are_named(tmp_path):
    sources = own_source(tmp_path, 30)
    sites = pl.read_csv(tmp_path / "sites.csv")
    sites.with_columns(zone=pl.Series(["north", "south"] * 4).sort()).write_csv(tmp_path / "sites.csv")
    north, south = {"zone": "north", "technology": "wind", "max_mw": 12}, {"zone": "south", "max_mw": 17}
    for limits, message in [
        ([north, {"max_mw": 99}, south], r"these together: limit 1 \(at most 12 MW of 'wind' in 'north'\); limit 3 \("),
        (
            [{"zone": "North", "min_mw": 1}],
            r"line \d+ \(frontiers.f.limits.0.zone\).*no site has the zone 'North'.*north",
        ),
        ([{"zone": "north", "max": 5}], "unknown key 'max'.*max_mw"),
        ([{"zone": "north"}], "this limit has no size"),
    ]:
        with pytest.raises(InputError, match=message):
            Outcome(
                write_study(tmp_path, sources=sources, frontiers={"f": {"units": {"wind": 5}, "limits": limits}}),
                "optimize",
            )
