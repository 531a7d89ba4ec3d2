"""Shapes with an edge that runs the long way round the world, as one drawn across the 180th meridian does."""

import numpy as np
import pyproj
import shapely

from pipelines.common.checks import Check
from pipelines.common.layers import ShapeFile
from pipelines.common.shapes import Shapes, is_vector, unit_km
from pipelines.common.sphere import wrap_longitude
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet

_LONG_KM = 1000


def check_edges(files: list[ShapeFile]) -> list[Check]:
    """A coastline may be a table of points, which has no edges."""
    return [_check(file) for file in files if is_vector(file.path) and not is_spreadsheet(file.path)]


def _check(shapes: ShapeFile) -> Check:
    subject = shapes.path.name + (f", {shapes.layer}" if shapes.layer else "")
    start, middle, end = _long_edges(Shapes.read(shapes))
    span = wrap_longitude(middle - start) + wrap_longitude(end - middle)
    is_whole_turn = np.abs(wrap_longitude(end - start)) < 1e-6  # as the rim of a map of the world is
    wrong = np.flatnonzero((np.abs(span) > 180 + 1e-6) & ~is_whole_turn)
    if not len(wrong):
        return Check("polygon_edges", subject, True, f"No edge in {subject} runs the long way round the world.")
    message = (
        f"{subject}: an edge runs from longitude {start[wrong[0]]:.5g} to {end[wrong[0]]:.5g} the long way round the "
        "world. If the shape is meant to cross the edge of the map, cut it in two there, or write 181 for -179."
    )
    return Check("polygon_edges", subject, False, message)


def _long_edges(shapes: Shapes) -> list[np.ndarray]:
    """The longitudes at which each begins, is half way and ends. Edges are straight in the file's own plane."""
    xy, outline = shapely.get_coordinates(shapes.outlines, return_index=True)
    is_long = np.linalg.norm(np.diff(xy, axis=0), axis=1) * unit_km(shapes.crs) > _LONG_KM
    edges = np.flatnonzero(is_long & (outline[1:] == outline[:-1]))
    to_degrees = pyproj.Transformer.from_crs(shapes.crs, "EPSG:4326", always_xy=True)
    along = (xy[edges], (xy[edges] + xy[edges + 1]) / 2, xy[edges + 1])
    return [np.asarray(to_degrees.transform(*points.T)[0]) for points in along]
