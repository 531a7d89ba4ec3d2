"""Files whose stamps are not the times of their values, written as their makers' source code writes them."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.weather import WIND, Weather, read, sun

START = pd.Timestamp("2021-03-01")


def minutes(times):
    """A straight line in time, so that a value tells the moment for which it stands."""
    return np.asarray((pd.DatetimeIndex(times) - START) / pd.Timedelta(minutes=1))


def write_open_meteo(file, offset_s, labels, values, variable="wind_speed_100m", unit="m/s", block="hourly"):
    place = {"latitude": 27.0, "longitude": 71.0, "elevation": 9.0, "utc_offset_seconds": offset_s}
    stamps = list(labels.strftime("%Y-%m-%dT%H:%M"))
    if file.suffix == ".json":
        series = {f"{block}_units": {variable: unit}, block: {"time": stamps, variable: list(values)}}
        file.write_text(json.dumps(place | series))
        return
    rows = "".join(f"{stamp},{value}\n" for stamp, value in zip(stamps, values, strict=True))
    top = f"{','.join(place)},timezone\n{','.join(map(str, place.values()))},Local\n\n"
    file.write_text(f"{top}time,{variable} ({unit})\n{rows}")


def assert_wind_tells_its_time(folder, name):
    found = read(folder, WIND, path=name).values("wind")
    assert len(found) == 6
    assert found["speed_m_s"].to_numpy() == pytest.approx(10 + minutes(found["time"].to_numpy()) / 100)


@pytest.mark.parametrize("name", ["a.csv", "a.json"])
@pytest.mark.parametrize(("offset_h", "read_at_h"), [(5.5, 5), (5.75, 5), (-3.5, -3), (2, 2)])
def test_open_meteos_hours_are_read_at_the_offset_cut_to_whole_hours(tmp_path, name, offset_h, read_at_h):
    labels = pd.date_range(START, periods=6, freq="h")
    speeds = 10 + minutes(labels - pd.Timedelta(hours=read_at_h)) / 100
    write_open_meteo(tmp_path / name, round(3600 * offset_h), labels, speeds)
    assert_wind_tells_its_time(tmp_path, name)


@pytest.mark.parametrize(("first", "step", "block"), [("00:00", "15min", "minutely_15"), ("05:30", "h", "hourly")])
def test_its_quarter_hours_and_single_runs_are_labelled_truly(tmp_path, first, step, block):
    labels = pd.date_range(f"2021-03-01 {first}", periods=6, freq=step)
    speeds = 10 + minutes(labels - pd.Timedelta(hours=5.5)) / 100
    write_open_meteo(tmp_path / "a.json", 19_800, labels, speeds, block=block)
    assert_wind_tells_its_time(tmp_path, "a.json")


def test_its_sunshine_is_still_the_mean_of_the_hour_before(tmp_path):
    sky = Weather(latitude=27, longitude=71)
    write_open_meteo(
        tmp_path / "a.csv", 19_800, sky.ends + pd.Timedelta(hours=5), sky.ghi, "shortwave_radiation", "W/m2"
    )
    assert list(sun(read(tmp_path, path="a.csv")).index) == list(sky.middles)


@pytest.mark.parametrize(
    ("images", "of_variable", "of_cutout"),
    [(2, {"module": "sarah"}, ["era5", "sarah"]), (2, {}, ["sarah", "era5"]), (2, {}, "sarah"), (1, {}, "sarah")],
)
def test_a_sarah_cutout_stands_for_the_middle_of_its_images(tmp_path, images, of_variable, of_cutout):
    taken = pd.date_range(START + pd.Timedelta(hours=8), periods=12, freq="30min")
    values = (minutes(taken) / 4).reshape(-1, images).mean(axis=1)
    light = (values, {"units": "W m**-2"} | of_variable)
    cutout = Weather().dataset(taken[::images], influx_direct=light, influx_diffuse=light)
    cutout.assign_attrs(module=of_cutout).to_netcdf(tmp_path / "cutout.nc")
    found = sun(read(tmp_path, path="cutout.nc"), "direct_w_m2")
    assert len(found) == 12 // images and found.to_numpy() == pytest.approx(minutes(found.index) / 4)


def test_era5s_sunshine_in_a_mixed_cutout_still_ends_at_its_stamp(tmp_path):
    sky = Weather()
    light = (sky.ghi / 2, {"units": "W m**-2", "module": "era5"})
    cutout = sky.dataset(sky.ends, influx_direct=light, influx_diffuse=light)
    cutout.assign_attrs(module=["sarah", "era5"]).to_netcdf(tmp_path / "cutout.nc")
    assert list(sun(read(tmp_path, path="cutout.nc")).index) == list(sky.middles)
