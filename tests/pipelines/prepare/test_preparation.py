"""One study that uses each way of preparing sites, against arithmetic done here."""

import json

import numpy as np
import polars as pl
import pytest
import xarray as xr

from tests.support import run_study, wind_grid

RANDOM = np.random.default_rng(0)
SPEEDS = RANDOM.uniform(3, 14, (48, 4, 4)).astype(np.float32)
DAILY, COARSE = RANDOM.uniform(0.5, 1, (2, 1, 2)), RANDOM.uniform(0.5, 1, (16, 1, 1))
WIND = {"device": "onshore_wind_3mw", "source": "wind", "power_curve": "line.csv", "net_efficiency": 1}
CURRENT = {"device": "current_4mw", "net_efficiency": 1, "export_efficiency": 1}


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prepared")
    wind_grid(SPEEDS).to_netcdf(folder / "wind.nc")
    current = {"standard_name": "sea_water_speed", "height": None}
    wind_grid(DAILY, "2020-01-01T12", 24, **current).to_netcdf(folder / "daily.nc")
    levels = xr.concat([wind_grid(COARSE * share, step=3, **current) for share in (1, 0.5)], "depth")
    levels.assign_coords(depth=[40.0, 80.0]).to_netcdf(folder / "coarse.nc")
    (folder / "line.csv").write_text("wind_speed_m_s,power_pu\n0,0\n25,1\n")
    (folder / "means.csv").write_text("latitude,longitude,mean_speed_m_s\n35,-75,10\n35.75,-74.25,5\n")
    (folder / "lane.geojson").write_text(
        json.dumps({"type": "LineString", "coordinates": [[-75.05, 34], [-75.05, 37]]})
    )
    (folder / "lease.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": [[[-76, 34], [-74, 34], [-74, 35.49], [-76, 35.49], [-76, 34]]]})
    )
    return run_study(
        folder,
        sources={name: {"dataset": "netcdf", "path": f"{name}.nc"} for name in ("wind", "daily", "coarse")},
        technologies={
            "cells": WIND | {"grid_deg": 1, "units_per_km2": 0.01},
            "zoned": WIND,
            "corrected": WIND | {"wind_correction": "means.csv"},
            "iea": {
                "device": "offshore_wind_6mw",
                "source": "wind",
                "turbine": "IEA_Reference_15MW_240",
                "net_efficiency": 1,
            },
            "merged": CURRENT | {"source": "daily", "within_day_source": "coarse"},
            "deep": CURRENT | {"source": "coarse"},
        },
        exclusions={
            "the lane": {"path": "lane.geojson", "buffer_km": 5, "technologies": ["zoned", "cells"]},
            "lease": {"path": "lease.geojson", "keep": "in", "buffer_km": 2, "technologies": "zoned"},
        },
        scenarios={"hourly": {"method": "history", "step_hours": 1}},
    )


def series(outcome, site_id):
    return (
        outcome.sql("select capacity_factor from capacity_factors where site_id = ? order by time", site_id)
        .to_numpy()
        .ravel()
    )


def test_exclusions_with_buffers_give_their_reasons(outcome):
    reasons = outcome.sql("select infeasible_reason from sites where technology = 'zoned' order by latitude, longitude")
    assert reasons.to_numpy().reshape(4, 4).tolist() == [["inside the lane", *[None] * 3]] * 3 + [
        ["inside the lane", *["outside lease"] * 3]
    ]


def test_a_cell_is_the_mean_of_its_usable_points_and_holds_what_their_area_does(outcome):
    assert series(outcome, "cells_35.0000N_75.0000W") == pytest.approx(SPEEDS[:, :2, 1].mean(axis=1) / 25, abs=1e-6)
    point_km2 = (0.25 * 111.195) ** 2 * np.cos(np.radians(35.5))
    assert outcome.sql("select max_units from sites where technology = 'cells' order by site_id")[
        "max_units"
    ].to_list() == [int(0.01 * n * point_km2) for n in (4, 2, 4, 2)]


def test_wind_is_scaled_to_the_nearest_stated_mean(outcome):
    assert series(outcome, "corrected_35.2500N_75.0000W").mean() == pytest.approx(10 / 25)
    assert series(outcome, "corrected_35.7500N_74.5000W").mean() == pytest.approx(5 / 25)


def test_a_reference_turbine_brings_its_curve_rating_and_hub(outcome):
    from turbine_models.parser import Turbines

    curve = Turbines().specs("IEA_Reference_15MW_240")["power_curve"]
    expected = np.interp(SPEEDS[:, 0, 0] * 1.5**0.14, curve["wind_speed_ms"], curve["power_kw"]) / 15_000
    assert series(outcome, "iea_35.0000N_75.0000W") == pytest.approx(np.minimum(expected, 1), abs=5e-4)


def test_a_fine_daily_current_takes_its_shape_from_the_coarse_one(outcome):
    shape = COARSE.reshape(2, 8) / COARSE.reshape(2, 8).mean(axis=1, keepdims=True)
    assert series(outcome, "merged_35.0000N_74.7500W") == pytest.approx(
        0.35918 * (DAILY[:, :, 1] * shape).ravel() ** 3, rel=1e-4
    )


def test_a_current_is_interpolated_to_its_rotor_and_held_on_a_finer_axis(outcome):
    expected = 0.35918 * (0.875 * COARSE.ravel()) ** 3
    held = outcome.sql(
        "select capacity_factor from scenarios where scenario_set = 'hourly' and site_id like 'deep%' order by scenario"
    )
    assert held.to_numpy().ravel() == pytest.approx(np.repeat(expected, 3), rel=1e-4)


def test_onshore_costs_need_no_geography(outcome):
    assert set(outcome.sql("select annual_cost_usd from sites where technology = 'zoned'")["annual_cost_usd"]) == {
        3000 * (0.088 * 1325 + 40)
    }


def test_a_cable_takes_the_users_charge_rate_frequency_and_price(tmp_path):
    wind_grid(np.full((24, 1, 1), 9)).to_netcdf(tmp_path / "wind.nc")
    (tmp_path / "coast.csv").write_text("latitude,longitude\n35.2,-75\n")
    header = "cable,voltage_kv,rating_mva,r_ohm_km,c_uf_km,l_mh_km,cost_usd_m\n"
    (tmp_path / "ac.csv").write_text(header + "thin,220,400,0.1,0.2,0.4,500\nthick,220,400,0.02,0.2,0.4,600\n")
    wind = {"device": "offshore_wind_6mw", "source": "wind", "export_cables": "ac.csv", "farm_mw": 300}
    changes = {
        "default": {},
        "rate": {"fixed_charge_rate": 0.05},
        "europe": {"grid_frequency_hz": 50},
        "free": {"lost_energy_usd_per_mwh": 0},
    }
    outcome = run_study(
        tmp_path,
        sources={"wind": {"path": "wind.nc"}, "coast": {"dataset": "coastline", "path": "coast.csv"}},
        technologies={name: wind | change for name, change in changes.items()},
    )
    rows = outcome.sql("from export_cables join sites using (site_id)").rows_by_key(
        "technology", named=True, unique=True
    )
    assert rows["default"]["annual_musd"] == pytest.approx(0.138 * rows["default"]["capex_musd"])
    assert rows["rate"]["annual_musd"] == pytest.approx(0.075 * rows["default"]["capex_musd"])
    assert (rows["default"]["cable"], rows["free"]["cable"]) == ("thick", "thin")
    assert outcome.warned("'default': any AC cable is taken to run at 60 Hz") and not outcome.warned("'europe': any AC")
    # A short line's charging is V^2 x 2 pi f C x length, and each Mvar of it costs 0.0262 M$ to compensate.
    spared_mvar = 220**2 * 2 * np.pi * 10 * 0.2e-6 * 1.2 * rows["default"]["distance_to_shore_km"]
    assert rows["default"]["capex_musd"] - rows["europe"]["capex_musd"] == pytest.approx(0.0262 * spared_mvar, rel=0.01)


def test_the_export_model_reproduces_the_published_examples(shared, tmp_path):
    costs = shared / "data/north_carolina/costs"
    expected = pl.read_csv(costs / "transmission_examples.csv")
    distances_km = expected["distance_km"].unique().sort().to_numpy()
    grid = wind_grid(np.full((24, len(distances_km), 1), 9)).assign_coords(
        lat=distances_km / (6371.0088 * np.pi / 180), lon=[0.0]
    )
    grid.to_netcdf(tmp_path / "wind.nc")
    (tmp_path / "coast.csv").write_text("latitude,longitude\n0,0\n")
    wind = {
        "device": "offshore_wind_6mw",
        "source": "wind",
        "export_cables": str(costs / "?c_cables.csv"),
        "capex_usd_per_kw": 1000,
        "opex_usd_per_kw_year": 0,
    }
    sources = {"wind": {"dataset": "netcdf", "path": "wind.nc"}, "coast": {"dataset": "coastline", "path": "coast.csv"}}
    outcome = run_study(
        tmp_path, sources=sources, technologies={str(mw): wind | {"farm_mw": mw} for mw in (100, 300, 600, 1200)}
    )
    found = outcome.sql(
        "from export_cables join sites using (site_id) order by technology::integer, distance_to_shore_km"
    )
    for ours, theirs in zip(found.iter_rows(named=True), expected.iter_rows(named=True), strict=True):
        # The published DC loss is too small by the number of circuits, so correcting it can change the winner.
        loss = 0.982 - theirs["efficiency"] / 0.982
        efficiency = 0.982 * (0.982 - loss * theirs["circuits"]) if theirs["mode"] == "DC" else theirs["efficiency"]
        score = [
            row["annual_musd"] + 83e-6 * 8760 * theirs["rating_mw"] / 2 * (1 - eta)
            for row, eta in ((ours, ours["efficiency"]), (theirs, efficiency))
        ]
        if (
            theirs["mode"] == "AC"
            or theirs["circuits"] == 1
            or (ours["mode"], ours["cable"]) == ("DC", str(theirs["cable"]))
        ):
            assert (ours["mode"], ours["cable"], ours["circuits"]) == (
                theirs["mode"],
                str(theirs["cable"]),
                theirs["circuits"],
            )
            assert (ours["capex_musd"], ours["efficiency"]) == pytest.approx(
                (theirs["capex_musd"], efficiency), rel=2e-5
            )
        assert score[0] <= score[1] * 1.0001
        assert ours["annual_cost_usd"] == pytest.approx(6000 * 88 + 1e6 * ours["annual_musd"] * 6 / theirs["rating_mw"])
