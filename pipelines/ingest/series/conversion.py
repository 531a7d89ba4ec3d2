"""The one place where a file's numbers become the lake's: rates in its units, at the middle of their intervals."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series import running_sums
from pipelines.ingest.series.merging import grouped
from pipelines.ingest.series.segments import OWN, Meaning, Segment
from pipelines.ingest.tabular.spacing import DAY_S, lengths_s, starts, steps_s
from pipelines.ingest.units import conversion
from warehouse.study.catalog import load_catalog

ENERGY_UNITS = "J/m**2"
_SECOND = np.timedelta64(1, "s")


def is_energy(quantity: str, units: str) -> bool:
    """Whether irradiance is given as energy over some interval, and not as a rate."""
    return "irradiance" in quantity and conversion(units, ENERGY_UNITS) is not None


def converted(segments: list[Segment], reading: Reading) -> list[Segment]:
    """In the same order. One variable's segments are taken together, since a file may hold a single step."""
    done: dict[int, Segment] = {}
    for members in grouped(segments, _series_key):
        scaled = [_in_lake_units(segment, reading.source.missing_numbers) for segment in members]
        done |= dict(zip(map(id, members), _at_middles(scaled, reading), strict=True))
    return [done[id(segment)] for segment in segments]


def _series_key(segment: Segment) -> tuple:
    return (
        segment.variable,
        segment.quantity,
        segment.level_m,
        segment.points.digest,
        segment.meaning,
        segment.bounds is None,
    )


def _in_lake_units(segment: Segment, missing_values: list[float]) -> Segment:
    """Energy stays energy, in J/m2."""
    units = segment.meaning.units
    if segment.quantity == OWN or not units:
        return segment
    to = ENERGY_UNITS if is_energy(segment.quantity, units) else load_catalog().quantities[segment.quantity].units
    scale, offset = conversion(units, to) or (1, 0)
    missing = np.array(missing_values, np.float32)
    return replace(segment, read=partial(_scaled, segment.read, missing, scale * segment.meaning.scale, offset))


def _scaled(read: Callable, missing: np.ndarray, scale: float, offset: float, rows: np.ndarray) -> np.ndarray:
    """`value * scale + offset` in 32 bits, with NaN for the numbers that mark a gap."""
    values = np.array(read(rows), np.float32)
    if len(missing):
        values[np.isin(values, missing)] = np.nan
    return values if (scale, offset) == (1, 0) else values * np.float32(scale) + np.float32(offset)


def _multiplied(segment: Segment, factors: np.ndarray) -> Segment:
    """Each row multiplied by its factor."""
    return replace(segment, read=lambda rows: segment.read(rows) * factors[rows, None].astype(np.float32))


def _at_middles(segments: list[Segment], reading: Reading) -> list[Segment]:
    """One variable's means and sums, as rates at the middle of their intervals. Instants stay as they are."""
    meaning = segments[0].meaning
    has_bounds = segments[0].bounds is not None
    holds_energy = is_energy(segments[0].quantity, meaning.units)
    if has_bounds and running_sums.overlap(segments):
        totals = segments if holds_energy else [_multiplied(segment, _bounded_s(segment)) for segment in segments]
        return running_sums.differences(totals)
    if meaning.method not in ("mean", "sum", "running_sum"):
        return segments
    running = _running(segments, reading) if holds_energy and meaning.method != "mean" else {}
    stamps = np.unique(np.concatenate([segment.times for segment in segments]))
    stamps = stamps[~np.isnat(stamps)]
    return [
        running.get(i) or _over_own_intervals(segment, stamps, holds_energy, reading)
        for i, segment in enumerate(segments)
    ]


def _running(segments: list[Segment], reading: Reading) -> dict[int, Segment]:
    """The segments, by position, whose sums run on, as rates in W/m2."""
    meaning = segments[0].meaning
    if meaning.is_stated and meaning.method != "running_sum":
        return {}
    running = {}
    for i, (segment, restart) in enumerate(zip(segments, _restarts(segments), strict=True)):
        if restart is not None and restart is not False:
            running[i] = running_sums.with_running_bounds(segment, restart)
        elif meaning.is_stated:
            running[i] = running_sums.with_running_bounds(segment, None)
    if not running:
        return {}
    if not meaning.is_stated:
        for segment in running.values():
            problem = f"'{segment.variable}' is a running sum by its values, so their differences are taken"
            reading.assume("unit_assumed", segment.file, problem)
    return dict(zip(running, running_sums.differences(list(running.values())), strict=True))


def _restarts(segments: list[Segment]) -> list[running_sums.Restart | Literal[False] | None]:
    """`find_restart` of each segment. One that is too short or cannot tell goes with the others."""
    own = [running_sums.find_restart([segment]) if len(segment.times) > 24 else None for segment in segments]
    usual = next((restart for restart in own if restart is not None), None)
    if usual is None:
        usual = running_sums.find_restart(segments)
    return [usual if restart is None else restart for restart in own]


def _bounded_s(segment: Segment) -> np.ndarray:
    """The seconds between the bounds of each row; 0 for a row without them."""
    assert segment.bounds is not None
    return np.nan_to_num((segment.bounds[:, 1] - segment.bounds[:, 0]) / _SECOND)


def _over_own_intervals(segment: Segment, series_stamps: np.ndarray, holds_energy: bool, reading: Reading) -> Segment:
    """A mean or a sum that does not run on, moved to the middle of its interval.

    Energy in J/m2 becomes W/m2. A mean of sums is divided by the interval of one sum, and not by its own.
    """
    meaning = segment.meaning
    if segment.bounds is not None:
        spans_s = _bounded_s(segment)
        ends = segment.bounds[:, 1]
        if meaning.interval_s and _lack_first_interval(spans_s, ends, meaning.interval_s):
            spans_s = spans_s + meaning.interval_s
        times = np.where(spans_s > 0, ends - (spans_s / 2).astype("timedelta64[s]"), np.datetime64("NaT", "us"))
        if meaning.method == "mean" and meaning.interval_s:
            seconds = np.full(len(times), meaning.interval_s)
        else:
            seconds = spans_s
    else:
        steps = _step_lengths_s(segment, series_stamps, holds_energy, reading)
        seconds = _interval_s(meaning, steps)
        spans_s = steps if meaning.method == "mean" and holds_energy else seconds
        times = starts(segment.times, spans_s, meaning.stamps or "middle") + (spans_s / 2).astype("timedelta64[s]")
    segment = replace(segment, times=times)
    return _multiplied(segment, 1 / np.maximum(seconds, 1)) if holds_energy else segment


def _lack_first_interval(spans_s: np.ndarray, ends: np.ndarray, interval_s: float) -> bool:
    """Where CDO adds up hourly sums, its bounds run from the first of their stamps to the last: an hour short."""
    is_short = np.diff(ends) / _SECOND == spans_s[1:] + interval_s
    return len(ends) > 1 and bool(is_short.all()) and spans_s[1:].min() > interval_s


def _interval_s(meaning: Meaning, steps: np.ndarray) -> np.ndarray:
    """The seconds that each value covers, given each row's step in seconds."""
    if not meaning.interval_s:
        return steps
    if meaning.is_stated:
        return np.full(len(steps), meaning.interval_s)
    # ERA5's monthly means are of daily sums.
    return np.where(steps >= 28 * DAY_S, DAY_S, np.minimum(steps, meaning.interval_s))


def _step_lengths_s(segment: Segment, series_stamps: np.ndarray, holds_energy: bool, reading: Reading) -> np.ndarray:
    """By the segment's own stamps where it has enough, else by those of all its variable's files."""
    exists = ~np.isnat(segment.times)
    lengths = np.zeros(len(segment.times), int)
    own = np.unique(segment.times[exists])
    known = own if len(own) > 2 else series_stamps
    if steps_s(known):
        known_lengths_s = lengths_s(known, segment.meaning.stamps or "middle")
        lengths[exists] = known_lengths_s[np.searchsorted(known, segment.times[exists])]
        return lengths
    if holds_energy and not segment.meaning.interval_s:
        remedy = f"Give it with `variables: {{{segment.quantity}: {{name: {segment.variable}, interval_hours: 1}}}}`."
        reading.lack(segment.file, f"'{segment.variable}' has one time only, and so no known interval", remedy)
    return lengths + int(segment.meaning.interval_s or DAY_S)
