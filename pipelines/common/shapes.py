"""Vector files in any projection: what they contain, and how far points are from their edges."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyogrio
import pyproj
import shapely
from scipy.spatial import KDTree

from pipelines.common.layers import Layer, ShapeFile, chosen_layer, layers_of
from pipelines.common.sphere import chord_to_km, km_to_chord, unit_vectors
from warehouse.errors import InputError
from warehouse.side_files import is_geodatabase
from warehouse.sqlite_files import as_last_saved
from warehouse.text import first_bytes

_LONGEST_KM = 2.0


def is_vector(file: Path) -> bool:
    """Whether it is a geodatabase, or begins as a shapefile, GeoPackage, GeoJSON, XML, ZIP or FlatGeobuf file does."""
    if file.is_dir():
        return is_geodatabase(file)
    start = first_bytes(file, 64).lstrip(b"\xef\xbb\xbf \t\r\n")
    return start.startswith((b"\x00\x00\x27\x0a", b"SQLite", b"{", b"<", b"PK\x03\x04", b"fgb"))


@contextmanager
def opened_layers(file: Path) -> Iterator[list[Layer]]:
    """What GDAL refuses within is an InputError."""
    try:
        with as_last_saved(file.resolve()) as saved:
            yield layers_of(saved)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, zipfile.BadZipFile) as error:
        remedy = "A shapefile needs its .shx and .prj beside it, and a geodatabase all the files of its folder."
        raise InputError(file, f"it cannot be read as a vector file ({error})", remedy) from None


def read_layer(
    shapes: ShapeFile, columns: list[str] | None = None
) -> tuple[np.ndarray, pyproj.CRS, dict[str, np.ndarray]]:
    """The geometries of the layer that is named, or of a file's only one; their projection; and their attributes."""
    file = shapes.path
    with opened_layers(file) as layers:
        layer = chosen_layer(shapes, layers)
        about, _, stored, fields = pyogrio.raw.read(
            layer.dataset, layer=layer.name, columns=columns, datetime_as_string=True
        )
    geometries = shapely.from_wkb(stored)
    xy = shapely.get_coordinates(geometries)
    if not len(xy):
        raise InputError(file, "it has no shapes", "Check the file.")
    crs = pyproj.CRS(about["crs"] or "EPSG:4326")
    if crs.is_geographic and (np.abs(xy).max(axis=0) > [361, 90]).any():
        remedy = "Keep the .prj file beside it, or save it in WGS 84."
        raise InputError(file, "its coordinates are not degrees, and it names no projection", remedy)
    return geometries, crs, dict(zip(about["fields"], fields, strict=True))


def unit_km(crs: pyproj.CRS) -> float:
    """The length of one unit of its coordinates, at most."""
    return 111 if crs.is_geographic else crs.axis_info[0].unit_conversion_factor / 1000


def points_in(areas: np.ndarray, crs: pyproj.CRS, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """(2, pairs): the positions of a point in WGS 84, and of an area that holds it or has it on its edge."""
    x, y = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(longitude, latitude)
    tree = shapely.STRtree(areas)
    turns = (0, 360, -360) if crs.is_geographic else (0,)
    return np.concatenate([tree.query(shapely.points(x + turn, y), "intersects") for turn in turns], axis=1)


@dataclass(frozen=True)
class Shapes:
    """The geometries of one file, in its own projection. Methods take and give degrees of WGS 84."""

    areas: np.ndarray
    outlines: np.ndarray  # the areas' rings, and the file's lines and points
    crs: pyproj.CRS

    @classmethod
    def read(cls, file: Path | ShapeFile) -> "Shapes":
        geometries, crs, _ = read_layer(file if isinstance(file, ShapeFile) else ShapeFile(file), [])
        parts = shapely.get_parts(shapely.get_parts(geometries))
        is_area = shapely.get_dimensions(parts) == 2
        return cls(parts[is_area], np.concatenate([parts[~is_area], shapely.get_rings(parts[is_area])]), crs)

    def contain(self, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
        """Whether each point lies in, or on the edge of, any of the areas."""
        inside = np.zeros(len(latitude), bool)
        inside[points_in(self.areas, self.crs, latitude, longitude)[0]] = True
        return inside

    def vertices(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Latitude, longitude and outline number. Edges are straight in the file's plane, so long ones are cut up."""
        cut_up = shapely.segmentize(self.outlines, _LONGEST_KM / unit_km(self.crs))
        xy, outline = shapely.get_coordinates(cut_up, return_index=True)
        east, north = pyproj.Transformer.from_crs(self.crs, "EPSG:4326", always_xy=True).transform(xy[:, 0], xy[:, 1])
        return north, east, outline

    def distances_km(self, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
        """The great-circle distance from each point to the nearest outline.

        No segment can be nearer than the nearest vertex by more than its own length, so only those in that reach are
        measured.
        """
        north, east, outline = self.vertices()
        starts = unit_vectors(north, east)
        points = unit_vectors(latitude, longitude)
        has_next = np.append(outline[1:] == outline[:-1], False)  # an outline's last vertex ends where it starts
        alongs = starts[np.arange(len(outline)) + has_next] - starts
        tree = KDTree(starts)
        chords, _ = tree.query(points)
        longest_segment = float(np.linalg.norm(alongs, axis=1).max())
        reach = max(km_to_chord(_LONGEST_KM), longest_segment)
        for i, point in enumerate(points):
            near = tree.query_ball_point(point, chords[i] + reach)
            start = starts[near]
            along = alongs[near]
            length_squared = np.maximum((along**2).sum(axis=1), 1e-30)
            share = np.clip(((point - start) * along).sum(axis=1) / length_squared, 0, 1)
            foot = start + share[:, None] * along
            foot_on_sphere = foot / np.linalg.norm(foot, axis=1, keepdims=True)
            chords[i] = np.linalg.norm(foot_on_sphere - point, axis=1).min()
        return chord_to_km(chords)
