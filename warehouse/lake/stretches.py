"""Series as lists. A stretch is a series' evenly spaced steps within one day of the study, and is one row of a table.

Its steps are at `day` + `start_s` + 0, 1, 2, ... times `spacing_s`, in UTC. Regular data have one stretch a day.
dbt/macros/stretches.sql turns them back into steps.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

KEYS = ("day", "start_s", "spacing_s", "is_whole_day")
_DAY_S = 86_400


@dataclass(frozen=True)
class Stretches:
    """Of one row of times, which any number of series may share."""

    steps: int
    first_steps: np.ndarray
    keys: dict[str, np.ndarray]  # the columns that say when each is

    @classmethod
    def of(cls, times: np.ndarray, day_offset_s: int, is_cut_in_utc: bool = False) -> "Stretches":
        """`times` rise, and are in UTC. `is_cut_in_utc` also ends a stretch at each midnight of UTC."""
        seconds = times.astype("datetime64[s]").astype(np.int64)
        days = (seconds + day_offset_s) // _DAY_S
        gaps_s = np.diff(seconds, prepend=seconds[:1])  # before each step
        opens = _changes(days)
        if is_cut_in_utc:
            opens |= _changes(seconds // _DAY_S)
        # The gap that follows an opening sets the spacing, and any other gap ends the stretch.
        opens[1:] |= (gaps_s[1:] != gaps_s[:-1]) & ~opens[:-1]
        first_steps = np.flatnonzero(opens)
        lengths = np.diff(first_steps, append=len(seconds))
        own_days = days[first_steps]
        # The first and the last day may go on in other rows.
        is_shared = (np.diff(own_days, prepend=own_days[:1]) == 0) | (np.diff(own_days, append=own_days[-1:]) == 0)
        keys = {
            "day": own_days.astype("datetime64[D]"),
            "start_s": (seconds[first_steps] - own_days * _DAY_S).astype(np.int32),
            "spacing_s": np.where(lengths > 1, gaps_s[first_steps + lengths - 1], 0).astype(np.int32),
            "is_whole_day": ~is_shared,
        }
        return cls(len(seconds), first_steps, keys)

    def __len__(self) -> int:
        return len(self.first_steps)

    def columns(self, series: int) -> dict[str, Any]:
        """The keys of so many series, one after another."""
        return {name: np.tile(values, series) for name, values in self.keys.items()}

    def lists(self, values: np.ndarray, item_type: pa.DataType | None = None) -> pa.ListArray:
        """From (series, steps). NaN becomes NULL."""
        starts = self.steps * np.arange(len(values))[:, None] + self.first_steps
        return as_lists(values.ravel(), np.append(starts.ravel(), values.size), item_type)


def _changes(values: np.ndarray) -> np.ndarray:
    """Whether each is the first, or differs from the one before."""
    return np.diff(values, prepend=values[:1] - 1) != 0


def as_lists(values: np.ndarray, offsets: np.ndarray, item_type: pa.DataType | None = None) -> pa.ListArray:
    """List i holds `values[offsets[i]:offsets[i + 1]]`. NaN becomes NULL."""
    is_missing = np.isnan(values)
    items = pa.array(values, mask=is_missing if is_missing.any() else None)
    return pa.ListArray.from_arrays(offsets.astype(np.int32), items.cast(item_type or items.type, safe=False))


def step_times(day: np.ndarray, start_s: np.ndarray, spacing_s: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The time of every step of these stretches, in UTC."""
    position = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    after_midnight_s = np.repeat(start_s, lengths) + position * np.repeat(spacing_s, lengths)
    return np.repeat(day.astype("datetime64[s]"), lengths) + after_midnight_s.astype("timedelta64[s]")
