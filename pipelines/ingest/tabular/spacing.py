"""What the spacing of a series' stamps shows: its step, and the interval that each value covers."""

import numpy as np

from warehouse.study.sources import Stamps

DAY_S = 86_400
SHARE_BEFORE_STAMP = {"start": 0.0, "middle": 0.5, "end": 1.0}
_ROUND_STEPS_S = (3600, 1800, 900, 600, 300, 60)
_SUSTAINED = 24  # equal gaps in a row, beyond which they are a step and not missing rows


def steps_s(times: np.ndarray) -> tuple[int, ...]:
    """Of sorted, distinct times: the usual gap, and any other that holds for a stretch. Shortest first."""
    gaps = np.diff(times.astype("datetime64[s]").astype("int64"))
    if not len(gaps):
        return ()
    firsts = np.flatnonzero(np.diff(gaps, prepend=-1))
    sustained = gaps[firsts[np.diff(firsts, append=len(gaps)) >= _SUSTAINED]]
    return tuple(sorted({int(np.quantile(gaps, 0.5, method="lower")), *sustained.tolist()}))


def lengths_s(times: np.ndarray, stamps: str) -> np.ndarray:
    """How long each value lasts, given two or more distinct times and which end of its interval a stamp marks.

    The step may change, as markets' did from 60 to 15 minutes. A value beside a gap lasts one step, not the gap.
    A step that is under half as long again as usual is no gap: a logger is late, or a day has 25 hours.
    """
    known, inverse = np.unique(times, return_inverse=True)
    steps = steps_s(known)
    if 28 * DAY_S <= steps[0] <= 31 * DAY_S:
        inside = times - np.timedelta64(1 if stamps == "end" else 0, "D")
        month = inside.astype("datetime64[M]")
        return ((month + 1).astype("datetime64[s]") - month.astype("datetime64[s]")).astype("int64")
    gaps = np.diff(known).astype("timedelta64[s]").astype("int64")
    before = np.append(gaps[0], gaps)
    after = np.append(gaps, gaps[-1])
    own = before if stamps == "end" else after
    other = after if stamps == "end" else before
    usual = np.where(np.isin(other, steps), other, steps[0])
    return np.where(np.isin(own, steps) | (own < 1.5 * usual), own, usual)[inverse]


def starts(times: np.ndarray, seconds: np.ndarray, stamps: str) -> np.ndarray:
    """When intervals of these lengths begin, given which end of them the times mark."""
    return times - (seconds * SHARE_BEFORE_STAMP[stamps]).astype("timedelta64[s]")


def daily_stamps(times: np.ndarray) -> Stamps | None:
    """Where in its day each value is stamped, if there is one a day and nothing says: at noon, 23:59 or its start."""
    known = np.unique(times[~np.isnat(times)])
    if steps_s(known) != (DAY_S,):
        return None
    since_midnight_h = np.median((known - known.astype("datetime64[D]")) / np.timedelta64(1, "h"))
    if since_midnight_h == 12:
        return "middle"
    return "end" if since_midnight_h > 23.5 else "start"


def day_shift(times: np.ndarray, day_offset_s: int) -> np.timedelta64:
    """What takes a series' times in UTC to the clock of the study's days. A daily series has dates, which stay."""
    is_daily = day_offset_s != 0 and min(steps_s(np.unique(times[~np.isnat(times)])), default=0) >= DAY_S
    return np.timedelta64(0 if is_daily else day_offset_s, "s")


def spacer_rows(times: np.ndarray, has_value: np.ndarray) -> np.ndarray:
    """Which blank rows are no gap, since the values around them come at a longer step, or at the usual one.

    RTE, for one, has a row for each quarter of an hour and a value in every second.
    """
    exists = ~np.isnat(times)
    is_spacer = np.zeros(len(times), bool)
    valued = np.unique(times[exists & has_value])
    blank = np.flatnonzero(exists & ~has_value)
    if len(valued) < 3 or not len(blank):
        return is_spacer
    gaps = np.diff(valued)
    run = np.cumsum(np.diff(gaps, prepend=gaps[0]) != np.timedelta64(0))
    is_step = np.bincount(run)[run] >= min(_SUSTAINED, len(gaps))
    is_step |= gaps <= np.timedelta64(steps_s(np.unique(times[exists]))[0], "s")
    # A blank row is also within reach of a run's first or last value.
    reach = np.where(is_step, gaps, np.timedelta64(0))
    reach = np.maximum(np.append(reach[0], reach), np.append(reach, reach[-1]))
    following = np.searchsorted(valued, times[blank])
    for neighbour in (np.maximum(following - 1, 0), np.minimum(following, len(valued) - 1)):
        is_spacer[blank] |= np.abs(times[blank] - valued[neighbour]) < reach[neighbour]
    return is_spacer


def snap_s(seconds: np.ndarray, precision_s: float) -> np.ndarray:
    """Whole seconds from times that were stored as fractions, each off by up to `precision_s`.

    They go to the coarsest round step that explains them all: 0.042 days is 01:00, and not 01:00:29.
    """
    for step_s in _ROUND_STEPS_S:
        snapped = np.round(seconds / step_s) * step_s
        if 2 * precision_s < step_s and np.nanmax(np.abs(seconds - snapped), initial=0) <= precision_s:
            return snapped
    return np.round(seconds)


def rounding_of(values: np.ndarray) -> float:
    """The most by which these numbers may be off, through their type or through being cut to a few decimals."""
    finite = values[np.isfinite(values)]
    if values.dtype.kind != "f" or not len(finite):
        return 0.0
    of_type = float(np.spacing(np.abs(finite).max()))
    # Even gaps show that the numbers are exact as they stand, however few their decimals.
    gaps = np.diff(np.unique(finite).astype(float))
    if not len(gaps) or np.allclose(gaps / gaps.min(), np.round(gaps / gaps.min()), rtol=0, atol=1e-6):
        return of_type
    for decimals in range(2, 9):
        if np.abs(finite - finite.astype(float).round(decimals)).max() <= of_type:
            return of_type + 0.5 * 10.0**-decimals
    return of_type
