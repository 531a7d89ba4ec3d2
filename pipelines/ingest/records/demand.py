"""A demand for power: any timed table, or load as ENTSO-E and EIA publish it. No value is changed or filled in."""

import re
from pathlib import Path

import polars as pl

from pipelines.ingest.records import eia, entsoe, timed_power
from pipelines.ingest.tabular.row_times import RowTimes, is_time_header
from pipelines.ingest.tabular.table import Note, Table
from pipelines.ingest.tabular.tables import open_series_table
from warehouse.errors import InputError, listed
from warehouse.lake.results import Work
from warehouse.study.schema import Study
from warehouse.study.sources import Source
from warehouse.text import plain

_DEMAND = (
    r"(^|_)((total|system)?load(value)?|demand[ae]?|consum(ption|o)|consommation|(netz)?last|(strom)?verbrauch)(_|$)"
)
_SOMETHING_ELSE = (
    r"(^|_)(residual\w*|net_(load|demand)|factor|price|cost|shed\w*|predict\w*|fcst|da|last_(update|modif)\w*)(_|$)"
)
_SPIKE_RATIO, _SPIKE_STEPS = 3, 7
_TO_GAP = "If it marks a gap or is wrong, empty the cell or list the number under `missing_values`."


def read(files: list[Path], source: Source, note: Note) -> pl.DataFrame:
    """The start in UTC, the length and the mean demand of each interval, in order."""

    def is_header(cells: list[str]) -> bool:
        return is_time_header(source, cells) or entsoe.is_header(cells) or eia.is_header(cells)

    tables = (open_series_table(file, source, note, is_header) for file in files)
    parts = [timed_power.placed(table, _rows(table)) for table in tables]
    return timed_power.without_repeats(pl.concat(parts, how="vertical_relaxed"), source)


def ingest(study: Study, name: str, files: list[Path], work: Work) -> None:
    rows = timed_power.in_period(study, name, read(files, study.sources[name], work.note))
    check_values(rows, work.note)
    timed_power.store(study, name, rows, work)


def _rows(table: Table) -> pl.DataFrame:
    is_entsoe = entsoe.is_load_header(table.columns)
    if is_entsoe or eia.is_header(table.columns):
        if table.source.stated_stamps:
            raise InputError(table.file, "this download says which interval each value covers", "Remove `stamps`.")
        return entsoe.read_load(table) if is_entsoe else eia.read(table)
    if entsoe.is_header(table.columns):
        raise InputError(table.file, "this export of ENTSO-E's holds no total load", "Download 'Total Load'.")
    if table.source.area:
        remedy = "Remove `area`. Choose rows with `keep_rows`, or a column with `columns: {power_mw: NAME}`."
        raise InputError(table.file, "this is not a download from ENTSO-E or EIA", remedy)
    return timed_power.read_plain(table, _value_column, "demand")


def is_named_as_demand(name: str) -> bool:
    return bool(re.search(_DEMAND, plain(name))) and not _is_something_else(name)


def _is_something_else(name: str) -> bool:
    return timed_power.is_forecast(name) or bool(re.search(_SOMETHING_ELSE, plain(name)))


def _value_column(table: Table, times: RowTimes) -> int:
    """The column that the study names; else the one that is named as a demand, or as power; else the only one."""
    if (stated := timed_power.stated_column(table)) is not None:
        return stated
    measured = [i for i in timed_power.measured_columns(table, times) if not _is_something_else(table.columns[i])]
    named = [i for i in measured if is_named_as_demand(table.columns[i])]
    named = named or [i for i in measured if plain(table.columns[i]) in ("power_mw", "energy_mwh")]
    if len(found := named or measured) != 1:
        problem = (
            f"the demand could be any of {listed(table.columns[i] for i in found)}"
            if found
            else f"none of {listed(table.columns)} is an actual demand"
        )
        raise InputError(table.file, problem, "Name the column to read with `columns: {power_mw: NAME}`.")
    timed_power.note_forecasts(table, found[0])
    if not named and re.search(r"generat|product|output|wind|solar", plain(table.columns[found[0]])):
        table.note(
            f"{table.file.name}: '{table.columns[found[0]]}' is read as a demand, though it is not named as one."
        )
    return found[0]


def check_values(rows: pl.DataFrame, note: Note) -> None:
    """Refuse a negative demand. Warn of zeros, and of values far from the median of the steps around them."""
    mw = pl.col("power_mw")
    if len(negative := rows.filter(mw < 0)):
        problem = f"the demand is {negative['power_mw'][0]:g} MW"
        raise InputError(negative["place"][0], problem, f"Give demand as positive. {_TO_GAP}")
    if len(zeros := rows.filter(mw == 0)):
        note(f"{zeros['place'][0]}: the demand is 0{_and_others(zeros)}, and is kept. {_TO_GAP}")
    ratio = mw / mw.rolling_median(_SPIKE_STEPS, min_samples=1, center=True)
    spikes = rows.filter(mw > 0).with_columns(ratio=ratio).filter(pl.col("ratio").log(_SPIKE_RATIO).abs() > 1)
    if len(spikes):
        worst = spikes.sort(pl.col("ratio").log().abs()).row(-1, named=True)
        note(
            f"{worst['place']}: the demand leaps to {worst['power_mw']:,.6g} MW from about "
            f"{worst['power_mw'] / worst['ratio']:,.6g}{_and_others(spikes)}, and is kept. {_TO_GAP}"
        )


def _and_others(rows: pl.DataFrame) -> str:
    return f" (one of {len(rows):,} such steps)" if len(rows) > 1 else ""
