"""Opening a table as people save it: delimited text, Excel, Parquet or Feather."""

from collections.abc import Iterable
from pathlib import Path

from pipelines.ingest.tabular.arrow_table import ArrowTable
from pipelines.ingest.tabular.layout import IsHeader
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet
from pipelines.ingest.tabular.table import Table
from pipelines.ingest.tabular.text_table import TextTable
from warehouse.errors import InputError
from warehouse.notes import Warn
from warehouse.study.sources import Source
from warehouse.text import binary_kind, plain


def names_any(names: Iterable[str]) -> IsHeader:
    wanted = {plain(name) for name in names if not name.isdigit()}  # a number is a position, and could be any cell
    return lambda cells: any(plain(cell) in wanted for cell in cells)


def open_series_table(file: Path, source: Source | None, note: Warn, is_header: IsHeader) -> Table:
    """For a reader that honours `units`. `is_header` recognises a header, which may stand below titles and comments."""
    kind = binary_kind(file)
    if kind == "Parquet or Feather":
        return ArrowTable(file, source, note)
    if kind and not is_spreadsheet(file):
        raise InputError(file, f"this is {kind}, not a table", "Save it as CSV or Parquet, or change `dataset`.")
    return TextTable(file, source, note, is_header)


def open_table(file: Path, source: Source | None, note: Warn, is_header: IsHeader) -> Table:
    """For a reader that takes units from names. A row of units becomes part of them, so that it is never lost."""
    table = open_series_table(file, source, note, is_header)
    for i, unit in enumerate(map(plain, table.units)):
        is_in_name = f"_{unit}_" in f"_{plain(table.columns[i])}_"
        if unit and not is_in_name and not unit.startswith("deg"):
            table.columns[i] = table.label(i)
    table.units = [""] * len(table.columns)
    return table
