"""Formats and faults for which the inputs are made here."""

import gzip
import sys
import zipfile
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from pipelines.ingest.geography.bathymetry import depths_m
from tests.support import ingest, run_study, wind_grid
from warehouse.errors import InputError
from warehouse.study.sources import Source

SPEEDS = np.arange(24.0).reshape(4, 2, 3)
BUOY = (
    "#YY  MM DD hh mm WDIR WSPD WVHT DPD\n#yr mo dy hr mn degT m/s m sec\n2020 01 01 00 50 99 7.5 99.00 "
    "99.00\n2020 01 01 01 50 999 99.0 1.5 8\n"
)
AT = {"latitude": 35, "longitude": -75, "height_m": 4}


def test_a_zip_named_nc_has_its_members_merged(tmp_path):
    with zipfile.ZipFile(tmp_path / "download.nc", "w") as archive:
        for name in ("u100", "v100", "sst"):
            wind_grid(SPEEDS, standard_name="unknown").rename(ws=name).to_netcdf(tmp_path / "member")
            archive.write(tmp_path / "member", f"../{name}.nc")
    outcome = ingest(tmp_path, dataset="era5", path="download.nc")
    assert outcome.lake("wind").select("eastward_m_s", "northward_m_s").sum().row(0) == (276, 276)
    assert not outcome.warnings and not list(tmp_path.rglob("u100.nc"))


def test_an_archive_that_swells_or_is_cut_short_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("zeros", bytes(101_000_000))
    with pytest.raises(InputError, match="101,000,000 bytes"):
        ingest(tmp_path, dataset="era5", path="a.zip")
    (tmp_path / "a.zip").write_bytes((tmp_path / "a.zip").read_bytes()[:-30])
    with pytest.raises(InputError, match="damaged"):
        ingest(tmp_path, dataset="era5", path="a.zip")


@pytest.mark.parametrize("version", [2, 3])
def test_zarr(tmp_path, version):
    wind_grid(SPEEDS).to_zarr(tmp_path / "store", zarr_format=version, consolidated=False)
    assert ingest(tmp_path, dataset="netcdf", path="store").lake("wind")["speed_m_s"].sum() == 276


def test_an_atlite_cutout(tmp_path):
    cutout = wind_grid(SPEEDS, standard_name=None, height=None).rename(ws="wnd100m", lat="y", lon="x")
    cutout.assign_coords(lat=cutout.y, lon=cutout.x).to_netcdf(tmp_path / "cutout.nc")
    assert set(ingest(tmp_path, dataset="netcdf", path="cutout.nc").lake("series")["level_m"]) == {100}


def test_ndbc_nines_are_missing_only_in_their_own_columns(tmp_path):
    (tmp_path / "b.txt.gz").write_bytes(gzip.compress(BUOY.encode()))
    assert ingest(tmp_path, dataset="ndbc", path="b.txt.gz", **AT).values("wind")["speed_m_s"].to_list() == [7.5, None]
    (tmp_path / "old.txt").write_text("YY MM DD hh WD WSPD\n98 02 03 04 99 6.5\n")
    assert ingest(tmp_path, dataset="ndbc", path="old.txt", **AT).values("wind").select("time", "speed_m_s").rows() == [
        (datetime(1998, 2, 3, 4), 6.5)
    ]


@pytest.mark.parametrize(
    "content", [gzip.compress(BUOY.encode(), mtime=0)[:-12], gzip.compress(b"", mtime=0), b"", BUOY[:-7].encode()]
)
def test_an_empty_or_truncated_ndbc_file_is_named_and_never_kept(tmp_path, content):
    (tmp_path / "b.txt.gz").write_bytes(content)
    with pytest.raises(InputError, match=r"b\.txt\.gz"):
        ingest(tmp_path, dataset="ndbc", path="b.txt.gz", **AT)
    assert not list(tmp_path.rglob("manifest.json"))


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet", "feather"])
def test_a_table_of_stations_in_any_container(tmp_path, suffix):
    frame = pd.DataFrame({
        "Station": ["a", "a", "b"],
        "lat": ["35.5N", "35°30'N", "12.25S"],
        "lon": [-75, -75, 20.5],
        "Time": pd.to_datetime(["2020-01-01 01:00", "2020-01-01 02:00", "2020-01-01 01:00"]),
        "Wind speed at 80 m (km/h)": [36, None, 4.5],
    })  # fmt: skip
    getattr(frame, {"xlsx": "to_excel"}.get(suffix, f"to_{suffix}"))(tmp_path / f"t.{suffix}")
    found = ingest(tmp_path, dataset="table", path=f"t.{suffix}", stamps="end").values("wind")
    assert found.select("station", "latitude", "level_m").rows() == [
        ("b", -12.25, 80),
        ("a", 35.5, 80),
        ("a", 35.5, 80),
    ]
    assert found["speed_m_s"].to_numpy() == pytest.approx([1.25, 10, np.nan], nan_ok=True)
    assert found["time"][1:].to_list() == [datetime(2020, 1, 1, 0, 30), datetime(2020, 1, 1, 1, 30)]


def test_geotiff_in_a_projection(tmp_path):
    import rasterio

    profile = {"width": 2, "height": 2, "count": 1, "dtype": "int16", "nodata": -1, "crs": "EPSG:3857"}
    with rasterio.open(
        tmp_path / "g.tif", "w", transform=rasterio.Affine(1e5, 0, -1e5, 0, -1e5, 1e5), **profile
    ) as grid:
        grid.write(np.array([[[-10, -20], [-30, -1]]], "int16"))
    found = depths_m(
        [tmp_path / "g.tif"],
        Source(dataset="bathymetry"),
        np.array([0.5, -0.5, -0.5, 5]),
        np.array([0.5, -0.5, 0.5, 0]),
    )
    np.testing.assert_equal(found, [20, 30, np.nan, np.nan])


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "eccodes", None)
    (tmp_path / "a").write_bytes(b"GRIB\0\0\0\2")
    with pytest.raises(InputError, match=r"pip install '\.\[grib\]'"):
        ingest(tmp_path, dataset="era5", path="a")


def test_adding_a_year_ingests_only_that_year(tmp_path):
    counts = []
    for year, speeds in ((2018, SPEEDS), (2019, SPEEDS), (2020, SPEEDS), (2019, SPEEDS + 1)):
        wind_grid(speeds, f"{year}-06-01").to_netcdf(tmp_path / f"{year}.nc")
        outcome = ingest(tmp_path, dataset="netcdf", path="*.nc")
        counts.append(tuple(outcome.run.results[0].facts["partitions"].values()))
    assert counts == [(1, 0), (1, 1), (1, 2), (1, 2)]
    assert outcome.lake("wind")["speed_m_s"].sum() == 3 * 276 + 24 and set(outcome.lake("series")["valid_steps"]) == {
        12
    }


@pytest.mark.parametrize(
    ("region", "expected"),
    [
        ({"south": 35.1, "north": 36, "west": 285.2, "east": 290}, [4, 5]),
        ({"south": 30, "north": 40, "west": 170, "east": -74.9}, [0, 3]),
        ({"path": "triangle.geojson"}, [0, 1, 3]),
    ],
)
def test_a_region_keeps_only_its_points(tmp_path, region, expected):
    wind_grid(SPEEDS[:1]).to_netcdf(tmp_path / "a.nc")
    (tmp_path / "triangle.geojson").write_text(
        '{"type": "Polygon", "coordinates": [[[-75.1, 34.9], [-74.5, 34.9], [-75.1, 35.5], [-75.1, 34.9]]]}'
    )
    study = {
        "sources": {"s": {"dataset": "netcdf", "path": "a.nc"}},
        "technologies": {"t": {"device": "onshore_wind_3mw", "source": "s"}},
    }
    assert run_study(tmp_path, "ingest", region=region, **study).values("wind")["speed_m_s"].to_list() == expected
    with pytest.raises(InputError, match="no point of the source 's' is in the region"):
        run_study(tmp_path, "ingest", region={"south": 0, "north": 1, "west": 0, "east": 1}, **study)
