"""Streamflow and rainfall: a column for each plant or station (wide), or a row for each and each time (long)."""

import re
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.tabular.cells import is_row_counter, names, numbers
from pipelines.ingest.tabular.repeats import why_repeated
from pipelines.ingest.tabular.row_times import RowTimes
from pipelines.ingest.tabular.spacing import SHARE_BEFORE_STAMP, steps_s
from pipelines.ingest.tabular.table import Batch, Table, first_true
from pipelines.ingest.tabular.tables import open_series_table
from pipelines.ingest.tabular.time_columns import is_annotation, is_time_header
from pipelines.ingest.units import to_factor
from warehouse.errors import InputError, listed
from warehouse.lake.jobs import Work
from warehouse.lake.tables import write_table
from warehouse.notes import Warn
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study
from warehouse.study.sources import Source
from warehouse.text import plain

_ROLES = {"streamflow": ("plant", "flow_m3_s"), "rainfall": ("station", "rain_mm")}
_ID_ALIASES = ["plant", "station", "site_id", "site", "basin", "id", "name"]
_VALUE_ALIASES = ["flow", "inflow", "inflow_m3_s", "discharge", "rain", "rainfall", "precipitation", "value"]
_VOLUMES_M3 = {"m3": 1, "l": 1e-3, "ml": 1e3, "gl": 1e6, "hm3": 1e6, "ft3": 0.3048**3, "af": 43_560 * 0.3048**3}
_TIMES_S = {"s": 1, "sec": 1, "h": 3600, "hr": 3600, "hour": 3600, "d": 86_400, "day": 86_400, "week": 604_800}
# By the end of a column's name; None is a unit that cannot be converted.
_FACTORS: dict[str, dict[str, float | None]] = {
    "streamflow": {
        f"{v}{per}{t}": m3 / s for v, m3 in _VOLUMES_M3.items() for t, s in _TIMES_S.items() for per in ("_", "_per_")
    }
    | {"cfs": 0.3048**3, "cusecs": 0.3048**3, "kcfs": 1e3 * 0.3048**3}
    | dict.fromkeys(["m3", "hm3", "ft3", "mw", "mwh", "gwh", "mwmed", "mm", "mgd"]),
    "rainfall": {"inch": 25.4, "inches": 25.4, "in": 25.4, "cm": 10}
    | dict.fromkeys(["mm_h", "mm_hr", "mm_s", "kg_m2_s"]),
}
_DAY_S = 86_400
_WEEK_S = 604_800


def read(files: list[Path], source: Source, site_ids: dict[Path, str], note: Warn) -> pl.DataFrame:
    """Each station's values in m3/s or mm, with the start and length of their intervals on the files' own clock."""
    reader = reader_of(source)
    parts = []
    for i, file in enumerate(files):
        table = open_series_table(file, source, note, partial(is_time_header, source))
        parts.append(_read(table, reader, site_ids.get(file)).with_columns(file=pl.lit(i)))
    rows = pl.concat(parts)
    conflicts = rows.filter(pl.col("value") != pl.col("value").first().over("station", "time"))
    if len(conflicts):
        row = conflicts.row(0, named=True)
        problem = f"'{row['station']}' has two different values at {row['time']:%Y-%m-%d %H:%M}"
        times = rows.filter(station=row["station"])["time"].to_numpy()
        remedy = why_repeated(times, np.datetime64(row["time"]), None, _ROLES[reader][0])
        raise InputError(f"{files[row['file']]}, line {row['line']}", problem, remedy)
    rows = rows.unique(["station", "time"]).sort("station", "time")
    parts = [part.with_columns(step_s=pl.lit(_step_s(part, files))) for part in rows.partition_by("station")]
    return _from_starts(pl.concat(parts)) if parts else rows


def ingest(study: Study, name: str, files: list[Path], work: Work) -> None:
    source = study.sources[name]
    reader = reader_of(source)
    rows = read(files, source, study.site_ids(name), work.note)
    period = study.period
    day = pl.col("time").dt.date()
    rows = rows.filter(day.is_between(period.start or pl.date(1, 1, 1), period.end or pl.date(9999, 1, 1)))
    if rows.is_empty():
        problem = f"the source '{name}' has no value"
        if period.start or period.end:
            problem += " in the period"
        raise InputError(study.place("sources", name), problem, "Check its files, and the study's period.")
    rows = rows.select("station", "time", "step_s", "value", source=pl.lit(name))
    below = rows.filter(pl.col("value") < 0).height
    if below:
        work.note(
            "suspect_values",
            f"The source '{name}' has {below:,} flows below zero. They are kept, as incremental flows may be.",
        )
    write_table(work.folder, "hydrology", {column.name: column.to_arrow() for column in rows})
    span = {"first_time": rows["time"].min(), "last_time": rows["time"].max(), "step_s": rows["step_s"].max()}
    write_table(work.folder, "series", [span | {"source": name, "kind": reader, "valid_steps": len(rows)}])


def _from_starts(rows: pl.DataFrame) -> pl.DataFrame:
    """A date that ends a week is its last day, and one in the middle its fourth."""
    share = pl.col("stamps").replace_strict(SHARE_BEFORE_STAMP)
    span_s = pl.when(pl.col("step_s") >= _DAY_S).then(pl.col("step_s") - _DAY_S).otherwise("step_s")
    return rows.with_columns(pl.col("time") - pl.duration(seconds=(span_s * share).cast(pl.Int64)))


def _step_s(rows: pl.DataFrame, files: list[Path]) -> int:
    steps = steps_s(rows["time"].to_numpy()) or (_DAY_S,)
    if steps[0] == _WEEK_S or (_DAY_S % steps[0] == 0 and (len(steps) == 1 or steps[0] == _DAY_S)):
        return steps[0]
    problem = f"'{rows['station'][0]}' has a step of {' and '.join(f'{step / 3600:g}' for step in steps)} hours"
    raise InputError(files[rows["file"][0]], problem, "Give it one step: a week, a day, or an even part of a day.")


def _read(table: Table, reader: str, site_id: str | None) -> pl.DataFrame:
    """The values that are there. With `site_id`, the file is that one station."""
    id_role, value_role = _ROLES[reader]
    times = RowTimes(table)
    batch = table.whole()
    stamps = times.read(batch).times
    is_one_time = len(np.unique(stamps)) == 1 and len(stamps) > 1
    station, columns = _station_and_other_columns(batch, times, id_role, is_one_time)
    has_one_value = station is not None or site_id is not None
    if value_role in table.source.columns or (has_one_value and len(columns) != 1):
        columns = [table.require(value_role, _VALUE_ALIASES)]
    _check_names(table, columns, id_role)
    position = times.position or "start"
    frame = pl.DataFrame({"time": stamps, "line": batch.lines}).with_columns(stamps=pl.lit(position))
    parts = {
        table.columns[i]: frame.with_columns(
            station=pl.lit(site_id or table.columns[i]) if station is None or site_id else names(batch, station),
            value=pl.Series(_values(batch, i, reader), nan_to_null=True),
        ).drop_nulls("value")
        for i in columns
    }
    empty = [name for name, part in parts.items() if part.is_empty()]
    if empty:
        table.note("left_out", f"{table.file.name}: the columns {listed(empty)} have no values.")
    return pl.concat(parts.values())


def _station_and_other_columns(
    batch: Batch, times: RowTimes, id_role: str, is_one_time: bool
) -> tuple[int | None, list[int]]:
    """The column of ids, if there is one, and the columns that may hold values.

    In a table of one time, a new id in each row is no row counter.
    """
    table = batch.table
    first_time_column = min(times.columns)
    station = table.require(id_role) if id_role in table.source.columns else table.find(id_role, _ID_ALIASES)
    stated = {table.find(role) for role in table.source.columns}
    columns = [i for i in range(len(table.columns)) if i not in times.columns]
    unstated = [i for i in columns if i not in stated]
    counters = [] if is_one_time else [i for i in unstated if is_row_counter(batch, i, i < first_time_column)]
    if all(_rises_by_one(batch, i) for i in columns):  # then only its place shows which one is a counter
        counters = [i for i in counters if i < first_time_column or i == station or not table.columns[i]]
    if station in counters:
        station = None
    left_out = counters + [i for i in unstated if i != station and is_annotation(batch, i)]
    named = [table.columns[i] for i in left_out if table.columns[i]]
    if named:
        what = "text, flags, times or row numbers"
        table.note("left_out", f"{table.file.name}: the columns {listed(named)} hold {what}, and are not used.")
    others = [i for i in columns if i != station and i not in left_out]
    return station, [i for i in others if table.columns[i] or i > first_time_column]


def _check_names(table: Table, columns: list[int], id_role: str) -> None:
    if not columns:
        remedy = "Give a time column, then one for each place."
        raise InputError(table.file, "the table has no column of values", remedy)
    for name, count in Counter(table.columns[i] for i in columns).items():
        if count > 1 or not name:
            problem = f"{count} columns are named '{name}'" if name else "a column has no name"
            raise InputError(table.file, problem, f"Name each after its {id_role}.")


def _rises_by_one(batch: Batch, column: int) -> bool:
    if batch.cells[column].dtype.is_nested():
        return False
    values = batch.cells[column].cast(pl.String).cast(pl.Float64, strict=False).drop_nulls()
    return len(values) > 1 and (values.diff().drop_nulls() == 1).all()


def _unit(label: str, reader: str) -> tuple[str, float | None]:
    """The unit in a column's label, if any, and the factor to m3/s or mm. That is None if there is none."""
    words = plain(label)
    brackets = re.findall(r"[(\[]([^()\[\]]+)[)\]]", label)
    if reader == "rainfall" and brackets and re.fullmatch(r"(0\.\d+ ?)?m?m", brackets[-1]):
        return brackets[-1], to_factor(brackets[-1], "mm")
    endings = [unit for unit in _FACTORS[reader] if f"_{words}".endswith(f"_{unit}")]
    if endings:
        unit = max(endings, key=len)
        return unit, _FACTORS[reader][unit]
    if reader == "streamflow":
        if re.search(r"(^|_)cfs_|cubic_f(ee|oo)t_per_sec", words):
            return "cfs", _FACTORS[reader]["cfs"]
        for unit in brackets:
            factor = to_factor(unit, "m**3/s")
            if factor:
                return unit, factor
    return "", 1


def _values(batch: Batch, column: int, reader: str) -> np.ndarray:
    """A column in m3/s or mm, by the unit in its label and the source's `scale`. Likely marks of gaps are refused."""
    values = numbers(batch, column)
    name = batch.table.label(column)
    is_nines = np.isin(np.trunc(values), [999, 9999, 99999, 999999])
    is_mark = is_nines & (values > 3 * np.nanmax(values, where=~is_nines, initial=0))
    is_mark |= np.isin(np.trunc(values), [-99, -999, -9999, -99999]) | ((values < 0) & (reader == "rainfall"))
    row = first_true(is_mark)
    if row is not None:
        remedy = "If this number marks a gap, list it under `missing_values`."
        raise InputError(batch.place(row, column), f"{values[row]:g} is not a likely {reader}", remedy)
    unit, factor = _unit(name, reader)
    if factor is None:
        remedy = f"Give {_ROLES[reader][1]}; or rename the column, if that is not its unit."
        raise InputError(batch.table.file, f"the column '{name}' is in {unit}, which cannot be converted", remedy)
    if not unit and batch.table.units[column] not in ("", "mm"):
        problem = f"the column '{batch.table.columns[column]}' is in {batch.table.units[column]}, which is not known"
        raise InputError(batch.table.file, problem, f"Give {_ROLES[reader][1]}.")
    if factor != 1:
        batch.table.note(
            "unit_converted", f"{batch.table.file.name}: columns in {unit} are converted to {_ROLES[reader][1]}."
        )
        batch.table.note_converted(column, unit)
    return values * factor * batch.table.source.scale
