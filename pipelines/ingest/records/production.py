"""A region's metered output: any timed table, or an ENTSO-E export."""

from pathlib import Path

import polars as pl

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.records import entsoe, power_columns, timed_power
from pipelines.ingest.tabular.row_times import RowTimes
from pipelines.ingest.tabular.table import Table
from pipelines.ingest.tabular.time_columns import is_time_header
from warehouse.errors import InputError
from warehouse.lake.jobs import Work
from warehouse.study.schema import Study

_POWER_ALIASES = ["generation_mw", "production_mw", "output_mw", "wind_mw", "mw"]


def read(files: list[Path], reading: Reading) -> pl.DataFrame:
    """The start in UTC, the length and the mean power of each interval, in order."""

    def is_header(cells: list[str]) -> bool:
        return is_time_header(reading.source, cells) or entsoe.is_header(cells)

    def rows_of(table: Table) -> pl.DataFrame:
        return entsoe.read(table) if entsoe.is_header(table.columns) else _plain(table, reading.day_offset_s)

    rows = timed_power.read_files(files, reading, is_header, rows_of)
    by_column = {column: part for (column,), part in rows.partition_by("column", as_dict=True).items()}
    if set(by_column) == set(entsoe.WIND_COLUMNS):
        onshore, offshore = entsoe.WIND_COLUMNS
        rows = _added_up(
            timed_power.without_repeats(by_column[onshore]), timed_power.without_repeats(by_column[offshore])
        )
    return timed_power.without_repeats(rows)


def _added_up(onshore: pl.DataFrame, offshore: pl.DataFrame) -> pl.DataFrame:
    """The sum of two downloads of one type each."""
    rows = pl.concat([onshore, offshore])
    if not onshore["time"].is_in(offshore["time"].implode()).any():
        return rows
    unequal = rows.filter(pl.col("step_s").n_unique().over("time") > 1)
    if len(unequal):
        problem = "onshore and offshore wind have different steps, and cannot be added up"
        raise InputError(unequal["place"][0], problem, "Download both in one file, or choose one with `path`.")
    return rows.with_columns(
        power_mw=entsoe.total_mw(2).over("time"),
        column=pl.lit(entsoe.column_label(entsoe.WIND)),
    )


def ingest(study: Study, name: str, files: list[Path], work: Work) -> None:
    with timed_power.reading_of(study, name, work) as reading:
        rows = timed_power.in_period(study, name, read(files, reading))
    _check_signs(rows)
    timed_power.store(name, "production", rows, work.folder)


def _plain(table: Table, day_offset_s: int) -> pl.DataFrame:
    if table.source.production_types or table.source.area:
        raise InputError(table.file, "this is not an ENTSO-E export", "Remove `production_types` and `area`.")
    return timed_power.read_plain(table, _value_column, "output", day_offset_s)


def _value_column(table: Table, times: RowTimes) -> int:
    stated = power_columns.stated_column(table)
    if stated is not None:
        return stated
    measured = power_columns.measured_columns(table, times)
    column = table.find("power_mw", [*_POWER_ALIASES, "energy_mwh", "value"])
    if column is None:
        column = measured[0] if len(measured) == 1 else table.require("power_mw")
    power_columns.note_choice(table, column, measured)
    return column


def _check_signs(rows: pl.DataFrame) -> None:
    """Idle turbines draw a little power, which is kept."""
    negative = rows.filter(pl.col("power_mw") < -0.05 * pl.col("power_mw").max())
    if len(negative):
        row = negative.row(0, named=True)
        remedy = "Give output as positive. If this number marks a gap, list it under `missing_values`."
        raise InputError(row["place"], f"the output is {row['power_mw']:g} MW", remedy)
