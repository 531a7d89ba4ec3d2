"""Distance from points to a coast that is given as points, lines or polygons."""

from pathlib import Path

import numpy as np

from pipelines.ingest.cells import coordinates
from pipelines.ingest.spreadsheets import is_spreadsheet
from pipelines.ingest.tables import Note, names_any, open_table
from pipelines.shapes import Shapes, is_vector
from pipelines.sphere import nearest
from warehouse.errors import InputError
from warehouse.study import Source

_ALIASES = {"latitude": ["lat", "y"], "longitude": ["lon", "lng", "long", "x"]}


def distances_km(
    files: list[Path], source: Source, latitude: np.ndarray, longitude: np.ndarray, note: Note
) -> np.ndarray:
    found = []
    for file in files:
        if is_vector(file) and not is_spreadsheet(file):
            found.append(Shapes.read(file).distances_km(latitude, longitude))
        else:
            found.append(nearest(latitude, longitude, _vertices(file, source, note))[0])
    return np.min(found, axis=0)


def _vertices(file: Path, source: Source, note: Note) -> tuple[np.ndarray, np.ndarray]:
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
