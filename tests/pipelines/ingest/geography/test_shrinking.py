"""A negative buffer shrinks the ground that the shapes cover together."""

import json

import numpy as np
import pyproj
import pytest
import shapely
from shapely import box

from pipelines.common.shapes import Shapes
from pipelines.ingest.geography.union import union_of
from tests.support import run_study, wind_grid

KM_PER_DEGREE = 6371.0088 * np.pi / 180


def write(file, geometries, epsg=4326):
    """`geometries` are in the file's own projection."""
    features = [{"type": "Feature", "properties": {}, "geometry": g.__geo_interface__} for g in geometries]
    crs = {"type": "name", "properties": {"name": f"EPSG:{epsg}"}}
    file.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    return file


def projected(geometry, epsg):
    transformer = pyproj.Transformer.from_crs(4326, epsg, always_xy=True)
    return shapely.transform(shapely.segmentize(geometry, 0.01), transformer.transform, interleaved=False)


WEST = box(2, -1, 3, 1)
EAST = box(3, -1, 5, 1)
LINE = shapely.LineString([(2.5, -1), (2.5, 1)])
PARALLEL = shapely.LineString([(-180, 80), (180, 80)])
FRAME = box(178, -2, 182, 2) - box(180.5, -0.5, 181, 0.5)
# The files, each with its projection; a point; and the degrees from there to the nearest true edge.
CASES = {
    "touching": ([([WEST, EAST], 4326)], (0, 3), 1),
    "overlapping": ([([box(2, -1, 3.1, 1), EAST], 4326)], (0, 3.05), 1),
    "one within another": ([([box(2, -1, 5, 1), box(3, -0.1, 3.2, 0.1)], 4326)], (0, 3.21), 1),
    "two files": ([([WEST], 4326), ([EAST], 4326)], (0, 2.99), 0.99),
    "two projections": ([([WEST], 4326), ([projected(EAST, 32631)], 32631)], (0, 3.01), 1),
    "a crack from rounding": ([([WEST, box(3.000005, -1, 5, 1)], 4326)], (0, 3.000002), 1),
    "a true gap": ([([WEST, box(3.001, -1, 5, 1)], 4326)], (0, 2.9), 0.1),
    "a line and a point": ([([WEST, LINE, shapely.Point(2.5, 0)], 4326)], (0, 2.5), 0.5),
    "a hole": ([([box(2, -1, 5, 1) - box(3, -0.5, 4, 0.5)], 4326)], (0, 2.8), 0.2),
    "a filled hole": ([([box(2, -1, 5, 1) - box(3, -0.5, 4, 0.5), box(3, -0.5, 4, 0.5)], 4326)], (0, 2.8), 0.8),
    "cut at 180 degrees": ([([box(178, -1, 180, 1), box(-180, -1, -178, 1)], 4326)], (0, 179.99), 1),
    "from 0 to 360": ([([box(358, -1, 360, 1)], 4326), ([box(0, -1, 2, 1)], 4326)], (0, -0.01), 1),
    "projected across 180": ([([projected(FRAME, 3832)], 3832)], (0, -179.9), 0.4),
    "round the pole": ([([projected(PARALLEL, 3413).convex_hull], 3413)], (85, 45), 5),
    "a bow tie": ([([shapely.Polygon([(0, -1), (4, 1), (4, -1), (0, 1)])], 4326)], (0, 3.9), 0.1),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_only_the_outer_edge_counts(tmp_path, case):
    layers, point, degrees = CASES[case]
    union = union_of([Shapes.read(write(tmp_path / f"{i}.geojson", *layer)) for i, layer in enumerate(layers)])
    latitude, longitude = np.array([point], float).T
    assert union.contain(latitude, longitude)[0]
    assert union.distances_km(latitude, longitude)[0] == pytest.approx(degrees * KM_PER_DEGREE, abs=0.01)


def test_a_site_on_the_seam_of_two_files_is_deep_inside(tmp_path):
    wind_grid(np.full((48, 1, 4), 9)).to_netcdf(tmp_path / "wind.nc")  # at 35 N, from 75 W to 74.25 W
    write(tmp_path / "a.geojson", [box(-75.02, 34, -74.75, 36)])
    write(tmp_path / "b.geojson", [box(-74.75, 34, -74.3, 36)])
    outcome = run_study(
        tmp_path,
        "build",
        sources={"s": {"path": "wind.nc"}},
        technologies={"t": {"device": "offshore_wind_6mw", "source": "s"}},
        exclusions={"leases": {"path": "*.geojson", "keep": "in", "buffer_km": -5}},
    )
    feasible = outcome.sql("select is_feasible from sites order by longitude")["is_feasible"]
    assert feasible.to_list() == [False, True, True, False]
