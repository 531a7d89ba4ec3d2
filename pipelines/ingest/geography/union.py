"""The ground that the polygons of several files cover together, so that only its outer edge counts as an edge."""

import numpy as np
import pyproj
import shapely
from shapely.affinity import translate

from pipelines.common.shapes import Shapes, unit_km

_WGS_84 = pyproj.CRS("EPSG:4326")
_TURNS_DEG = (-360, 0, 360)
_SIDE_KM = 2.0  # a side this short is as good as straight in any projection
_GROWTH_DEG = 1e-5  # about a metre, which closes the cracks that rounding leaves between neighbours


def union_of(files: list[Shapes]) -> Shapes:
    """In WGS 84. Lines and points enclose nothing, and are left out."""
    parts = [areas_in_degrees(shapes.areas[~shapely.is_empty(shapes.areas)], shapes.crs) for shapes in files]
    covered = shapely.union_all([area for areas in parts for area in areas])
    # Areas are joined a little beyond 180 degrees, so that a cut along that meridian leaves no edge.
    reach = shapely.box(-182, -91, 182, 91)
    covered = shapely.union_all([translate(covered, turn) & reach for turn in _TURNS_DEG])
    outlines = shapely.boundary(covered) & shapely.box(-181, -91, 181, 91)
    return Shapes(shapely.get_parts(covered), shapely.get_parts(outlines), _WGS_84)


def joined(areas: list[shapely.Geometry]) -> shapely.Geometry:
    """Some of `areas_in_degrees` as one, at their true size. Their longitudes run on from those of the first."""
    west = areas[0].bounds[0]
    turned = [translate(area, 360 * np.nan_to_num(np.round((west - area.bounds[0]) / 360))) for area in areas]
    return shapely.buffer(shapely.union_all(turned), -_GROWTH_DEG, join_style="mitre")


def areas_in_degrees(polygons: np.ndarray, crs: pyproj.CRS) -> list[shapely.Geometry]:
    """Each is grown a little."""
    to_degrees = pyproj.Transformer.from_crs(crs, _WGS_84, always_xy=True)
    side = _SIDE_KM / unit_km(crs)
    areas = []
    for area in polygons:
        rings = shapely.segmentize(shapely.get_rings(area), side)
        shell, *holes = (_enclosed(ring, to_degrees) for ring in rings)
        # Ring by ring, since growing a long coast with its many lakes at once is far slower.
        shell = shapely.buffer(shell, _GROWTH_DEG, join_style="mitre")
        if holes:  # each ring's longitudes may have come out a turn away from the shell's
            cut_out = shapely.union_all(shapely.buffer(holes, -_GROWTH_DEG, join_style="mitre"))
            for turn in _TURNS_DEG:
                shell -= translate(cut_out, turn)
        areas.append(shell)
    return areas


def _enclosed(ring: shapely.LinearRing, to_degrees: pyproj.Transformer) -> shapely.Geometry:
    """What a ring of short sides encloses, with longitudes that run on past 180 degrees."""
    longitude, latitude = to_degrees.transform(*shapely.get_coordinates(ring).T)
    longitude = np.unwrap(longitude, period=360)
    corners = np.column_stack([longitude, latitude])
    if abs(longitude[-1] - longitude[0]) > 180:  # it goes round a pole
        pole = np.copysign(90, latitude.mean())
        corners = np.vstack([corners, [longitude[-1], pole], [longitude[0], pole]])
    return shapely.make_valid(shapely.polygons(corners), method="structure", keep_collapsed=False)
