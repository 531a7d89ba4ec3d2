"""What the spacing of a series' stamps shows: its step, how long each value lasts, and why a time repeats."""

import numpy as np

DAY_S = 86_400
_ROUND_STEPS_S = (3600, 1800, 900, 600, 300, 60)
_SUSTAINED = 24  # equal gaps in a row, beyond which they are a step and not missing rows


def steps_s(times: np.ndarray) -> tuple[int, ...]:
    """Of sorted, distinct times: the usual gap, and any other that holds for a stretch. Shortest first."""
    gaps = np.diff(times.astype("datetime64[s]").astype("int64"))
    if not len(gaps):
        return ()
    starts = np.flatnonzero(np.diff(gaps, prepend=-1))
    sustained = gaps[starts[np.diff(starts, append=len(gaps)) >= _SUSTAINED]]
    return tuple(sorted({int(np.quantile(gaps, 0.5, method="lower")), *sustained.tolist()}))


def lengths_s(times: np.ndarray, stamps: str) -> np.ndarray:
    """How long each value lasts, given two or more distinct times and which end of its interval a stamp marks.

    The step may change, as markets' did from 60 to 15 minutes. A value beside a gap lasts one step, not the gap.
    """
    known, inverse = np.unique(times, return_inverse=True)
    steps = steps_s(known)
    if 28 * DAY_S <= steps[0] <= 31 * DAY_S:
        month = (times - np.timedelta64(stamps == "end", "D")).astype("datetime64[M]")
        return ((month + 1).astype("datetime64[s]") - month.astype("datetime64[s]")).astype("int64")
    gaps = np.diff(known).astype("timedelta64[s]").astype("int64")
    before, after = np.append(gaps[0], gaps), np.append(gaps, gaps[-1])
    own, other = (before, after) if stamps == "end" else (after, before)
    usual = np.where(np.isin(other, steps), other, steps[0])
    return np.where(np.isin(own, steps), own, np.minimum(own, usual))[inverse]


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
    decimals = (d for d in range(2, 9) if np.abs(finite - finite.astype(float).round(d)).max() <= of_type)
    return of_type + 0.5 * 10.0 ** -next(decimals, 99)


def why_repeated(times: np.ndarray, when: np.datetime64, has_zone: bool, site_key: str | None) -> str:
    """The remedy for two different values at `when`, in a series that has these stamps."""
    times = times[~np.isnat(times)]
    is_common = len(np.unique(times)) <= 0.6 * len(times) and len(times) > 3
    by_site = f" If a column tells places apart, name it with `columns: {{{site_key}: NAME}}`." if site_key else ""
    if is_common and (times == times.astype("datetime64[D]")).all():
        return (
            "The rows have dates but no time of day. Name the column of hours with `columns: {hour: NAME}`." + by_site
        )
    if is_common:
        return (
            "Most times repeat. If the minutes are in a column, name it with `columns: {minute: NAME}`; "
            "or choose one series with `keep_rows`." + by_site
        )
    stamp = when.astype("datetime64[s]").item()
    is_clock_change = stamp.month in (3, 4, 9, 10, 11) and stamp.weekday() >= 5 and stamp.hour in (23, 0, 1, 2, 3)
    return "Keep one of them." + (
        " If these are local times, set `timezone`." if is_clock_change and not has_zone else ""
    )
