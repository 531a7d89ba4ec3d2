"""What a file holds and what it says about that, before the catalog and the study are asked."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from pipelines.ingest.formats.points import Points
from warehouse.study.sources import Method, Stamps


@dataclass(frozen=True)
class Layer:
    """A variable at one level."""

    points: Points
    times: np.ndarray  # the stamps, in UTC
    read: Callable[[np.ndarray], np.ndarray]  # rising row numbers -> (rows, points), in the file's units
    level_m: float | None = None
    is_provisional: bool = False  # gives way to any other version without a warning
    bounds: np.ndarray | None = None  # (rows, 2): the interval that each value covers
    forecast_starts: np.ndarray | None = None  # of each row, from which a sum may have been running


@dataclass(frozen=True)
class Field:
    """A variable. What the file does not say is left empty."""

    name: str
    layers: Callable[[], Iterable[Layer]] = tuple  # called only if the field is wanted, so an odd one does no harm
    units: str = ""
    standard_name: str = ""
    long_name: str = ""
    short_name: str = ""  # a column's name without its unit
    quantity: str | None = None  # where the format or the name says what this is
    level_m: float | None = None  # of layers that have none of their own
    method: Method | None = None
    stamps: Stamps | None = None
    spans_step: bool = False  # the file says that each sum covers the whole step
    is_fallback: bool = False  # used only if no other field gives the same quantity at the same level
    unusable: str = ""  # why it is not what its name suggests, such as "a maximum over time"
    is_monthly_mean: bool = False  # whatever its step, as in ERA5's monthly means by hour of day
    height_warning: str = ""  # what was guessed from its name, for a warning if it is used


@dataclass(frozen=True)
class Contents:
    format: str
    fields: list[Field]
