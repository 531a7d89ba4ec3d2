"""The one place where a file's numbers become the lake's: rates in its units, at the middle of their intervals."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series import running_sums
from pipelines.ingest.series.joined import grouped
from pipelines.ingest.series.slabs import OWN, Meaning, Slab
from pipelines.ingest.tabular.spacing import DAY_S, lengths_s, steps_s
from pipelines.ingest.units import conversion
from warehouse.study.catalog import load_catalog

ENERGY_UNITS = "J/m**2"
_SHARE_BEFORE_STAMP = {"start": 0, "middle": 0.5, "end": 1}
_SECOND = np.timedelta64(1, "s")


def is_energy(quantity: str, units: str) -> bool:
    """Whether irradiance is given as energy over some interval, and not as a rate."""
    return "irradiance" in quantity and conversion(units, ENERGY_UNITS) is not None


def converted(slabs: list[Slab], reading: Reading) -> list[Slab]:
    """In the same order. One variable's slabs are taken together, since a file may hold a single step."""
    done: dict[int, Slab] = {}
    for members in grouped(slabs, _series_key):
        scaled = [_in_lake_units(slab, reading.source.missing_values) for slab in members]
        done |= dict(zip(map(id, members), _at_middles(scaled, reading), strict=True))
    return [done[id(slab)] for slab in slabs]


def _series_key(slab: Slab) -> tuple:
    return slab.variable, slab.quantity, slab.level_m, slab.points.digest, slab.meaning, slab.bounds is None


def _in_lake_units(slab: Slab, missing_values: list[float]) -> Slab:
    """Energy stays energy, in J/m2."""
    units = slab.meaning.units
    if slab.quantity == OWN or not units:
        return slab
    to = ENERGY_UNITS if is_energy(slab.quantity, units) else load_catalog().quantities[slab.quantity].units
    scale, offset = conversion(units, to) or (1, 0)
    missing = np.array(missing_values, np.float32)
    return replace(slab, read=partial(_scaled, slab.read, missing, scale * slab.meaning.scale, offset))


def _scaled(read: Callable, missing: np.ndarray, scale: float, offset: float, rows: np.ndarray) -> np.ndarray:
    values = np.array(read(rows), np.float32)
    if len(missing):
        values[np.isin(values, missing)] = np.nan
    return values if (scale, offset) == (1, 0) else values * np.float32(scale) + np.float32(offset)


def _multiplied(slab: Slab, factors: np.ndarray) -> Slab:
    """Each row multiplied by its factor."""
    return replace(slab, read=lambda rows: slab.read(rows) * factors[rows, None].astype(np.float32))


def _at_middles(slabs: list[Slab], reading: Reading) -> list[Slab]:
    meaning, has_bounds = slabs[0].meaning, slabs[0].bounds is not None
    holds_energy = is_energy(slabs[0].quantity, meaning.units)
    if has_bounds and running_sums.overlap(slabs):
        return running_sums.differences(slabs if holds_energy else [_multiplied(s, _bounded_s(s)) for s in slabs])
    if meaning.method not in ("mean", "sum", "running_sum"):
        return slabs
    running = _running(slabs, reading) if holds_energy and meaning.method != "mean" else {}
    stamps = np.unique(np.concatenate([slab.times for slab in slabs]))
    stamps = stamps[~np.isnat(stamps)]
    return [running.get(i) or _over_own_intervals(slab, stamps, holds_energy, reading) for i, slab in enumerate(slabs)]


def _running(slabs: list[Slab], reading: Reading) -> dict[int, Slab]:
    """The slabs, by position, whose sums run on. One that cannot tell goes with the others."""
    meaning = slabs[0].meaning
    if meaning.is_stated and meaning.method != "running_sum":
        return {}
    restarts = [running_sums.find_restart([slab]) if len(slab.times) > 24 else None for slab in slabs]
    if any(restart is None for restart in restarts):
        usual = next((restart for restart in restarts if restart is not None), None)
        usual = running_sums.find_restart(slabs) if usual is None else usual
        restarts = [usual if restart is None else restart for restart in restarts]
    members = {
        i: running_sums.with_running_bounds(slab, None if isinstance(restart, bool) else restart)
        for i, (slab, restart) in enumerate(zip(slabs, restarts, strict=True))
        if meaning.is_stated or not (restart is None or restart is False)
    }
    for slab in () if meaning.is_stated else members.values():
        reading.assume(slab.file, f"'{slab.variable}' is a running sum by its values, so their differences are taken")
    return dict(zip(members, running_sums.differences(list(members.values())), strict=True)) if members else {}


def _bounded_s(slab: Slab) -> np.ndarray:
    assert slab.bounds is not None
    return np.nan_to_num((slab.bounds[:, 1] - slab.bounds[:, 0]) / _SECOND)


def _over_own_intervals(slab: Slab, series_stamps: np.ndarray, holds_energy: bool, reading: Reading) -> Slab:
    meaning = slab.meaning
    if slab.bounds is not None:
        spans_s, ends = _bounded_s(slab), slab.bounds[:, 1]
        if meaning.interval_s and _lack_first_interval(spans_s, ends, meaning.interval_s):
            spans_s = spans_s + meaning.interval_s
        times = np.where(spans_s > 0, ends - (spans_s / 2).astype("timedelta64[s]"), np.datetime64("NaT", "us"))
        seconds = (
            np.full(len(times), meaning.interval_s) if meaning.method == "mean" and meaning.interval_s else spans_s
        )
    else:
        steps = _step_lengths_s(slab, series_stamps, holds_energy, reading)
        seconds = _interval_s(meaning, steps)
        spans_s = steps if meaning.method == "mean" and holds_energy else seconds
        before = _SHARE_BEFORE_STAMP[meaning.stamps or "middle"]
        times = slab.times + (spans_s * (0.5 - before)).astype("timedelta64[s]")
    slab = replace(slab, times=times)
    return _multiplied(slab, 1 / np.maximum(seconds, 1)) if holds_energy else slab


def _lack_first_interval(spans_s: np.ndarray, ends: np.ndarray, interval_s: float) -> bool:
    """Where CDO adds up hourly sums, its bounds run from the first of their stamps to the last: an hour short."""
    is_short = np.diff(ends) / _SECOND == spans_s[1:] + interval_s
    return len(ends) > 1 and bool(is_short.all()) and spans_s[1:].min() > interval_s


def _interval_s(meaning: Meaning, steps: np.ndarray) -> np.ndarray:
    if not meaning.interval_s:
        return steps
    if meaning.is_stated:
        return np.full(len(steps), meaning.interval_s)
    # ERA5's monthly means are of daily sums.
    return np.where(steps >= 28 * DAY_S, DAY_S, np.minimum(steps, meaning.interval_s))


def _step_lengths_s(slab: Slab, series_stamps: np.ndarray, holds_energy: bool, reading: Reading) -> np.ndarray:
    """By the slab's own stamps where it has enough, else by those of all its variable's files."""
    exists, lengths = ~np.isnat(slab.times), np.zeros(len(slab.times), int)
    own = np.unique(slab.times[exists])
    known = own if len(own) > 2 else series_stamps
    if steps_s(known):
        lengths[exists] = lengths_s(known, slab.meaning.stamps or "middle")[np.searchsorted(known, slab.times[exists])]
        return lengths
    if holds_energy and not slab.meaning.interval_s:
        remedy = f"Give it with `variables: {{{slab.quantity}: {{name: {slab.variable}, interval_hours: 1}}}}`."
        reading.lack(slab.file, f"'{slab.variable}' has one time only, and so no known interval", remedy)
    return lengths + int(slab.meaning.interval_s or DAY_S)
