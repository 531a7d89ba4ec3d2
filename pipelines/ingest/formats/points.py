"""The places at which a file has values."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pipelines.common.sphere import cell_areas_km2, wrap_longitude


@dataclass(eq=False)
class Points:
    latitude: np.ndarray
    longitude: np.ndarray
    stations: Sequence[str] | None = None
    grid: tuple[int, ...] | None = None  # the shape that the points had, if they are cells of a grid
    areas_km2: np.ndarray = field(default_factory=lambda: np.array([]))  # by default, of the grid's cells
    elevations_m: np.ndarray = field(default_factory=lambda: np.array([]))  # of the ground; NaN unless the file says

    def __post_init__(self) -> None:
        self.latitude = np.asarray(self.latitude, dtype=float)
        self.longitude = wrap_longitude(self.longitude)
        if len(self.areas_km2) != len(self):
            self.areas_km2 = cell_areas_km2(self.latitude, self.longitude, self.grid)
        if len(self.elevations_m) != len(self):
            self.elevations_m = np.full(len(self), np.nan)
        is_possible = (self.elevations_m >= -450) & (self.elevations_m <= 7000)  # files write -999 for unknown
        self.elevations_m = np.where(is_possible, self.elevations_m, np.nan)

    @classmethod
    def single(cls, latitude: float, longitude: float) -> "Points":
        return cls(np.array([latitude]), np.array([longitude]))

    def __len__(self) -> int:
        return len(self.latitude)

    @cached_property
    def keys(self) -> list[str]:
        """What makes two points the same: a name, or a place to within about 10 m."""
        if self.stations is not None:
            return list(self.stations)
        rounded = np.round(np.stack([self.latitude, self.longitude], axis=1), 4) + 0.0
        return [f"{latitude:.4f} {longitude:.4f}" for latitude, longitude in rounded.tolist()]

    @cached_property
    def digest(self) -> str:
        named = "\0".join(self.stations or []).encode()
        return hashlib.sha256(self.latitude.tobytes() + self.longitude.tobytes() + named).hexdigest()
