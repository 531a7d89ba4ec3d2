"""The price of power: any timed table, or an export of ENTSO-E's. Negative prices are real, and none is filled in."""

import re
from functools import partial
from pathlib import Path

import polars as pl

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.records import entsoe, timed_power
from pipelines.ingest.records.areas import chosen_area, rows_of_area
from pipelines.ingest.records.price_units import currency_of, has_price_unit, to_usd_per_mwh
from pipelines.ingest.tabular.cells import is_row_counter
from pipelines.ingest.tabular.row_times import RowTimes
from pipelines.ingest.tabular.table import Batch, Table
from pipelines.ingest.tabular.time_columns import is_annotation, is_time_header
from warehouse.errors import InputError, listed
from warehouse.lake.jobs import Work
from warehouse.study.schema import Study
from warehouse.study.sources import Source
from warehouse.text import plain, words_of

_PRICE = r"price|preis|prix|prijs|precio|prezzo|pre[cç]o|pris(_|$)|(^|_)(lmp|lbmp|rrp|smp|tariff?)(_|$)"
_AREAS = ("price_area", "pricearea", "bidding_zone", "zone", "region")


def read(files: list[Path], reading: Reading) -> pl.DataFrame:
    """The start in UTC, the length and the price in USD per MWh of each interval, in order."""
    has_header = partial(_is_header, reading.source)
    rows = timed_power.read_files(files, reading, has_header, lambda table: _rows(table, reading.day_offset_s))
    return timed_power.without_repeats(rows)


def ingest(study: Study, name: str, files: list[Path], work: Work) -> None:
    with timed_power.reading_of(study, name, work) as reading:
        rows = timed_power.to_keep(study, name, read(files, reading))
    timed_power.store(name, "prices", rows, work.folder)


def is_price(label: str) -> bool:
    return has_price_unit(label) or bool(re.search(_PRICE, "_".join(words_of(label))))


def _is_header(source: Source, cells: list[str]) -> bool:
    return is_time_header(source, cells) or entsoe.is_header(cells)


def _rows(table: Table, day_offset_s: int) -> pl.DataFrame:
    area_column = table.find("area", _AREAS)
    if entsoe.is_header(table.columns):
        rows, column = _of_entsoe(table, rows_of_area(table.whole(), area_column))
    else:
        if area_column is not None:
            table.keep_rows(area_column, _area_in_rows(table, area_column))
        rows, table, column = timed_power.read_values(table, partial(_price_column, area_column), day_offset_s)
    return rows.with_columns(pl.col("value") * to_usd_per_mwh(table, column)).rename({"value": timed_power.PRICE})


def _area_in_rows(table: Table, column: int) -> list[str]:
    held = table.whole().cells[column].cast(pl.String).drop_nulls().unique(maintain_order=True).to_list()
    return [chosen_area(table, held)] if held else []


def _of_entsoe(table: Table, batch: Batch) -> tuple[pl.DataFrame, int]:
    if table.source.stated_stamps:
        raise InputError(table.file, "this download says which interval each price covers", "Remove `stamps`.")
    if "price" in table.source.columns:
        column = table.require("price")
    else:
        day_ahead = [i for i, name in enumerate(table.columns) if "day_ahead_price" in plain(name)]
        if not day_ahead:
            raise InputError(
                table.file, "this export of ENTSO-E's holds no day-ahead price", "Download 'Energy Prices'."
            )
        column = day_ahead[0]
    sequence = table.find("sequence")
    auctions = [] if sequence is None else batch.cells[sequence].drop_nulls().unique().sort().to_list()
    if sequence is not None and len(auctions) > 1:
        table.note(
            "choice_in_file",
            f"{table.file.name}: the auction '{auctions[0]}' is read, and not {listed(auctions[1:])}. "
            "`keep_rows: {Sequence: NAME}` confirms or changes that.",
        )
        batch = batch.filter(batch.cells[sequence] == auctions[0])
    rows = entsoe.read_column(batch, column).rename({"power_mw": "value"})
    return rows.with_columns(column=pl.lit(table.columns[column])), column


def _price_column(area_column: int | None, table: Table, times: RowTimes) -> int:
    """The one that the study names, or that of its area; else the only one; else the only one in dollars or euros."""
    if "price" in table.source.columns:
        return table.require("price")
    first = next(table.batches())
    found = [
        i
        for i, name in enumerate(table.columns)
        if name and i not in (*times.columns, area_column) and not is_row_counter(first, i, i < min(times.columns))
    ]
    found = [i for i in found if is_price(table.label(i))] or [i for i in found if not is_annotation(first, i)]
    if found and area_column is None and table.source.area:
        areas = {re.split(r" ?[(\[]", table.columns[i])[0]: i for i in found}
        return areas[chosen_area(table, list(areas))]
    for currency in ("EUR", "USD") if table.source.usd_per_eur else ("USD", "EUR"):
        in_currency = [i for i in found if currency_of(table.label(i)) == currency]
        currencies = {currency_of(table.label(i)) for i in found}
        if len(in_currency) == 1 and len(currencies - {None}) == len(found):
            return in_currency[0]
    if len(found) != 1:
        problem = f"none of {listed(table.columns, 40)} is a price"
        if found:
            problem = f"the price could be any of {listed((table.name_for_study(i) for i in found), 40)}"
        raise InputError(table.file, problem, "Name the column with `columns: {price: NAME}`, or its zone with `area`.")
    return found[0]
