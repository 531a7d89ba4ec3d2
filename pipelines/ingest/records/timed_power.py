"""What production, demand and prices share: rows of time, step_s, day, line, column, and power_mw or a price."""

import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.recognise import unpacked
from pipelines.ingest.records.intervals import intervals_of
from pipelines.ingest.records.power_columns import unit_of
from pipelines.ingest.tabular.cells import numbers
from pipelines.ingest.tabular.day_rows import with_row_for_each_time
from pipelines.ingest.tabular.layout import IsHeader
from pipelines.ingest.tabular.repeats import by_keeping_rows, why_repeated
from pipelines.ingest.tabular.row_times import RowTimes
from pipelines.ingest.tabular.spacing import spacer_rows
from pipelines.ingest.tabular.table import Batch, Table
from pipelines.ingest.tabular.tables import open_series_table
from pipelines.ingest.tabular.time_columns import is_time_part
from warehouse.errors import InputError, listed
from warehouse.lake.jobs import Work
from warehouse.lake.tables import write_table
from warehouse.study.schema import Study

PRICE = "price_usd_per_mwh"
_SAME = 1e-6  # MW, or USD per MWh
_FILE = "\0"  # stands for a file's name in a warning


def _value(rows: pl.DataFrame) -> str:
    return PRICE if PRICE in rows.columns else "power_mw"


def read_files(
    files: list[Path], reading: Reading, is_header: IsHeader, rows_of: Callable[[Table], pl.DataFrame]
) -> pl.DataFrame:
    """The rows of all the files, and of the members of any archive. One warning covers all the files that it fits."""
    parts = []
    names_by_note: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def note(name: str, code: str, message: str, subject: str | None = None) -> None:
        names_by_note[code, message.replace(name, _FILE, 1)][name] = None

    try:
        for file, _ in unpacked(files, reading):
            table = open_series_table(file, reading.source, partial(note, file.name), is_header)
            parts.append(_placed(table, rows_of(table), reading.unaliased(str(file))))
    except InputError as error:
        error.place = reading.unaliased(error.place)
        raise
    for (code, message), names in names_by_note.items():
        reading.note(code, message.replace(_FILE, listed(names, 1)))
    return pl.concat(parts, how="vertical_relaxed")


def _placed(table: Table, rows: pl.DataFrame, path: str) -> pl.DataFrame:
    """A file's rows times the source's `scale`, each with its place for messages."""
    within_file = pl.format(", {} {}", pl.lit(table.line_word), "line")
    optional = {"day": pl.lit(None, pl.Date), "is_not_expected": pl.lit(False)}
    return rows.select(
        "time",
        "step_s",
        pl.col(_value(rows)) * table.source.scale,
        "column",
        *(pl.col(name) if name in rows.columns else default.alias(name) for name, default in optional.items()),
        place=pl.lit(path) + within_file,
        short_place=pl.lit(table.file.name) + within_file,
    )


def read_values(
    table: Table, value_column: Callable[[Table, RowTimes], int], day_offset_s: int
) -> tuple[pl.DataFrame, Table, int]:
    """Each interval's start in UTC, length in seconds and `value` as it is written; and their table and column."""
    as_saved = table
    table = with_row_for_each_time(table)
    row_times = RowTimes(table)
    batch = table.whole()
    value = value_column(table, row_times) if table is as_saved else len(table.columns) - 1
    values = numbers(batch, value)
    stamped = row_times.without_skipped(batch, row_times.read(batch), values)
    _refuse_repeats(batch, row_times, stamped.times, values, value)
    row_times.note_doubts()
    if row_times.lacks_zone:
        table.note(
            "timezone_assumed",
            f"The time zone of {table.file.name} is unknown, so it is read as UTC. Set `timezone` on its source.",
        )
    is_kept = ~np.isnat(stamped.times) & ~spacer_rows(stamped.times, ~np.isnan(values))
    batch = batch.filter(pl.Series(is_kept))
    values = values[is_kept]
    intervals = intervals_of(batch, row_times, stamped.only(is_kept), day_offset_s)
    rows = {
        "time": intervals.starts,
        "step_s": intervals.lengths_s,
        "day": intervals.days,
        "value": pl.Series(values, nan_to_null=True),
        "line": batch.lines,
    }
    return pl.DataFrame(rows).with_columns(column=pl.lit(table.label(value))), table, value


def read_plain(
    table: Table, value_column: Callable[[Table, RowTimes], int], what: str, day_offset_s: int
) -> pl.DataFrame:
    """The same with the mean power in MW. Energy is divided by the interval's length."""
    rows, table, value = read_values(table, value_column, day_offset_s)
    unit = unit_of(table, value)
    if _is_running_total(rows.sort("time")["value"].to_numpy()):
        table.note(
            "suspect_values",
            f"{table.file.name}: '{table.columns[value]}' never falls, as if it were a meter's running total. "
            f"It is read as the {what} of each step; if it is a total, give its differences.",
        )
    power_mw = pl.col("value") * unit.to_mega * (3600 / pl.col("step_s") if unit.is_energy else 1)
    return rows.with_columns(power_mw).rename({"value": "power_mw"})


def _refuse_repeats(batch: Batch, row_times: RowTimes, times: np.ndarray, values: np.ndarray, value: int) -> None:
    """Within a file, where the stamps as they were written and the other columns can show the cause."""
    rows = pl.DataFrame({"time": times, "value": values}).with_row_index().drop_nulls().drop_nans()
    conflicts = rows.filter((pl.col("value") - pl.col("value").first().over("time")).abs() > _SAME)
    if conflicts.is_empty():
        return
    row = conflicts["index"][0]
    unused = [i for i in batch.cells if i != value and i not in row_times.columns and not is_time_part(batch, i)]
    remedy = why_repeated(times, times[row], batch.table.source, by_rows=by_keeping_rows(batch, times, unused))
    raise InputError(batch.place(row), f"there are two different values at {conflicts['time'][0]:%F %R} UTC", remedy)


def _is_running_total(values: np.ndarray) -> bool:
    changes = np.diff(values[~np.isnan(values)])
    return bool((changes >= 0).all() and (changes > 0).sum() >= 20)


def without_repeats(rows: pl.DataFrame) -> pl.DataFrame:
    """One row for each time, in order. Repeats must agree to within a watt, or the like."""
    value = pl.col(_value(rows))
    kept = value.drop_nulls().first().over("time")
    conflicts = rows.filter((value - kept).abs() > _SAME)
    if len(conflicts):
        row = conflicts.row(0, named=True)
        remedy = why_repeated(rows["time"].to_numpy(), np.datetime64(row["time"]), None)
        raise InputError(row["place"], f"there are two different values at {row['time']:%F %R} UTC", remedy)
    return rows.with_columns(kept).unique("time", keep="first").sort("time")


@contextmanager
def reading_of(study: Study, name: str, work: Work) -> Iterator[Reading]:
    with tempfile.TemporaryDirectory(dir=work.folder) as scratch:
        reading = Reading(study.sources[name], study.place("sources", name), set(), Path(scratch), work.note)
        reading.follow(study, name)
        yield reading


def between(day_offset_s: int, rows: pl.DataFrame, first: date | None, last: date | None) -> pl.DataFrame:
    """The rows of those of the study's days."""
    day = pl.coalesce("day", (pl.col("time") + pl.duration(seconds=day_offset_s)).dt.date())
    return rows.filter(day.is_between(first or date.min, last or date.max))


def in_period(study: Study, name: str, whole: pl.DataFrame) -> pl.DataFrame:
    """The rows within the study's period, of which some must have a value."""
    rows = between(study.day_offset_s, whole, study.period.start, study.period.end)
    if not rows[_value(rows)].count():
        raise InputError(
            study.place("period" if study.period.start or study.period.end else "sources"),
            f"the source '{name}' runs from {span_of(whole)} and has no value in the period",
            "Change the period, or add files that cover it.",
        )
    return rows


def to_keep(study: Study, name: str, whole: pl.DataFrame) -> pl.DataFrame:
    """The rows of the year that is to be repeated, whatever the study's period; or else of that period."""
    year = study.sources[name].repeat_year
    if year is False:
        return in_period(study, name, whole)
    if year is True:  # the period may pick the year, or be that of the weather alone
        rows = between(study.day_offset_s, whole, study.period.start, study.period.end)
        return rows if len(rows) and (rows["time"][-1] - rows["time"][0]).days >= 363 else whole
    rows = between(study.day_offset_s, whole, date(year, 1, 1), date(year, 12, 31))
    if not rows[_value(rows)].count():
        problem = f"'{name}' runs from {span_of(whole)}, and has no value in {year}"
        raise InputError(study.place("sources", name, "repeat_year"), problem, "Choose a year that it covers.")
    return rows


def span_of(rows: pl.DataFrame) -> str:
    return f"{rows['time'][0]:%F} to {rows['time'][-1]:%F}"


def lake_columns(name: str, rows: pl.DataFrame) -> dict[str, object]:
    """Of the table `demand`, `prices` or `production`."""
    stored = rows.select("time", "step_s", "day", _value(rows), place="short_place", source=pl.lit(name))
    return {column.name: column.to_arrow() for column in stored}


def store(name: str, kind: str, rows: pl.DataFrame, folder: Path) -> None:
    """`kind` is the name of its table."""
    write_table(folder, kind, lake_columns(name, rows))
    step_s = rows.select(pl.when(pl.col("day").is_null()).then("step_s").otherwise(86_400).max()).item()
    span = {"first_time": rows["time"][0], "last_time": rows["time"][-1], "step_s": step_s}
    write_table(folder, "series", [span | {"source": name, "kind": kind, "valid_steps": rows[_value(rows)].count()}])
