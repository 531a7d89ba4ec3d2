"""Great-circle geometry."""

import numpy as np
from numpy.typing import ArrayLike

EARTH_RADIUS_KM = 6371.0088


def wrap_longitude(longitude: ArrayLike) -> np.ndarray:
    """Into [-180, 180), leaving the digits of a value that is already there."""
    value = np.asarray(longitude, dtype=float)
    return np.where((value >= -180) & (value < 180), value, np.round((value + 180) % 360 - 180, 10))


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """Points on the unit sphere, where the nearest by chord is also the nearest by arc."""
    phi, lam = np.radians(np.asarray(latitude, dtype=float)), np.radians(np.asarray(longitude, dtype=float))
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def chord_to_km(chord: ArrayLike) -> np.ndarray:
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.asarray(chord) / 2, 1))


def km_to_chord(distance_km: float) -> float:
    return float(2 * np.sin(min(distance_km / (2 * EARTH_RADIUS_KM), np.pi / 2)))
