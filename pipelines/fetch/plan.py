"""What a download consists of. Planning never touches the network."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from warehouse.study import Fetch

if TYPE_CHECKING:
    from pipelines.fetch.transfer import Client


@dataclass(frozen=True)
class Selection:
    """What a study wants of one source."""

    place: str
    url: str
    options: Fetch
    south: float
    north: float
    west: float
    east: float
    start: date
    end: date
    kinds: set[str]
    hub_height_m: float
    rotor_depth_m: float

    def cells(self, step_deg: float) -> int:
        return round((self.north - self.south) / step_deg + 1) * round((self.east - self.west) / step_deg + 1)

    def points(self) -> list[tuple[float, float]]:
        """The nodes of a round grid within the region, or its middle if it holds none."""
        step = self.options.grid_deg
        rows, columns = (
            [round(i * step, 4) for i in range(int(-(-(low - 1e-9) // step)), int((high + 1e-9) // step) + 1)]
            or [round((low + high) / 2, 4)]
            for low, high in ((self.south, self.north), (self.west, self.east))
        )
        return [(latitude, longitude) for latitude in rows for longitude in columns]

    def spans(self, unit: str) -> Iterator[tuple[date, date]]:
        """The period cut at each new month or year."""
        first = self.start
        while first <= self.end:
            following = (
                date(first.year + 1, 1, 1) if unit == "year" else (first.replace(day=1) + timedelta(32)).replace(day=1)
            )
            yield first, min(following - timedelta(1), self.end)
            first = following


@dataclass(frozen=True)
class Request:
    label: str
    query: dict[str, Any]  # all that decides its content, and never a key
    size_bytes: float  # a rough guess
    get: Callable[["Client", Path, dict[str, Any]], list[Path]]  # given a stem for its files; none means no data there
    calls: float = 1  # as the provider counts them


@dataclass(frozen=True)
class Provider:
    plan: Callable[[Selection], list[Request]]
    limits: dict[int, float] = field(default_factory=dict)  # calls allowed in so many seconds
    terms: str = ""
