import numpy as np
import pyproj
import pytest
import rasterio

from pipelines.ingest.geography.bathymetry import depths_m
from pipelines.ingest.geography.wind_atlas import read_atlas
from tests.support import into, run_study, wind_grid
from warehouse.errors import InputError
from warehouse.study.sources import Source

NAME = "XYZ_wind-speed_100m.tif"


def write_raster(file, values, corner=(-75.125, 35.375, 0.025), crs="EPSG:4326", tags=None, scale=1, **profile):
    """`corner` is the west and north edges, and the pixel's size. By default 10 x 10 lie in a cell of `wind_grid`."""
    values = np.array(values, profile.pop("dtype", "float32"), ndmin=3)
    count, height, width = values.shape
    west, north, size = corner
    transform = rasterio.Affine(size, 0, west, 0, -size, north)
    with rasterio.open(file, "w", "GTiff", width, height, count, crs, transform, values.dtype, **profile) as image:
        image.write(values)
        image.update_tags(**tags or {})
        image.scales = [scale] * count
    return file


def read(file, *points, area_km2=np.nan):
    notes = []
    latitude, longitude = np.array(points or [(35.3, -75.1)], float).T
    return read_atlas(file, latitude, longitude, np.full(len(latitude), area_km2), into(notes)), " ".join(notes)


def corrected(folder, wind):
    wind.to_netcdf(folder / "wind.nc")
    return run_study(
        folder,
        "ingest",
        sources={"s": {"dataset": "netcdf", "path": "wind.nc"}},
        technologies={"t": {"device": "onshore_wind_3mw", "source": "s", "wind_correction": "*.tif"}},
    )


def means(outcome):
    rows = outcome.lake("wind_corrections").join(outcome.lake("series"), "series_id")
    return {(row["latitude"], row["longitude"]): row["mean_speed_m_s"] for row in rows.to_dicts()}


def test_a_grid_takes_the_means_of_its_cells_and_a_single_point_its_pixel(tmp_path):
    speeds = np.random.default_rng(0).uniform(4, 10, (20, 20))
    write_raster(tmp_path / NAME, speeds)
    outcome = corrected(tmp_path, wind_grid(np.full((4, 2, 2), 5)))
    expected = {
        (35.25, -75): speeds[:10, :10].mean(),
        (35.25, -74.75): speeds[:10, 10:].mean(),
        (35, -75): speeds[10:, :10].mean(),
        (35, -74.75): speeds[10:, 10:].mean(),
    }
    assert means(outcome) == pytest.approx(expected)
    assert not outcome.warned(NAME)
    point = wind_grid(np.full((4, 1, 1), 5)).assign_coords(lat=[35.36], lon=[-75.09])
    assert list(means(corrected(tmp_path, point)).values()) == pytest.approx([speeds[0, 1]])


def test_a_new_name_is_a_new_height(tmp_path):
    file, wind = write_raster(tmp_path / NAME, np.full((20, 20), 7)), wind_grid(np.full((4, 1, 1), 5))
    assert corrected(tmp_path, wind).lake("wind_corrections")["height_m"].to_list() == [100]
    file.rename(tmp_path / "XYZ_wind-speed_50m.tif")
    assert corrected(tmp_path, wind).lake("wind_corrections")["height_m"].to_list() == [50]


@pytest.mark.parametrize(("gap", "nodata"), [(np.nan, np.nan), (np.nan, None), (255, 255), (-999, None), (0, None)])
def test_gaps_are_left_out_and_uncovered_points_counted(tmp_path, gap, nodata):
    speeds = np.full((20, 20), gap, float)
    speeds[13:17, 3:7] = 6  # the centre of one cell
    speeds[:10, 10:14] = speeds[:10, 17:] = 8  # most of another, without its centre
    speeds[0, 0] = 9  # a corner of a third
    write_raster(tmp_path / NAME, speeds, nodata=nodata)
    outcome = corrected(tmp_path, wind_grid(np.full((4, 2, 3), 5)))
    assert means(outcome) == pytest.approx({(35, -75): 6, (35.25, -74.75): 8})
    assert outcome.warned("4 of 6 points are outside") and outcome.warned("under half the cell of 1 points")


def test_a_raster_of_another_place_is_refused(tmp_path):
    write_raster(tmp_path / NAME, np.full((20, 20), 7), (10, 50, 0.1))
    with pytest.raises(InputError, match=r"no value at any site of 't', such as \(35, -75\)"):
        corrected(tmp_path, wind_grid(np.full((4, 2, 2), 5)))


@pytest.mark.parametrize("crs", ["EPSG:32618", "EPSG:3857", "EPSG:5070"])
def test_other_projections(tmp_path, crs):
    projection = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    x, y = projection.transform(-75, 35)
    offsets_m = np.arange(-40_000, 40_000, 250) + 125
    longitude, latitude = projection.transform(*np.meshgrid(x + offsets_m, y - offsets_m), direction="INVERSE")
    # 9 m/s on the north-east quarter of a square of 20 km, 5 on the rest of it, and 20 around it.
    north_km, east_km = (latitude - 35) * 111.2, (longitude + 75) * 111.2 * np.cos(np.radians(35))
    speeds = np.where((north_km > 0) & (east_km > 0), 9, 5)
    speeds[np.maximum(abs(north_km), abs(east_km)) > 10.3] = 20
    file = write_raster(tmp_path / NAME, speeds, (x - 40_000, y + 40_000, 250), crs)
    found, _ = read(file, (35.05, -74.95), (34.95, -74.95), (-35, 105))
    np.testing.assert_equal(found.speed_m_s, [9, 5, np.nan])
    assert read(file, (35, -75), area_km2=400)[0].speed_m_s == pytest.approx([6], abs=0.02)


def test_longitudes_past_180_and_packed_values(tmp_path):
    file = write_raster(tmp_path / NAME, [[700, 900]], (179, 1, 1), dtype="int16", scale=0.01)
    assert read(file, (0.5, 179.5), (0.5, -179.5))[0].speed_m_s == pytest.approx([7, 9])
    assert read(file, (0.5, -180), area_km2=100)[0].speed_m_s == pytest.approx([8])


def test_a_stated_unit_is_converted(tmp_path):
    file = write_raster(tmp_path / NAME, np.full((9, 9), 45), tags={"units": "km/h"})
    assert read(file)[0].speed_m_s == pytest.approx([12.5])


@pytest.mark.parametrize(
    ("name", "tags", "height_m", "said"),
    [
        ("ESP_wind-speed_150m (1).tif", {}, 150, ""),
        ("gwa3_250m_wind-speed_10m.tif", {}, 10, ""),
        ("wind_speed_2020_80m.tif", {}, 80, "from its name, to be at 80 m"),
        ("gwa50.tif", {}, 50, "read as mean wind speed in m/s"),
        ("clip.tif", {"height": "120 m", "units": "m s-1"}, 120, ""),
        ("clip.tif", {"long_name": "Mean wind speed at 200 m"}, 200, ""),
        (NAME, {"HEIGHT": "50"}, 50, "tags give a height of 50 m"),
    ],
)
def test_the_height_is_from_the_tags_or_the_name(tmp_path, name, tags, height_m, said):
    found, notes = read(write_raster(tmp_path / name, np.full((9, 9), 7), tags=tags))
    assert found.height_m == height_m
    assert said in notes if said else notes == ""


@pytest.mark.parametrize(
    ("name", "value", "keys", "message"),
    [
        ("wind-speed.tif", 7, {}, "neither its name nor its tags"),
        ("wind_250m_100m.tif", 7, {}, "neither its name nor its tags"),
        (NAME, 7, {"tags": {"height": "hub"}}, "tag 'height': 'hub' is not a height"),
        ("XYZ_power-density_100m.tif", 20, {}, "holds power density"),
        ("XYZ_capacity-factor_IEC2.tif", 0.5, {}, "holds capacity factors"),
        ("XYZ_combined-Weibull-A_100m.tif", 8, {}, "holds a Weibull parameter"),
        ("XYZ_air-density_100m.tif", 1.2, {}, "holds air density"),
        (NAME, 8, {"tags": {"long_name": "Weibull A"}}, "by its tags"),
        (NAME, 20, {"tags": {"units": "W/m2"}}, "W/m2"),
        ("clip_100m.tif", 450, {}, "450, which is not a mean wind speed"),
        ("clip_100m.tif", 2.1, {}, "do not look like speeds"),
        (NAME, [[[7]], [[7]], [[7]]], {}, "3 bands"),
        (NAME, 7, {"crs": None}, "where on Earth"),
    ],
)
def test_a_bad_raster_is_named(tmp_path, name, value, keys, message):
    file = write_raster(tmp_path / name, np.ones((9, 9)) * value, **keys)
    with pytest.raises(InputError, match=message):
        read(file)


def test_a_raster_that_is_cut_short(tmp_path):
    file = write_raster(tmp_path / NAME, np.full((200, 200), 7))
    file.write_bytes(file.read_bytes()[:2000])
    with pytest.raises(InputError, match="damaged or cut short"):
        read(file, (31, -71))


def test_depth_is_sampled_the_same_way(tmp_path):
    file = write_raster(tmp_path / "sea.tif", [[-10, -32768]], (284, 36, 1), nodata=-32768)
    source = Source(dataset="bathymetry", path=["sea.tif"])
    found = depths_m([file], source, np.array([35.5, 35.5, 37]), np.array([-75.5, -74.5, -75.5]))
    np.testing.assert_equal(found, [10, np.nan, np.nan])


def test_the_global_wind_atlas(shared):
    file = shared / "data/everyday/global_wind_atlas/galicia_wind-speed_100m.tif"
    with rasterio.open(file) as image:
        pixel_m_s = next(image.sample([(-8.001, 43.001)]))[0]
    found, notes = read(file, (43.001, -8.001), (40.4, -3.7))
    assert pixel_m_s > 0
    np.testing.assert_equal(found.speed_m_s, [pixel_m_s, np.nan])
    assert (found.height_m, notes) == (100, "")
