"""Distance from points to a coast that is given as points, lines or polygons."""

from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from pipelines.ingest.cells import within
from pipelines.ingest.tables import Note, names_any, open_table
from pipelines.sphere import chord_to_km, km_to_chord, unit_vectors
from warehouse.errors import InputError
from warehouse.study import Source
from warehouse.text import first_bytes

_ALIASES = {"latitude": ["lat", "y"], "longitude": ["lon", "lng", "long", "x"]}
_LONGEST_KM = 2.0


def distances_km(
    files: list[Path], source: Source, latitude: np.ndarray, longitude: np.ndarray, note: Note
) -> np.ndarray:
    points, nearest = unit_vectors(latitude, longitude), np.full(len(latitude), np.inf)
    for file in files:
        starts, ends = _segments(file) if _is_vector(file) else _vertices(file, source, note)
        nearest = np.minimum(nearest, _to_segments(points, starts, ends))
    return chord_to_km(nearest)


def _is_vector(file: Path) -> bool:
    start = first_bytes(file, 64).lstrip(b"\xef\xbb\xbf \t\r\n")
    return start.startswith((b"\x00\x00\x27\x0a", b"SQLite", b"{", b"<", b"PK\x03\x04", b"fgb"))


def _vertices(file: Path, source: Source, note: Note) -> tuple[np.ndarray, np.ndarray]:
    table = open_table(
        file, source, note, names_any([source.columns.get("latitude", "latitude"), *_ALIASES["latitude"]])
    )
    north, east = (table.require(axis, aliases) for axis, aliases in _ALIASES.items())
    remedy, parts = "Give degrees of latitude and longitude; X is longitude.", []
    for batch in table.batches([north, east]):
        parts.append(unit_vectors(within(batch, north, -90, 90, remedy), within(batch, east, -180, 360, remedy)))
    vertices = np.concatenate(parts)
    vertices = vertices[~np.isnan(vertices).any(axis=1)]  # some tools separate lines with an empty row
    if not len(vertices):
        raise InputError(file, "the coastline has no points", "Check the file.")
    return vertices, vertices


def _segments(file: Path) -> tuple[np.ndarray, np.ndarray]:
    import pyogrio
    import pyproj
    import shapely

    try:
        meta, _, blobs, _ = pyogrio.raw.read(file.resolve(), columns=[])
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        remedy = "A shapefile needs its .shx and .prj beside it."
        raise InputError(file, f"it cannot be read as a vector file ({error})", remedy) from None
    parts = shapely.get_parts(shapely.get_parts(shapely.from_wkb(blobs if blobs is not None else [])))
    is_area = shapely.get_dimensions(parts) == 2
    parts = np.concatenate([parts[~is_area], shapely.get_rings(parts[is_area])])
    if not len(xy := shapely.get_coordinates(parts)):
        raise InputError(file, "the coastline has no points", "Check the file.")
    crs = pyproj.CRS(meta["crs"] or "EPSG:4326")
    if crs.is_geographic and (np.abs(xy).max(axis=0) > [361, 90]).any():
        raise InputError(
            file,
            "its coordinates are not degrees, and it names no projection",
            "Keep the .prj file beside it, or save it in WGS 84.",
        )
    # An edge is straight in the file's own coordinates, so long ones are cut up before they are put on the sphere.
    longest = _LONGEST_KM / 111 if crs.is_geographic else _LONGEST_KM * 1000 / crs.axis_info[0].unit_conversion_factor
    xy, part = shapely.get_coordinates(shapely.segmentize(parts, longest), return_index=True)
    east, north = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(xy[:, 0], xy[:, 1])
    vertices = unit_vectors(north, east)
    following = np.arange(len(part)) + np.append(part[1:] == part[:-1], False)
    return vertices, vertices[following]


def _to_segments(points: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Chords to the nearest point of any segment. No segment can beat the nearest vertex by more than its length."""
    tree = KDTree(starts)
    chords, _ = tree.query(points)
    if starts is ends:
        return np.asarray(chords)
    reach = max(km_to_chord(_LONGEST_KM), float(np.linalg.norm(ends - starts, axis=1).max()))
    for i, point in enumerate(points):
        near = tree.query_ball_point(point, chords[i] + reach)
        start, along = starts[near], ends[near] - starts[near]
        share = np.clip(((point - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-30), 0, 1)
        foot = start + share[:, None] * along
        chords[i] = np.linalg.norm(foot / np.linalg.norm(foot, axis=1, keepdims=True) - point, axis=1).min()
    return np.asarray(chords)
