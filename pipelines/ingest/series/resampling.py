"""Bringing the variables that a device needs together onto one time axis.

Irradiance gives a solar plant its axis, and the first quantity that it requires gives any other device its. The other
variables are interpolated to it, or averaged over its steps where they are finer.
"""

from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series.choice import COOLING_HEIGHT_M
from pipelines.ingest.series.merging import MergedSeries, grouped
from pipelines.ingest.series.segments import REQUIRED_QUANTITIES, Segment, kind_of
from pipelines.ingest.tabular.spacing import steps_s

_SECOND = np.timedelta64(1, "s")
_LEADING = ("global_irradiance", "wave_height")


def on_one_axis(segments: list[Segment], reading: Reading) -> list[Segment]:
    """Each kind at each level is aligned on its own."""
    found = []
    for members in grouped(segments, lambda segment: (kind_of(segment.quantity), segment.level_m)):
        layouts = grouped(members, lambda segment: segment.points.digest)
        axes = [_axis_segments(layout, members) for layout in layouts]
        if not any(axes):
            found += [segment for layout in layouts for segment in layout]
            continue
        for layout, axis in zip(layouts, _with_shared_axes(layouts, axes), strict=True):
            if axis:
                found += _aligned(layout, axis, reading)
            else:
                problem = f"'{layout[0].variable}' is not used, since its points are not those of the rest"
                reading.assume("left_out", layout[0].file, problem)
    return found


def _with_shared_axes(layouts: list[list[Segment]], axes: list[list[Segment]]) -> list[list[Segment]]:
    """A variable may have its points in another order, or only some of them. It takes the axes that they have."""
    if all(axes):
        return axes
    layouts_by_point = defaultdict(list)
    for i, layout in enumerate(layouts):
        if axes[i]:
            for key in layout[0].points.keys:
                layouts_by_point[key].append(i)

    def shared(layout: list[Segment]) -> list[Segment]:
        sharing = {i for key in layout[0].points.keys for i in layouts_by_point[key]}
        return [segment for i in sorted(sharing) for segment in axes[i]]

    return [axis or shared(layout) for layout, axis in zip(layouts, axes, strict=True)]


def _known(segments: list[Segment]) -> np.ndarray:
    """The distinct times of some segments, in order."""
    times = np.unique(np.concatenate([segment.times for segment in segments]))
    return times[~np.isnat(times)]


def _step_s(segments: list[Segment]) -> int:
    return max(steps_s(_known(segments)), default=0)


def _of_quantity(segments: list[Segment], quantity: str) -> list[Segment]:
    return [segment for segment in segments if segment.quantity == quantity]


def _axis_segments(layout: list[Segment], of_kind: list[Segment]) -> list[Segment]:
    """Those whose times make the axis. A later set of quantities counts where earlier ones give no times."""
    held = {segment.quantity for segment in of_kind}
    axis: list[Segment] = []
    for required in REQUIRED_QUANTITIES[kind_of(layout[0].quantity)]:
        if not required <= held:
            continue
        parts = {quantity: _of_quantity(layout, quantity) for quantity in sorted(required)}
        leader = next((quantity for quantity in _LEADING if quantity in required), min(required))
        if "diffuse_irradiance" in required and all(parts.values()):  # light can be averaged, but not made finer
            leader = max(parts, key=lambda quantity: _step_s(parts[quantity]))
        covered = _known(axis).astype("datetime64[D]") if axis else np.array([], "datetime64[D]")
        for segment in parts[leader]:
            is_covered = np.isin(segment.times.astype("datetime64[D]"), covered)
            if segment not in axis and 2 * is_covered.sum() < len(is_covered):
                axis.append(segment)
    return axis


def _aligned(layout: list[Segment], axis: list[Segment], reading: Reading) -> list[Segment]:
    """The segments of one set of points, with those that are not on the axis resampled to it."""
    others = [segment for segment in layout if segment not in axis]
    if not others:
        return layout
    times = _known(axis)
    step_s = _step_s(axis)
    found = [segment for segment in layout if segment in axis]
    stamps = {segment.times.tobytes() for segment in axis}
    for members in grouped(others, lambda segment: segment.quantity):
        own_step_s = _step_s(members)
        is_within = own_step_s in (0, step_s) and np.isin(_known(members), times).all()
        if is_within or all(segment.times.tobytes() in stamps for segment in members):
            found += members
        elif "irradiance" in members[0].quantity and own_step_s > step_s > 0:
            reading.assume(
                "left_out",
                members[0].file,
                f"'{members[0].variable}' is not used, since its step is longer than that of the rest",
            )
        else:
            series = MergedSeries(members)
            targets = (segment for segment in axis if segment.quantity != members[0].quantity)
            resampled = [_resampled(series, own_step_s, target, _step_s([target]) or step_s) for target in targets]
            found += [segment for segment in resampled if not np.isnat(segment.times).all()]
            if sum((~np.isnat(segment.times)).sum() for segment in resampled) < 0.9 * len(times):
                reading.assume(
                    "gaps",
                    members[0].file,
                    f"'{members[0].variable}' covers only part of the time of '{axis[0].variable}'",
                )
    return found


def _resampled(series: MergedSeries, own_step_s: int, target: Segment, step_s: int) -> Segment:
    """The series at the target's times. Nothing bridges a gap, and a value is held for under a step beside one."""
    origin = series.times[0]
    own_s = (series.times - origin) / _SECOND
    wanted_s = (target.times - origin) / _SECOND
    is_finer = 0 < 1.5 * own_step_s <= step_s
    is_over_step = target.meaning.method in ("mean", "sum", "running_sum")
    if is_finer and (is_over_step or "irradiance" in series.segments[0].quantity):
        first = np.searchsorted(own_s, wanted_s - step_s / 2)
        last = np.searchsorted(own_s, wanted_s + step_s / 2, "right") - 1
        exists = last >= first
        read = partial(_mean, series, first, last)
    else:
        last = np.minimum(np.searchsorted(own_s, wanted_s), len(own_s) - 1)
        first = np.where(own_s[last] > wanted_s, np.maximum(last - 1, 0), last)
        is_apart = own_s[last] - own_s[first] > 1.5 * own_step_s
        nearest = np.where(wanted_s - own_s[first] <= own_s[last] - wanted_s, first, last)
        first = np.where(is_apart, nearest, first)
        last = np.where(is_apart, nearest, last)
        between_s = np.maximum(own_s[last] - own_s[first], 1)
        share = (wanted_s - own_s[first]) / between_s * (last > first)
        exists = np.abs(own_s[nearest] - wanted_s) <= 0.5 * (own_step_s or step_s)
        read = partial(_interpolated, series, first, last, share.astype(np.float32))
    exists &= ~np.isnan(wanted_s)
    return replace(
        series.segments[0],
        times=np.where(exists, target.times, np.datetime64("NaT", "us")),
        read=read,
        is_provisional=True,  # targets may overlap, and then give the same values
        inputs=target.inputs + series.inputs(np.concatenate([first[exists], last[exists]])),
    )


def _interpolated(
    series: MergedSeries, first: np.ndarray, last: np.ndarray, share: np.ndarray, rows: np.ndarray
) -> np.ndarray:
    """Linear interpolation in time, `share` of the way from position `first` to `last`."""
    before, after = np.split(series.read(np.concatenate([first[rows], last[rows]])), 2)
    return before + share[rows, None] * (after - before)


def _mean(series: MergedSeries, first: np.ndarray, last: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The mean over positions `first` to `last`. It is missing unless at least half of them have values."""
    shape = (len(rows), len(series.points))
    total = np.zeros(shape, np.float32)
    count = np.zeros(shape, np.float32)
    sizes = last[rows] - first[rows] + 1
    for i in range(sizes.max()):
        values = series.read(np.minimum(first[rows] + i, last[rows]))
        is_there = ~np.isnan(values) & (i < sizes)[:, None]
        total = total + np.where(is_there, values, 0)
        count = count + is_there
    return np.where(2 * count >= sizes[:, None], total / np.maximum(count, 1), np.nan)


def cooling_wind(segments: list[Segment]) -> list[Segment]:
    """The speed that cools a panel, from the lowest wind, where the source has none of its own."""
    low = [
        segment
        for segment in segments
        if kind_of(segment.quantity) == "wind" and (segment.level_m or 0) <= COOLING_HEIGHT_M
    ]
    quantities = {segment.quantity for segment in segments}
    if "surface_wind_speed" in quantities or not any("irradiance" in quantity for quantity in quantities):
        return []
    found = []
    for members in grouped(low, lambda segment: segment.points.digest):
        lowest = min(grouped(members, lambda segment: segment.level_m), key=lambda level: level[0].level_m or 0)
        speeds = _of_quantity(lowest, "wind_speed")
        eastward = _of_quantity(lowest, "eastward_wind")
        northward = _of_quantity(lowest, "northward_wind")
        if not speeds and eastward and northward:
            series = MergedSeries(northward)
            speeds = [_speed(segment, _resampled(series, _step_s(northward), segment, 0)) for segment in eastward]
        found += [replace(segment, quantity="surface_wind_speed", level_m=None) for segment in speeds]
    return found


def _speed(eastward: Segment, northward: Segment) -> Segment:
    """The magnitude in m/s of two components that share their times."""

    def read(rows: np.ndarray) -> np.ndarray:
        return np.hypot(eastward.read(rows), northward.read(rows))

    return replace(eastward, times=northward.times, read=read, inputs=northward.inputs)
