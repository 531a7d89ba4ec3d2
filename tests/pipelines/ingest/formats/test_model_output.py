"""NetCDF and GRIB from weather and climate models, as their tools and their users write them."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.support import hours, wind_grid
from tests.weather import GLOBAL, WIND, Weather, assert_sun, grib_message, read, sun, with_bounds
from warehouse.errors import InputError

SPEEDS = np.arange(4.0, 10.0).reshape(6, 1, 1)
SHORT_WAVE = {"productDefinitionTemplateNumber": 8, "parameterCategory": 4, "parameterNumber": 7}


def read_wind(folder, dataset, encoding=None, **keys):
    dataset.to_netcdf(folder / "in.nc", encoding=encoding)
    return read(folder, WIND, path="in.nc", **keys)


def test_a_merged_file_does_not_put_wind_at_the_thermometers_height(tmp_path):
    merged = wind_grid(SPEEDS, height=None, standard_name=None).rename(ws="sfcWind")
    outcome = read_wind(tmp_path, merged.assign_coords(height=((), 2.0, {"units": "m"})))
    assert outcome.lake("series")["level_m"].to_list() == [10] and outcome.warned("2 m")


def test_a_stations_altitude_is_not_silently_the_winds_height(tmp_path):
    station = wind_grid(SPEEDS, height=None).assign_coords(altitude=((), 120.0, {"units": "m", "positive": "up"}))
    assert read_wind(tmp_path, station).warned("above sea level")
    assert read_wind(tmp_path, station, height_m=10).lake("series")["level_m"].to_list() == [10]


@pytest.mark.parametrize("valid_range", [np.array([0, 100]), np.array([0, 10_000], "int16")])
def test_a_valid_range_of_packed_values(tmp_path, valid_range):
    packing = {"ws": {"dtype": "int16", "scale_factor": 0.01, "_FillValue": -1}}
    outcome = read_wind(tmp_path, wind_grid(SPEEDS, valid_range=valid_range), packing)
    assert outcome.values("wind")["speed_m_s"].to_list() == pytest.approx(SPEEDS.ravel())


def test_cdos_absolute_time_axis(tmp_path):
    axis = ("time", 20210301 + np.arange(6) / 24, {"units": "day as %Y%m%d.%f"})
    times = read_wind(tmp_path, wind_grid(SPEEDS).assign_coords(time=axis)).values("wind")["time"]
    assert times.to_list() == [datetime(2021, 3, 1, hour) for hour in range(6)]


def test_forecast_steps_without_standard_names(tmp_path):
    axes = {"time": hours(2, step=3), "step": pd.to_timedelta([0, 1, 2], "h"), "latitude": 48.0, "longitude": 11.0}
    forecasts = xr.Dataset({"ws": (("time", "step"), SPEEDS.reshape(2, 3), wind_grid(SPEEDS)["ws"].attrs)}, axes)
    rows = read_wind(tmp_path, forecasts).values("wind")
    assert rows.select("time", "speed_m_s").rows() == [(datetime(2020, 1, 1, hour), 4 + hour) for hour in range(6)]


@pytest.mark.parametrize("units, factor, method", [("Ws m-2", 3600, "sum"), ("W m-2", 1, "average")])
def test_other_spellings_of_units_and_methods(tmp_path, units, factor, method):
    sky = Weather()
    written = sky.dataset(sky.ends, r=(sky.ghi * factor, GLOBAL | {"units": units, "cell_methods": f"time: {method}"}))
    with_bounds(written, sky.starts, sky.ends).to_netcdf(tmp_path / "in.nc")
    assert_sun(read(tmp_path, path="in.nc"), sky.middles, sky.ghi)


def test_monthly_wind_is_pointed_out(tmp_path):
    assert read_wind(tmp_path, wind_grid(SPEEDS, step=720)).warned("hides the calm days")
    by_hour = wind_grid(SPEEDS, GRIB_stepType="avgua")
    assert read_wind(tmp_path, by_hour).warned("hides the calm days")


@pytest.mark.parametrize("step_type", ["avg", "accum"])
def test_the_empty_first_step_of_a_forecast_is_no_darkness(tmp_path, step_type):
    for lead_h in range(4):
        value = 300 * (lead_h * 3600 if step_type == "accum" else min(lead_h, 1))
        keys = SHORT_WAVE | {"stepType": step_type, "stepRange": f"0-{lead_h}"}
        (tmp_path / f"f{lead_h}.grib2").write_bytes(grib_message(datetime(2021, 3, 1, 11), value, **keys))
    assert sun(read(tmp_path, path="*.grib2")).tolist() == pytest.approx([300] * 6)


def wind_messages(speed, **keys):
    speed_keys = {"parameterCategory": 2, "parameterNumber": 1}
    return b"".join(grib_message(datetime(2021, 3, 1, hour), speed, **speed_keys, **keys) for hour in (0, 1))


def test_one_member_of_an_ensemble_is_read(tmp_path):
    keys = {"productDefinitionTemplateNumber": 1, "typeOfLevel": "heightAboveGround", "level": 80}
    members = [wind_messages(7 + member, **keys, perturbationNumber=member) for member in (1, 0)]
    (tmp_path / "in.grib2").write_bytes(b"".join(members))
    outcome = read(tmp_path, WIND, path="in.grib2")
    assert outcome.lake("wind")["speed_m_s"].to_list() == [7] * 4 and outcome.warned("only member 0")


def test_wind_on_pressure_levels_is_refused_for_that_reason(tmp_path):
    (tmp_path / "in.grib2").write_bytes(wind_messages(7, typeOfLevel="isobaricInhPa", level=850))
    with pytest.raises(InputError, match="not a height above the ground"):
        read(tmp_path, WIND, path="in.grib2")


def test_an_empty_cut_is_refused(tmp_path):
    with pytest.raises(InputError, match="axis 'lat' is empty"):
        read_wind(tmp_path, wind_grid(SPEEDS).sel(lat=slice(50, 40)))


def test_an_unfilled_level_is_no_height(tmp_path):
    with pytest.raises(InputError, match="at what height"):
        read_wind(tmp_path, wind_grid(SPEEDS, height=None).assign_coords(height=((), np.nan, {"units": "m"})))


def test_a_row_with_an_unfilled_bound_is_left_out(tmp_path):
    sky = Weather()
    written = sky.dataset(sky.ends, r=(sky.ghi, GLOBAL | {"cell_methods": "time: mean"}))
    with_bounds(written, sky.starts.where(sky.starts > sky.starts[0]), sky.ends).to_netcdf(tmp_path / "in.nc")
    assert_sun(read(tmp_path, path="in.nc"), sky.middles[1:], sky.ghi[1:])
