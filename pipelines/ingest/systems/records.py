"""Small tables read whole, as rows that remember where they were written."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from math import isnan
from pathlib import Path
from typing import Any

import polars as pl

from pipelines.ingest.tabular.cells import names, numbers, within
from pipelines.ingest.tabular.table import Batch
from pipelines.ingest.tabular.tables import names_any, open_table
from warehouse.errors import InputError, listed, suggest
from warehouse.notes import Warn
from warehouse.study.power_system import Expansion
from warehouse.study.sources import Source
from warehouse.text import plain

_DASHES = ("-", "\u2013", "\u2014", "n/a", "N/A", "#N/A")
_REMARKS = {"", "note", "notes", "comment", "comments", "remark", "remarks", "source", "description"}


@dataclass(frozen=True)
class Column:
    """Text, unless it has a span."""

    span: tuple[float, float] | None = None
    is_required: bool = False
    is_whole: bool = False


class Record(dict[str, Any]):
    """Holds only the cells that are filled."""

    place: str

    def error(self, problem: str, remedy: str) -> InputError:
        return InputError(self.place, problem, remedy)

    def require_known(self, column: str, known: Iterable[Any]) -> None:
        if column in self and self[column] not in known:
            raise self.error(f"there is no {column} '{self[column]}'", suggest(str(self[column]), map(str, known)))


def _cells(batch: Batch, i: int, column: Column) -> list[Any]:
    if column.span is None:
        filled = batch.cells[i].is_not_null()
        if not column.is_required:
            batch = Batch(batch.table, batch.lines.filter(filled), {i: batch.cells[i].filter(filled)})
        texts = iter(names(batch, i))
        return [next(texts) if is_filled else None for is_filled in filled]
    if column.span[1] <= 2:  # a share, which a spreadsheet may show as a percentage
        batch = Batch(batch.table, batch.lines, {i: pl.Series(numbers(batch, i, percent=True))})
    values = within(batch, i, *column.span, "Check its unit.", column.is_required).tolist()
    for row, value in enumerate(values):
        if column.is_whole and value % 1 > 0:
            raise InputError(batch.place(row, i), f"{value:g} is not a whole number", "Correct it.")
    number = int if column.is_whole else float
    return [None if isnan(value) else number(value) for value in values]


def style_of(expansion: Expansion) -> Source:
    """How its tables are written."""
    return Source(dataset="table", decimal=expansion.decimal, encoding=expansion.encoding)


def read_records(file: Path, style: Source, columns: dict[str, Column], note: Warn) -> list[Record]:
    """A column that is nearly a known one is an error, since leaving it out would change the answer."""
    table = open_table(file, style, note, names_any(columns))
    sheet = style.sheet
    if sheet:
        table.line_word = f"sheet '{sheet}', row"
    label = f"{file}, sheet '{sheet}'" if sheet else str(file)
    positions = {name: table.find(name) for name in columns}
    found = {name: i for name, i in positions.items() if i is not None}
    others = [name for i, name in enumerate(table.columns) if i not in found.values() and plain(name) not in _REMARKS]
    for name in others:
        if plain(name) in ("capacity_factor", "availability") and "capacity_credit" in columns:
            raise InputError(label, f"'{name}' is not a column of plants", "Put it in the table availability.")
        absent = [known for known in columns if known not in found]
        alike = [known for known in absent if known.split("_")[0] == plain(name).split("_")[0]]
        close = get_close_matches(plain(name), absent, n=1, cutoff=0.75) or alike
        if close:
            raise InputError(label, f"unknown column '{name}'", f"Did you mean '{close[0]}'? Mind its unit.")
    for name, column in columns.items():
        if column.is_required and name not in found:
            raise InputError(label, f"there is no column '{name}' among {listed(table.columns)}", "Add it.")
    if others:
        note("left_out", f"{file.name}: the columns {listed(others)} are not used.")
    batch = table.whole()
    cells = {name: _cells(batch, i, columns[name]) for name, i in found.items()}
    records = []
    for row in range(len(batch.lines)):
        record = Record({name: values[row] for name, values in cells.items() if values[row] is not None})
        for name in [name for name, cell in record.items() if not columns[name].is_required and cell in _DASHES]:
            del record[name]
        record.place = batch.place(row)
        first_cell = next(iter(record.values()), "")
        if str(first_cell).lower() in ("total", "totals"):
            raise record.error("this row is a total", "Remove it.")
        records.append(record)
    return records


def keyed(records: list[Record], *columns: str) -> dict[tuple, Record]:
    found: dict[tuple, Record] = {}
    for record in records:
        key = tuple(record.get(column) for column in columns)
        if found.setdefault(key, record) != record:
            raise record.error(f"it contradicts {found[key].place}", f"Give one row for each {', '.join(columns)}.")
    return found
