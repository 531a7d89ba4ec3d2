"""A region's metered output: any timed table, or an ENTSO-E export."""

import re
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.records import entsoe
from pipelines.ingest.tabular.cells import is_row_counter, numbers
from pipelines.ingest.tabular.row_times import RowTimes, is_annotation, is_time_header, refuse_skipped
from pipelines.ingest.tabular.spacing import lengths_s, why_repeated
from pipelines.ingest.tabular.table import Note, Table
from pipelines.ingest.tabular.tables import open_series_table
from pipelines.ingest.units import power_unit
from warehouse.errors import InputError, listed
from warehouse.lake.results import Work
from warehouse.lake.tables import write_table
from warehouse.study.rules import reader_of
from warehouse.study.schema import Source, Study
from warehouse.text import plain

_POWER_ALIASES = ["generation_mw", "production_mw", "output_mw", "wind_mw", "mw"]
_FORECAST = r"forecast|day_?ahead|intra_?day|prognos|previs"


def read(files: list[Path], source: Source, note: Note) -> pl.DataFrame:
    """The start in UTC, the length and the mean power of each interval, in order."""
    parts = []
    for file in files:
        table = open_series_table(
            file, source, note, lambda cells: is_time_header(source, cells) or entsoe.is_header(cells)
        )
        rows = entsoe.read(table) if entsoe.is_header(table.columns) else _plain(table)
        place = pl.format("{}{}", pl.lit(f"{file}, {table.line_word} "), "line")
        parts.append(rows.with_columns(pl.col("power_mw") * source.scale, place=place))
    rows = pl.concat(parts)
    by_column = {column: part for (column,), part in rows.partition_by("column", as_dict=True).items()}
    if set(by_column) == set(entsoe.WIND_COLUMNS):
        rows = _added_up(*(_without_repeats(by_column[column], source) for column in entsoe.WIND_COLUMNS))
    return _without_repeats(rows, source)


def _added_up(onshore: pl.DataFrame, offshore: pl.DataFrame) -> pl.DataFrame:
    """The sum of two downloads of one type each. It is missing wherever one of them is."""
    rows = pl.concat([onshore, offshore])
    if not onshore["time"].is_in(offshore["time"].implode()).any():
        return rows
    if len(unequal := rows.filter(pl.col("step_s").n_unique().over("time") > 1)):
        problem = "onshore and offshore wind have different steps, and cannot be added up"
        raise InputError(unequal["place"][0], problem, "Download both in one file, or choose one with `path`.")
    power_mw = pl.col("power_mw")
    return rows.with_columns(
        pl.when(power_mw.count().over("time") == 2).then(power_mw.sum().over("time")),
        column=pl.lit(entsoe.column_label(entsoe.WIND)),
    )


def ingest(study: Study, name: str, files: list[Path], work: Work) -> None:
    whole = read(files, study.sources[name], work.note)
    rows = whole.filter(
        pl.col("time")
        .dt.date()
        .is_between(study.period.start or pl.date(1, 1, 1), study.period.end or pl.date(9999, 1, 1))
    )
    if not (valid := rows["power_mw"].drop_nulls().len()):
        first, last = whole["time"].dt.date()[[0, -1]]
        problem = f"the source '{name}' runs from {first} to {last} and has no value in the period"
        raise InputError(
            study.place("period" if study.period.model_fields_set else "sources"),
            problem,
            "Change the period, or add files that cover it.",
        )
    _check_signs(rows)
    columns = {column: rows[column].to_numpy() for column in ("time", "step_s", "power_mw")}
    kind = reader_of(study.sources[name])  # production or demand
    write_table(work.folder, kind, columns | {"source": [name] * len(rows)})
    span = {"first_time": rows["time"][0], "last_time": rows["time"][-1], "step_s": rows["step_s"].max()}
    write_table(work.folder, "series", [span | {"source": name, "kind": kind, "valid_steps": valid}])


def _value_column(table: Table, times: RowTimes) -> int:
    for role in ("power_mw", "energy_mwh"):
        if role in table.source.columns:
            return table.require(role)
    if (found := table.find("power_mw", [*_POWER_ALIASES, "energy_mwh", "value"])) is not None:
        return found
    first = next(table.batches())
    others = [
        i
        for i, name in enumerate(table.columns)
        if name
        and i not in times.columns
        and not re.search(_FORECAST, plain(name))
        and not is_annotation(first, i)
        and not is_row_counter(first, i, i < min(times.columns))
    ]
    if len(others) != 1:
        return table.require("power_mw")
    if left := [name for name in table.columns if re.search(_FORECAST, plain(name))]:
        table.note(f"{table.file.name}: '{table.columns[others[0]]}' is read, and not the forecasts {listed(left)}.")
    return others[0]


def _plain(table: Table) -> pl.DataFrame:
    """Each interval's start in UTC, length in seconds and mean power in MW. Energy is divided by the length."""
    source = table.source
    if source.production_types or source.area:
        raise InputError(table.file, "this is not an ENTSO-E export", "Remove `production_types` and `area`.")
    row_times, batch = RowTimes(table), table.whole()
    value = _value_column(table, row_times)
    times, values = row_times.read(batch), numbers(batch, value)
    if row_times.lacks_zone:
        table.note(
            f"The time zone of {table.file.name} is unknown, so it is read as UTC. Set `timezone` on its source."
        )
    refuse_skipped(batch, times, np.nan_to_num(values) != 0)
    exists = ~np.isnat(times)
    times, values = times[exists], values[exists]
    stamps = source.stated_stamps or row_times.stamps or "start"
    if len(np.unique(times)) < 2:
        raise InputError(table.file, "it has only one time, and so no step", "Check that it was saved whole.")
    step_s = lengths_s(times, stamps)
    start = times - (step_s * {"start": 0, "middle": 0.5, "end": 1}[stamps]).astype("timedelta64[s]")
    to_mw, is_energy = _unit(table, value)
    if _is_running_total(values[np.argsort(times)]):
        table.note(
            f"{table.file.name}: '{table.columns[value]}' never falls, as if it were a meter's running total. "
            "It is read as the output of each step; if it is a total, give its differences."
        )
    power_mw = values * to_mw * (3600 / step_s if is_energy else 1)
    return pl.DataFrame(
        {
            "time": start,
            "step_s": step_s,
            "power_mw": pl.Series(power_mw, nan_to_null=True),
            "line": batch.lines.filter(exists),
        }
    ).with_columns(column=pl.lit(table.label(value)))


def _is_running_total(values: np.ndarray) -> bool:
    changes = np.diff(values[~np.isnan(values)])
    return bool((changes >= 0).all() and (changes > 0).sum() >= 20)


def _unit(table: Table, column: int) -> tuple[float, bool]:
    """By the column's name, else by the role that the study gives it."""
    if unit := power_unit(table.label(column)):
        if unit.to_mega != 1:
            table.note_converted(column, unit.name)
        return unit.to_mega, unit.is_energy
    if not {"power_mw", "energy_mwh"} & set(table.source.columns):
        table.note(f"{table.file.name}: the column '{table.columns[column]}' has no unit, and is read as MW.")
    return 1.0, "energy_mwh" in table.source.columns


def _without_repeats(rows: pl.DataFrame, source: Source) -> pl.DataFrame:
    """One row for each time, in order. Repeats must agree to within a watt."""
    kept = pl.col("power_mw").drop_nulls().first().over("time")
    if len(conflicts := rows.filter((pl.col("power_mw") - kept).abs() > 1e-6)):
        row = conflicts.row(0, named=True)
        remedy = why_repeated(rows["time"].to_numpy(), np.datetime64(row["time"]), bool(source.timezone), None)
        raise InputError(row["place"], f"there are two different values at {row['time']:%Y-%m-%d %H:%M} UTC", remedy)
    return rows.with_columns(power_mw=kept).unique("time", keep="first").sort("time")


def _check_signs(rows: pl.DataFrame) -> None:
    """Idle turbines draw a little power, which is kept."""
    if len(negative := rows.filter(pl.col("power_mw") < -0.05 * pl.col("power_mw").max())):
        row = negative.row(0, named=True)
        remedy = "Give output as positive. If this number marks a gap, list it under `missing_values`."
        raise InputError(row["place"], f"the output is {row['power_mw']:g} MW", remedy)
