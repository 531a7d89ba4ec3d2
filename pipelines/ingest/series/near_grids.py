"""Grids of one source that nearly coincide, as two downloads do that round their coordinates differently."""

from dataclasses import replace

import numpy as np

from pipelines.common.sphere import chord_to_km, nearest, unit_vectors
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series.segments import Segment

# As shares of the distance between neighbours. A staggered grid is half of it away, and the next tile all of it.
_SAME_POINT = 0.05
_NEAR_POINT = 0.25
_SAME_STATION_KM = 0.2


def on_shared_points(segments: list[Segment], reading: Reading) -> list[Segment]:
    """A later grid that lies almost on an earlier one takes its coordinates. One that is only near it is reported."""
    firsts: dict[str, Segment] = {}
    for segment in segments:
        if segment.points.stations is None and not np.isnan(segment.points.latitude).any():
            firsts.setdefault(segment.points.digest, segment)
    if len(firsts) < 2:
        return segments
    reading.passes("near_grids", "No two files of '{}' have points that nearly coincide.")
    _check_single_points([segment for segment in firsts.values() if len(segment.points) == 1], reading)
    moved: dict[str, Points] = {}
    known = np.empty((2, 0))
    for segment in firsts.values():
        if len(segment.points) > 1:
            points = _moved_onto(known, segment, reading)
            moved[segment.points.digest] = points
            known = np.unique(np.hstack([known, [points.latitude, points.longitude]]), axis=1)
    return [replace(segment, points=moved.get(segment.points.digest, segment.points)) for segment in segments]


def _moved_onto(known: np.ndarray, segment: Segment, reading: Reading) -> Points:
    """`known` holds the latitudes and longitudes of the earlier files."""
    points = segment.points
    if not known.size:
        return points
    spacing_km = min(np.median(_neighbours_km(points.latitude, points.longitude)), np.median(_neighbours_km(*known)))
    distances_km, twins = nearest(points.latitude, points.longitude, (known[0], known[1]))
    overlaps = distances_km < 0.75 * spacing_km
    twin_points = Points(*known[:, twins])
    differs = np.array(points.keys) != np.array(twin_points.keys)
    if not (differs & overlaps).any():
        return points
    offset_km = np.quantile(distances_km[overlaps], 0.9)
    problem = f"its points are about {1000 * distances_km[differs & overlaps].mean():,.0f} m from an earlier file's"
    if offset_km <= _SAME_POINT * spacing_km:
        reading.fails("near_grids", segment.file, f"{problem}, and are taken for the same", "")
        is_twin = distances_km <= _SAME_POINT * spacing_km
        latitude = np.where(is_twin, twin_points.latitude, points.latitude)
        longitude = np.where(is_twin, twin_points.longitude, points.longitude)
        return replace(points, latitude=latitude, longitude=longitude)
    if offset_km <= _NEAR_POINT * spacing_km:
        remedy = "Download them on one grid, or pool them with `grid_deg` on the technology."
        reading.fails("near_grids", segment.file, f"{problem}, and make sites of their own", remedy)
    return points


def _neighbours_km(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    from scipy.spatial import KDTree  # slow to import, and most sources have one grid

    vectors = unit_vectors(latitude, longitude)
    return chord_to_km(KDTree(vectors).query(vectors, k=2)[0][:, 1])


def _check_single_points(segments: list[Segment], reading: Reading) -> None:
    """Files of one point each have no spacing to go by, and two masts may stand close together. So none is moved."""
    by_key = {segment.points.keys[0]: segment for segment in segments}
    if len(by_key) < 2:
        return
    places = np.array([[segment.points.latitude[0], segment.points.longitude[0]] for segment in by_key.values()])
    for segment, distance_km in zip(by_key.values(), _neighbours_km(*places.T), strict=True):
        if distance_km < _SAME_STATION_KM:
            problem = f"its point is within {1000 * _SAME_STATION_KM:.0f} m of another file's, and is a site of its own"
            remedy = "If they are one place, give both files the same coordinates."
            reading.fails("near_grids", segment.file, problem, remedy)
