"""Current devices with a curve of the user's, and tides."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.support import hours, run_study
from warehouse.errors import InputError

CURVE = {0.5: 0, 1.0: 100, 2.0: 800, 2.5: 1500, 3.5: 1500}
TURBINE = {
    "device": "current_4mw",
    "source": "sea",
    "power_curve": "curve.csv",
    "net_efficiency": 1,
    "export_efficiency": 1,
    "annual_cost_usd": 1e6,
}
DEPTHS = {"rotor_depth_m": 15, "min_depth_m": 25, "max_depth_m": 60}
SEA_FLOOR = "ncols 2\nnrows 1\nxllcorner -4\nyllcorner 57.5\ncellsize 2\n-40 -40\n"
HOURS = np.arange(24 * 30)
# The moon's and the sun's tides, which together pass the cut-out at springs.
TIDE_M_S = 2.8 * np.sin(2 * np.pi * HOURS / 12.42) + 1.0 * np.sin(2 * np.pi * HOURS / 12)


def write_curve(folder, header="current_speed_m_s,power_kw", scale=1):
    rows = "".join(f"{speed * scale},{kw}\n" for speed, kw in CURVE.items())
    (folder / "curve.csv").write_text(f"{header}\n{rows}")


def write_currents(file, along_m_s, step=1):
    """The flow runs north-east and back. It is 10% faster than `along_m_s` at 10 m, and 10% slower at 20 m."""
    flow = np.einsum("t,d,x->tdx", along_m_s, [1.1, 0.9], [1, 1])[:, :, None, :]
    axes = {
        "time": hours(len(along_m_s), step=step),
        "depth": ("depth", [10.0, 20.0], {"units": "m", "positive": "down"}),
        "lat": [58.0],
        "lon": [-3.0, -2.99],
    }
    parts = {"u": ("eastward", 0.6), "v": ("northward", 0.8)}
    xr.Dataset(
        {
            name: (list(axes), share * flow, {"standard_name": f"{way}_sea_water_velocity", "units": "m s-1"})
            for name, (way, share) in parts.items()
        },
        axes,
    ).to_netcdf(file)


def by_hand(speeds_m_s):
    return np.interp(np.abs(speeds_m_s), list(CURVE), list(CURVE.values()), left=0, right=0) / 1500


def test_no_step_of_a_run_averages_the_tide_away(tmp_path):
    """Neither between depths, nor in a pooled cell, nor in a day."""
    write_curve(tmp_path)
    write_currents(tmp_path / "sea.nc", TIDE_M_S)
    (tmp_path / "floor.asc").write_text(SEA_FLOOR)
    built_in = {"device": "current_4mw", "source": "sea", "min_depth_m": 30}
    outcome = run_study(
        tmp_path,
        sources={"sea": {"path": "sea.nc"}, "floor": {"path": "floor.asc", "dataset": "bathymetry"}},
        technologies={"t": TURBINE | DEPTHS | {"grid_deg": 1}, "built_in": built_in},
        scenarios={"hourly": {"method": "history", "step_hours": 1}},
        frontiers={"f": {"units": {"t": 2}, "scenarios": "hourly", "points": 1, "cross_validate": False}},
    )
    expected = by_hand(TIDE_M_S)
    assert abs(TIDE_M_S.reshape(-1, 24).mean(axis=1)).max() < 0.2 < expected.mean()
    query = "select output_mw from frontier_output where scenario_set = ? order by scenario"
    assert outcome.sql(query, "hourly").to_series().to_numpy() == pytest.approx(3 * expected, abs=1e-5)
    days = outcome.sql(query, "history").to_series().to_numpy()
    assert days == pytest.approx(3 * expected.reshape(-1, 24).mean(axis=1), abs=1e-5)
    assert outcome.sql("select cvar_mw from frontier_points").item() == 0  # at slack water
    assert not outcome.warned("It takes the depths")
    assert outcome.warned("It ends at 3.5 m/s")
    assert outcome.warned("'built_in': its rotor is 50 m deep, and so below the sea floor at 2 of its sites")


def test_a_tide_that_only_shapes_daily_means_is_warned_of(tmp_path):
    write_currents(tmp_path / "hours.nc", TIDE_M_S + 0.3)
    write_currents(tmp_path / "days.nc", (TIDE_M_S + 0.3).reshape(-1, 24).mean(axis=1), 24)
    sources = {"days": {"path": "days.nc"}, "hours": {"path": "hours.nc"}}
    technology = {"device": "current_4mw", "source": "days", "within_day_source": "hours"}
    outcome = run_study(tmp_path, "build", sources=sources, technologies={"t": technology})
    assert outcome.warned("turn with the tide, and a day's mean velocity keeps only 16% of their speed")


def test_a_real_tide_in_the_gulf_of_maine(shared, tmp_path):
    file = shared / "data/formats/ndbc/44029.adcp"
    (tmp_path / "curve.csv").write_text("Flow speed (cm/s),Power (W)\n5,0\n15,300\n40,2000\n100,2000\n")
    source = {"path": str(file), "latitude": 42.5, "longitude": -70.6}
    kite = TURBINE | {"rotor_depth_m": 18, "min_coverage": 0.5}
    outcome = run_study(tmp_path, "build", sources={"sea": source}, technologies={"t": kite})
    record = pd.read_csv(file, sep=r"\s+", skiprows=[1], na_values="MM")
    speeds_cm_s = np.concatenate([record[f"SPD{i:02}"][record[f"DEP{i:02}"] == 18] for i in range(1, 21)])
    expected = np.interp(speeds_cm_s[~np.isnan(speeds_cm_s)], [5, 15, 40], [0, 0.15, 1])
    ours = outcome.sql("select capacity_factor from capacity_factors").to_series().drop_nulls()
    assert len(expected) > 500
    assert np.sort(ours) == pytest.approx(np.sort(expected), abs=1e-6)
    assert outcome.sql("select rated_mw from sites").item() == pytest.approx(0.002)
    assert outcome.warned("that the study does not give: `min_depth_m` 100, `max_depth_m` 2500")


@pytest.mark.parametrize(
    ("keys", "scale", "message"),
    [
        ({}, 5, "peaks at 12.5 m/s, which is the speed of a wind"),
        ({"rotors": 2}, 1, "'rotors' does not apply beside `power_curve`"),
        ({"power_curve": None, "cut_out_m_s": 3}, 1, "'cut_out_m_s' does not apply to a current device without"),
    ],
)
def test_mistakes_are_named(tmp_path, keys, scale, message):
    write_curve(tmp_path, scale=scale)
    write_currents(tmp_path / "sea.nc", TIDE_M_S)
    with pytest.raises(InputError, match=message):
        run_study(tmp_path, "ingest", sources={"sea": {"path": "sea.nc"}}, technologies={"t": TURBINE | keys})
