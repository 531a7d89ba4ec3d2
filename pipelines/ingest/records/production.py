"""A region's metered output: any timed table, or an ENTSO-E export."""

from pathlib import Path

import polars as pl

from pipelines.ingest.records import entsoe, timed_power
from pipelines.ingest.tabular.row_times import RowTimes, is_time_header
from pipelines.ingest.tabular.table import Note, Table
from pipelines.ingest.tabular.tables import open_series_table
from warehouse.errors import InputError
from warehouse.lake.results import Work
from warehouse.study.schema import Study
from warehouse.study.sources import Source

_POWER_ALIASES = ["generation_mw", "production_mw", "output_mw", "wind_mw", "mw"]


def read(files: list[Path], source: Source, note: Note) -> pl.DataFrame:
    """The start in UTC, the length and the mean power of each interval, in order."""
    parts = []
    for file in files:
        table = open_series_table(
            file, source, note, lambda cells: is_time_header(source, cells) or entsoe.is_header(cells)
        )
        rows = entsoe.read(table) if entsoe.is_header(table.columns) else _plain(table)
        parts.append(timed_power.placed(table, rows))
    rows = pl.concat(parts)
    by_column = {column: part for (column,), part in rows.partition_by("column", as_dict=True).items()}
    if set(by_column) == set(entsoe.WIND_COLUMNS):
        rows = _added_up(*(timed_power.without_repeats(by_column[column], source) for column in entsoe.WIND_COLUMNS))
    return timed_power.without_repeats(rows, source)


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
    rows = timed_power.in_period(study, name, read(files, study.sources[name], work.note))
    _check_signs(rows)
    timed_power.store(study, name, rows, work)


def _plain(table: Table) -> pl.DataFrame:
    if table.source.production_types or table.source.area:
        raise InputError(table.file, "this is not an ENTSO-E export", "Remove `production_types` and `area`.")
    return timed_power.read_plain(table, _value_column, "output")


def _value_column(table: Table, times: RowTimes) -> int:
    if (found := timed_power.stated_column(table)) is not None:
        return found
    if (found := table.find("power_mw", [*_POWER_ALIASES, "energy_mwh", "value"])) is not None:
        return found
    if len(others := timed_power.measured_columns(table, times)) != 1:
        return table.require("power_mw")
    timed_power.note_forecasts(table, others[0])
    return others[0]


def _check_signs(rows: pl.DataFrame) -> None:
    """Idle turbines draw a little power, which is kept."""
    if len(negative := rows.filter(pl.col("power_mw") < -0.05 * pl.col("power_mw").max())):
        row = negative.row(0, named=True)
        remedy = "Give output as positive. If this number marks a gap, list it under `missing_values`."
        raise InputError(row["place"], f"the output is {row['power_mw']:g} MW", remedy)
