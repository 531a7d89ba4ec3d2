"""Local times to UTC."""

from collections.abc import Hashable, Sequence
from datetime import timezone
from typing import Literal

import numpy as np
import polars as pl

from warehouse.study.rules import parse_timezone

_REPEATS: tuple[Literal["earliest", "latest"], ...] = ("earliest", "latest")


def fixed_zone(offset_h: float) -> str:
    """The name of a zone that is always this many hours ahead of UTC."""
    hours, minutes = divmod(round(abs(offset_h) * 60), 60)
    return f"UTC{'-' if offset_h < 0 else '+'}{hours}:{minutes:02}".removesuffix(":00").removesuffix("+0")


class Clock:
    """Turns local times into UTC. Of an hour that the clocks repeat, a series' first visit is summer time."""

    def __init__(self, zone: str | None) -> None:
        self._zone = parse_timezone(zone or "UTC")
        self._seen: set[tuple[Hashable, np.datetime64]] = set()

    def to_utc(self, local: np.ndarray, series: Sequence[Hashable] | pl.Series | None = None) -> np.ndarray:
        """NaT for a time that the clocks skip."""
        if isinstance(self._zone, timezone):
            return local - np.timedelta64(self._zone.utcoffset(None))
        first, second = (
            pl.Series(local).dt.replace_time_zone(str(self._zone), ambiguous=choice, non_existent="null")
            .dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy().copy()
            for choice in _REPEATS
        )  # fmt: skip
        repeated = np.flatnonzero(second > first)
        if len(repeated) and (np.diff(local) < np.timedelta64(0)).mean() > 0.5:  # the newest row comes first
            first[repeated], second[repeated] = second[repeated], first[repeated]
        for row in repeated:
            key = (None if series is None else series[int(row)], local[row])
            if key in self._seen:
                first[row] = second[row]
            self._seen.add(key)
        return first
