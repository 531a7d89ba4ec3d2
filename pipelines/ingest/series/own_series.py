"""The reader of capacity factors: a column a site (wide), a row a site and time (long), or a provider's one plant."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.formats.downloads import pvgis, renewables_ninja
from pipelines.ingest.formats.pivot import Part, Pivot
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.recognise import first_lines
from pipelines.ingest.formats.site_list import SITE_ALIASES
from pipelines.ingest.series.conversion import converted
from pipelines.ingest.series.segments import OWN, Meaning, Segment
from pipelines.ingest.series.typical_years import as_one_year
from pipelines.ingest.tabular.cells import is_row_counter, names, numbers
from pipelines.ingest.tabular.repeats import why_repeated
from pipelines.ingest.tabular.row_times import RowTimes
from pipelines.ingest.tabular.spacing import daily_stamps, spacer_rows
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet
from pipelines.ingest.tabular.table import Batch, Table
from pipelines.ingest.tabular.tables import open_series_table
from pipelines.ingest.tabular.time_columns import is_annotation, is_time_header
from warehouse.errors import InputError, listed, suggest
from warehouse.study.datasets import by_signature
from warehouse.text import binary_kind

_VALUE_ALIASES = ["cf", "net_capacity_factor", "value"]
MAX_CAPACITY_FACTOR = 1.25  # cold panels under a clear sky pass their rating; dbt's bounds repeat this


def read(files: list[Path], reading: Reading) -> list[Segment]:
    segments = survey(files, reading)
    reading.conclude()
    return segments


def survey(files: list[Path], reading: Reading) -> list[Segment]:
    """The segments of all files, and an empty one for listed sites that have no values."""
    segments = [segment for file in files for segment in _provider_plant(file, reading) or _table(file, reading)]
    segments = as_one_year(converted(segments, reading), reading)
    if not reading.sites:
        return segments
    absent = sorted(set(reading.sites).difference(*(segment.points.keys for segment in segments)))
    if absent:
        reading.note("left_out", f"{len(absent)} listed sites have no capacity factors: {listed(absent, 5)}.")
        empty = np.empty((0, len(absent)))
        points = _points(absent, files[0], reading)
        segments.append(replace(segments[0], points=points, times=segments[0].times[:0], read=empty.__getitem__))
    return segments


def _provider_plant(file: Path, reading: Reading) -> list[Segment]:
    """The output that Renewables.ninja or PVGIS has modelled, over the rating that the file states."""
    is_text = not binary_kind(file) or is_spreadsheet(file)
    datasets = by_signature(first_lines(file, reading)) if is_text and not reading.source.columns else []
    if "renewables_ninja" in datasets:
        download = renewables_ninja.read(file, reading)
        column, rating, kind = renewables_ninja.output(download)
    elif "pvgis_power" in datasets:
        download = pvgis.read(file, reading)
        column, rating, kind = pvgis.output(file, reading)
    else:
        return []
    north, east = download.place or (np.nan, np.nan)
    place_name = f"{abs(north):.4f}{'S' if north < 0 else 'N'}_{abs(east):.4f}{'W' if east < 0 else 'E'}"
    site_id = reading.site_ids.get(file) or f"{kind}_{place_name}"
    points = _points([site_id], file, reading)
    if np.isnan(points.latitude[0]):
        points = Points(np.array([north]), np.array([east]), [site_id])
    batch = download.table.whole()
    field = download.fields[column]
    times = RowTimes(download.table, download.zone, download.time_columns).read(batch).times
    values = reading.spill(_shares(batch, column, reading.source.scale / rating)[:, None])
    meaning = Meaning(field.units or "W", field.method, field.stamps)
    return [Segment(file, field.name, OWN, None, points, times, values, meaning, inputs=(file,))]


def _table(file: Path, reading: Reading) -> list[Segment]:
    source = reading.source
    table = open_series_table(file, source, reading.note, partial(is_time_header, source))
    times = RowTimes(table)
    site = table.find("site_id", SITE_ALIASES)
    value = table.find("capacity_factor", _VALUE_ALIASES)
    if site is not None and "site_id" not in source.columns and _counts_rows(table, site, times):
        site = None
    if site is not None and value is None:
        others = set(range(len(table.columns))) - {site, *times.columns}
        if len(others) == 1:
            value = others.pop()
    if "capacity_factor" in source.columns:
        value = table.require("capacity_factor")
    if file in reading.site_ids:
        parts = _wide(table, times, reading, value, reading.site_ids[file])
    elif site is not None or "capacity_factor" in source.columns:
        site = table.require("site_id", SITE_ALIASES)
        if value is None:
            value = table.require("capacity_factor")
        parts = _long(table, times, site, value, reading)
    else:
        parts = _wide(table, times, reading)
    segments = [
        Segment(file, OWN, OWN, None, _points(ids, file, reading), when, load, _meaning(times, when), inputs=(file,))
        for ids, when, load in parts
    ]
    times.note_doubts()
    if times.lacks_zone:
        problem = "the time zone is not stated, so the times are read as UTC"
        reading.assume("timezone_assumed", file, problem, "Set `timezone` on the source.", timezone="UTC")
    return segments


def _meaning(times: RowTimes, when: np.ndarray) -> Meaning:
    """Values stay at their stamps unless something places them. A day's value belongs to the day that it starts."""
    stamps = times.position
    is_late_in_day = (when - when.astype("datetime64[D]") > np.timedelta64(12, "h")).any()
    if stamps is None and is_late_in_day and daily_stamps(when) == "start":
        stamps = "start"
    return Meaning(method="mean" if stamps else None, stamps=stamps)


def _counts_rows(table: Table, column: int, times: RowTimes) -> bool:
    """Whether an `id` numbers the rows. A long table of one time also has a new id in each row."""
    first = next(table.batches([column, *times.columns]))
    return first.cells[times.columns[0]].n_unique() > 1 and is_row_counter(first, column, False)


def _points(ids: list[str], file: Path, reading: Reading) -> Points:
    sites = reading.sites
    for site_id in ids:
        if sites is not None and site_id not in sites:
            remedy = f"Add it to the list, or remove it here. {suggest(site_id, list(sites)[:5000])}"
            raise InputError(file, f"the site '{site_id}' is not in the site list", remedy)
    entries = [(sites or {}).get(site_id, {}) for site_id in ids]
    latitude = [entry.get("latitude", np.nan) for entry in entries]
    longitude = [entry.get("longitude", np.nan) for entry in entries]
    return Points(np.array(latitude), np.array(longitude), ids)


def _shares(batch: Batch, column: int, scale: float) -> np.ndarray:
    """A column as capacity factors, from 0 to `MAX_CAPACITY_FACTOR`, once multiplied by `scale`."""
    cells = batch.cells[column]
    if scale == 0.01 and cells.dtype == pl.String and cells.str.ends_with("%").any():
        scale = 1  # the cells' own signs already say per cent
    values = numbers(batch, column, percent=True) * scale
    wrong = np.flatnonzero((values < -1e-6) | (values > MAX_CAPACITY_FACTOR))
    if wrong.size:
        remedy = (
            "Give output as a share of rated power, or a `scale` that makes it one, such as 0.01 for per cent. If this "
            "number marks a gap, list it under `missing_values`; if the column is no site, under `drop_columns`."
        )
        problem = f"{values[wrong[0]]:g} is not a capacity factor between 0 and {MAX_CAPACITY_FACTOR}"
        raise InputError(batch.place(wrong[0], column), problem, remedy)
    return np.maximum(values, 0)


def _site_columns(table: Table, times: RowTimes, reading: Reading) -> list[int]:
    first = next(table.batches())
    listed_sites = reading.sites or {}
    columns = [i for i in range(len(table.columns)) if i not in times.columns]
    unlisted = [i for i in columns if table.columns[i] not in listed_sites]
    remarks = [i for i in unlisted if is_annotation(first, i)]
    counters = [i for i in unlisted if is_row_counter(first, i, i < min(times.columns))]
    named = [table.columns[i] for i in sorted({*remarks, *counters}) if table.columns[i]]
    if named:
        reading.note(
            "left_out",
            f"{table.file.name}: the columns {listed(named)} hold text, flags, times or row numbers, and are not used.",
        )
    return [i for i in columns if i not in (*remarks, *counters)]


def _wide(
    table: Table, times: RowTimes, reading: Reading, value: int | None = None, site_id: str | None = None
) -> Iterator[Part]:
    """With `site_id`, the file is that one site, whose column is `value` if that is known."""
    columns = _site_columns(table, times, reading) if value is None else [value]
    ids = [table.columns[i] for i in columns]
    if site_id and len(ids) > 1:
        remedy = "Name it with `columns: {capacity_factor: NAME}`."
        raise InputError(table.file, f"any of {listed(ids)} could be the site's capacity factor", remedy)
    if not ids:
        remedy = "Give a time column, then one column for each site."
        raise InputError(table.file, "the table has no column of capacity factors", remedy)
    ids = [site_id] if site_id else ids
    if "" in ids:
        problem = f"column {columns[ids.index('')] + 1} has no name"
        raise InputError(table.file, problem, "Name it after its site, or remove it.")
    for name, count in Counter(ids).items():
        if count > 1:
            raise InputError(table.file, f"{count} columns are named '{name}'", "Give each site an id of its own.")
    source_scale = reading.source.scale
    scales = [0.01 if table.units[i] == "%" and source_scale == 1 else source_scale for i in columns]
    file = reading.new_file()
    stamps = []
    has_values = []
    with file.open("wb") as stream:
        for batch in table.batches():
            shares = np.stack([_shares(batch, i, scale) for i, scale in zip(columns, scales, strict=True)], axis=1)
            shares.tofile(stream)
            has_values.append(~np.isnan(shares).all(axis=1))
            totals = np.where(has_values[-1], np.nansum(shares, axis=1), np.nan)
            stamps.append(times.without_skipped(batch, times.read(batch), totals).times)
    when = np.concatenate(stamps)
    when[spacer_rows(when, np.concatenate(has_values))] = np.datetime64("NaT")
    _refuse_repeats(table, when, np.memmap(file, float, "r", shape=(len(when), len(ids))))
    yield ids, when, lambda rows: np.array(np.memmap(file, float, "r", shape=(len(when), len(ids)))[rows])


def _refuse_repeats(table: Table, when: np.ndarray, shares: np.ndarray) -> None:
    """Before the stamps are moved, while they still show whether a change of clocks is the cause."""
    order = np.argsort(when, kind="stable")
    for i in np.flatnonzero(np.diff(when[order]) == np.timedelta64(0)):
        first, second = order[i : i + 2]
        if (np.abs(shares[first] - shares[second]) > 1e-9).any():
            problem = f"there are two different values at {when[first].astype('datetime64[m]')} UTC"
            raise InputError(table.file, problem, why_repeated(when, when[first], table.source, "site_id"))


def _long(table: Table, times: RowTimes, site: int, value: int, reading: Reading) -> Iterator[Part]:
    used = [*times.columns, site, value]
    unused = [name for i, name in enumerate(table.columns) if name and i not in used]
    if unused:
        reading.note(
            "left_out",
            f"{table.file.name}: the columns {listed(unused)} are not used. Figures of sites go in the `sites` file.",
        )
    pivot = Pivot(table, reading)
    index: dict[str, int] = {}
    for batch in table.batches(used):
        ids = names(batch, site)
        for name in ids.unique(maintain_order=True):
            index.setdefault(name, len(index))
        shares = _shares(batch, value, reading.source.scale)
        when = times.without_skipped(batch, times.read(batch, ids), shares).times
        pivot.add(batch, ids.replace_strict(index).to_numpy(), when, shares)
    return pivot.parts(list(index))
