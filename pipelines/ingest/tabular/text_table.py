"""Tables in delimited text of any encoding and layout, or in a workbook's sheet."""

import io
import re
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO

import polars as pl

from pipelines.ingest.tabular.layout import (
    BLANKS,
    DATE_OR_NUMBER,
    IsHeader,
    Layout,
    find_layout,
    has_dates,
    is_units_row,
    split_rows,
)
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet, sheet_as_csv
from pipelines.ingest.tabular.table import AS_SEEN, BATCH_CELLS, LOOKALIKES, Table
from warehouse.errors import InputError
from warehouse.notes import Warn
from warehouse.study.sources import Source
from warehouse.text import FALLBACK_ENCODING, detect_encoding, open_text

_HEAD_LINES = (300, 3000)  # a logger may describe its channels at length before its header


def text_opener(file: Path, source: Source, note: Warn) -> Callable[[], IO[str]]:
    """What opens a text file, or a workbook's sheet, as text."""
    if is_spreadsheet(file):
        return partial(io.StringIO, sheet_as_csv(file, source.sheet, note))
    encoding = detect_encoding(file, source.encoding)
    if encoding == FALLBACK_ENCODING and not source.encoding:
        note(
            "encoding_assumed",
            f"{file.name} is not UTF-8 and was read as Windows-1252. If names look wrong, set `encoding`.",
        )
    return partial(open_text, file, encoding)


class TextTable(Table):
    line_word = "line"
    footer: str | None = None  # a regular expression for the first row that is no longer data, its cells joined

    def __init__(
        self,
        file: Path,
        source: Source | None,
        note: Warn,
        is_header: IsHeader,
        opener: Callable[[], IO[str]] | None = None,
        names: dict[int, str] | None = None,
    ) -> None:
        """`names` are those of a format whose columns go by position, under a line that is no header."""
        super().__init__(file, source, note)
        self.line_word = "row" if is_spreadsheet(file) else "line"
        self._open = opener or text_opener(file, self.source, note)
        self._said_short = False
        self._first: tuple[pl.DataFrame, int | None] | None = None  # rows, and the line after which more follow
        stated = self.source.header_row
        layout = self._find_layout(is_header)
        self.delimiter = layout.delimiter
        rows = layout.rows
        header = layout.header
        self.preamble = [cells for _, cells in rows[:header]]
        self._skip, self._header = rows[header]
        self._below = rows[header + 1 :]
        units: list[str] = []
        filled = max((i + 1 for _, cells in rows[header:] for i, cell in enumerate(cells) if cell), default=0)
        if stated == 0 or (stated is None and self._is_data(self._header)):
            self._skip = rows[header - 1][0] if header else 0
            self._below = rows[header:]
            self._header = [f"column {i + 1}" for i in range(filled)]
        elif names:
            filled = max((len(cells) for _, cells in self._below), default=0)
            self._header = [names.get(i, "") for i in range(max(filled, 1))]
        elif self._below and is_units_row(self._below[0][1], [cells for _, cells in self._below[1:]]):
            units = self.take_row()
        self._units_row = units
        self._is_dated = has_dates([cells for _, cells in self._below])
        self.sample = [cell for _, cells in self._below for cell in cells[:200]]
        self.has_commas = any("," in cell for cell in self.sample)
        self._width = len(self._header[:filled])
        self._set_columns([re.sub(r"^# *", "", self._header[0]), *self._header[1:filled]], units)

    def _find_layout(self, is_header: IsHeader) -> Layout:
        """From the first lines, or from more of them if those hold neither a known header nor data."""
        stated = self.source.header_row
        for count in _HEAD_LINES:
            with self._open() as text:
                head = list(islice(text, count + (stated or 0)))
            if not any(line.strip(BLANKS) for line in head):
                raise InputError(self.file, "the file is empty", "Check that it was saved or downloaded whole.")
            layout = find_layout(head, is_header, stated)
            if layout.is_named or stated is not None or len(head) < count or re.match(r"\W*\d", head[-1]):
                break
        if stated and not any(line == stated for line, _ in layout.rows):
            place = f"{self.file}, {self.line_word} {stated}"
            raise InputError(place, "it is blank, and not a header", "Correct `header_row`.")
        return layout

    def take_row(self) -> list[str]:
        """The first row under the header, which then no longer counts as data."""
        if not self._below:
            raise InputError(self.file, "the table has no rows", "Check that it was saved or downloaded whole.")
        self._skip, cells = self._below.pop(0)
        return cells

    def _is_data(self, cells: list[str]) -> bool:
        """Whether the table has no header: the study numbers its columns, and they begin with a date or a number."""
        numbered = {role: int(name) for role, name in self.source.columns.items() if name.isdecimal()}
        looked_at = [numbered["time"]] if "time" in numbered else numbered.values()
        is_data = [bool(re.match(DATE_OR_NUMBER, cells[i - 1])) for i in looked_at if 1 <= i <= len(cells)]
        return any(is_data) and len(numbered) == len(self.source.columns)

    def _lines(self, text: IO[str], skip: int) -> Iterator[str]:
        """Those after the first `skip`, without the last `footer_rows` that are not blank."""
        lines = islice(text, skip, None)
        if not self.source.footer_rows:
            return lines
        with self._open() as whole:
            filled = (i for i, line in enumerate(whole) if line.strip(BLANKS + self.delimiter + "\x1a"))
            footer = deque(filled, self.source.footer_rows)
        return islice(lines, max(footer[0] - skip, 0))

    def _split(self, lines: Iterator[str], line: int) -> Iterator[pl.DataFrame]:
        """Rows as lists of cells, with their line numbers, which go on from `line`."""
        while chunk := list(islice(lines, max(100, BATCH_CELLS // len(self._header)))):
            quotes = "".join(chunk).count('"')
            while quotes % 2 and len(chunk) < 2 * BATCH_CELLS:  # a quoted cell may hold a line break
                more = next(lines, None)
                if not more:
                    break
                chunk.append(more)
                quotes += more.count('"')
            if quotes or self.delimiter == " ":
                numbers, rows = zip(*split_rows(chunk, self.delimiter, self.file, line, self.has_prose), strict=True)
                cells = pl.Series(list(rows), dtype=pl.List(pl.String))
            else:
                numbers = tuple(range(1, len(chunk) + 1))
                cells = pl.Series(chunk).str.split(self.delimiter)
            if not all(map(str.isascii, chunk)):
                cells = cells.list.eval(pl.element().str.replace_many(LOOKALIKES))
            frame = pl.DataFrame({"line": pl.Series(numbers) + line, "cells": cells})
            line += len(chunk)
            is_unfinished = not chunk[-1].endswith("\n") and chunk[-1].strip(BLANKS + "\x1a")
            if is_unfinished and 1 < len(cells[-1]) < self._width and not self.footer:
                problem = f"the file ends after {len(cells[-1])} of this row's {self._width} cells"
                remedy = "Save or download it again, or complete the row. If it is a footer, set `footer_rows`."
                raise InputError(f"{self.file}, line {line}", problem, remedy)
            yield frame

    def _data_rows(self) -> Iterator[pl.DataFrame]:
        """Without blank rows, comments, repeats of the header, and a provider's footer."""
        skip: int | None = self._skip
        if self._first:  # most files have no more, and are read once for each column
            frame, skip = self._first
            yield frame
        if skip is None:
            return
        joined = pl.col("cells").list.join("").str.strip_chars(BLANKS + "\x1a")
        count = pl.col("cells").list.len()
        is_comment = joined.str.starts_with("#") & (count < max(2, self._width))
        headers = [re.sub(r"\s", "", "".join(row).translate(AS_SEEN)) for row in (self._header, self._units_row)]
        is_header = joined.str.replace_all(r"\s", "").is_in(headers)
        with self._open() as text:
            for frame in self._split(self._lines(text, skip), skip):
                last_line = frame["line"][-1]
                frame = frame.filter((joined != "") & ~is_comment & ~is_header)
                footer = frame.filter(joined.str.contains(self.footer))["line"].min() if self.footer else None
                if footer:
                    frame = frame.filter(pl.col("line") < footer)
                frame = self._without_sentences(frame)
                self._check_widths(frame)
                if not self._first:
                    self._first = (frame, None if footer else last_line)
                yield frame
                if footer:
                    break

    def _without_sentences(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Among dated rows, a sentence that stands alone in its row is a notice, such as a provider's disclaimer."""
        if not self._is_dated or self._width < 2:
            return frame
        cells = pl.col("cells").list
        is_sentence = cells.first().str.contains(r"^(?:\p{L}\S*\s+){5}")
        if not frame.select(is_sentence.any()).item():
            return frame
        is_alone = cells.slice(1).list.join("").str.strip_chars(BLANKS) == ""
        lines = frame.filter(is_sentence & is_alone)["line"]
        if len(lines):
            self.note(
                "left_out",
                f"{self.file.name}, {self.line_word} {lines[0]}: this is a sentence and no data, and is left out.",
            )
        return frame.filter(~(is_sentence & is_alone))

    def _read(self, positions: set[int]) -> Iterator[tuple[pl.Series, dict[int, pl.Series]]]:
        cell = pl.col("cells").list
        for frame in self._data_rows():
            cells = frame.select(
                cell.get(i, null_on_oob=True).str.strip_chars(BLANKS).replace("", None).alias(str(i)) for i in positions
            )
            yield frame["line"], {i: cells[str(i)] for i in positions}

    def _check_widths(self, frame: pl.DataFrame) -> None:
        width = self._width
        cells = pl.col("cells").list
        surplus = cells.slice(width).list.join("").str.strip_chars(BLANKS)
        long = frame.filter(surplus != "")
        if len(long):
            line, row = long.row(0)
            remedy = (
                f"Put quotes around a cell that holds '{self.delimiter}', or add the missing column name. "
                f"If line {self._skip} is not the header, set `header_row`."
            )
            raise InputError(
                f"{self.file}, line {line}", f"the row has {len(row)} cells and the header {width}", remedy
            )
        if self._said_short:
            return
        short = frame.filter(cells.len() < width)
        if len(short):
            self._said_short = True
            place = f"{self.file.name}, line {short['line'][0]}"
            self.note("gaps", f"{place}: a row is shorter than the header. Its last cells are read as missing.")
