"""What values mean: instants, means, sums and running sums, on any axis, calendar and level."""

from datetime import datetime

import numpy as np
import pandas as pd
import pvlib
import pytest
import xarray as xr

from pipelines.ingest.series.sunlight import top_of_atmosphere_w_m2
from pipelines.ingest.units import conversion
from tests.support import run_study, wind_grid
from tests.weather import EAST, GLOBAL, WIND, Weather, assert_sun, grib_message, read, sun, with_bounds
from warehouse.errors import InputError

JOULES, KELVINS = {"units": "J m**-2"}, {"units": "K"}
NCEP_1948 = 17_067_072  # the first hour of its reanalysis, counted from the Julian calendar's first
SKY = Weather()
THREE_HOURS = SKY.ghi.reshape(-1, 3).mean(axis=1)


def netcdf(folder, *datasets, technology=EAST, **source):
    for i, dataset in enumerate(datasets):
        dataset.to_netcdf(folder / f"{i:03}.nc")
    return read(folder, technology, path="*.nc", **source)


def from_midnight(sky):
    return (sky.ghi * 3600).reshape(-1, 24).cumsum(axis=1).ravel()


def test_sums_over_three_hours_by_their_bounds_or_their_method(tmp_path):
    sums = SKY.dataset(SKY.ends[2::3], ssrd=(THREE_HOURS * 10_800, JOULES | {"cell_methods": "time: sum"}))
    assert_sun(netcdf(tmp_path, sums), SKY.middles[1::3], THREE_HOURS)
    stamped_at_starts = with_bounds(sums.assign_coords(time=SKY.starts[::3]), SKY.starts[::3], SKY.ends[2::3])
    assert_sun(netcdf(tmp_path, stamped_at_starts), SKY.middles[1::3], THREE_HOURS)


def test_cdos_sums_whose_bounds_are_an_hour_short(tmp_path):
    sums = SKY.dataset(SKY.ends[1::3], ssrd=(THREE_HOURS * 10_800, JOULES | {"cell_methods": "time: sum"}))
    assert_sun(netcdf(tmp_path, with_bounds(sums, SKY.ends[::3], SKY.ends[2::3])), SKY.middles[1::3], THREE_HOURS)


def test_every_third_hour_of_era5_is_still_a_sum_over_one(tmp_path):
    dataset = SKY.dataset(SKY.ends[2::3], ssrd=(SKY.ghi[2::3] * 3600, JOULES))
    assert_sun(netcdf(tmp_path, dataset), SKY.middles[2::3], SKY.ghi[2::3])


def test_longer_sums_that_say_nothing_are_caught_by_the_sun_and_settled_by_the_study(tmp_path):
    dataset = SKY.dataset(SKY.ends[2::3], ssrd=(THREE_HOURS * 10_800, JOULES))
    with pytest.raises(InputError, match=r"times the sunlight at the top of the atmosphere.*interval_hours: 3"):
        netcdf(tmp_path, dataset)
    variables = {"global_irradiance": {"name": "ssrd", "interval_hours": 3}}
    assert_sun(netcdf(tmp_path, variables=variables), SKY.middles[1::3], THREE_HOURS)


@pytest.mark.parametrize("stamps", ["end", "start"])
def test_the_sources_stamps_never_move_era5_a_second_time(tmp_path, stamps):
    dataset = SKY.dataset(SKY.ends, ssrd=(SKY.ghi * 3600, JOULES), t2m=(SKY.celsius(SKY.ends) + 273.15, KELVINS))
    dataset.to_netcdf(tmp_path / "era5.nc")
    outcome = read(tmp_path, dataset="era5", path="era5.nc", stamps=stamps)
    assert_sun(outcome, SKY.middles, SKY.ghi)
    np.testing.assert_allclose(sun(outcome, "air_temperature_c")[1:], SKY.celsius(SKY.middles)[1:], atol=1e-3)
    assert outcome.warned("`stamps: start` is not used") == (stamps == "start")


def test_each_file_of_a_source_keeps_its_own_convention(tmp_path):
    satellite = SKY.dataset(SKY.middles[:48], SIS=(SKY.ghi[:48], GLOBAL))
    era5 = SKY.dataset(SKY.ends[48:], ssrd=(SKY.ghi[48:] * 3600, JOULES))
    assert_sun(netcdf(tmp_path, satellite, era5), SKY.middles, SKY.ghi)


@pytest.mark.parametrize("is_flipped", [False, True])
def test_temperature_on_another_axis_is_brought_to_the_suns(tmp_path, is_flipped):
    instants = SKY.ends[2::3].insert(0, SKY.starts[0])
    rsds = SKY.dataset(SKY.middles[1::3], rsds=(THREE_HOURS, GLOBAL | {"cell_methods": "area: time: mean"}))
    attributes = {"standard_name": "air_temperature", "units": "K", "cell_methods": "area: mean time: point"}
    tas = SKY.dataset(instants, tas=(SKY.celsius(instants) + 273.15, attributes))
    rsds, tas = (xr.concat([d, d.assign_coords(lat=[48.1])], "lat") for d in (rsds, tas))
    outcome = netcdf(tmp_path, rsds, tas.isel(lat=[1, 0]) if is_flipped else tas)
    assert outcome.lake("series").select("step_s", "valid_steps").rows() == [(10_800, 32)] * 2
    np.testing.assert_allclose(sun(outcome, "air_temperature_c"), np.tile(SKY.celsius(SKY.middles[1::3]), 2), atol=1e-3)


def test_a_finer_component_is_averaged_and_a_gap_is_not_bridged(tmp_path):
    total = SKY.dataset(SKY.middles[1::3], rsds=(THREE_HOURS, GLOBAL))
    direct = {"standard_name": "surface_direct_downwelling_shortwave_flux_in_air", "units": "W m-2"}
    fine = SKY.dataset(SKY.middles, sid=(SKY.ghi / 2, direct), t2m=(np.full(96, 300), KELVINS))
    outcome = netcdf(tmp_path, total, fine.isel(time=np.r_[0:24, 48:96]))
    is_gap = np.arange(32) // 8 == 1
    np.testing.assert_allclose(sun(outcome, "direct_w_m2"), np.where(is_gap, np.nan, THREE_HOURS / 2), atol=0.01)
    assert sun(outcome, "air_temperature_c").isna().tolist() == is_gap.tolist() and outcome.warned("only part")


@pytest.mark.parametrize("longitude", [5.0, -110.0, 150.0])
@pytest.mark.parametrize("rows_a_file", [96, 47, 1])
def test_sums_that_run_from_midnight_are_differenced_across_files(tmp_path, longitude, rows_a_file):
    sky = Weather(days=2 if rows_a_file == 1 else 4, longitude=longitude)
    dataset = sky.dataset(sky.ends, ssrd=(from_midnight(sky), JOULES | {"GRIB_stepType": "accum"}))
    parts = [dataset.isel(time=slice(i, i + rows_a_file)) for i in range(0, len(sky.ends), rows_a_file)]
    outcome = netcdf(tmp_path, *parts)
    assert_sun(outcome, sky.middles, sky.ghi)
    assert outcome.warned("running sum")


def test_a_running_sum_with_nothing_before_it_is_left_out(tmp_path):
    dataset = SKY.dataset(SKY.ends, ssrd=(from_midnight(SKY), JOULES)).isel(time=slice(23, None))
    assert_sun(netcdf(tmp_path, dataset), SKY.middles[24:], SKY.ghi[24:])


def test_a_sum_that_never_restarts(tmp_path):
    dataset = SKY.dataset(SKY.ends, ssrd=((SKY.ghi * 3600).cumsum(), JOULES))
    assert_sun(netcdf(tmp_path, dataset), SKY.middles[1:], SKY.ghi[1:])


@pytest.mark.parametrize("is_running", [False, True])
def test_forecasts_on_two_axes_as_cfgrib_writes_them(tmp_path, is_running):
    sums = (SKY.ghi * 3600).reshape(-1, 12)
    values = (sums.cumsum(axis=1) if is_running else sums)[..., None, None]
    axes = {
        "time": ("time", SKY.starts[::12], {"standard_name": "forecast_reference_time"}),
        "step": ("step", np.arange(1.0, 13), {"standard_name": "forecast_period", "units": "hours"}),
        "lat": [48.0],
        "lon": [11.0],
    }
    dataset = xr.Dataset({"ssrd": (list(axes), values, JOULES | {"GRIB_stepType": "accum"})}, axes)
    assert_sun(netcdf(tmp_path, dataset), SKY.middles, SKY.ghi)


def test_gribs_means_since_the_last_sixth_hour_one_file_a_step(tmp_path):
    for hour in range(1, 49):
        first = (hour - 1) // 6 * 6
        keys = {"productDefinitionTemplateNumber": 8, "parameterCategory": 4, "parameterNumber": 192}
        keys |= {"typeOfStatisticalProcessing": 0, "stepRange": f"{first}-{hour}"}
        (tmp_path / f"f{hour:03}").write_bytes(grib_message(SKY.starts[0], SKY.ghi[first:hour].mean(), **keys))
    found = sun(read(tmp_path, path="f0*"))
    assert list(found.index[:48]) == list(SKY.middles[:48])
    np.testing.assert_allclose(found[:48], SKY.ghi[:48], atol=0.05)


def test_gribs_wind_at_80_metres_is_not_passed_over(tmp_path):
    messages = [
        grib_message(time, speed, parameterCategory=2, parameterNumber=number, typeOfLevel="heightAboveGround", level=m)
        for time in SKY.starts[:3]
        for m, number, speed in ((10, 2, 3), (10, 3, 4), (80, 2, 6), (80, 3, 8))
    ]
    (tmp_path / "ncep").write_bytes(b"".join(messages))
    found = read(tmp_path, WIND, dataset="era5", path="ncep").values("wind")
    assert set(found.select("level_m", "eastward_m_s", "northward_m_s").rows()) == {(10, 3, 4), (80, 6, 8)}


@pytest.mark.parametrize(("calendar", "days"), [("360_day", 360), ("noleap", 365), ("all_leap", 366), ("julian", 365)])
def test_every_calendar_keeps_the_seasons_in_place(tmp_path, calendar, days):
    dataset = wind_grid(np.arange(days).reshape(-1, 1, 1) / 10)
    attributes = {"units": "days since 2041-01-01", "calendar": calendar, "bounds": "time_bnds"}
    dataset = dataset.assign_coords(time=("time", np.arange(days) + 1.0, attributes))
    dataset["time_bnds"] = (("time", "bnds"), np.arange(days)[:, None] + [0.0, 1.0])
    found = netcdf(tmp_path, dataset, technology=WIND).values("wind")
    assert len(found) >= min(days, 365) - 1 and set(found["time"].dt.hour()) == {12}
    share_of_year = (found["time"].to_numpy() - np.datetime64("2041-01-01")) / np.timedelta64(365, "D")
    np.testing.assert_allclose(share_of_year, (found["speed_m_s"] * 10 + 0.5) / days, atol=1.6 / 365)


@pytest.mark.parametrize(
    ("units", "values"),
    [
        ("hours since 2021-03-01 00:00 -6:00", np.arange(-6, -3)),
        ("hours since 2021-03-01T01:00:00+01:00", np.arange(3)),
        (
            "hours since 1-1-1 00:00:0.0",
            NCEP_1948 + 24 * (datetime(2021, 3, 1) - datetime(1948, 1, 1)).days + np.arange(3.0),
        ),
        ("days since 1900-01-01", (44_254 + np.arange(3) / 24).astype("float32")),
        ("days since 2021-03-01", (np.arange(3) / 24).round(3)),
        ("milliseconds since 2021-03-01", np.arange(3) * 3_600_000),
    ],
)
def test_a_time_axis_in_any_units_and_precision(tmp_path, units, values):
    dataset = wind_grid(np.ones((3, 1, 1))).assign_coords(time=("time", values, {"units": units}))
    assert netcdf(tmp_path, dataset, technology=WIND).values("wind")["time"].to_list() == list(SKY.starts[:3])


def test_an_axis_too_coarse_for_its_step_is_refused(tmp_path):
    days = (2_459_000 + np.arange(48) / 24).astype("float32")
    dataset = wind_grid(np.ones((48, 1, 1))).assign_coords(time=("time", days, {"units": "days since 0001-01-01"}))
    with pytest.raises(InputError, match="32-bit numbers give times only to within 360 minutes"):
        netcdf(tmp_path, dataset, technology=WIND)


def test_a_maximum_is_no_wind_and_a_pressure_is_no_height(tmp_path):
    speeds = np.full((3, 1, 1), 5.0)
    gusts = wind_grid(speeds * 2, cell_methods="time: maximum").rename(ws="gust")
    assert set(netcdf(tmp_path, wind_grid(speeds).merge(gusts), technology=WIND).lake("wind")["speed_m_s"]) == {5}
    with pytest.raises(InputError, match="'gust' is not used: it is a maximum over time"):
        netcdf(tmp_path, gusts, technology=WIND)
    with pytest.raises(InputError, match="not heights or depths in metres"):
        netcdf(tmp_path, wind_grid(speeds, height=None).expand_dims(level=[850, 1000]), technology=WIND)


def test_what_could_have_served_is_named(tmp_path):
    speeds = np.full((3, 1, 1), 5.0)
    unknown = wind_grid(speeds, standard_name=None, long_name="Hub wind speed").rename(ws="hub")
    half = wind_grid(speeds, standard_name="eastward_wind", height=50).rename(ws="east")
    outcome = netcdf(tmp_path, wind_grid(speeds).merge(unknown).merge(half), technology=WIND)
    assert outcome.warned("not used: 'hub' (not recognised)") and outcome.warned("'east' cannot be used without")


def test_a_clock_that_is_an_hour_off_or_a_unit_too_small_is_warned_of(tmp_path):
    sky = Weather(days=12)
    late = sky.dataset(sky.middles + pd.Timedelta(hours=1), ghi=(sky.ghi, GLOBAL))
    assert netcdf(tmp_path, late).warned("about 60 minutes after solar noon")
    assert netcdf(tmp_path, sky.dataset(sky.middles, ghi=(sky.ghi / 1000, GLOBAL))).warned("Check its unit")
    assert netcdf(tmp_path, sky.plain()).warnings == []


def test_low_wind_cools_the_panels_and_high_wind_does_not(tmp_path):
    east, north = (np.full(96, speed) for speed in (3.0, 4.0))
    wind = SKY.dataset(SKY.ends, u10=(east, {"units": "m/s"}), v10=(north, {"units": "m/s"}))
    assert sun(netcdf(tmp_path, SKY.plain()), "surface_wind_m_s").isna().all()
    assert set(sun(netcdf(tmp_path, SKY.plain(), wind), "surface_wind_m_s")) == {5}


def test_wind_far_below_the_hub_or_passed_over_for_its_gaps_is_warned_of(tmp_path):
    gappy = np.full((48, 1, 1), 9.0)
    gappy[:20] = np.nan
    wind_grid(np.full((48, 1, 1), 6), height=10).merge(wind_grid(gappy).rename(ws="high")).to_netcdf(tmp_path / "a.nc")
    outcome = run_study(tmp_path, "build", sources={"s": {"path": "a.nc"}}, technologies={"t": WIND})
    assert outcome.warned("the level at 100 m has too many gaps") and outcome.warned("scaled from 10 m to the hub")


def test_the_top_of_the_atmosphere_is_pvlibs():
    times = pd.date_range("2021-01-01", periods=2000, freq="263min", tz="UTC")
    zenith = pvlib.solarposition.get_solarposition(times, -35, 150)["zenith"]
    expected = pvlib.irradiance.get_extra_radiation(times) * np.cos(np.radians(zenith)).clip(0)
    np.testing.assert_allclose(top_of_atmosphere_w_m2(times.tz_localize(None).to_numpy(), -35, 150), expected, atol=20)


@pytest.mark.parametrize(
    ("units", "to", "expected"),
    [
        ("MJ/M2", "J/m**2", (1e6, 0)),
        ("kW-hr/m^2/day", "W/m**2", (1000 / 24, 0)),
        ("J/cm²", "J/m**2", (1e4, 0)),
        ("W m-2 s", "J/m**2", (1, 0)),
        ("0.1 m/s", "m/s", (0.1, 0)),
        ("degrees Fahrenheit", "degC", (5 / 9, -160 / 9)),
        ("ºC", "degC", (1, 0)),
    ],
)
def test_units_as_they_are_written(units, to, expected):
    assert conversion(units, to) == pytest.approx(expected)
