"""Zones as sites: the area and the middle of each, and places spread over it at which to judge and cost it."""

from itertools import compress
from typing import Any

import numpy as np
import pyproj
import shapely

from pipelines.common.sphere import wrap_longitude
from pipelines.ingest.series.region import region_test
from warehouse.errors import InputError, listed
from warehouse.lake.jobs import Work
from warehouse.lake.tables import write_table
from warehouse.notes import Warn

_MOST_PLACES = 400  # of one zone
_MOST_PLACES_IN_ALL = 20_000
_MOST_CELLS = 100_000  # over the box around a polygon, which may be thin and slanted
_LEAST_OVERLAP = 0.01  # of the smaller zone
_WGS_84 = pyproj.Geod(ellps="WGS84")
Row = dict[str, Any]


def area_km2(shape: shapely.Geometry) -> float:
    """Of polygons in degrees, on the ellipsoid."""
    return float(_WGS_84.geometry_area_perimeter(shapely.orient_polygons(shape))[0]) / 1e6


def write_zone_sites(shapes: dict[str, shapely.Geometry], work: Work) -> None:
    empty = [name for name, shape in shapes.items() if shape.is_empty]
    if empty:
        work.note("left_out", f"{len(empty):,} zones have no area, and make no site: {listed(empty, 6)}.")
    shapes = {name: shape for name, shape in shapes.items() if not shape.is_empty}
    _note_overlaps(shapes, work.note)
    count = int(np.clip(_MOST_PLACES_IN_ALL // max(len(shapes), 1), 1, _MOST_PLACES))
    zones = []
    places = []
    for name, shape in shapes.items():
        middle = shape.centroid if shape.contains(shape.centroid) else shape.point_on_surface()
        zones.append({"zone": name} | _place(middle.x, middle.y))
        for part in shapely.get_parts(shape):
            east, north = _spread(part, count * part.area / shape.area)
            weights = np.cos(np.radians(north))
            areas_km2 = area_km2(part) * weights / weights.sum()
            places += [
                {"zone": name, "area_km2": km2} | _place(x, y) for x, y, km2 in zip(east, north, areas_km2, strict=True)
            ]
    places = _in_region(places, work)
    kept = {place["zone"] for place in places}
    if len(kept) < len(zones):
        work.note("left_out", f"{len(zones) - len(kept):,} of the {len(zones):,} zones lie outside the `region`.")
    write_table(work.folder, "zones", [zone for zone in zones if zone["zone"] in kept])
    write_table(work.folder, "zone_places", [place | {"series_id": -number} for number, place in enumerate(places, 1)])


def _in_region(places: list[Row], work: Work) -> list[Row]:
    region = work.study.region
    if region:
        contain = region_test(region, work.study.one_file("region", "path"))
        is_inside = contain(*(np.array([place[axis] for place in places]) for axis in ("latitude", "longitude")))
        places = list(compress(places, is_inside))
    if not places:
        problem = "no zone has any area" + (" within the `region`" if region else "")
        raise InputError(work.study.place("zones"), problem, "Check their projection, and that they cover the sites.")
    return places


def _place(longitude: float, latitude: float) -> dict[str, float]:
    return {"latitude": round(float(latitude), 6), "longitude": round(float(wrap_longitude(longitude)), 6)}


def _spread(polygon: shapely.Polygon, count: float) -> tuple[np.ndarray, np.ndarray]:
    """The longitudes and latitudes of about so many places on an even grid within it, and of one at least."""
    west, south, east, north = polygon.bounds
    cells = min(count * (east - west) * (north - south) / polygon.area, _MOST_CELLS)
    across = max(1, round(np.sqrt(cells)))
    shares = (np.arange(across) + 0.5) / across
    x, y = np.meshgrid(west + shares * (east - west), south + shares * (north - south))
    is_inside = shapely.contains_xy(polygon, x, y)
    if not is_inside.any():
        inner = polygon.point_on_surface()
        return np.array([inner.x]), np.array([inner.y])
    return x[is_inside], y[is_inside]


def _note_overlaps(shapes: dict[str, shapely.Geometry], note: Warn) -> None:
    names = list(shapes)
    areas = np.array(list(shapes.values()), object)
    pairs = [
        f"'{names[i]}' and '{names[j]}'"
        for i, j in shapely.STRtree(areas).query(areas, "intersects").T
        if i < j and (areas[i] & areas[j]).area > _LEAST_OVERLAP * min(areas[i].area, areas[j].area)
    ]
    if pairs:
        note(
            "zones_in_doubt",
            f"Some zones overlap, so a plan may use their common ground twice: {listed(pairs, 4)}. Cut it from one.",
        )
