"""Sums and means that run on from midnight or from a forecast's start, as ERA5-Land's and most forecasts' do."""

from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from pipelines.ingest.series.merging import MergedSeries
from pipelines.ingest.series.segments import Segment
from pipelines.ingest.series.sunlight import LONGEST_STEP_S, top_of_atmosphere_w_m2
from pipelines.ingest.tabular.spacing import steps_s

_DAY = np.timedelta64(1, "D")
_TICK = np.timedelta64(1, "us")
_MIDNIGHT = np.timedelta64(0, "us")
_NOISE_W_M2 = 80  # a difference of two rounded six-hour means can be this far below zero
Restart = np.timedelta64 | str  # a time of day in UTC, or one of these two
EACH_FORECAST = "at each forecast's start"
NEVER = "never"


def find_restart(segments: list[Segment]) -> Restart | Literal[False] | None:
    """When sums of sunlight restart, if their values show that they run on; False if they do not; None if unclear.

    A sum over one step falls towards dusk. A running sum never falls, except when it restarts.
    """
    by_forecast = all(segment.forecast_starts is not None for segment in segments)
    series = MergedSeries(segments, [segment.forecast_starts for segment in segments] if by_forecast else None)  # type: ignore[misc]
    if by_forecast and not (series.starts[1:] == series.starts[:-1]).any():
        series = MergedSeries(segments)
        by_forecast = False
    rows = series.windows(2, 300)
    if len(rows) < 2:
        return None
    values, latitude, longitude = series.sample(rows)
    times = series.times[rows]
    change = np.diff(values)
    noise = 1e-3 * np.nanmax(values, initial=0)
    is_pair = (np.diff(rows) == 1) & (np.diff(series.starts[rows]) == _MIDNIGHT) & (np.diff(times) < _DAY)
    falls = is_pair & (change < -noise)
    falling_clocks = np.unique(_clock(times[1:][falls]))
    most_restarts = 0 if by_forecast else 1
    if len(falling_clocks) > most_restarts:
        return False
    sun = top_of_atmosphere_w_m2(times - np.timedelta64(30, "m"), latitude, longitude)
    is_held = is_pair & (values[:-1] > 10 * noise) & (change >= -noise)
    is_flat_at_night = is_held & (change <= noise) & ~(sun[1:] > 0)
    is_held_at_dusk = is_held & (sun[1:] < 0.95 * sun[:-1])
    outlasts_the_sun = is_flat_at_night.any() or is_held_at_dusk.sum() >= 3
    if not (change > noise).any() or not outlasts_the_sun:
        return None
    if by_forecast:
        return EACH_FORECAST
    passes_midnight = is_pair & (np.diff((times - _TICK).astype("datetime64[D]")) > _MIDNIGHT)
    if falls.any():
        return _MIDNIGHT if (falls & passes_midnight).any() else _clock(times[:-1][falls])[0]
    return NEVER if (passes_midnight & is_held).any() else _MIDNIGHT


def _clock(times: np.ndarray) -> np.ndarray:
    """The time since midnight UTC."""
    return times - times.astype("datetime64[D]")


def with_running_bounds(segment: Segment, restart: Restart | None) -> Segment:
    """The segment with the interval over which each value has run. Without a known restart, that is midnight UTC."""
    starts: np.ndarray
    if isinstance(restart, str) and restart == NEVER:
        starts = np.full(len(segment.times), np.datetime64("0001-01-01", "us"))
    elif not isinstance(restart, np.timedelta64) and segment.forecast_starts is not None:
        starts = segment.forecast_starts
    else:
        clock = restart if isinstance(restart, np.timedelta64) else _MIDNIGHT
        starts = (segment.times - clock - _TICK).astype("datetime64[D]") + clock
    return replace(
        segment,
        bounds=np.stack([starts, segment.times], axis=1),
        meaning=replace(segment.meaning, method="running_sum"),
    )


def overlap(segments: list[Segment]) -> bool:
    """Whether some of the segments' intervals share a start and differ in their ends."""
    bounds = np.unique(np.concatenate([segment.bounds for segment in segments]).astype("int64"), axis=0)
    bounds = bounds[bounds[:, 1] > bounds[:, 0]]
    return len(np.unique(bounds[:, 0])) < len(bounds)


def differences(segments: list[Segment]) -> list[Segment]:
    """From totals over their bounds, the mean rate since the total before, which may be in another file.

    A total with none before it covers the time since its start, and is left out if that is more than a step.
    """
    ended = [replace(segment, times=segment.bounds[:, 1]) for segment in segments if segment.bounds is not None]
    series = MergedSeries(ended, [segment.bounds[:, 0] for segment in segments if segment.bounds is not None])
    follows = np.append(False, series.starts[1:] == series.starts[:-1])
    starts = np.where(follows, np.roll(series.times, 1), series.starts)
    lengths_s = (series.times - starts) / np.timedelta64(1, "s")
    step_s = max(steps_s(np.unique(series.times)), default=np.inf)
    is_kept = (lengths_s > 0) & (lengths_s <= np.where(follows, max(step_s, LONGEST_STEP_S), step_s))
    middles = np.where(is_kept, starts + (series.times - starts) // 2, np.datetime64("NaT", "us"))

    def rates(segment: Segment, positions: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """The rise of the total since the row before, per second: W/m2 from J/m2."""
        at = positions[rows]
        totals = segment.read(rows)
        totals[follows[at]] -= series.read(at[follows[at]] - 1)
        found = totals / np.maximum(lengths_s[at], 1)[:, None].astype(np.float32)
        if "irradiance" in segment.quantity:
            found[(found < 0) & (found > -_NOISE_W_M2)] = 0
        return found

    return [
        replace(
            segment,
            times=np.where(positions >= 0, middles[positions], np.datetime64("NaT", "us")),
            read=partial(rates, segment, positions),
            inputs=tuple(dict.fromkeys(segment.inputs + series.inputs(np.maximum(positions - 1, 0)))),
            meaning=replace(segment.meaning, method="running_sum" if segment.meaning.method != "mean" else "mean"),
        )
        for segment, positions in zip(ended, series.positions, strict=True)
    ]
