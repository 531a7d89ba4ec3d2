"""`Warehouse.weather`, held against the files that the study was given."""

import shutil
import tarfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dask.callbacks import Callback
from numpy.testing import assert_allclose, assert_array_equal

import offing
from tests.support import ROOT, Outcome, hours, own_source, wind_grid, write_study

STEPS = 96
START = "2019-12-30"  # so that every source has two years
RELEASES = sorted((ROOT / "tests/releases").glob("*/workspace.tar.xz"))


def grid(seed, start=START, north=0.0, east=0.0, **attributes):
    """Two rows and three columns of wind, which start this many degrees from 35 N, 75 W."""
    wind = wind_grid(np.random.default_rng(seed).uniform(3, 15, (STEPS, 2, 3)), start, **attributes)
    return wind.assign_coords(lat=wind["lat"] + north, lon=wind["lon"] + east)


def wind_and_sun():
    both = grid(7)
    solar_hour = (np.arange(STEPS) + 0.5 - 5) % 24
    light = 450 * np.cos((solar_hour - 12) * np.pi / 9.6) * (np.abs(solar_hour - 12) < 4.8)
    attributes = {"standard_name": "surface_downwelling_shortwave_flux_in_air", "units": "W m-2"}
    both["ghi"] = (both["ws"].dims, light[:, None, None] * np.linspace(0.7, 1, 6).reshape(2, 3), attributes)
    return both


def curved():
    wind = grid(8).rename(lat="j", lon="i")
    latitude = (wind["j"] + 0.1 * (wind["i"] + 75)).assign_attrs(units="degrees_north")
    longitude = (wind["i"] + 0.1 * (wind["j"] - 35)).transpose("j", "i").assign_attrs(units="degrees_east")
    return wind.assign_coords(lat=latitude, lon=longitude).drop_vars(["j", "i"])


def stations(seed, names, start):
    """Eight or more, so that each file is stored apart."""
    speeds = np.random.default_rng(seed).uniform(3, 15, (STEPS, len(names)))
    return xr.Dataset(
        {"ws": (("time", "station"), speeds, grid(0)["ws"].attrs)},
        {
            "time": hours(STEPS, start),
            "station": ("station", names, {"cf_role": "timeseries_id"}),
            "lat": ("station", 35 + seed + np.arange(len(names)) / 10),
            "lon": ("station", np.full(len(names), -75.0)),
        },
    )


def write_sources(folder):
    knots = grid(0, units="knots").isel(lat=[1, 0])
    knots = knots.assign_coords(lon=knots["lon"] + 360)
    sun_elsewhere = wind_and_sun()[["ghi"]].assign_coords(lat=[36.0, 36.25], lon=[-75.1, -74.9, -74.7])
    files = {
        "Two Years": [knots, knots.assign_coords(time=hours(STEPS, "2020-01-03")).roll(time=5)],
        "tiles": [grid(1, east=0.75), grid(2)],
        "apart": [grid(3), grid(4, "2020-01-01", north=2, east=2, height=80)],
        "overlap": [grid(5), grid(6, "2020-01-03", east=0.25)],
        "both": [wind_and_sun()],
        "curved": [curved()],
        "uneven": [grid(10), grid(11, "2020-06-01"), sun_elsewhere],
        "masts": [stations(1, list("zyxwvuts"), START), stations(2, list("abcdefgh"), "2020-01-01")],
    }
    sources = {}
    for name, datasets in files.items():
        for number, dataset in enumerate(datasets):
            dataset.to_netcdf(folder / f"{name}-{number}.nc")
        sources[name] = {"dataset": "netcdf", "path": f"{name}-*.nc"}
    sources["tiles"]["simulated"] = True
    sources["both"]["variables"] = {"global_irradiance": {"name": "ghi", "method": "mean", "stamps": "start"}}
    sources["uneven"] |= {"path": ["uneven-*.nc", "components.nc"], "variables": sources["both"]["variables"]}
    eastward = wind_grid(np.full((STEPS, 2, 3), 3), "2021-01-01", standard_name="eastward_wind")["ws"]
    northward = eastward.assign_attrs(standard_name="northward_wind")
    xr.Dataset({"u": eastward, "v": northward}).to_netcdf(folder / "components.nc")

    times = pd.date_range(START, periods=STEPS, freq="h")
    speeds = np.random.default_rng(9).uniform(3, 15, STEPS).round(2)
    mast = pd.DataFrame({"time": times, "latitude": 35.0, "longitude": -75.0, "wind_speed_100m (m/s)": speeds})
    mast.to_csv(folder / "local.csv", index=False)
    sources["local"] = {"dataset": "weather", "path": "local.csv", "timezone": "UTC-5"}
    pd.DataFrame({"time": times, "demand_mw": 100 + speeds}).to_csv(folder / "load.csv", index=False)
    sources["load"] = {"dataset": "demand", "path": "load.csv", "timezone": "UTC"}
    return sources | own_source(folder, days=1900)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("weather [a]")
    study = write_study(folder, sources=write_sources(folder), technologies={"wind": {"source": "fleet"}})
    Outcome(study, "build")
    return folder


@pytest.fixture(scope="module")
def warehouse(folder):
    return offing.connect(folder / "workspace")


@pytest.fixture
def copied(folder, tmp_path):
    return shutil.copytree(folder, tmp_path / "copy")


def given(folder, name):
    return [xr.load_dataset(file) for file in sorted(folder.glob(f"{name}-*.nc"))]


def assert_same_values(weather, files):
    """Every value of the files is there, at its time, level and place; and there is no other."""
    keys = ["time", "level_m", "latitude", "longitude"]
    tables = [file["ws"].to_dataframe().reset_index().assign(level_m=file["ws"].attrs["height"]) for file in files]
    expected = pd.concat(tables).rename(columns={"lat": "latitude", "lon": "longitude", "ws": "wind_speed"})
    found = weather["wind_speed"].to_dataframe().reset_index().dropna(subset="wind_speed")
    found = found.sort_values(keys, ignore_index=True)[[*keys, "wind_speed"]]
    expected = expected.sort_values(keys, ignore_index=True)[[*keys, "wind_speed"]]
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-6)
    assert weather.indexes["time"].is_monotonic_increasing and weather.indexes["time"].is_unique


def test_files_in_a_row_are_one_grid_in_offings_units(folder, warehouse):
    weather = warehouse.weather("Two Years")
    expected = xr.concat(given(folder, "Two Years"), "time").sortby("lat")
    assert weather["wind_speed"].dims == ("time", "level_m", "latitude", "longitude")
    assert weather["wind_speed"].attrs == {"units": "m/s"}
    assert_array_equal(weather["time"], expected["time"])
    assert_array_equal(weather["latitude"], [35, 35.25])
    assert_array_equal(weather["longitude"], [-75, -74.75, -74.5])
    assert_allclose(weather["wind_speed"].sel(level_m=100), expected["ws"] * 1852 / 3600, rtol=1e-6)


@pytest.mark.parametrize(
    ("source", "sizes"),
    [
        ("tiles", {"time": 96, "level_m": 1, "latitude": 2, "longitude": 6}),
        ("apart", {"time": 144, "level_m": 2, "point": 12}),
        ("overlap", {"time": 192, "level_m": 1, "point": 8}),
        ("curved", {"time": 96, "level_m": 1, "y": 2, "x": 3}),
        ("masts", {"time": 144, "level_m": 1, "point": 16}),
    ],
)
def test_each_value_keeps_its_time_level_and_place(folder, warehouse, source, sizes):
    weather = warehouse.weather(source)
    assert weather.sizes == sizes
    assert_same_values(weather, given(folder, source))


def test_stations_are_chosen_by_name(folder, warehouse):
    weather = warehouse.weather("masts")
    assert "".join(weather["station"].values) == "abcdefghstuvwxyz"
    found = weather["wind_speed"].sel(station="y", level_m=100).dropna("time")
    assert_allclose(found, given(folder, "masts")[0]["ws"].sel(station="y"), rtol=1e-6)


def test_wind_and_sun_come_together_or_alone(folder, warehouse):
    (file,) = given(folder, "both")
    both = warehouse.weather("both")
    sun = warehouse.weather("both", "sun")
    assert_same_values(both, [file])
    assert list(sun) == ["global_irradiance"] and "level_m" not in sun.dims
    assert_array_equal(sun["time"], file["time"] + np.timedelta64(30, "m"))
    assert_allclose(sun["global_irradiance"], file["ghi"], rtol=1e-6)
    xr.testing.assert_identical(both["global_irradiance"].dropna("time"), sun["global_irradiance"])
    with pytest.raises(offing.InputError, match=r"no 'wave' was read.*sun, wind"):
        warehouse.weather("both", "wave")


def test_a_kind_or_a_quantity_may_cover_only_part_of_a_source(folder, warehouse):
    early, late, elsewhere = given(folder, "uneven")
    weather = warehouse.weather("uneven")
    assert_same_values(weather, [early, late])
    sun = weather["global_irradiance"].dropna("point", how="all").dropna("time")
    assert_allclose(sun, elsewhere["ghi"].values.reshape(STEPS, -1), rtol=1e-6)
    assert_array_equal(sun["latitude"], elsewhere["lat"].values.repeat(3))
    eastward = weather["eastward_wind"].dropna("point", how="all").dropna("time").sel(level_m=100)
    assert_array_equal(eastward["time"], hours(STEPS, "2021-01-01"))
    assert_array_equal(eastward, np.full((STEPS, 6), 3))
    assert warehouse.weather("uneven", "wind").sizes["latitude"] == 2


def test_local_times_become_utc(folder, warehouse):
    table = pd.read_csv(folder / "local.csv", parse_dates=["time"])
    speeds = warehouse.weather("local")["wind_speed"].squeeze()
    assert_array_equal(speeds["time"], table["time"] + pd.Timedelta(hours=5))
    assert_allclose(speeds, table["wind_speed_100m (m/s)"], rtol=1e-6)
    assert (speeds["latitude"], speeds["longitude"]) == (35, -75)


def test_own_capacity_factors_are_series_too(folder, warehouse):
    table = pd.read_parquet(folder / "series.parquet")
    assert_array_equal(warehouse.weather("fleet")["capacity_factor"].sel(station="s03"), table["s03"])


@pytest.mark.parametrize("source", ["tiles", "apart", "both", "masts"])
def test_no_weather_is_read_until_it_is_used(warehouse, source):
    computed = []
    with Callback(pretask=lambda key, graph, state: computed.append(str(key))):
        weather = warehouse.weather(source)
        assert not any("wind_speed" in key or "pruned" in key for key in computed)
        assert all(variable.chunks and variable.dtype == np.float32 for variable in weather.values())
        weather.load()
    assert any("wind_speed" in key or "pruned" in key for key in computed)


@pytest.mark.parametrize(("source", "simulated"), [("tiles", 1), ("masts", 0)])
def test_it_is_labelled_and_can_be_saved(warehouse, tmp_path, source, simulated):
    weather = warehouse.weather(source)
    weather.to_netcdf(tmp_path / "saved.nc")
    saved = xr.load_dataset(tmp_path / "saved.nc")
    assert saved.attrs["simulated"] == simulated and saved.attrs["source"] == source
    assert saved["latitude"].attrs["units"] == "degrees_north"
    assert_array_equal(saved["wind_speed"], weather["wind_speed"])


@pytest.mark.parametrize(("source", "problem"), [("load", "holds demand"), ("tile", "no source"), (None, "no source")])
def test_a_source_without_weather_is_told_which_have_some(warehouse, source, problem):
    names = "Two Years, apart, both, curved, fleet, local, masts, overlap, tiles, uneven"
    with pytest.raises(offing.InputError, match=rf"{problem}.*with weather are: {names}\.$"):
        warehouse.weather(source)


def test_a_later_ingest_is_not_shown_until_it_is_published(copied):
    published = given(copied, "tiles")
    grid(99).to_netcdf(copied / "tiles-1.nc")
    Outcome(copied / "study.yaml", "ingest")
    assert len(list((copied / "workspace/lake/ingest/tiles").iterdir())) == 2
    warehouse = offing.connect(copied / "workspace")
    assert_same_values(warehouse.weather("tiles"), published)
    Outcome(copied / "study.yaml", "build")
    assert_same_values(warehouse.weather("tiles"), given(copied, "tiles"))


def test_what_the_lake_has_lost_is_an_error_and_never_a_gap(copied):
    lake = copied / "workspace/lake"
    warehouse = offing.connect(copied / "workspace")
    opened = warehouse.weather("tiles")
    shutil.rmtree(next(lake.glob("ingest/tiles/*/zarr/wind-2019-*")))
    with pytest.raises(offing.RunError, match="pruned or moved"):
        opened.load()
    with pytest.raises(offing.InputError, match="some of the weather of 'tiles' is missing"):
        warehouse.weather("tiles")
    next(lake.glob("ingest/masts/*/zarr/*/zarr.json")).write_text("{")
    with pytest.raises(offing.InputError, match="cannot be read"):
        warehouse.weather("masts")
    shutil.rmtree(lake)
    with pytest.raises(offing.InputError, match=r": the weather of 'tiles' is missing.*Copy lake/"):
        warehouse.weather("tiles")


@pytest.mark.parametrize("archive", RELEASES, ids=lambda archive: archive.parent.name)
def test_a_released_workspace_gives_its_weather(archive, tmp_path):
    with tarfile.open(archive) as opened:
        opened.extractall(tmp_path, filter="data")
    weather = offing.connect(tmp_path / "workspace").weather("wind")
    assert weather.attrs["simulated"] == 1
    assert_same_values(weather, [xr.load_dataset(tmp_path / "simulated_wind.nc")])
