"""Streamflow and rainfall: a column for each plant or station (wide), or a row for each and each time (long)."""

from collections import Counter
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.tabular.cells import holds_only_words, names, numbers
from pipelines.ingest.tabular.spacing import steps_s
from pipelines.ingest.tabular.tables import Batch, Table, names_any, open_table, plain
from pipelines.ingest.tabular.times import TIME_ALIASES, TimeColumn, time_column
from warehouse.errors import InputError, listed
from warehouse.lake import Work
from warehouse.lake_tables import write_table
from warehouse.study import Source, Study
from warehouse.study_rules import reader_of

_ROLES = {"streamflow": ("plant", "flow_m3_s"), "rainfall": ("station", "rain_mm")}
_ID_ALIASES = ["plant", "station", "site_id", "site", "basin", "id", "name"]
_VALUE_ALIASES = ["flow", "inflow", "inflow_m3_s", "discharge", "rain", "rainfall", "precipitation", "value"]
_TIME_NAMES = ["time", *TIME_ALIASES, "data", "fecha", "datum"]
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
_DAY_S, _WEEK_S = 86_400, 604_800


def ingest(study: Study, name: str, files: list[Path], work: Work) -> None:
    source, reader = study.sources[name], reader_of(study.sources[name])
    is_header = names_any([*source.columns.values(), *_TIME_NAMES])
    rows = pl.concat(
        _read(open_table(file, source, work.note, is_header), reader).with_columns(file=pl.lit(i))
        for i, file in enumerate(files)
    )
    is_other = pl.col("value") != pl.col("value").first().over("station", "time")
    for row in rows.filter(is_other).head(1).iter_rows(named=True):
        problem = f"'{row['station']}' has two different values at {row['time']:%Y-%m-%d %H:%M}"
        remedy = f"Keep one. If a column tells them apart, name it with `columns: {{{_ROLES[reader][0]}: NAME}}`."
        raise InputError(f"{files[row['file']]}, line {row['line']}", problem, remedy)
    rows = rows.unique(["station", "time"]).sort("station", "time")
    parts = [part.with_columns(step_s=pl.lit(_step_s(part, files))) for part in rows.partition_by("station")]
    rows = _from_starts(pl.concat(parts), source) if parts else rows
    period, day = study.period, pl.col("time").dt.date()
    rows = rows.filter(day.is_between(period.start or pl.date(1, 1, 1), period.end or pl.date(9999, 1, 1)))
    if rows.is_empty():
        problem = f"the source '{name}' has no value" + " in the period" * bool(period.model_fields_set)
        raise InputError(study.place("sources", name), problem, "Check its files, and the study's period.")
    rows = rows.select("station", "time", "step_s", "value", source=pl.lit(name))
    if below := rows.filter(pl.col("value") < 0).height:
        work.note(f"The source '{name}' has {below:,} flows below zero. They are kept, as incremental flows may be.")
    write_table(work.folder, "hydrology", {column.name: column.to_arrow() for column in rows})
    span = {"first_time": rows["time"].min(), "last_time": rows["time"].max(), "step_s": rows["step_s"].max()}
    write_table(work.folder, "series", [span | {"source": name, "kind": reader, "valid_steps": len(rows)}])


def _from_starts(rows: pl.DataFrame, source: Source) -> pl.DataFrame:
    """A date that ends a week is its last day, and one in the middle its fourth."""
    share = {"start": 0, "middle": 0.5, "end": 1}[source.stamps] if "stamps" in source.model_fields_set else 0
    span_s = pl.when(pl.col("step_s") >= _DAY_S).then(pl.col("step_s") - _DAY_S).otherwise("step_s")
    return rows.with_columns(pl.col("time") - pl.duration(seconds=(span_s * share).cast(pl.Int64)))


def _step_s(rows: pl.DataFrame, files: list[Path]) -> int:
    steps = steps_s(rows["time"].to_numpy()) or (_DAY_S,)
    if steps[0] == _WEEK_S or (_DAY_S % steps[0] == 0 and (len(steps) == 1 or steps[0] == _DAY_S)):
        return steps[0]
    problem = f"'{rows['station'][0]}' has a step of {' and '.join(f'{step / 3600:g}' for step in steps)} hours"
    raise InputError(files[rows["file"][0]], problem, "Give it one step: a week, a day, or an even part of a day.")


def _read(table: Table, reader: str) -> pl.DataFrame:
    """The values that are there."""
    (id_role, value_role), time, batch = _ROLES[reader], time_column(table), table.whole()
    time = table.find("time", _TIME_NAMES) or 0 if time is None else time
    stamps = TimeColumn(table, time).read(batch)
    station = table.require(id_role) if id_role in table.source.columns else table.find(id_role, _ID_ALIASES)
    columns = [i for i, name in enumerate(table.columns) if i not in (time, station) and (name or i > time)]
    if words := [i for i in columns if holds_only_words(batch, i)]:
        table.note(
            f"{table.file.name}: the columns {listed(table.columns[i] for i in words)} hold text, and are not used."
        )
    columns = [i for i in columns if i not in words]
    if station is not None or value_role in table.source.columns:
        is_plain = len(columns) == 1 and value_role not in table.source.columns
        columns = columns if is_plain else [table.require(value_role, _VALUE_ALIASES)]
    if not columns:
        raise InputError(
            table.file, "the table has no column of values", "Give a time column, then one for each place."
        )
    for name, count in Counter(table.columns[i] for i in columns).items():
        if count > 1 or not name:
            problem = f"{count} columns are named '{name}'" if name else "a column has no name"
            raise InputError(table.file, problem, f"Name each after its {id_role}.")
    frame = pl.DataFrame({"time": stamps, "line": batch.lines})
    parts = {
        table.columns[i]: frame.with_columns(
            station=pl.lit(table.columns[i]) if station is None else names(batch, station),
            value=pl.Series(_values(batch, i, reader), nan_to_null=True),
        ).drop_nulls("value")
        for i in columns
    }
    if empty := [name for name, part in parts.items() if part.is_empty()]:
        table.note(f"{table.file.name}: the columns {listed(empty)} have no values.")
    return pl.concat(parts.values())


def _values(batch: Batch, column: int, reader: str) -> np.ndarray:
    values, name = numbers(batch, column), batch.table.columns[column]
    is_nines = np.isin(np.trunc(values), [999, 9999, 99999, 999999])
    is_mark = is_nines & (values > 3 * np.nanmax(values, where=~is_nines, initial=0))
    is_mark |= np.isin(np.trunc(values), [-99, -999, -9999, -99999]) | ((values < 0) & (reader == "rainfall"))
    for row in np.flatnonzero(is_mark)[:1]:
        remedy = "If this number marks a gap, list it under `missing_values`."
        raise InputError(batch.place(row, column), f"{values[row]:g} is not a likely {reader}", remedy)
    unit = max((unit for unit in _FACTORS[reader] if f"_{plain(name)}".endswith(f"_{unit}")), key=len, default="")
    if (factor := _FACTORS[reader].get(unit, 1)) is None:
        remedy = f"Give {_ROLES[reader][1]}; or rename the column, if that is not its unit."
        raise InputError(batch.table.file, f"the column '{name}' is in {unit}, which cannot be converted", remedy)
    if factor != 1:
        batch.table.note(f"{batch.table.file.name}: columns that end in {unit} are converted to {_ROLES[reader][1]}.")
    return values * factor
