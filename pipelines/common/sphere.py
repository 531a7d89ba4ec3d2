"""Geometry on a spherical Earth. Latitudes and longitudes are in degrees.

A chord is the straight line between two points of the unit sphere. It grows with the distance over the surface, so
ordinary nearest-neighbour searches work on it, across the poles and the antimeridian too.
"""

import numpy as np
from numpy.typing import ArrayLike

EARTH_RADIUS_KM = 6371.0088


def wrap_longitude(longitude: ArrayLike) -> np.ndarray:
    """Into [-180, 180), leaving the digits of a value that is already there."""
    value = np.asarray(longitude, dtype=float)
    return np.where((value >= -180) & (value < 180), value, np.round((value + 180) % 360 - 180, 10))


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """Points on the unit sphere, where the nearest by chord is also the nearest by arc."""
    phi = np.radians(np.asarray(latitude, dtype=float))
    lam = np.radians(np.asarray(longitude, dtype=float))
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def chords_between(some: np.ndarray, others: np.ndarray) -> np.ndarray:
    """(some, others), of two lists of unit vectors."""
    squares = [(some[:, axis, None] - others[:, axis]) ** 2 for axis in range(3)]
    return np.sqrt(sum(squares))


def chord_to_km(chord: ArrayLike) -> np.ndarray:
    """The great-circle distance that a chord of the unit sphere spans."""
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.asarray(chord) / 2, 1))


def km_to_chord(distance_km: float) -> float:
    """The chord of the unit sphere that spans a great-circle distance; at most 2, the diameter."""
    return float(2 * np.sin(min(distance_km / (2 * EARTH_RADIUS_KM), np.pi / 2)))


def nearest(
    latitude: ArrayLike, longitude: ArrayLike, among: tuple[ArrayLike, ArrayLike]
) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the distance in km to the nearest of some others, and its index."""
    from scipy.spatial import KDTree

    chords, index = KDTree(unit_vectors(*among)).query(unit_vectors(latitude, longitude))
    return chord_to_km(chords), index


def cell_areas_km2(latitude: np.ndarray, longitude: np.ndarray, grid: tuple[int, ...] | None) -> np.ndarray:
    """The area of each cell of a raster of shape `grid`, from the spacing of its centres; NaN if there is none."""
    if grid is None or len(grid) != 2 or min(grid) < 2:
        return np.full(len(latitude), np.nan)
    down, across = np.gradient(unit_vectors(latitude, longitude).reshape(*grid, 3), axis=(0, 1))
    return np.linalg.norm(np.cross(down, across), axis=-1).ravel() * EARTH_RADIUS_KM**2


def circle(latitude: float, longitude: float, radius_km: float, sides: int = 60) -> tuple[np.ndarray, np.ndarray]:
    """The latitudes and longitudes of a closed ring around a point. Longitudes run on past the antimeridian."""
    phi = np.radians(latitude)
    reach = min(radius_km / EARTH_RADIUS_KM, np.pi / 2)
    bearing = np.linspace(0, 2 * np.pi, sides + 1)
    north = np.arcsin(np.sin(phi) * np.cos(reach) + np.cos(phi) * np.sin(reach) * np.cos(bearing))
    turn = np.arctan2(np.sin(bearing) * np.sin(reach) * np.cos(phi), np.cos(reach) - np.sin(phi) * np.sin(north))
    return np.degrees(north).round(6), (longitude + np.degrees(turn)).round(6)
