"""Air density, against the ideal gas law worked out here."""

import numpy as np
import polars as pl
import pytest

from pipelines.study import load_study
from tests.support import hours, ingest, query_file, run_study, wind_grid, write_study
from warehouse.dbt.records import models_database
from warehouse.errors import InputError

SPEEDS = np.tile([2.0, 5, 8, 11, 14, 24.5, 26, 9], 6)
CURVE = ([0, 3, 12, 25], [0, 0, 1, 1])
WTG = """<WindTurbineGenerator RotorDiameter="80"><PerformanceTable AirDensity="1.0"><DataTable>
<DataPoint WindSpeed="3" PowerOutput="0" ThrustCoEfficient="0.8"/>
<DataPoint WindSpeed="12" PowerOutput="2000000" ThrustCoEfficient="0.7"/>
<DataPoint WindSpeed="25" PowerOutput="2000000" ThrustCoEfficient="0.1"/>
</DataTable></PerformanceTable></WindTurbineGenerator>"""


def expected(density_kg_m3, curve_kg_m3=1.225):
    corrected = SPEEDS * (density_kg_m3 / curve_kg_m3) ** (1 / 3)
    return np.where(SPEEDS > 25, 0, np.interp(corrected, *CURVE))


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    folder = tmp_path_factory.mktemp("air")
    mast = pl.DataFrame({"time": hours(len(SPEEDS)), "wind_speed_100m_m_s": SPEEDS})
    mast.write_csv(folder / "bare.csv")
    air = {"pressure_100m_kpa": pl.lit(75), "temperature_100m_c": pl.lit(10)}
    mast.with_columns(**air).write_csv(folder / "high.csv")
    # A grid whose air is in a file of its own, at half the wind's rate.
    wind_grid(np.broadcast_to(SPEEDS[:, None, None], (len(SPEEDS), 1, 2))).to_netcdf(folder / "grid_wind.nc")
    cold = wind_grid(np.full((25, 1, 2), 250), step=2, standard_name="air_temperature", units="K", height=2)
    pressure = wind_grid(np.full((25, 1, 2), 103_000), step=2, standard_name=None, units="Pa", height=None)
    cold.rename(ws="t2m").merge(pressure.rename(ws="sp")).to_netcdf(folder / "grid_air.nc")
    (folder / "curve.csv").write_text("wind_speed_m_s,power_pu,Ct\n3,0,0.9\n12,1,0.5\n25,1,0.1\n25.01,0,0\n30,0,0\n")
    (folder / "thin.wtg").write_text(WTG)
    place = {"latitude": 40, "longitude": -105, "timezone": "UTC"}
    common = {"power_curve": "curve.csv", "hub_height_m": 100, "net_efficiency": 1}
    old, new = common | {"device": "onshore_wind_3mw"}, common | {"device": "onshore_wind_6mw"}
    return run_study(
        folder,
        "build",
        sources={
            "high": place | {"path": "high.csv"},
            "sampled": place | {"path": "high.csv"},
            "stated": place | {"path": "bare.csv", "elevation_m": 1900},
            "bare": place | {"path": "bare.csv"},
            "grid": {"path": "grid_*.nc"},
        },
        technologies={
            "asked": old | {"source": "high", "air_density": True},
            "built_in": {"device": "onshore_wind_3mw", "source": "high", "air_density": True},
            "unasked": {"device": "onshore_wind_3mw", "source": "high"},
            "declined": new | {"source": "high", "air_density": False},
            "thin": new | {"source": "high", "power_curve": "thin.wtg"},
            "old": old | {"source": "sampled"},
            "old_stated": old | {"source": "stated"},
            "old_bare": old | {"source": "bare", "rotor_diameter_m": 90},
            "stated": new | {"source": "stated"},
            "bare": new | {"source": "bare"},
            "cold": new | {"source": "grid"},
        },
    )


def series(outcome, technology):
    query = "select avg(capacity_factor) from capacity_factors join sites using (site_id) where technology = ?"
    database = models_database(outcome.workspace)
    return query_file(database, f"{query} group by time order by time", technology).to_series().to_numpy()


def test_output_follows_the_air_and_stops_at_the_true_cut_out(outcome):
    thin_kg_m3 = 75_000 / (287.05 * 283.15)
    cold_kg_m3 = 103_000 * np.exp(-9.81 * 100 / (287.05 * 249.7)) / (287.05 * 249.36)
    for technology, output in {
        "asked": expected(thin_kg_m3),
        "thin": expected(thin_kg_m3, 1.0),
        "stated": expected(1.0065),  # the standard atmosphere at 2,000 m
        "cold": expected(cold_kg_m3),
        "declined": expected(1.225),
        "old": expected(1.225),
    }.items():
        assert series(outcome, technology) == pytest.approx(output, abs=2e-4), technology
    at_8_m_s = [series(outcome, technology)[2] for technology in ("unasked", "built_in")]
    assert at_8_m_s == pytest.approx([0.394, 0.300], abs=5e-4)


def test_ignored_and_assumed_air_bring_warnings(outcome):
    about_air = {warning.split("'")[1] for warning in outcome.warnings if "air density" in warning}
    assert about_air == {"unasked", "old", "old_stated", "stated", "bare"}
    assert outcome.warned("about 1.01 kg/m3") and outcome.warned("that of sea level")
    assert not outcome.warned("nothing that the study needs")
    sampled = outcome.values("wind").filter(source="sampled")
    assert len(sampled) == len(SPEEDS) and sampled["pressure_pa"].is_null().all()


def test_a_turbine_keeps_its_rotor_and_thrust(outcome):
    thrust = outcome.lake("thrust_curves")
    assert thrust.filter(technology="thin")["thrust_coefficient"].to_list() == [0.8, 0.7, 0.1]
    assert thrust.filter(technology="old")["thrust_coefficient"].to_list() == [0.9, 0.5, 0.1, 0, 0]
    assert outcome.lake("power_curves").filter(technology="thin")["rotor_diameter_m"][0] == 80


def test_a_calibrated_curve_cannot_be_corrected(tmp_path):
    sources = {"w": {"dataset": "netcdf", "path": "w.nc"}, "p": {"dataset": "production", "path": "p.csv"}}
    technology = {"device": "onshore_wind_6mw", "source": "w", "power_curve": "c"}
    sections = {"sources": sources, "calibrations": {"c": {"wind": "w", "production": "p", "installed_mw": 9}}}
    uncalibrated = {"device": "onshore_wind_6mw", "source": "w"}
    assert load_study(write_study(tmp_path, technologies={"t": uncalibrated}, **sections)).needs_air("w")
    assert not load_study(write_study(tmp_path, technologies={"t": technology}, **sections)).needs_air("w")
    with pytest.raises(InputError, match="does not apply to a calibrated curve"):
        load_study(write_study(tmp_path, technologies={"t": technology | {"air_density": True}}, **sections))


@pytest.mark.parametrize(
    ("path", "keys", "elevation_m", "pressure_kpa"),
    [
        ("everyday/open_meteo/open-meteo-44*.csv", {}, 438, 96.35),
        ("everyday/epw/*.epw", {}, -2, 101.609),
        ("everyday/pvgis/*.csv", {}, 250, 99.855),
        ("everyday/tmy3/*.csv", {}, 41, None),
        ("everyday/nasa_power/*.csv", {}, 4.38, 101.52),
        ("everyday/met_mast/campbell_toa5.csv", {"latitude": 53, "longitude": -7}, None, 95.509),
        ("formats/nrel/*.srw", {}, None, 87.960),
        ("formats/ndbc/44013.txt", {"latitude": 42, "longitude": -70, "height_m": 4}, None, 101.825),
    ],
)
def test_providers_give_their_air(shared, tmp_path, path, keys, elevation_m, pressure_kpa):
    """The pressures are the means of the files' columns."""
    outcome = ingest(tmp_path, "onshore_wind_6mw", path=str(shared / "data" / path), **keys)
    wind = outcome.values("wind")
    assert wind["elevation_m"][0] == elevation_m
    assert wind["pressure_pa"].mean() == (pressure_kpa and pytest.approx(1000 * pressure_kpa, rel=2e-4))
    assert "ndbc" in path or -5 < wind["air_temperature_c"].mean() < 32  # that buoy's thermometer was out
