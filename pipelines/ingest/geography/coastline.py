"""Distance from points to a coast that is given as points, lines or polygons; and its outline."""

import math
from pathlib import Path

import numpy as np

from pipelines.common.shapes import Shapes, is_vector
from pipelines.common.sphere import nearest, wrap_longitude
from pipelines.ingest.tabular.cells import coordinates
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet
from pipelines.ingest.tabular.tables import names_any, open_table
from warehouse.errors import InputError
from warehouse.notes import Warn, ignore
from warehouse.study.sources import Source

_DRAWN_POINTS = 1500
_ALIASES = {"latitude": ["lat", "y"], "longitude": ["lon", "lng", "long", "x"]}


def distances_km(
    files: list[Path], source: Source, latitude: np.ndarray, longitude: np.ndarray, note: Warn
) -> np.ndarray:
    """From each place in degrees to the nearest coast in any of the files."""
    found = []
    for file in files:
        if is_vector(file) and not is_spreadsheet(file):
            found.append(Shapes.read(file).distances_km(latitude, longitude))
        else:
            found.append(nearest(latitude, longitude, _vertices(file, source, note))[0])
    return np.min(found, axis=0)


def outline(files: list[Path], source: Source, latitude: np.ndarray, longitude: np.ndarray) -> dict[str, np.ndarray]:
    """The coast near some points, thinned for drawing. Bare points belong to no line."""
    parts = []
    lines = 0
    for file in files:
        if is_vector(file) and not is_spreadsheet(file):
            north, east, line = Shapes.read(file).vertices()
            parts.append([north, east, line + lines])
            lines += line.max() + 1
        else:
            north, east = _vertices(file, source, ignore)
            parts.append([north, east, np.full(len(north), np.nan)])
    north, east, line = np.hstack(parts)
    distance_km = nearest(north, east, (latitude, longitude))[0]
    extent_km = nearest(latitude, longitude, (latitude[:1], longitude[:1]))[0].max()
    is_near = distance_km < distance_km.min() + max(100, extent_km / 2)
    # A line that leaves the frame and comes back is two lines.
    is_new = np.append(True, (line[1:] != line[:-1]) | ~is_near[:-1] | (np.abs(np.diff(east)) > 180))
    line = np.where(np.isnan(line), np.nan, np.cumsum(is_new))[is_near]
    kept = slice(None, None, math.ceil(len(line) / _DRAWN_POINTS))
    north = north[is_near][kept]
    east = wrap_longitude(east[is_near][kept])
    line = line[kept]
    return {"line": line, "position": np.arange(len(line)), "latitude": north, "longitude": east}


def vertices_of(file: Path, source: Source, note: Warn) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes, of a vector file or a table."""
    is_shapes = is_vector(file) and not is_spreadsheet(file)
    return Shapes.read(file).vertices()[:2] if is_shapes else _vertices(file, source, note)


def _vertices(file: Path, source: Source, note: Warn) -> tuple[np.ndarray, np.ndarray]:
    table = open_table(
        file, source, note, names_any([source.columns.get("latitude", "latitude"), *_ALIASES["latitude"]])
    )
    columns = {axis: table.require(axis, aliases) for axis, aliases in _ALIASES.items()}
    batches = table.batches(list(columns.values()))
    vertices = np.hstack([[coordinates(batch, i, axis) for axis, i in columns.items()] for batch in batches])
    north, east = vertices[:, ~np.isnan(vertices).any(axis=0)]  # some tools separate lines with an empty row
    if not len(north):
        raise InputError(file, "the coastline has no points", "Check the file.")
    return north, east
