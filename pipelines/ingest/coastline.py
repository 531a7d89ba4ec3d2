"""Distance from points to a coast that is given as points, lines or polygons."""

from pathlib import Path

import numpy as np

from pipelines.ingest.cells import coordinates
from pipelines.ingest.spreadsheets import is_spreadsheet
from pipelines.ingest.tables import Note, names_any, open_table
from pipelines.sphere import nearest
from warehouse.errors import InputError
from warehouse.study import Source
from warehouse.text import first_bytes

_ALIASES = {"latitude": ["lat", "y"], "longitude": ["lon", "lng", "long", "x"]}


def distances_km(
    files: list[Path], source: Source, latitude: np.ndarray, longitude: np.ndarray, note: Note
) -> np.ndarray:
    found = []
    for file in files:
        if _is_vector(file):
            from pipelines.shapes import Shapes

            found.append(Shapes.read(file).distances_km(latitude, longitude))
        else:
            found.append(nearest(latitude, longitude, _vertices(file, source, note))[0])
    return np.min(found, axis=0)


def _is_vector(file: Path) -> bool:
    start = first_bytes(file, 64).lstrip(b"\xef\xbb\xbf \t\r\n")
    return start.startswith((b"\x00\x00\x27\x0a", b"SQLite", b"{", b"<", b"PK\x03\x04", b"fgb")) and not is_spreadsheet(
        file
    )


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
