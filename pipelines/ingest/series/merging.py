"""One variable's segments from several files, read as one series."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from pathlib import Path

import numpy as np

from pipelines.ingest.series.segments import Segment

_TIME_BITS = 40
_SAMPLED_POINTS = 64


def grouped(segments: Iterable[Segment], key: Callable[[Segment], Hashable]) -> list[list[Segment]]:
    groups = defaultdict(list)
    for segment in segments:
        groups[key(segment)].append(segment)
    return list(groups.values())


class MergedSeries:
    """Rows in order of time. Where segments repeat a row, the first that has a value gives it.

    With `starts`, an array for each segment, rows are in order of their start, and then of their time.
    """

    def __init__(self, segments: Sequence[Segment], starts: Sequence[np.ndarray] | None = None) -> None:
        self.segments = list(segments)
        self.points = segments[0].points
        times = np.concatenate([segment.times for segment in segments])
        every_start = np.concatenate(starts) if starts else np.zeros_like(times)
        exists = ~np.isnat(times) & ~np.isnat(every_start)
        start_ranks = np.unique(every_start[exists], return_inverse=True)[1]
        time_ranks = np.unique(times[exists], return_inverse=True)[1]
        row_keys = (start_ranks << _TIME_BITS) + time_ranks
        _, first, inverse = np.unique(row_keys, return_index=True, return_inverse=True)
        self.times = times[exists][first]
        self.starts = every_start[exists][first]
        positions = np.full(len(times), -1)
        positions[exists] = inverse
        # For each segment, the position here of each of its rows; -1 for one without a time.
        ends = np.cumsum([len(segment.times) for segment in segments])
        self.positions = np.split(positions, ends[:-1])
        self._lowest = np.array([own[own >= 0].min(initial=len(first)) for own in self.positions])
        self._highest = np.array([own.max(initial=-1) for own in self.positions])

    def _holders(self, positions: np.ndarray) -> list[int]:
        """The segments that may hold these positions, provisional ones last."""
        if not len(positions):
            return []
        near = np.flatnonzero((self._lowest <= positions.max()) & (self._highest >= positions.min()))
        return sorted(near.tolist(), key=lambda i: self.segments[i].is_provisional)

    def inputs(self, positions: np.ndarray) -> tuple[Path, ...]:
        return tuple(dict.fromkeys(file for i in self._holders(positions) for file in self.segments[i].inputs))

    def read(self, positions: np.ndarray, columns: np.ndarray | slice = slice(None)) -> np.ndarray:
        """(positions, points). Positions may repeat, and come in any order."""
        wanted, inverse = np.unique(positions, return_inverse=True)
        point_count = len(np.arange(len(self.points))[columns])
        values = np.full((len(wanted), point_count), np.nan, np.float32)
        for i in self._holders(wanted):
            rows = np.flatnonzero(np.isin(self.positions[i], wanted))
            if len(rows):
                found = np.concatenate([block[:, columns] for block in self.segments[i].in_blocks(rows)])
                at = np.searchsorted(wanted, self.positions[i][rows])
                values[at] = np.where(np.isnan(values[at]), found, values[at])
        return values[inverse]

    def sample(self, positions: np.ndarray) -> tuple[np.ndarray, float, float]:
        """These rows at one point that has values, and that point's latitude and longitude."""
        columns = np.unique(np.linspace(0, len(self.points) - 1, _SAMPLED_POINTS).astype(int))
        values = self.read(positions, columns)
        best = int(np.argmax((values > 0).sum(axis=0)))
        return values[:, best], self.points.latitude[columns[best]], self.points.longitude[columns[best]]

    def windows(self, days: int, most_rows: int) -> np.ndarray:
        """The positions of up to three stretches of so many days, spread over the record."""
        count = len(self.times)
        if not count:
            return np.array([], int)
        found = []
        for first in sorted({0, count // 3, 2 * count // 3}):
            rows = np.arange(first, min(first + most_rows, count))
            found.append(rows[self.times[rows] - self.times[first] <= np.timedelta64(days, "D")])
        return np.unique(np.concatenate(found))
