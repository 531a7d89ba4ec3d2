import numpy as np
import pytest
import xarray as xr

from tests.support import hours, ingest, wind_grid
from warehouse.errors import InputError

SPEEDS = np.arange(24.0).reshape(4, 2, 3)


def read(folder, *datasets, **source):
    for i, dataset in enumerate(datasets):
        dataset.to_netcdf(folder / f"part{i}.nc")
    return ingest(folder, **{"dataset": "netcdf", "path": "*.nc"} | source)


def as_grid(outcome):
    return outcome.values("wind")["speed_m_s"].to_numpy().reshape(2, 3, -1).transpose(2, 0, 1)


@pytest.mark.parametrize(
    "reshape",
    [
        lambda d: [d],
        lambda d: [d.transpose("lon", "time", "lat")],
        lambda d: [d.isel(lat=slice(None, None, -1), time=slice(None, None, -1))],
        lambda d: [d.assign_coords(lon=d.lon + 360).rename(lat="latitude", lon="longitude")],
        lambda d: [d.expand_dims(member=[0])],
        lambda d: [d.isel(time=slice(2, 4)), d.isel(time=slice(0, 3))],
        lambda d: [d.isel(time=i) for i in range(4)],
        lambda d: [d.isel(lon=slice(0, 2)), d.isel(lon=slice(1, 3))],
        lambda d: [d.stack(station=["lat", "lon"]).reset_index("station")],
        lambda d: [d.isel(lat=i, lon=j) for i in range(2) for j in range(3)],
    ],
)
def test_any_layout_gives_the_same_rows(tmp_path, reshape):
    outcome = read(tmp_path, *reshape(wind_grid(SPEEDS)))
    assert as_grid(outcome).tolist() == SPEEDS.tolist()
    assert set(outcome.lake("series").select("longitude", "level_m", "step_s", "valid_steps").rows()) == {
        (x, 100, 3600, 4) for x in (-75, -74.75, -74.5)
    }
    assert not outcome.warnings


def test_small_blocks_and_a_new_year_change_nothing_and_zarr_keeps_the_grid(tmp_path, monkeypatch):
    monkeypatch.setattr("pipelines.ingest.series.store.BLOCK_VALUES", 7)
    outcome = read(tmp_path, wind_grid(SPEEDS, start="2019-12-31T21"))
    assert as_grid(outcome).tolist() == SPEEDS.tolist()
    stored = xr.concat(
        [xr.open_zarr(path, consolidated=False) for path in sorted(tmp_path.glob("workspace/lake/**/*.zarr"))], "time"
    )
    assert stored.wind_speed.values[:, 0].tolist() == SPEEDS.tolist()
    assert (stored.time.values == hours(4, "2019-12-31T21")).all()


@pytest.mark.parametrize(
    ("units", "m_s"),
    [
        ("knots", 1852 / 3600),
        ("kt", 1852 / 3600),
        ("km h-1", 1 / 3.6),
        ("cm/s", 0.01),
        ("m s**-1", 1),
        ("ms-1", 1),
        ("Meters/Second", 1),
        ("mph", 0.44704),
    ],
)
def test_units_are_converted(tmp_path, units, m_s):
    assert as_grid(read(tmp_path, wind_grid(SPEEDS, units=units))) == pytest.approx(SPEEDS * m_s)


def test_files_packed_differently_keep_their_own_values(tmp_path):
    for i, (scale, start) in enumerate([(0.001, "2020-01-01"), (0.002, "2020-01-02")]):
        wind_grid(SPEEDS * (i + 1), start).to_netcdf(
            tmp_path / f"{i}.nc", encoding={"ws": {"dtype": "int16", "scale_factor": scale, "_FillValue": -1}}
        )
    assert as_grid(read(tmp_path)) == pytest.approx(np.concatenate([SPEEDS, 2 * SPEEDS]))


def test_final_era5_is_preferred_to_preliminary_and_never_summed(tmp_path):
    final = wind_grid(SPEEDS).where(lambda d: d.time < d.time[2])
    outcome = read(tmp_path, xr.concat([wind_grid(SPEEDS + 1), final], "expver").assign_coords(expver=[5, 1]))
    assert as_grid(outcome).tolist() == [*SPEEDS[:2].tolist(), *(SPEEDS[2:] + 1).tolist()]
    assert not outcome.warnings


def test_a_repeat_that_disagrees_is_reported(tmp_path):
    outcome = read(tmp_path, wind_grid(SPEEDS), wind_grid(SPEEDS + 1))
    assert as_grid(outcome).tolist() == SPEEDS.tolist()
    assert outcome.warned("part1.nc repeats 'ws'")


def test_gaps_are_null_and_land_is_left_out(tmp_path):
    speeds = SPEEDS.copy()
    speeds[:, 0, 0], speeds[0, 0, 1], speeds[1, 0, 1], speeds[2, 0, 1] = np.nan, -999, 9.96921e36, 99
    outcome = read(tmp_path, wind_grid(speeds, valid_max=90.0), missing_values=-999)
    assert outcome.values("wind")["speed_m_s"][:4].to_list() == [None, None, None, 19]
    assert sorted(outcome.lake("series")["valid_steps"]) == [1, 4, 4, 4, 4]


def test_the_study_supplies_what_a_file_leaves_out(tmp_path):
    bare = xr.Dataset({"v": ("time", [1.0, 2.0])}, {"time": hours(2, "2020-07-01T12")})
    variables = {"wind_speed": {"name": "v", "units": "m/s"}}
    outcome = read(
        tmp_path, bare, variables=variables, latitude=53, longitude=350, height_m=10, timezone="Europe/Dublin"
    )
    assert outcome.values("wind").select("latitude", "longitude", "level_m").row(0) == (53, -10, 10)
    assert outcome.values("wind")["time"].dt.hour().to_list() == [11, 12]


def test_components_in_separate_files_and_levels_meet(tmp_path):
    def component(name, standard_name):
        levels = xr.concat([wind_grid(SPEEDS / 10, standard_name=standard_name, height=None)] * 2, "depth")
        return levels.assign_coords(depth=[0.0, 50.0]).rename(ws=name)

    outcome = read(
        tmp_path,
        component("uo", "eastward_sea_water_velocity"),
        component("vo", "northward_sea_water_velocity"),
        device="current_4mw",
    )
    assert outcome.lake("series").select("level_m", "valid_steps").group_by("level_m").sum().sort("level_m").rows() == [
        (0, 24),
        (50, 24),
    ]


def test_the_period_keeps_its_last_day_whole(tmp_path):
    outcome = read(tmp_path, wind_grid(np.ones((72, 1, 1))), period={"start": "2020-01-02", "end": "2020-01-02"})
    assert (
        outcome.values("wind")["time"].to_numpy().tolist() == hours(24, "2020-01-02").astype("datetime64[us]").tolist()
    )


@pytest.mark.parametrize(
    ("datasets", "source", "message"),
    [
        ([wind_grid(SPEEDS, units="K")], {}, r"part0.nc, variable 'ws': the unit 'K' cannot be converted"),
        ([wind_grid(SPEEDS, units="ms")], {}, "cannot be converted"),
        ([wind_grid(SPEEDS, units=None)], {}, "has no units"),
        ([wind_grid(SPEEDS, height=None)], {}, "height_m"),
        ([wind_grid(SPEEDS - 1)], {}, r"-1 m/s at 2020-01-01T00:00 UTC, point 35.0000 -75.0000 is not a possible"),
        ([wind_grid(SPEEDS * 100)], {}, "missing_values"),
        ([wind_grid(SPEEDS * np.nan)], {}, "every value"),
        ([wind_grid(SPEEDS, standard_name=None)], {}, "no variable is recognised as wind_speed.*are ws"),
        ([wind_grid(SPEEDS, standard_name="eastward_wind")], {}, "northward_wind"),
        ([wind_grid(SPEEDS)], {"variables": {"wind_speed": "wss"}}, "no variable 'wss'.*Did you mean 'ws'"),
        ([wind_grid(SPEEDS)], {"device": "wave_1500kw"}, "wave_height"),
        ([wind_grid(SPEEDS).assign(other=lambda d: d.ws)], {}, "both 'ws' and 'other'"),
        ([wind_grid(SPEEDS).expand_dims(member=2)], {}, "axis 'member'"),
        ([wind_grid(SPEEDS).drop_vars(["lat", "lon"])], {}, "no latitude and longitude"),
        ([wind_grid(SPEEDS).drop_vars("time")], {}, "no time axis"),
        ([wind_grid(SPEEDS), wind_grid(SPEEDS, "2021-01-01", standard_name=None)], {}, "part1.nc: it lacks 'ws'"),
        ([wind_grid(SPEEDS)], {"period": {"start": "2021-01-01"}}, "no day in the period"),
        ([], {}, "no file matches"),
    ],
)
def test_bad_input_is_named(tmp_path, datasets, source, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, *datasets, **source)


@pytest.mark.parametrize("file_format", ["NETCDF3_CLASSIC", "NETCDF4"])
@pytest.mark.parametrize("lost", [8, 3000])
def test_a_file_cut_short_is_refused(tmp_path, file_format, lost):
    file = tmp_path / "cut.nc"
    wind_grid(np.ones((200, 2, 3))).to_netcdf(file, format=file_format)
    file.write_bytes(file.read_bytes()[:-lost])
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path)
