"""Providers' real files, against what each format's own library decodes. The study names no format."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.support import ingest
from warehouse.errors import InputError

DEVICES = {"wind": "offshore_wind_6mw", "wave": "wave_1500kw", "current": "current_4mw", "sun": "solar_pv_1mw"}
BUOY = {"latitude": 43, "longitude": -69, "height_m": 5}


@pytest.fixture
def read(shared, tmp_path, monkeypatch):
    monkeypatch.setattr("pipelines.prepare.step._convert", lambda *arguments: None)

    def read(pattern, kind, **source):
        source = {"dataset": "netcdf", "path": str(shared / "data" / pattern)} | source
        return ingest(tmp_path, DEVICES[kind], **source).values(kind), next((shared / "data").glob(pattern))

    return read


def assert_same(found, expected, tolerance=1e-4):
    expected = np.asarray(expected, float)
    assert not np.isnan(expected).all(), "there is nothing to compare"
    np.testing.assert_allclose(
        found.drop_nulls().sort().to_numpy(), np.sort(expected[~np.isnan(expected)]), atol=tolerance
    )


@pytest.mark.parametrize(
    ("pattern", "kind", "column", "variables"),
    [
        ("formats/hycom/P1.nc", "current", "eastward_m_s", ["water_u"]),
        ("formats/era5/2006-2008.nc", "wind", "northward_m_s", ["v10", "v100"]),
        ("formats/era5/2020_2021.nc", "wind", "eastward_m_s", ["u100"]),
        ("formats/era5/data_stream*", "wind", "eastward_m_s", ["u10"]),
        ("formats/copernicus_marine/*", "current", "eastward_m_s", ["uo"]),
        ("formats/merra2/*", "wind", "eastward_m_s", ["U50M"]),
        ("formats/merra2/*", "sun", "global_w_m2", ["SWGDN"]),
        ("formats/wrf/*", "sun", "direct_normal_w_m2", ["SWDDNI"]),
        ("agulhas/2002010*", "current", "northward_m_s", ["northward_eulerian_current_velocity"]),
    ],
)
def test_netcdf(read, shared, pattern, kind, column, variables):
    datasets = [xr.load_dataset(file, decode_times=False) for file in (shared / "data").glob(pattern)]
    assert_same(
        read(pattern, kind)[0][column], np.concatenate([d[name].values.ravel() for d in datasets for name in variables])
    )


def test_all_of_agulhas(read):
    found, _ = read("agulhas/*.nc", "current")
    assert (found["series_id"].n_unique(), found["time"].n_unique(), found["step_s"][0]) == (2552, 90, 86400)


@pytest.mark.parametrize("folder", ["multi_1_2020", "atlantic_2023"])
def test_wavewatch(read, folder):
    found, file = read(f"formats/ww3/{folder}/*", "wave")
    options = {"indexpath": "", "filter_by_keys": {"typeOfLevel": "surface"}}
    expected = xr.load_dataset(file, engine="cfgrib", backend_kwargs=options, decode_timedelta=False)
    row = found.row(len(found) // 2, named=True)
    cell = expected.sel(latitude=row["latitude"], longitude=row["longitude"] % 360, method="nearest")
    assert (row["significant_height_m"], row["peak_period_s"]) == pytest.approx((float(cell.swh), float(cell.perpw)))
    assert np.datetime64(row["time"]) == expected.valid_time
    assert_same(found["significant_height_m"], expected.swh)


def test_era5_grib_and_zip_decode_what_a_study_maps(read):
    """They hold no resource, so temperatures stand in for one."""
    found, file = read(
        "formats/era5/*.grib", "wind", variables={"wind_speed": {"name": "t2m", "units": "cm/s", "height_m": 2}}
    )
    expected = xr.load_dataset(file, engine="cfgrib", backend_kwargs={"indexpath": ""}, decode_timedelta=False).t2m
    ordered = expected.sortby("latitude").transpose("latitude", "longitude", "time").values.ravel()
    np.testing.assert_allclose(found["speed_m_s"].to_numpy(), ordered / 100, rtol=1e-5)
    found, _ = read(
        "formats/era5/flujos*", "wind", variables={"wind_speed": {"name": "sst", "units": "cm/s", "height_m": 1}}
    )
    assert found["time"].n_unique() == 600 and 2.8 < found["speed_m_s"].mean() < 2.9


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("formats/era5/*.grib", "recognised as wind_speed.*t2m"),
        ("formats/era5/flujos*", "flujos_valdivia_era5.nc, member .*recognised as wind_speed.*sst"),
        ("formats/nrel/wind_dirs*", "recognised as wind_speed.*winddirection_100m"),
        ("formats/nrel/wtk_means.h5", "no variable 'time_index'"),
    ],
)
def test_a_file_without_the_resource_says_what_it_lacks(read, pattern, message):
    with pytest.raises(InputError, match=message):
        read(pattern, "wind")


def test_nrel_hdf5(read):
    import h5py

    found, file = read("formats/nrel/ri_wave*", "wave")
    with h5py.File(file) as store:
        assert_same(found["energy_period_s"], store["energy_period"][:])
    found, file = read(
        "formats/nrel/wind_dirs*",
        "wind",
        variables={"wind_speed": {"name": "winddirection_100m", "units": "cm/s", "height_m": 100}},
    )
    with h5py.File(file) as store:
        assert_same(found["speed_m_s"], store["winddirection_100m"][:] / 100 / 100)


def test_nrel_text(read):
    import pvlib

    found, file = read("formats/nrel/*psm3*", "sun")
    expected = pvlib.iotools.read_nsrdb_psm4(file)[0].tz_convert("UTC").tz_localize(None)[:-5]
    assert (
        found.to_pandas().set_index("time").loc[expected.index, "direct_normal_w_m2"].tolist()
        == expected["dni"].tolist()
    )
    found, file = read("formats/nrel/*.srw", "wind", timezone="UTC")
    assert found["speed_m_s"].to_numpy() == pytest.approx(pd.read_csv(file, skiprows=5, header=None)[2])
    assert (found["level_m"][0], str(found["time"][-1])) == (100, "2012-12-31 23:00:00")
    found, file = read("formats/nrel/wave_lat*", "wave")
    assert found["energy_period_s"].to_numpy() == pytest.approx(pd.read_csv(file, skiprows=2)["Energy Period"])


@pytest.mark.parametrize("name", ["buoy_data_2008.txt", "44013.txt"])
def test_ndbc(read, name):
    found, file = read(f"formats/ndbc/{name}", "wind", **BUOY)
    expected = pd.read_csv(file, sep=r"\s+", skiprows=[1], na_values={"WSPD": ["MM", 99], "WVHT": ["MM", 99]})
    assert_same(found["speed_m_s"], expected["WSPD"])
    assert_same(read(f"formats/ndbc/{name}", "wave", **BUOY)[0]["significant_height_m"], expected["WVHT"])


def test_adcp(read):
    found, file = read("formats/ndbc/44029.adcp", "current", **BUOY)
    expected = pd.read_csv(file, sep=r"\s+", skiprows=[1], na_values="MM")
    assert_same(
        found.filter(level_m=50)["speed_m_s"],
        np.concatenate([expected[f"SPD{i:02}"][expected[f"DEP{i:02}"] == 50] for i in range(1, 21)]) / 100,
    )


def test_wrf_at_one_cell_by_hand(read):
    found, file = read("formats/wrf/*", "wind")
    d = xr.load_dataset(file, decode_times=False).isel(Time=0)
    faces = ((d.PH + d.PHB) / 9.81).values[:, 3, 4]
    speeds = np.hypot(d.U.values[:, 3, 4:6].mean(axis=1), d.V.values[:, 3:5, 4].mean(axis=1))
    expected = np.interp(np.log(100), np.log((faces[1:] + faces[:-1]) / 2 - faces[0]), speeds)
    cell = found.filter(
        (found["latitude"] - float(d.XLAT[3, 4])).abs() < 1e-4, (found["longitude"] - float(d.XLONG[3, 4])).abs() < 1e-4
    )
    assert cell.filter(level_m=100)["speed_m_s"].item() == pytest.approx(expected, rel=1e-5)
    assert cell.filter(level_m=10)["speed_m_s"].item() == pytest.approx(np.hypot(d.U10[3, 4], d.V10[3, 4]))


def test_roms_at_one_cell_by_hand(read):
    found, file = read("formats/roms/*", "current")
    d = xr.load_dataset(file, decode_times=False).isel(ocean_time=0)
    j, i = np.unravel_index(np.argmax(d.h.values[2:-2, 2:-2]), (17, 27)) + np.array(2)
    h, zeta, angle = (float(d[name][j, i]) for name in ("h", "zeta", "angle"))
    z = zeta + (zeta + h) * (30 * d.s_rho.values + h * d.Cs_r.values) / (30 + h)
    u, v = (
        np.interp(zeta - 50, z, faces.mean(axis=1))
        for faces in (d.u.values[:, j, i - 1 : i + 1], d.v.values[:, j - 1 : j + 1, i])
    )
    cell = found.filter(level_m=50, latitude=float(d.lat_rho[j, i]), longitude=float(d.lon_rho[j, i]))
    assert cell.select("eastward_m_s", "northward_m_s").row(0) == pytest.approx(
        (u * np.cos(angle) - v * np.sin(angle), u * np.sin(angle) + v * np.cos(angle)), abs=1e-5
    )
    assert found.filter(level_m=5)["series_id"].n_unique() == int((d.mask_rho > 0.5).sum())


def test_spains_stations_as_they_are(read, shared):
    columns = {
        "site_id": "Indicativo",
        "year": "Año",
        "month": "Mes",
        "day": "Dia",
        "latitude": "LATITUD",
        "longitude": "LONGITUD",
    }
    variables = {"wind_speed": {"name": "Vel.media", "units": "m/s", "height_m": 10}}
    sites = shared / "data/spain_stations/maestro.csv"
    found, file = read(
        "spain_stations/*.gz", "wind", dataset="table", sites=str(sites), columns=columns, variables=variables
    )
    expected = pd.concat(
        pd.read_csv(f, sep=";", decimal=",", encoding="latin1", low_memory=False) for f in file.parent.glob("*.gz")
    )
    assert_same(found["speed_m_s"], expected["Vel.media"])
    assert found.filter(station="1387E").select("latitude", "longitude").row(0) == pytest.approx(
        (43 + 18 / 60 + 25 / 3600, -(8 + 22 / 60 + 20 / 3600))
    )
