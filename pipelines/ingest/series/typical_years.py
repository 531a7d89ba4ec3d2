"""Typical years, whose months come from different real years, as one year."""

import calendar
from dataclasses import replace

import numpy as np

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series.segments import Segment
from pipelines.ingest.tabular.spacing import day_shift

DEFAULT_YEAR = 2001  # one without 29 February
_DAY = np.timedelta64(1, "D")
_NEVER = np.datetime64("NaT", "us")


def as_one_year(segments: list[Segment], reading: Reading) -> list[Segment]:
    """A typical year is placed in the source's `typical_year`, which also moves any single real year."""
    stated = reading.source.typical_year
    year = stated or reading.typical_year or DEFAULT_YEAR
    found = []
    for segment in segments:
        times = np.unique(segment.times[~np.isnat(segment.times)])
        if len(times) > 1 and (stated or _is_typical(times)):
            shift = day_shift(times, reading.day_offset_s)
            moved = _in_year(times + shift, year) - shift
            if _repeated_share(moved) > 0.01:
                reading.lack(segment.file, "it holds more than one year", "Remove `typical_year`.")
            elif not stated:
                problem = f"its months come from different years, so it is read as one typical year, {year}"
                reading.assume("dates_assumed", segment.file, problem, "`typical_year` chooses another.")
            at = np.minimum(np.searchsorted(times, segment.times), len(times) - 1)
            segment = replace(segment, times=np.where(np.isnat(segment.times), _NEVER, moved[at]))
        found.append(segment)
    return found


def _is_typical(times: np.ndarray) -> bool:
    """Whether several stretches, from years apart, fill each day of a year just once."""
    if (np.diff(times) > 20 * _DAY).sum() < 2 or times[-1] - times[0] < 400 * _DAY:
        return False
    moved = _in_year(times, DEFAULT_YEAR)
    return _repeated_share(moved) < 0.01 and len(np.unique(moved.astype("datetime64[D]"))) >= 360


def _repeated_share(times: np.ndarray) -> float:
    """The share of the times, from 0 to 1, that repeat an earlier one."""
    times = times[~np.isnat(times)]
    return 1 - len(np.unique(times)) / max(len(times), 1)


def _in_year(times: np.ndarray, year: int) -> np.ndarray:
    """Sorted times, each on the same date of another year. The year closes on itself, so its days are whole."""
    months = times.astype("datetime64[M]")
    into_month = times - months
    month = months.astype(int) % 12
    moved = np.datetime64(f"{year}-01") + month + into_month
    if calendar.isleap(year):
        return moved
    is_leap_day = (month == 1) & (into_month >= 28 * _DAY)
    # A zone pushes some hours of 28 February or of 1 March onto the 29th. A whole such day is a real one.
    for february in np.unique(months[is_leap_day]):
        on_day = is_leap_day & (months == february)
        hours = (into_month[on_day] - 28 * _DAY) / np.timedelta64(1, "h")
        is_morning = hours.min() < 4
        is_evening = hours.max() > 20
        if (is_morning and is_evening) or np.diff(times).min() >= _DAY:
            moved[on_day] = _NEVER
        elif is_evening:
            moved[on_day] -= _DAY
    return moved
