"""A summary of weather or capacity factors, read just as ingest reads them."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.inspection.checks import store_sample
from pipelines.ingest.inspection.summary import Summary, VariableSummary, duration, places, span
from pipelines.ingest.series import own_series, weather
from pipelines.ingest.series.air import sampled_pressures_pa
from pipelines.ingest.series.listed_sites import store_figures
from pipelines.ingest.series.merging import MergedSeries, grouped
from pipelines.ingest.series.ranges import check_possible
from pipelines.ingest.series.segments import OWN, Segment
from pipelines.ingest.series.source import Samples
from pipelines.ingest.tabular.spacing import steps_s
from warehouse.errors import InputError, listed
from warehouse.study.catalog import load_catalog

_MOST_VALUES = 5_000_000  # of one variable, beyond which its mean is of a sample
_WHERE = {"start": "from its stamp", "middle": "around its stamp", "end": "up to its stamp"}


def summarise_weather(files: list[Path], reading: Reading, summary: Summary) -> set[str]:
    """Returns the quantities that were recognised."""
    found = weather.survey(files, reading)
    summary.facts["format"] = listed(dict.fromkeys(found.formats.values()))
    summary.unused = found.unused
    segments = [] if reading.lacks else weather.on_common_axes(found, reading)
    _summarise(found.segments, reading, summary)
    _store_for_checks(segments, sampled_pressures_pa(found.pressure_samples), reading, summary)
    if found.kinds:
        summary.facts["serves"] = listed(f"{kind} power" for kind in sorted(found.kinds))
    return found.quantities


def summarise_capacity_factors(files: list[Path], reading: Reading, summary: Summary) -> None:
    segments = own_series.survey(files, reading)
    summary.facts["format"] = "capacity factors"
    _summarise([segment for segment in segments if len(segment.times)], reading, summary)
    _store_for_checks(segments, {}, reading, summary)
    if reading.sites and summary.sample:
        store_figures(reading.name, reading.sites, summary.sample)


def _store_for_checks(segments: list[Segment], pressures: Samples, reading: Reading, summary: Summary) -> None:
    if not segments or reading.lacks or summary.sample is None:
        return
    last_day = store_sample(segments, pressures, summary.period, reading, summary.sample)
    if last_day:
        summary.facts["checked"] = f"up to {last_day}, since it is large; a run checks the whole record"


def _summarise(segments: list[Segment], reading: Reading, summary: Summary) -> None:
    if segments:
        layouts = {segment.points.digest: segment.points for segment in segments}.values()
        by_key = {
            key: (latitude, longitude)
            for points in layouts
            for key, latitude, longitude in zip(points.keys, points.latitude, points.longitude, strict=True)
        }
        north, east = np.array(list(by_key.values())).T
        summary.positions = np.column_stack([north, east])[~np.isnan(north)]
        summary.facts["places"] = places(north, east, list(by_key) if segments[0].points.stations else [])
    variables = grouped(
        segments, lambda segment: (segment.variable, segment.quantity, segment.level_m, segment.meaning)
    )
    axes = [
        np.unique(np.concatenate([segment.times[~np.isnat(segment.times)] for segment in members]))
        for members in variables
    ]
    if any(map(len, axes)):
        times = np.concatenate(axes)
        summary.span = (times.min(), times.max())
        summary.facts["span"] = span(times)
        steps = sorted({step for axis in axes for step in steps_s(axis)})
        summary.facts["step"] = listed(map(duration, steps)) if steps else "one time only"
    summary.variables = [_variable(members, reading) for members in variables]
    speeds = list(_mean_speeds(variables))
    if speeds:
        summary.facts["mean speed"] = "; ".join(speeds)
    if segments and all(variable.mean == "none" for variable in summary.variables):
        reading.lack(segments[0].file, "every value is missing", "Check the file, `variables` and `missing_values`.")


def _mean_speeds(variables: list[list[Segment]]) -> Iterator[str]:
    """Of wind and currents that come as two components, whose own means say little."""
    by_quantity = {(members[0].quantity, members[0].level_m): members for members in variables}
    for (quantity, level_m), eastward in by_quantity.items():
        what = quantity.removeprefix("eastward_")
        northward = by_quantity.get((f"northward_{what}", level_m))
        if what == quantity or not northward:
            continue
        east = MergedSeries(grouped(eastward, _place_key)[0])
        north = MergedSeries(grouped(northward, _place_key)[0])
        has_units = eastward[0].meaning.units and northward[0].meaning.units
        if not has_units or east.points.digest != north.points.digest or not np.array_equal(east.times, north.times):
            continue
        rows = np.arange(0, len(east.times), _stride(5 * len(east.times) * len(east.points)))
        speeds = np.ma.masked_invalid(np.hypot(east.read(rows), north.read(rows)))
        if speeds.count():
            yield f"{what} {speeds.mean():.3g} m/s" + ("" if level_m is None else f" at {level_m:g} m")


def _variable(segments: list[Segment], reading: Reading) -> VariableSummary:
    first = segments[0]
    meaning = first.meaning
    stride = _stride(sum(len(segment.times) * len(segment.points) for segment in segments))
    total = 0.0
    count = 0
    size = 0
    for members in grouped(segments, _place_key):
        series = MergedSeries(members)
        rows = np.arange(0, len(series.times), stride)
        values = series.read(rows)
        try:
            if meaning.units:
                check_possible(values, replace(members[0], times=series.times), rows)
        except InputError as error:
            reading.lack(error.place, error.problem, error.remedy)
        has_data = ~np.isnan(values).all(axis=0) | (series.points.grid is None)  # land in a grid is no gap
        total += np.nansum(values, dtype=float)
        count += int((~np.isnan(values)).sum())
        size += len(rows) * int(has_data.sum())
    return VariableSummary(
        first.variable,
        first.quantity,
        _written_units(first),
        "" if first.level_m is None else f"{first.level_m:g} m",
        _time_meaning(first),
        _mean_in_words(total / count, first, is_sampled=stride > 1) if count else "none",
        f"{1 - count / size:.1%}" if size else "100%",
    )


def _stride(value_count: int) -> int:
    """Every how many rows to read. A multiple of 2 or 3 would see only some hours of the day."""
    stride = max(1, value_count // _MOST_VALUES)
    while stride % 2 == 0 or stride % 3 == 0:
        stride += 1
    return stride


def _written_units(segment: Segment) -> str:
    meaning = segment.meaning
    units = meaning.units or ("" if segment.quantity == OWN else "?")
    return units if meaning.scale == 1 else f"{meaning.scale:g} {units}"


def _mean_in_words(mean: float, segment: Segment, is_sampled: bool) -> str:
    words = [f"{mean:.4g}"]
    if segment.quantity != OWN and segment.meaning.units:
        words.append(load_catalog().quantities[segment.quantity].units.replace("**", ""))
    if is_sampled:
        words.append("(sampled)")
    return " ".join(words)


def _place_key(segment: Segment) -> object:
    """Files that do not say where they are may be in different places."""
    if np.isnan(segment.points.latitude).any() and not segment.points.stations:
        return segment.file
    return segment.points.digest


def _time_meaning(segment: Segment) -> str:
    meaning = segment.meaning
    if meaning.method is None:
        return "not stated; taken as an instant"
    if meaning.method in ("instant", "running_sum"):
        return meaning.method.replace("_", " ")
    if segment.bounds is not None:
        return f"{meaning.method} within its bounds"
    interval = duration(meaning.interval_s) if meaning.interval_s else "the step"
    return f"{meaning.method} over {interval} {_WHERE[meaning.stamps or 'middle']}"
