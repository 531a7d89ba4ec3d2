"""What every reader of time series returns: slabs, each one quantity at one level over some times and points."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.common.sphere import cell_areas_km2, wrap_longitude
from warehouse.study import Source

OWN = "capacity_factor"  # the quantity, and `own` the kind, of a user's own series
# A kind can be used when it has every quantity of one of its recipes.
RECIPES = {
    "wind": [{"wind_speed"}, {"eastward_wind", "northward_wind"}],
    "wave": [{"wave_height", "peak_period"}, {"wave_height", "energy_period"}],
    "current": [{"current_speed"}, {"eastward_current", "northward_current"}],
    "sun": [{"global_irradiance"}, {"direct_irradiance", "diffuse_irradiance"}],
    "own": [{OWN}],
}


@dataclass(eq=False)
class Points:
    latitude: np.ndarray
    longitude: np.ndarray
    stations: Sequence[str] | None = None
    grid: tuple[int, ...] | None = None  # the shape that the points had, if they are cells of a grid
    areas_km2: np.ndarray = field(default_factory=lambda: np.array([]))  # by default, of the grid's cells

    def __post_init__(self) -> None:
        self.latitude, self.longitude = np.asarray(self.latitude, dtype=float), wrap_longitude(self.longitude)
        if len(self.areas_km2) != len(self):
            self.areas_km2 = cell_areas_km2(self.latitude, self.longitude, self.grid)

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


@dataclass(eq=False)
class Slab:
    file: Path
    variable: str  # as the file names it
    quantity: str
    level_m: float | None
    points: Points
    times: np.ndarray  # UTC, in the file's order; NaT for a row to skip
    read: Callable[[np.ndarray], np.ndarray]  # rising row numbers -> (rows, points), in the lake's units
    yields: bool = False  # a provisional version, which gives way to any other without a warning
    origin: Path | None = None  # the archive that holds the file


@dataclass
class Reading:
    """What a reader is given besides its files."""

    source: Source
    place: str  # of the source in the study
    kinds: set[str]  # that the study's technologies need; none means any
    scratch: Path
    note: Callable[[str], None]
    sites: dict[str, dict[str, Any]] | None = None  # the source's site list
    aliases: dict[Path, Path] = field(default_factory=dict)  # the archive behind each folder of unpacked files
    _spills: int = field(default=0, init=False)

    def spill(self, values: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """Keep parsed values on disk, so that memory does not grow with the number of files."""
        file = self.new_file()
        np.save(file, values)
        return lambda rows: np.load(file, mmap_mode="r")[rows]

    def new_file(self) -> Path:
        self._spills += 1
        return self.scratch / f"{self._spills}.npy"
