"""The shared cases and everyday downloads, in one build, against their stated values and separate calculations."""

import numpy as np
import pandas as pd
import polars as pl
import pvlib
import pytest
import yaml

from tests.support import run_study
from warehouse import DBT_PROJECT

EAST = {"device": "solar_pv_1mw", "azimuth_deg": 90}
WIND = {"device": "onshore_wind_3mw"}
MAST = {"latitude": 53, "longitude": -8, "timezone": "UTC"}
SOURCES = {
    "meteo_wind": ("open_meteo/open-meteo-*", WIND, {}),
    "meteo_sun": ("open_meteo/solar*", EAST, {}),
    "power": ("nasa_power/*", EAST, {}),
    "power_wind": ("nasa_power/*", WIND, {}),
    "pvgis": ("pvgis/*", EAST, {}),
    "epw": ("epw/*", EAST, {}),
    "epw_wind": ("epw/*", WIND, {}),
    "tmy3": ("tmy3/*", EAST, {}),
    "toa5": ("met_mast/campbell*", WIND, MAST),
    "windographer": ("met_mast/windographer*", WIND, MAST | {"units": {"wind_speed": "m/s"}}),
    "files_wind": ("one_file_a_site/input_ts_{site_id}.csv", WIND, {"units": {"wind_speed": "m/s"}}),
    "files_sun": ("one_file_a_site/input_ts_{site_id}.csv", EAST, {}),
}


@pytest.fixture(scope="module")
def built(shared, tmp_path_factory):
    """No site is feasible, since sources of different years share no days."""
    everyday, sources, technologies = shared / "data/everyday", {}, {}
    for name, (path, technology, facts) in SOURCES.items():
        listing = {"sites": str(everyday / "one_file_a_site/examples_sites.csv")} if "{" in path else {}
        sources[name], technologies[name] = (
            {"path": str(everyday / path)} | facts | listing,
            technology | {"source": name},
        )
    sources["ninja"], technologies["ninja"] = {"path": str(everyday / "renewables_ninja/*")}, {"source": "ninja"}
    for file in shared.glob("cases/*/study.yaml"):
        study = yaml.safe_load(file.read_text())
        for name, source in study["sources"].items():
            sources[name] = source | {"path": [str(file.parent / path) for path in np.atleast_1d(source["path"])]}
        technologies |= study["technologies"]
    technologies = {name: keys | {"min_capacity_factor": 1} for name, keys in technologies.items()}
    return run_study(tmp_path_factory.mktemp("everyday"), "build", sources=sources, technologies=technologies)


def test_the_checks_of_the_data_doubt_only_what_is_really_amiss(built):
    """NASA POWER's file runs for 17 months, PVGIS's is dark for days in May, and one source lacks its `stamps`."""
    failed = built.sql("select check_name, subject from data_checks where not passed and subject in ?", list(SOURCES))
    assert failed.rows() == [("seasons", "power_wind"), ("stuck_values", "pvgis"), ("sunlight", "files_sun")]


def site(built, technology):
    return built.sql("from sites where technology = ? order by site_id", technology).row(0, named=True)


@pytest.mark.parametrize(
    ("technology", "right"),
    [
        ("sums_pv", 0.072),
        ("means_pv", 0.072),
        ("ended_east", 0.107),
        ("cmip_pv", 0.188),
        ("aligned_pv", 0.188),
        ("ncep_80", 0.561),
        ("tmy_pv", 0.199),
        ("had_wind", 0.290),
    ],
)
def test_a_case_gives_its_right_mean(built, technology, right):
    assert site(built, technology)["mean_capacity_factor"] == pytest.approx(right, abs=6e-4)
    assert site(built, technology)["coverage"] > (0.98 if technology == "had_wind" else 0.999)


def test_the_other_cases(built):
    # The case's "about 0.08" needs the direct light, which its file lacks. Erbs's split of the differences gives this.
    assert site(built, "land_pv")["mean_capacity_factor"] == pytest.approx(0.049, abs=6e-4)
    early = (
        "select avg(capacity_factor) from capacity_factors where site_id like 'mixed%' and time < '2021-03-10 22:00'"
    )
    assert built.sql(early).item() == pytest.approx(0.105, abs=1e-3)
    peak = "select arg_max(hour(time), capacity_factor) from capacity_factors where site_id like 'om_wind%'"
    assert built.sql(peak).item() == 11


def east_panel(times, latitude, longitude, ghi, dni, dhi, celsius, wind):
    """PVWatts by pvlib, with another sun, sky and cell temperature than Offing's."""
    times = pd.DatetimeIndex(times)
    sun = pvlib.solarposition.get_solarposition(times, latitude, longitude)
    zenith, azimuth = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
    ghi, outside = np.asarray(ghi), pvlib.irradiance.get_extra_radiation(times).to_numpy()
    if dni is None:
        parts = pvlib.irradiance.erbs(ghi, zenith, times)
        dni, dhi = parts["dni"], parts["dhi"]
    light = pvlib.irradiance.get_total_irradiance(
        35, 90, zenith, azimuth, np.asarray(dni), ghi, np.asarray(dhi), outside, albedo=0.2, model="perez-driesse"
    )
    beam = light["poa_direct"] * pvlib.iam.martin_ruiz(pvlib.irradiance.aoi(35, 90, zenith, azimuth))
    cell = pvlib.temperature.sapm_cell(light["poa_global"], np.asarray(celsius), np.asarray(wind), -3.56, -0.075, 3)
    direct = 0.86 * pvlib.pvsystem.pvwatts_dc(beam + 0.95 * light["poa_diffuse"], cell, 1, -0.0037)
    return np.nanmean(np.minimum(0.96 * direct, 1 / 1.2))


def turbine(speeds, height_m):
    curve = pl.read_csv(DBT_PROJECT / "seeds/device_power_curves.csv", infer_schema_length=None).filter(
        device=WIND["device"]
    )
    at_hub = np.asarray(speeds) * (100 / height_m) ** 0.14
    output = np.interp(at_hub, curve["wind_speed_m_s"], curve["output_pu"]) * (at_hub <= 25)
    return 0.85 * np.nanmean(output)


def separately(everyday):
    half = pd.Timedelta(minutes=30)

    def only(pattern):
        return min(everyday.glob(pattern))

    def panel(data, about, shift):
        columns = (data[name] for name in ("ghi", "dni", "dhi", "temp_air", "wind_speed"))
        return east_panel(data.index + shift, about["latitude"], about["longitude"], *columns)

    meteo = pd.read_csv(only("open_meteo/solar*"), skiprows=3, index_col=0, parse_dates=True).tz_localize("UTC")
    meteo = meteo.iloc[:, [5, 6, 7, 2, 0]].set_axis(["ghi", "dni", "dhi", "temp_air", "wind_speed"], axis=1)
    power = pd.read_csv(only("nasa_power/*"), skiprows=18, na_values=-999)
    starts = pd.to_datetime(power.iloc[:, :4].set_axis(["year", "month", "day", "hour"], axis=1), utc=True)
    pvgis, _ = pvlib.iotools.read_pvgis_tmy(only("pvgis/*"))
    epw, amsterdam = pvlib.iotools.read_epw(only("epw/*"))
    tmy3, burlington = pvlib.iotools.read_tmy3(only("tmy3/*"), encoding="latin1")
    tmy3["dni"] = tmy3["DNI (W/m^2))"]
    danish = pd.read_csv(only("one_file_a_site/input*"), index_col=0, parse_dates=True).tz_localize("UTC")
    danish = danish.assign(temp_air=danish["temp_air_1"] - 273.15, wind_speed=danish["WS_1"])
    return {
        "meteo_wind": turbine(pd.read_csv(only("open_meteo/open-*"), skiprows=3)["wind_speed_100m (m/s)"], 100),
        "meteo_sun": panel(meteo, {"latitude": 44.042, "longitude": -95.198}, -half),
        "power": east_panel(
            starts + half, 35.94, 14.38, power["ALLSKY_SFC_SW_DWN"], None, None, power["T2M"], power["WS10M"]
        ),
        "power_wind": turbine(power["WS10M"], 10),
        "pvgis": panel(pvgis, {"latitude": 45, "longitude": 8}, pd.Timedelta(hours=0.1761)),
        "epw": panel(epw, amsterdam, half),  # pvlib stamps each hour at its start
        "epw_wind": turbine(epw["wind_speed"], 10),
        "tmy3": panel(tmy3, burlington, -half),
        "toa5": turbine(pd.read_csv(only("met_mast/campbell*"), skiprows=[0, 2, 3])["Spd80mN"], 80),
        "windographer": turbine(pd.read_csv(only("met_mast/windographer*"), skiprows=12, sep="\t")["Spd80mN"], 80),
        "files_wind": turbine(danish["WS_100"], 100),
        "files_sun": panel(danish, {"latitude": 55.398, "longitude": 11.814}, 0 * half),
        "ninja": pd.read_csv(only("renewables_ninja/*"), skiprows=3)["electricity"].mean() / 500_000,
    }


def test_each_everyday_download_is_within_3_percent_of_a_separate_calculation(built, shared):
    expected = separately(shared / "data/everyday")
    found = {name: site(built, name)["mean_capacity_factor"] for name in expected}
    assert found == pytest.approx(expected, rel=0.03)
    assert built.sql("select count(*) from sites where technology like 'files%'").item() == 6


def test_entsoes_actuals_beside_its_forecasts(shared, tmp_path):
    (file,) = (shared / "data/everyday/entsoe").iterdir()
    sources = {"output": {"path": str(file)}, "ninja": {"path": str(shared / "data/everyday/renewables_ninja/*")}}
    rows = run_study(tmp_path, "ingest", sources=sources).lake("production")
    assert rows["power_mw"].to_list() == pytest.approx(pd.read_csv(file)["Actual offshore wind (MW)"].tolist())


def test_the_nordic_panels_above_their_rating_are_read(shared, tmp_path):
    source = {"dataset": "capacity_factors", "path": str(shared / "data/nordic_hourly/series.parquet")}
    found = run_study(tmp_path, "ingest", sources={"s": source}).lake("own_capacity_factors")
    assert found["capacity_factor"].max() == pytest.approx(1.11, abs=0.005)
