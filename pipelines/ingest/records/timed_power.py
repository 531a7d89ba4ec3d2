"""Power through time, as production and demand share it: rows of time, step_s, power_mw, line and column."""

import re
from collections.abc import Callable

import numpy as np
import polars as pl

from pipelines.ingest.tabular.cells import is_row_counter, numbers
from pipelines.ingest.tabular.row_times import RowTimes, is_annotation, refuse_skipped
from pipelines.ingest.tabular.spacing import lengths_s, why_repeated
from pipelines.ingest.tabular.table import Table
from pipelines.ingest.units import power_unit
from warehouse.errors import InputError, listed
from warehouse.lake.results import Work
from warehouse.lake.tables import write_table
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study
from warehouse.study.sources import Source
from warehouse.text import plain

_FORECAST = r"forecast|day_?ahead|intra_?day|prognos|previs"


def measured_columns(table: Table, times: RowTimes) -> list[int]:
    """The columns that are not times, remarks, row numbers or forecasts."""
    first = next(table.batches())
    return [
        i
        for i, name in enumerate(table.columns)
        if name
        and i not in times.columns
        and not is_forecast(name)
        and not is_annotation(first, i)
        and not is_row_counter(first, i, i < min(times.columns))
    ]


def is_forecast(name: str) -> bool:
    return bool(re.search(_FORECAST, plain(name)))


def note_forecasts(table: Table, column: int) -> None:
    if left := [name for name in table.columns if is_forecast(name)]:
        table.note(f"{table.file.name}: '{table.columns[column]}' is read, and not the forecasts {listed(left)}.")


def stated_column(table: Table) -> int | None:
    """The column of values that the study names, if it names one."""
    return next((table.require(role) for role in ("power_mw", "energy_mwh") if role in table.source.columns), None)


def placed(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """A file's rows times the source's `scale`, each with its place for messages."""
    place = pl.format("{}{}", pl.lit(f"{table.file}, {table.line_word} "), "line")
    return rows.with_columns(pl.col("power_mw") * table.source.scale, place=place)


def read_plain(table: Table, value_column: Callable[[Table, RowTimes], int], what: str) -> pl.DataFrame:
    """Each interval's start in UTC, length in seconds and mean power in MW. Energy is divided by the length."""
    source = table.source
    row_times, batch = RowTimes(table), table.whole()
    value = value_column(table, row_times)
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
            f"It is read as the {what} of each step; if it is a total, give its differences."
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


def without_repeats(rows: pl.DataFrame, source: Source) -> pl.DataFrame:
    """One row for each time, in order. Repeats must agree to within a watt."""
    kept = pl.col("power_mw").drop_nulls().first().over("time")
    if len(conflicts := rows.filter((pl.col("power_mw") - kept).abs() > 1e-6)):
        row = conflicts.row(0, named=True)
        remedy = why_repeated(rows["time"].to_numpy(), np.datetime64(row["time"]), bool(source.timezone), None)
        raise InputError(row["place"], f"there are two different values at {row['time']:%Y-%m-%d %H:%M} UTC", remedy)
    return rows.with_columns(power_mw=kept).unique("time", keep="first").sort("time")


def in_period(study: Study, name: str, whole: pl.DataFrame) -> pl.DataFrame:
    """The rows within the study's period, of which some must have a value."""
    rows = whole.filter(
        pl.col("time")
        .dt.date()
        .is_between(study.period.start or pl.date(1, 1, 1), study.period.end or pl.date(9999, 1, 1))
    )
    if not rows["power_mw"].count():
        first, last = whole["time"].dt.date()[[0, -1]]
        problem = f"the source '{name}' runs from {first} to {last} and has no value in the period"
        raise InputError(
            study.place("period" if study.period.model_fields_set else "sources"),
            problem,
            "Change the period, or add files that cover it.",
        )
    return rows


def store(study: Study, name: str, rows: pl.DataFrame, work: Work) -> None:
    columns = {column: rows[column].to_numpy() for column in ("time", "step_s", "power_mw")}
    kind = reader_of(study.sources[name])  # production or demand
    write_table(work.folder, kind, columns | {"source": [name] * len(rows)})
    span = {"first_time": rows["time"][0], "last_time": rows["time"][-1], "step_s": rows["step_s"].max()}
    write_table(work.folder, "series", [span | {"source": name, "kind": kind, "valid_steps": rows["power_mw"].count()}])
