"""Tables as Parquet, CSV and Excel."""

import codecs
import math
import re
import shutil
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from warehouse.database import Connection, literal, quoted
from warehouse.errors import InputError, listed, suggest
from warehouse.progress import Progress
from warehouse.publish.dictionary import INTERNAL_SCHEMA
from warehouse.text import FORMULA_START
from warehouse.workspace import folder_name, replacing

UNASKED_ROWS = 100_000  # a longer table goes to CSV or Excel only if it is named
_EXCEL_ROWS = 1_048_575
_EXCEL_CHARACTERS = 32_767


def chosen(connection: Connection, names: list[str], kind: str, progress: Progress) -> dict[str, str]:
    """The tables to export, each with its quoted name for SQL: those in `names`, or by default all that fit."""
    query = "select table_schema, table_name from information_schema.tables where table_schema != ? order by all"
    known = {
        name if schema == "main" else f"{schema}.{name}": (schema, f"{quoted(schema)}.{quoted(name)}")
        for schema, name in connection.execute(query, [INTERNAL_SCHEMA]).fetchall()
    }
    unknown = [name for name in names if name not in known]
    if unknown:
        raise InputError("--table", f"there is no table '{unknown[0]}'", suggest(unknown[0], known))
    tables = {name: known[name][1] for name in names or [name for name in known if known[name][0] == "main"]}
    sizes = {name: connection.execute(f"select count(*) from {sql}").fetchall()[0][0] for name, sql in tables.items()}
    for name in names:
        if kind == "xlsx" and sizes[name] > _EXCEL_ROWS:
            problem = f"'{name}' has {sizes[name]:,} rows, and a sheet holds {_EXCEL_ROWS:,}"
            raise InputError("--table", problem, "Use --format parquet or csv.")
    if names or kind == "parquet":
        return tables
    long = [name for name in tables if sizes[name] > UNASKED_ROWS]
    if long:
        progress.say(f"Left out, with over {UNASKED_ROWS:,} rows: {listed(long)}. Name one with --table.")
    return {name: sql for name, sql in tables.items() if 0 < sizes[name] <= UNASKED_ROWS}


def _stem(table: str) -> str:
    return ".".join(map(folder_name, table.split(".")))


def write_parquet(connection: Connection, tables: dict[str, str], folder: Path) -> Iterator[Path]:
    for name, sql in tables.items():
        file = folder / f"{_stem(name)}.parquet"
        with replacing(file) as temporary:
            connection.execute(f"copy (from {sql}) to {literal(str(temporary))} (format parquet)")
        yield file


def write_csv(connection: Connection, tables: dict[str, str], folder: Path) -> Iterator[Path]:
    """Write a file for each table. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    for name, sql in tables.items():
        relation = connection.sql(f"from {sql}")
        columns = [
            (f"regexp_replace({quoted(c)}::varchar, {literal(FORMULA_START)}, '''\\0')" if _is_text(t) else quoted(c))
            + f" as {quoted(re.sub(FORMULA_START, _guarded, c))}"
            for c, t in zip(relation.columns, relation.types, strict=True)
        ]
        file = folder / f"{_stem(name)}.csv"
        with replacing(file) as temporary:
            connection.execute(
                f"copy (select {', '.join(columns)} from {sql}) to {literal(str(temporary))} (format csv)"
            )
            _mark_unicode(temporary)
        yield file


def _is_text(kind: object) -> bool:
    return str(kind).startswith(("VARCHAR", "ENUM"))


def _guarded(match: re.Match[str]) -> str:
    return f"'{match[0]}"


def _mark_unicode(file: Path) -> None:
    """Put a byte-order mark before a file that is not plain ASCII.

    Excel garbles accents without one. Some other tools trip on it, so plain ASCII has none.
    """
    with file.open("rb") as stream:
        if all(block.isascii() for block in iter(lambda: stream.read(1 << 20), b"")):
            return
        stream.seek(0)
        with replacing(file) as marked, marked.open("wb") as output:
            output.write(codecs.BOM_UTF8)
            shutil.copyfileobj(stream, output)


def write_xlsx(connection: Connection, tables: dict[str, str], folder: Path) -> Iterator[Path]:
    from xlsxwriter import Workbook

    options = {"constant_memory": True, "remove_timezone": True}
    file = folder / "warehouse.xlsx"
    with replacing(file) as temporary, Workbook(temporary, options) as book:
        formats = {
            str: book.add_format({"bold": True}),
            date: book.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
        }
        for name, sql in tables.items():
            title = _stem(name) if len(_stem(name)) <= 31 else f"{_stem(name)[:22]}{folder_name(name + ' ')[-9:]}"
            sheet = book.add_worksheet(title)
            cursor = connection.execute(f"from {sql}")
            sheet.freeze_panes(1, 0)
            for column, (header, *_) in enumerate(cursor.description):
                sheet.set_column(column, column, max(17, len(header) + 2))
                sheet.write_string(0, column, header, formats[str])
            rows = (row for batch in iter(lambda cursor=cursor: cursor.fetchmany(10_000), []) for row in batch)  # type: ignore[misc]
            for number, row in enumerate(rows, 1):
                for column, cell in enumerate(row):
                    _write_cell(sheet, number, column, cell, formats)
    yield file


def _write_cell(sheet: Any, row: int, column: int, cell: Any, formats: dict[type, Any]) -> None:
    """Write a cell by its own type, so that no text becomes a formula or a link."""
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, int | float | Decimal) and math.isfinite(cell):
        sheet.write_number(row, column, cell)
    elif isinstance(cell, date) and cell.year >= 1900:
        sheet.write_datetime(row, column, cell, formats[type(cell)])
    elif cell is not None:
        sheet.write_string(row, column, str(cell)[:_EXCEL_CHARACTERS])
