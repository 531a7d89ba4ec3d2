"""What a download consists of. Planning never touches the network."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from warehouse.errors import InputError
from warehouse.study.sources import Fetch

if TYPE_CHECKING:
    from pipelines.fetch.transfer import Client

MAX_REQUESTS = 200_000
_ERA5_HEIGHTS_M = (10, 100)


@dataclass(frozen=True)
class Selection:
    """The part of a provider's data that a study needs: a box in degrees, whole UTC days, and kinds of weather."""

    place: str  # where the study file asks for it, for messages
    url: str
    options: Fetch
    south: float
    north: float
    west: float
    east: float
    start: date
    end: date
    kinds: set[str]  # of wind, wave, current and sun
    hub_heights_m: set[float]  # of all that take wind from the source
    rotor_depths_m: set[float]  # of all that take currents from it
    needs_air: bool = False  # pressure and temperature, for the density of the wind

    def cell_count(self, step_deg: float) -> int:
        """Roughly how many cells of a grid with this spacing the box holds."""
        return round((self.north - self.south) / step_deg + 1) * round((self.east - self.west) / step_deg + 1)

    def axes(self) -> tuple[list[float], list[float]]:
        """The latitudes and longitudes to ask a provider of single points for."""
        step_deg = self.options.grid_deg
        return _multiples(self.south, self.north, step_deg), _multiples(self.west, self.east, step_deg)

    def spans(self, unit: Literal["month", "year"]) -> Iterator[tuple[date, date]]:
        """The period cut at each new month or year, as first and last days."""
        first = self.start
        while first <= self.end:
            if unit == "year":
                following = date(first.year + 1, 1, 1)
            else:
                following = (first.replace(day=1) + timedelta(32)).replace(day=1)
            yield first, min(following - timedelta(1), self.end)
            first = following

    def require_kinds(self, provider: str, offered: Collection[str]) -> None:
        """Refuses, before anything is downloaded, a kind of weather that the provider does not have."""
        lacking = sorted(self.kinds.difference(offered))
        if lacking:
            dataset = "hycom" if lacking[0] == "current" else "era5"
            raise InputError(
                self.place, f"{provider} has no {lacking[0]} data to download", f"Use the dataset {dataset} for that."
            )

    def require_few_requests(self, point_count: int) -> None:
        """Refuses a download by point and year that would not end in reasonable time."""
        if point_count * (self.end.year - self.start.year + 1) > MAX_REQUESTS:
            raise InputError(
                self.place, f"this would take over {MAX_REQUESTS:,} requests", "Raise `grid_deg`, or shrink the region."
            )


@dataclass(frozen=True)
class Request:
    """A part of a download that is done, and remembered as done, on its own."""

    label: str  # starts the names of its files
    query: dict[str, Any]  # all that decides its content, and never a key
    size_bytes: float  # a rough guess
    # Takes a path without a suffix and the query. Returns the files saved: none, if the provider has no data there.
    get: Callable[["Client", Path, dict[str, Any]], list[Path]]
    calls: float = 1  # what it counts as against the provider's limits


@dataclass(frozen=True)
class Provider:
    """How to download from one service."""

    plan: Callable[[Selection], list[Request]]
    limits: dict[int, float] = field(default_factory=dict)  # calls allowed in so many seconds
    terms: str = ""  # shown before every download


def era5_heights_m(hub_heights_m: Iterable[float]) -> list[int]:
    """Which of ERA5's two wind levels the hubs need.

    Wind grows with the logarithm of height, so the nearer level is the one with the smaller ratio to the hub. That is
    100 m for any hub above 31.6 m.
    """
    return sorted({min(_ERA5_HEIGHTS_M, key=lambda level_m: abs(math.log(level_m / hub))) for hub in hub_heights_m})


def one_per_cell(coordinates: Iterable[float], cell_of: Callable[[float], float]) -> list[float]:
    """Thins coordinates along one axis for a provider that answers each with its nearest cell or level.

    `cell_of` gives the centre of that cell. Of the coordinates that share one, the nearest to its centre is kept.
    """
    nearest_first = sorted(coordinates, key=lambda value: (abs(value - cell_of(value)), value))
    kept: dict[float, float] = {}
    for value in nearest_first:
        kept.setdefault(cell_of(value), value)
    return sorted(kept.values())


def _multiples(low: float, high: float, step: float) -> list[float]:
    """The multiples of `step` from `low` to `high`, or the middle of that range if it holds none."""
    first = math.ceil((low - 1e-9) / step)
    last = math.floor((high + 1e-9) / step)
    return [round(i * step, 4) for i in range(first, last + 1)] or [round((low + high) / 2, 4)]
