"""Excel and OpenDocument sheets, as the text that the table reader already understands."""

import csv
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from pipelines.ingest.tabular.swapped_dates import are_swapped, swapped
from warehouse.errors import InputError, listed, suggest
from warehouse.notes import Warn
from warehouse.text import check_expansion, first_bytes

_MARKS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def is_spreadsheet(file: Path) -> bool:
    if file.is_dir():
        return False
    start = first_bytes(file, 4)
    if start != b"PK\x03\x04":
        return start == b"\xd0\xcf\x11\xe0"
    try:
        with zipfile.ZipFile(file) as archive:
            return not _MARKS.isdisjoint(archive.namelist())
    except zipfile.BadZipFile:
        return False


@contextmanager
def _workbook(file: Path) -> Iterator[Any]:
    from python_calamine import CalamineError, CalamineWorkbook

    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as archive:
            check_expansion(file, sum(member.file_size for member in archive.infolist()))
    try:
        with file.open("rb") as stream:
            yield CalamineWorkbook.from_filelike(stream)
    except CalamineError as error:
        raise InputError(
            file, f"the workbook is damaged or locked ({error})", "Save it again, without a password."
        ) from None


def _filled(book: Any) -> list[str]:
    return [name for name in book.sheet_names if book.get_sheet_by_name(name).height]


def sheet_names(file: Path) -> list[str]:
    with _workbook(file) as book:
        return _filled(book)


def sheet_as_csv(file: Path, sheet: str | None, note: Warn) -> str:
    with _workbook(file) as book:
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError(file, f"there is no sheet '{sheet}'", suggest(sheet, book.sheet_names))
        filled = [sheet] if sheet else _filled(book)
        rows = book.get_sheet_by_name(filled[0]).to_python(skip_empty_area=False) if filled else []
    if len(filled) > 1:
        note(
            "choice_in_file",
            f"{file.name}: the sheet '{filled[0]}' is read, and not {listed(filled[1:])}. `sheet` chooses another.",
        )
    for column in range(len(rows[0]) if rows else 0):
        if are_swapped([row[column] for row in rows]):
            for row in rows:
                row[column] = swapped(row[column])
            note(
                "dates_assumed",
                f"{file.name}: a spreadsheet has swapped the day and month of the dates up to the 12th in column "
                f"{column + 1}, and left the later ones as text. They are swapped back.",
            )
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_text(cell) for cell in row] for row in rows)
    return text.getvalue()


def _text(cell: Any) -> str:
    if isinstance(cell, datetime):  # a sheet holds times as fractions of a day
        return f"{cell + timedelta(milliseconds=500):%Y-%m-%d %H:%M:%S}"
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):  # a time of day, which may be 24:00
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() else repr(cell)
    return f"{cell} 00:00:00" if hasattr(cell, "year") else str(cell).replace("\n", " ")
