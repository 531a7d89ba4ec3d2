"""When the steps of a record are, and its rolling means."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

_ROWS_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class Timeline:
    """The steps of a record, which may have gaps. Risk is measured on means over `window_days`, or on single steps."""

    times: np.ndarray  # datetime64[h], rising
    step_hours: int = 24
    window_days: int | None = None

    @property
    def window_steps(self) -> int:
        return self.window_days * 24 // self.step_hours if self.window_days else 1

    @cached_property
    def window_starts(self) -> np.ndarray:
        """The first step of each window. No window spans a gap."""
        hours = self.times.astype(int)
        ahead = self.window_steps - 1
        first = np.arange(max(len(hours) - ahead, 0))
        return first[hours[first + ahead] - hours[first] == ahead * self.step_hours]

    def only(self, steps: np.ndarray) -> "Timeline":
        return replace(self, times=self.times[steps])

    def spread(self, windows: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The steps of some windows, and the weight of each in the weighted sum of those windows' means."""
        at_starts = np.bincount(self.window_starts[windows], weights, len(self.times))
        at_steps = np.convolve(at_starts, np.full(self.window_steps, 1 / self.window_steps))[: len(self.times)]
        steps = np.flatnonzero(at_steps)
        return steps, at_steps[steps]

    def windowed(self, series: np.ndarray) -> np.ndarray:
        """The mean over each window, as (rows, windows), of series given as (rows, steps)."""
        if self.window_steps == 1:
            return series
        starts = self.window_starts
        means = np.empty((len(series), len(self.window_starts)))
        for row in range(0, len(series), _ROWS_AT_ONCE):
            rows = slice(row, row + _ROWS_AT_ONCE)
            sums = np.pad(np.cumsum(series[rows], axis=1, dtype=float), [(0, 0), (1, 0)])
            means[rows] = (sums[:, starts + self.window_steps] - sums[:, starts]) / self.window_steps
        return means
