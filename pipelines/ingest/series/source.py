"""Ingesting one source of time series."""

import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from pipelines.common.checks import write_checks
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series import own_series, weather
from pipelines.ingest.series.air import sampled_pressures_pa
from pipelines.ingest.series.partitions import Group, Partition, groups_of, partitions_of
from pipelines.ingest.series.region import within
from pipelines.ingest.series.request import IngestRequest, series_files
from pipelines.ingest.series.segments import AIR_QUANTITIES, TURBINE_TEMPERATURE, Segment
from pipelines.ingest.series.store import read_counts, reuse, series_ids, store
from pipelines.ingest.tabular.spacing import steps_s
from warehouse.cluster import compute
from warehouse.errors import InputError, listed
from warehouse.lake.fingerprints import digest
from warehouse.lake.jobs import Output, Work
from warehouse.lake.recorded_study import route_of
from warehouse.lake.tables import write_table
from warehouse.memory import release_memory
from warehouse.study.rules import reader_of
from warehouse.study.schema import Period, Study

_DAY_S = 86_400
_SAME_ELEVATION_M = 50
Samples = dict[str, tuple[float, float | None]]  # by point: a pressure in Pa, and its height in m
Plan = list[tuple[Group, list[Partition]]]


def ingest(request: IngestRequest, work: Work) -> None:
    source = request.study.sources[request.name]
    scratch = work.folder.resolve() / "parsed"
    scratch.mkdir()
    reading = Reading(source, request.study.place("sources", request.name), request.kinds, scratch, work.note)
    reading.follow(request.study, request.name)
    reading.sites = request.places
    try:
        files = list(request.files)
        if reader_of(source) == "capacity_factors":
            segments = own_series.read(files, reading)
            samples: list[Segment] = []
        else:
            segments, samples = weather.read(files, reading)
        region = request.study.region
        if region and samples:
            samples = within(samples, region, request.polygons)
        plan = plan_of(_in_region(request, segments, work), request.study.period, reading.day_offset_s)
        if not any(partitions for _, partitions in plan):
            raise _outside_period(request.study, request.name, segments)
        name_of = partial(_partition_name, request, _settings_digest(work))
        store_plan(plan, name_of, sampled_pressures_pa(samples), reading, work)
    except InputError as error:
        error.place = reading.unaliased(error.place)
        error.remedy = reading.unaliased(error.remedy)
        raise
    shutil.rmtree(scratch)
    release_memory()


def plan_of(segments: list[Segment], period: Period, day_offset_s: int) -> Plan:
    return [(group, partitions_of(group, period, day_offset_s)) for group in groups_of(segments)]


def store_plan(
    plan: Plan, name_of: Callable[[Partition], str], samples: Samples, reading: Reading, work: Output
) -> None:
    """Write all of a source's tables."""
    rows = _store_all(reading.name, plan, name_of, samples, work)
    _add_stated_facts(rows, reading)
    write_table(work.folder, "series", rows)
    write_checks(work.folder, reading.checks())


def _add_stated_facts(rows: list[dict[str, Any]], reading: Reading) -> None:
    """The site list's zones; and its elevations, else the source's, in place of those of the files."""
    overruled_m = []
    for row in rows:
        site = (reading.sites or {}).get(row["station"], {})
        row["zone"] = site.get("zone")
        stated_m = site.get("elevation_m", reading.source.elevation_m)
        if stated_m is not None:
            if abs(stated_m - row["elevation_m"]) > _SAME_ELEVATION_M:
                overruled_m.append((stated_m, row["elevation_m"]))
            row["elevation_m"] = stated_m
    if overruled_m:
        stated_m, in_file_m = overruled_m[0]
        reading.note(
            "key_overrules_file",
            f"'{reading.name}': its `elevation_m`, {stated_m:g}, is used where a file says {in_file_m:g}.",
        )


def _in_region(request: IngestRequest, segments: list[Segment], work: Work) -> list[Segment]:
    study = request.study
    if not study.region:
        return segments
    if any(np.isnan(segment.points.latitude).any() for segment in segments):
        work.note(
            "key_not_used", f"Some sites of '{request.name}' have no coordinates, so the region does not apply to them."
        )
    inside = within(segments, study.region, request.polygons)
    if not inside:
        remedy = "Check that longitudes west of Greenwich are negative, or widen it."
        raise InputError(study.place("region"), f"no point of the source '{request.name}' is in the region", remedy)
    return inside


def _store_all(
    source: str, plan: Plan, name_of: Callable[[Partition], str], samples: Samples, work: Output
) -> list[dict[str, Any]]:
    """Returns the rows of the table `series`."""
    named = [(name_of(partition), partition) for _, partitions in plan for partition in partitions]
    stale = [
        (name, partition)
        for name, partition in named
        if not any(reuse(name, result.folder, work.folder) for result in work.earlier)
    ]
    work.facts["partitions"] = {"stored": len(stale), "reused": len(named) - len(stale)}
    compute(
        [partial(store, partition, source, work.folder.resolve(), name) for name, partition in stale],
        work.scheduler,
        work.advance,
    )
    counts = (read_counts(work.folder, name) for name, _ in named)
    rows: list[dict[str, Any]] = []
    for group, partitions in plan:
        found = list(islice(counts, len(partitions)))
        conflicts = [conflict for _, conflict in found if conflict]
        if conflicts:
            work.note("gaps", conflicts[0])
        valid = np.zeros((len(group.levels_m), len(group.points)), int)
        for valid_in_year, _ in found:
            valid += valid_in_year
        rows += _series(source, group, partitions, valid, samples, work)
    if not any(row["valid_steps"] for row in rows):
        file = plan[0][0].segments[0].file
        raise InputError(file, "every value in the period is missing", "Check the file, `variables` and `period`.")
    return rows


def _settings_digest(work: Work) -> str:
    """Of all that the job has read by now, apart from which files and days there are.

    A partition's name has its own share of those, so that a year is kept when another is added.
    """
    settings = [
        read
        for read in work.reads
        if read.reader != series_files.name and route_of(read)[:1] not in (["period"], ["first_year"], ["site_ids"])
    ]
    return digest([work.inputs, sorted(settings)])


def _partition_name(request: IngestRequest, settings: str, partition: Partition) -> str:
    """It covers all that goes into the partition, so one of the same name in an earlier result is the same."""
    parts = [
        (
            [request.files[file] for file in segment.inputs],
            segment.variable,
            segment.level_m,
            repr(segment.meaning),
            len(rows),
        )
        for segment, rows in partition.parts
    ]
    span = [str(partition.times[0]), str(partition.times[-1])]
    key = digest([settings, parts, span, partition.group.points.digest, partition.group.levels_m])
    return f"{partition.group.kind}-{partition.year}-{key}"


def _outside_period(study: Study, name: str, segments: list[Segment]) -> InputError:
    days = np.concatenate([segment.times[~np.isnat(segment.times)] for segment in segments]).astype("datetime64[D]")
    if not len(days):
        return InputError(segments[0].file, "it has no time steps", "Check that it was saved or downloaded whole.")
    problem = f"the source '{name}' runs from {days.min()} to {days.max()} and has no day in the period"
    return InputError(study.place("period"), problem, "Change the period, or add files that cover it.")


def _series(
    source: str, group: Group, partitions: list[Partition], valid: np.ndarray, samples: Samples, work: Output
) -> Iterator[dict[str, Any]]:
    """Rows of the table `series`."""
    stamps: dict[tuple[str, float | None], list[np.ndarray]] = defaultdict(list)
    for partition in partitions:
        for segment, rows in partition.parts:
            seconds = segment.times[rows].astype("datetime64[s]").astype("int64")
            stamps[segment.points.digest, segment.level_m].append(seconds)
    step_s = np.zeros(valid.shape, int)
    min_step_s = np.zeros(valid.shape, int)
    first_s = np.full(valid.shape, np.inf)
    last_s = np.full(valid.shape, -np.inf)
    layout_counts = np.zeros(valid.shape, int)
    for (layout, level_m), parts in stamps.items():
        seconds = np.unique(np.concatenate(parts))
        at = (group.levels_m.index(level_m), group.columns[layout])
        step_s[at] = np.maximum(step_s[at], _step_s(seconds, source, work))
        min_step_s[at] = np.diff(seconds).min(initial=_DAY_S)
        first_s[at] = np.minimum(first_s[at], seconds[0])
        last_s[at] = np.maximum(last_s[at], seconds[-1])
        layout_counts[at] += 1
    points = group.points
    ids = series_ids(source, group)
    air = _air_columns(group, samples)
    is_series = valid > 0 if group.is_grid else (np.isfinite(first_s) | (group.kind == "own"))
    for level, point in np.argwhere(is_series):
        is_timed = np.isfinite(first_s[level, point])
        yield {
            "series_id": int(ids[level, point]),
            "source": source,
            "kind": group.kind,
            "station": points.stations[point] if points.stations else None,
            "latitude": points.latitude[point],
            "longitude": points.longitude[point],
            "area_km2": points.areas_km2[point],
            "level_m": group.levels_m[level],
            "step_s": int(step_s[level, point]) or _DAY_S,
            "min_step_s": int(min_step_s[level, point]) if layout_counts[level, point] == 1 else 0,
            "first_time": np.datetime64(int(first_s[level, point]), "s").item() if is_timed else None,
            "last_time": np.datetime64(int(last_s[level, point]), "s").item() if is_timed else None,
            "valid_steps": int(valid[level, point]),
            "elevation_m": points.elevations_m[point],
        } | air.get(point, {})


def _air_columns(group: Group, samples: Samples) -> dict[int, dict[str, Any]]:
    """By the position of a point with pressure or temperature: the columns of `series` that say where they apply."""
    found: dict[int, dict[str, Any]] = defaultdict(dict)
    sensors = {
        (segment.points.digest, segment.quantity): segment.sensor_height_m
        for segment in group.segments
        if segment.quantity in AIR_QUANTITIES
    }
    for (layout, quantity), height_m in sensors.items():
        for point in group.columns[layout].tolist():
            if quantity == TURBINE_TEMPERATURE:
                found[point]["temperature_height_m"] = height_m
            else:
                found[point] |= {"pressure_height_m": height_m, "is_sea_level_pressure": quantity != "air_pressure"}
    if samples and group.kind == "wind":
        for point, key in enumerate(group.points.keys):
            if key in samples:
                pressure_pa, height_m = samples[key]
                found[point] |= {"sampled_pressure_pa": pressure_pa, "pressure_height_m": height_m}
    return found


def _step_s(seconds: np.ndarray, source: str, work: Output) -> int:
    """Where the step changes it is the longest, so that no whole day counts as incomplete."""
    steps = steps_s(seconds)
    if len(steps) > 1:
        minutes = listed(f"{step / 60:g}" for step in steps)
        work.note(
            "gaps", f"The time step of '{source}' changes ({minutes} minutes). Gaps shorter than the longest go unseen."
        )
    return max(steps, default=0)
