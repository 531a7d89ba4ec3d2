"""Streamflow and rainfall: a column for each plant or station (wide), or a row for each and each time (long)."""

from collections import Counter
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.cells import holds_only_words, names, numbers
from pipelines.ingest.steps import steps_s
from pipelines.ingest.tables import Batch, Table, names_any, open_table, plain
from pipelines.ingest.times import TIME_ALIASES, TimeColumn, time_column
from warehouse.errors import InputError, listed
from warehouse.lake import Work
from warehouse.lake_tables import write_table
from warehouse.study import Study
from warehouse.study_rules import reader_of

_ROLES = {"streamflow": ("plant", "flow_m3_s"), "rainfall": ("station", "rain_mm")}
_ID_ALIASES = ["plant", "station", "site_id", "site", "basin", "id", "name"]
_VALUE_ALIASES = ["flow", "inflow", "inflow_m3_s", "discharge", "rain", "rainfall", "precipitation", "value"]
_TIME_NAMES = ["time", *TIME_ALIASES, "data", "fecha", "datum"]
_FACTORS = {"cfs": 0.3048**3, "ft3_s": 0.3048**3, "l_s": 1e-3, "inches": 25.4}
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
        raise InputError(f"{files[row['file']]}, line {row['line']}", problem, "Keep one of them.")
    period, day = study.period, pl.col("time").dt.date()
    rows = rows.filter(day.is_between(period.start or pl.date(1, 1, 1), period.end or pl.date(9999, 1, 1)))
    if rows.is_empty():
        problem = f"the source '{name}' has no value" + " in the period" * bool(period.model_fields_set)
        raise InputError(study.place("sources", name), problem, "Check its files, and the study's period.")
    rows = rows.unique(["station", "time"]).sort("station", "time")
    parts = [part.with_columns(step_s=pl.lit(_step_s(part, files))) for part in rows.partition_by("station")]
    rows = pl.concat(parts).select("station", "time", "step_s", "value", source=pl.lit(name))
    if below := rows.filter(pl.col("value") < 0).height:
        work.note(f"The source '{name}' has {below:,} flows below zero. They are kept, as incremental flows may be.")
    write_table(work.folder, "hydrology", {column.name: column.to_arrow() for column in rows})
    span = {"first_time": rows["time"].min(), "last_time": rows["time"].max(), "step_s": rows["step_s"].max()}
    write_table(work.folder, "series", [span | {"source": name, "kind": reader, "valid_steps": len(rows)}])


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
    return pl.concat(
        frame.with_columns(
            station=pl.lit(table.columns[i]) if station is None else names(batch, station),
            value=pl.Series(_values(batch, i, reader), nan_to_null=True),
        ).drop_nulls("value")
        for i in columns
    )


def _values(batch: Batch, column: int, reader: str) -> np.ndarray:
    values, name = numbers(batch, column), plain(batch.table.columns[column])
    is_mark = np.isin(np.trunc(values), [-99, -999, -9999, -99999]) | ((values < 0) & (reader == "rainfall"))
    for row in np.flatnonzero(is_mark)[:1]:
        remedy = "If this number marks a gap, list it under `missing_values`."
        raise InputError(batch.place(row, column), f"{values[row]:g} is not a likely {reader}", remedy)
    return values * next((factor for unit, factor in _FACTORS.items() if f"_{name}".endswith(f"_{unit}")), 1)
