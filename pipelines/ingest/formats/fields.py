"""What a file holds, before the study says what it is for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from pipelines.ingest.series.slabs import Points


@dataclass(frozen=True)
class Layer:
    """A variable at one level."""

    points: Points
    times: np.ndarray  # UTC
    read: Callable[[np.ndarray], np.ndarray]  # rising row numbers -> (rows, points), in the file's units
    level_m: float | None = None
    yields: bool = False  # a provisional version


@dataclass(frozen=True)
class Field:
    name: str
    layers: Callable[[], Iterable[Layer]]  # called only if the field is wanted, so an odd one that is not does no harm
    units: str = ""
    standard_name: str = ""
    quantity: str | None = None  # where the format itself says what this is
