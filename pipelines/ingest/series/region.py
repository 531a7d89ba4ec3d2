"""Cutting segments to a study's region."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.points import Points
from pipelines.ingest.series.segments import Segment
from warehouse.study.schema import Region


def within(segments: list[Segment], region: Region, polygons: Path | None) -> list[Segment]:
    """A site without coordinates stays."""
    contain = region_test(region, polygons)
    return at_points(segments, lambda points: np.isnan(points.latitude) | contain(points.latitude, points.longitude))


def region_test(region: Region, polygons: Path | None) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    """From latitudes and longitudes to whether each lies in the region."""
    if polygons:
        from pipelines.common.shapes import Shapes

        return Shapes.read(polygons).contain
    return partial(_in_box, region)


def at_points(segments: list[Segment], is_kept: Callable[[Points], np.ndarray]) -> list[Segment]:
    cuts: dict[str, tuple[Points, np.ndarray, np.ndarray]] = {}
    kept = []
    for segment in segments:
        points = segment.points
        if points.digest not in cuts:
            cuts[points.digest] = _cut(points, is_kept(points))
        cut, columns, is_inside = cuts[points.digest]
        if len(columns):
            kept.append(replace(segment, points=cut, read=partial(_read_part, segment, columns, is_inside)))
    return kept


def _in_box(region: Region, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Whether points in degrees lie in the box, which may cross the 180th meridian."""
    south, north, west, east = region.box
    width = 360 if east - west >= 360 else (east - west) % 360
    return (latitude >= south - 1e-6) & (latitude <= north + 1e-6) & ((longitude - west + 1e-6) % 360 <= width + 2e-6)


def _cut(points: Points, is_inside: np.ndarray) -> tuple[Points, np.ndarray, np.ndarray]:
    """A grid stays a grid: the rows and columns that touch the region, with the cells outside it emptied."""
    columns = np.flatnonzero(is_inside)
    grid = None
    if points.grid and len(points.grid) == 2:
        cells = is_inside.reshape(points.grid)
        positions = np.arange(len(points)).reshape(points.grid)
        block = positions[np.ix_(cells.any(axis=1), cells.any(axis=0))]
        columns = block.ravel()
        grid = block.shape
    stations = None if points.stations is None else [points.stations[i] for i in columns.tolist()]
    north = points.latitude[columns]
    east = points.longitude[columns]
    cut = Points(north, east, stations, grid, points.areas_km2[columns], points.elevations_m[columns])
    return cut, columns, is_inside[columns]


def _read_part(segment: Segment, columns: np.ndarray, is_inside: np.ndarray, rows: np.ndarray) -> np.ndarray:
    values = np.concatenate([block[:, columns] for block in segment.in_blocks(rows)])
    values[:, ~is_inside] = np.nan
    return values
