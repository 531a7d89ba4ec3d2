import json

import numpy as np
import pytest
import xarray as xr

from pipelines.ingest.geography.bathymetry import depths_m
from pipelines.ingest.geography.coastline import distances_km
from warehouse.errors import InputError
from warehouse.study.sources import Source

KM_PER_DEGREE = 6371.0088 * np.pi / 180
GRID = "ncols 3\nnrows 2\nxllcorner -76\nyllcorner 35\ncellsize 1\nNODATA_value -32768\n-10 -20 5\n-40 -32768 -60\n"
POINTS = np.array([[36.9, -75.9], [36.1, -73.1], [35.9, -75.1], [35.5, -74.5], [37.1, -75.5], [35.5, -72.9]]).T
DEPTHS = [10, -5, 40, np.nan, np.nan, np.nan]


def source(**keys):
    return Source(dataset="any", path=["any"], **keys)


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        GRID.upper().replace("\n", "\r\n"),
        GRID.replace("corner -76", "center 284.5").replace("corner 35", "center 35.5"),
        GRID.replace(" 5\n", "\n5 "),
    ],
)
def test_depth_from_an_ascii_grid(tmp_path, text):
    (tmp_path / "g.asc").write_text(text)
    np.testing.assert_equal(depths_m([tmp_path / "g.asc"], source(), *POINTS), DEPTHS)


@pytest.mark.parametrize(
    ("name", "sign", "keys"), [("elevation", 1, {}), ("deptho", -1, {}), ("h", -1, {"variables": {"depth": "h"}})]
)
def test_depth_from_netcdf(tmp_path, name, sign, keys):
    values = sign * np.array([[-10, -20, 5], [-40, np.nan, -60]])
    xr.Dataset({name: (("lat", "lon"), values)}, {"lat": [36.5, 35.5], "lon": [284.5, 285.5, 286.5]}).to_netcdf(
        tmp_path / "g.nc"
    )
    np.testing.assert_equal(depths_m([tmp_path / "g.nc"], source(**keys), *POINTS), DEPTHS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRID[:-5], "has 5 values"),
        (GRID.replace("-76", "500000"), "not degrees"),
        ("a,b\n", "not a bathymetry"),
        (GRID.replace("-40", "-99999"), "missing_values"),
    ],
)
def test_a_bad_grid_is_named(tmp_path, text, message):
    (tmp_path / "g.asc").write_text(text)
    with pytest.raises(InputError, match=message):
        depths_m([tmp_path / "g.asc"], source(), *POINTS)


def distance(file, latitude, longitude):
    return distances_km([file], source(), np.array([latitude]), np.array([longitude]), print)[0]


def test_a_list_of_points_is_measured_to_its_nearest_point(tmp_path):
    (tmp_path / "c.csv").write_text("X,Y\n179.5,0\n170,0\n")
    assert distance(tmp_path / "c.csv", 0, -179.5) == pytest.approx(KM_PER_DEGREE)
    assert distance(tmp_path / "c.csv", 0, 173) == pytest.approx(3 * KM_PER_DEGREE)


@pytest.mark.parametrize(
    "geometry",
    [
        {"type": "LineString", "coordinates": [[0, -1], [0, 1]]},
        {"type": "MultiPolygon", "coordinates": [[[[0, -1], [0, 1], [-1, 0], [0, -1]]]]},
        {
            "type": "LineString",
            "coordinates": [[0, -1e5], [0, 1e5]],
            "crs": {"type": "name", "properties": {"name": "EPSG:3857"}},
        },
    ],
)
def test_a_line_is_measured_to_its_nearest_point_not_its_vertices(tmp_path, geometry):
    (tmp_path / "c.geojson").write_text(json.dumps(geometry))
    assert distance(tmp_path / "c.geojson", 0.003, 0.001) == pytest.approx(0.001 * KM_PER_DEGREE, rel=1e-3)
