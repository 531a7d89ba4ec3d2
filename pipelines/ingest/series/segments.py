"""What every reader of time series returns: segments, each one variable of one file at one level."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.points import Points
from warehouse.study.catalog import load_catalog
from warehouse.study.sources import Method, Stamps

OWN = "capacity_factor"  # the quantity, and `own` the kind, of a user's own series
# A kind of device needs every quantity of one of its sets.
REQUIRED_QUANTITIES = {
    "wind": [{"wind_speed"}, {"eastward_wind", "northward_wind"}],
    "wave": [{"wave_height", "peak_period"}, {"wave_height", "energy_period"}],
    "current": [{"current_speed"}, {"eastward_current", "northward_current"}],
    "sun": [
        {"global_irradiance"},
        {"direct_irradiance", "diffuse_irradiance"},
        {"direct_normal_irradiance", "diffuse_irradiance"},
    ],
    "own": [{OWN}],
}
# These go with the wind to give its density, and no device needs them.
PRESSURES = ("air_pressure", "sea_level_pressure")
TURBINE_TEMPERATURE = "turbine_air_temperature"
AIR_QUANTITIES = (*PRESSURES, TURBINE_TEMPERATURE)
_READ_VALUES = 4_000_000


def kind_of(quantity: str) -> str:
    return "own" if quantity == OWN else load_catalog().quantities[quantity].kind


def is_enough(kind: str, quantities: set[str]) -> bool:
    """Whether a device of this kind can run on these quantities."""
    return any(required <= quantities for required in REQUIRED_QUANTITIES[kind])


@dataclass(frozen=True)
class Meaning:
    """What the numbers of one variable of one file are."""

    units: str = ""
    method: Method | None = None  # None where nobody says, and the values are taken as instants
    stamps: Stamps | None = None  # where in its interval a value is stamped
    interval_s: float | None = None  # None is the step
    scale: float = 1.0
    is_stated: bool = False  # the study gives the method for this very variable, so the values are not asked


@dataclass(eq=False)
class Segment:
    """As a file has it at first. Once converted, `times` are the middles of the intervals, in the lake's units."""

    file: Path
    variable: str  # as the file names it
    quantity: str
    level_m: float | None
    points: Points
    times: np.ndarray  # UTC, in the file's order; NaT for a row to skip
    read: Callable[[np.ndarray], np.ndarray]  # rising row numbers -> (rows, points)
    meaning: Meaning = Meaning()
    is_provisional: bool = False  # gives way to any other version without a warning
    bounds: np.ndarray | None = None  # (rows, 2), where the file gives them
    forecast_starts: np.ndarray | None = None
    inputs: tuple[Path, ...] = ()  # the study's files from which its values come
    sensor_height_m: float | None = None  # of a pressure or a temperature, which is stored at the wind's level

    def in_blocks(self, rows: np.ndarray) -> Iterator[np.ndarray]:
        """The values of these rows, a bounded number at a time. One row may be the globe."""
        count = max(1, _READ_VALUES // len(self.points))
        return (self.read(rows[i : i + count]) for i in range(0, len(rows), count))
