"""The job that keeps the edges of a study's zones and exclusions for its maps."""

import numpy as np
import shapely

from pipelines.common.layers import ShapeFile
from pipelines.common.points import all_places, places_of
from pipelines.common.shapes import Shapes
from pipelines.common.sphere import wrap_longitude
from pipelines.ingest.geography.zones import zone_shapes
from warehouse.lake.jobs import Work
from warehouse.lake.results import Result
from warehouse.lake.tables import write_table
from warehouse.study.schema import Study

_MARGIN_DEG = 3.5  # around the sites: farther than a map of one site reaches
_FINEST_DEG = 1e-3
_MOST_CORNERS = 4000  # of the zones, and of each exclusion


def write_outlines(
    study: Study, zones: list[ShapeFile], exclusions: dict[str, list[ShapeFile]], results: list[Result], work: Work
) -> None:
    north, east = places_of(all_places(results))
    if not len(north):
        return
    east = _near(east, east[0])
    frame = shapely.box(
        east.min() - _MARGIN_DEG, north.min() - _MARGIN_DEG, east.max() + _MARGIN_DEG, north.max() + _MARGIN_DEG
    )
    shapes = zone_shapes(study, zones)
    rings, owners = shapely.get_parts(shapely.boundary(list(shapes.values())), return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    names = list(shapes)
    drawn = [("zone", names[owners[ring]], line) for ring, line in _thinned(xy[:, 1], xy[:, 0], ring, frame)]
    for name, files in exclusions.items():
        for file in files:
            drawn += [("exclusion", name, line) for _, line in _thinned(*Shapes.read(file).vertices(), frame)]
    rows = [
        {
            "kind": kind,
            "name": name,
            "line": number,
            "position": position,
            "latitude": y,
            "longitude": wrap_longitude(x).item(),
        }
        for number, (kind, name, line) in enumerate(drawn)
        for position, (x, y) in enumerate(shapely.get_coordinates(line).round(5))
    ]
    write_table(work.folder, "outlines", rows)


def _near(longitude: np.ndarray, middle: float) -> np.ndarray:
    """Within half a turn of another."""
    return middle + wrap_longitude(longitude - middle)


def _thinned(
    north: np.ndarray, east: np.ndarray, outline: np.ndarray, frame: shapely.Geometry
) -> list[tuple[int, shapely.Geometry]]:
    """The lines through numbered vertices within the frame, each with its number. Of too many, the longest."""
    if not len(outline):
        return []
    east = _near(east, frame.centroid.x)
    # An outline that leaves the frame is cut, so that none runs across it from the far side of the world.
    is_near = shapely.contains_xy(frame, east, north)
    is_new = np.append(True, (outline[1:] != outline[:-1]) | ~is_near[:-1])[is_near]
    if not is_near.any():
        return []
    xy = np.column_stack([east, north])[is_near]
    # Each vertex comes twice, so that a lone point makes a line too.
    lines = shapely.linestrings(np.repeat(xy, 2, axis=0), indices=np.repeat(np.cumsum(is_new) - 1, 2))
    numbers = outline[is_near][is_new]
    longest = np.sort(np.argsort(-shapely.length(lines), kind="stable")[: _MOST_CORNERS // 8])
    tolerance_deg = _FINEST_DEG
    lines = shapely.simplify(lines[longest], tolerance_deg)
    while shapely.get_num_coordinates(lines).sum() > _MOST_CORNERS and tolerance_deg < 1:
        tolerance_deg *= 2
        lines = shapely.simplify(lines, tolerance_deg)
    return list(zip(numbers[longest].tolist(), lines, strict=True))
