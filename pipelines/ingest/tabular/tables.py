"""Tables as people save them: delimited text in any encoding and layout, Excel, Parquet or Feather."""

import io
import re
import unicodedata
import warnings
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, cast

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import feather

from pipelines.ingest.tabular.layout import BLANKS, DATE_OR_NUMBER, IsHeader, find_layout, is_units_row, split_rows
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet, sheet_as_csv
from warehouse.errors import InputError, listed, suggest
from warehouse.patterns import first_matches
from warehouse.study import Source
from warehouse.text import FALLBACK_ENCODING, binary_kind, detect_encoding, first_bytes, open_text, plain

Note = Callable[[str], None]
COLUMNAR = (b"PAR1", b"ARROW1", b"FEA1")
_BATCH_CELLS = 1_000_000
_HEAD_LINES = (300, 3000)  # a logger may describe its channels at length before its header
# Spaces that look like the plain one, and marks that look like nothing, would make two names of one.
_SPACES = dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
_LOOKALIKES = _SPACES | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")
_AS_SEEN = str.maketrans(_LOOKALIKES)


def as_seen(text: str) -> str:
    """A name as a reader sees it, whichever of several look-alike characters spell it."""
    return unicodedata.normalize("NFC", text.translate(_AS_SEEN)).strip(BLANKS)


def names_any(names: Iterable[str]) -> IsHeader:
    wanted = {plain(name) for name in names if not name.isdigit()}  # a number is a position, and could be any cell
    return lambda cells: any(plain(cell) in wanted for cell in cells)


@dataclass
class Batch:
    """Some rows of a table. Cells of text files are trimmed strings, and empty ones are null."""

    table: "Table"
    lines: pl.Series
    cells: dict[int, pl.Series]

    def place(self, row: int, column: int | None = None) -> str:
        name = "" if column is None else f", column '{self.table.columns[column] or column + 1}'"
        return f"{self.table.file}, {self.table.line_word} {self.lines[int(row)]}{name}"

    def filter(self, mask: pl.Series) -> "Batch":
        return Batch(self.table, self.lines.filter(mask), {i: cells.filter(mask) for i, cells in self.cells.items()})


class Table(ABC):
    line_word = "row"
    delimiter = ""
    has_commas = False  # in its first cells, which makes a point ambiguous

    def __init__(self, file: Path, source: Source | None, note: Note) -> None:
        self.file, self.note = file, note
        self.source = source or Source(dataset="table", path=[str(file)])
        self.columns: list[str] = []
        self.units: list[str] = []  # of each column, from a row under the header; else empty text
        self.preamble: list[list[str]] = []  # the rows above the header
        self.sample: list[str] = []  # cells of the first rows, as evidence of how numbers are written
        self._positions: list[int] = []  # of each column in the file, where the study drops some
        self._wanted_cells: dict[int, list[str]] = {}  # by position in the file

    def _set_columns(self, names: list[str], units: Sequence[str] = ()) -> None:
        """Take the file's columns, less `drop_columns`, and find those that `keep_rows` names."""
        self.columns, self._positions = [as_seen(name) for name in names], list(range(len(names)))
        self.units = [unit.strip("[]() ") for unit in [*units, *[""] * len(names)][: len(names)]]
        self._wanted_cells = {self._named(name, "keep_rows")[0]: kept for name, kept in self.source.keep_rows.items()}
        dropped = {i for name in self.source.drop_columns for i in self._named(name, "drop_columns")}
        self._positions = [i for i in self._positions if i not in dropped]
        self.columns, self.units = ([row[i] for i in self._positions] for row in (self.columns, self.units))

    def of_columns(self, row: list[str]) -> list[str]:
        """A row of the file, with one cell for each column that is kept."""
        return [row[i] if i < len(row) else "" for i in self._positions]

    def _named(self, pattern: str, key: str) -> list[int]:
        matched = first_matches([pattern], self.columns)
        if found := [i for i, name in enumerate(self.columns) if name in matched] or self._matches(pattern, True):
            return found
        raise InputError(
            self.file, f"there is no column '{pattern}', which `{key}` names", suggest(pattern, self.columns)
        )

    def _matches(self, name: str, may_be_number: bool) -> list[int]:
        found = [i for i, column in enumerate(self.columns) if column == name]
        found = found or [i for i, column in enumerate(self.columns) if plain(column) == plain(name)]
        found = found or [i for i, unit in enumerate(self.units) if unit and plain(self.label(i)) == plain(name)]
        if not found and may_be_number and name.isdecimal():
            return [i for i, position in enumerate(self._positions) if position + 1 == int(name)]
        return found

    def label(self, column: int) -> str:
        """A column's name with its unit, wherever the file puts that."""
        return f"{self.columns[column]} ({self.units[column]})" if self.units[column] else self.columns[column]

    @abstractmethod
    def _read(self, positions: set[int]) -> Iterator[tuple[pl.Series, dict[int, pl.Series]]]:
        """The file's rows, a bounded number at a time: their line numbers, and their cells at these positions."""

    def batches(self, columns: Sequence[int] | None = None) -> Iterator[Batch]:
        """The rows that the study keeps, a bounded number at a time, with only these columns."""
        wanted = {i: self._positions[i] for i in (range(len(self.columns)) if columns is None else columns)}
        held: dict[int, set[str]] = {position: set() for position in self._wanted_cells}
        is_empty = True
        for lines, cells in self._read({*wanted.values(), *self._wanted_cells}):
            batch = Batch(self, lines, {i: cells[position] for i, position in wanted.items()})
            if self._wanted_cells:
                texts = {position: _as_text(cells[position]) for position in held}
                held = {position: seen | set(texts[position].drop_nulls().unique()) for position, seen in held.items()}
                tests = [texts[position].is_in(kept) for position, kept in self._wanted_cells.items()]
                batch = batch.filter(pl.select(pl.all_horizontal(tests).fill_null(False)).to_series())
            if len(batch.lines):
                is_empty = False
                yield batch
        for position, kept in self._wanted_cells.items():
            if absent := [value for value in kept if value not in held[position]]:
                problem = f"no row has '{absent[0]}', which `keep_rows` asks for"
                raise InputError(self.file, problem, suggest(absent[0], sorted(held[position])[:5000]))
        if is_empty and self._wanted_cells:
            raise InputError(self.file, "no row meets all of `keep_rows`", "Loosen it.")
        if is_empty:
            raise InputError(self.file, "the table has no rows", "Check that it was saved or downloaded whole.")

    def whole(self) -> Batch:
        parts = list(self.batches())
        cells = {i: pl.concat([part.cells[i] for part in parts]) for i in range(len(self.columns))}
        return Batch(self, pl.concat([part.lines for part in parts]), cells)

    def find(self, role: str, aliases: Sequence[str] = ()) -> int | None:
        """The column that plays a role: the one that the study names or numbers, else the first alias present."""
        stated = self.source.columns.get(role)
        for name in [stated] if stated else [role, *aliases]:
            found = self._matches(name, may_be_number=bool(stated))
            if len(found) > 1:
                raise InputError(self.file, f"{len(found)} columns are named '{name}'", "Rename or remove all but one.")
            if found:
                return found[0]
        return None

    def require(self, role: str, aliases: Sequence[str] = ()) -> int:
        if (column := self.find(role, aliases)) is None:
            name = self.source.columns.get(role, role)
            remedy = f"Name one '{name}', or map it in the source with `columns: {{{role}: NAME}}`."
            raise InputError(self.file, f"there is no column '{name}' among {listed(self.columns)}", remedy)
        return column


def _as_text(cells: pl.Series) -> pl.Series:
    if cells.dtype.is_float() and (cells == cells.round()).all():
        cells = cells.cast(pl.Int64, strict=False)
    return cells.cast(pl.String).str.normalize("NFC")


class ArrowTable(Table):
    def __init__(self, file: Path, source: Source | None, note: Note, held: pa.Table | None = None) -> None:
        """`held` stands in for the file's own rows."""
        super().__init__(file, source, note)
        self._is_parquet, self._held = first_bytes(file, 4) == b"PAR1", held
        try:
            with file.open("rb") as stream, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                if first_bytes(file, 4) == b"FEA1":
                    self._held = feather.read_table(stream)
                if self._held is not None:
                    schema = self._held.schema
                else:
                    schema = pq.read_schema(stream) if self._is_parquet else pa.ipc.open_file(stream).schema
        except (pa.ArrowException, OSError) as error:
            raise InputError(file, f"the file is damaged ({error})", "Save or copy it again.") from None
        if self.source.header_row is not None or self.source.footer_rows:
            raise InputError(file, "this file has no header or footer rows", "Remove `header_row` and `footer_rows`.")
        self._width = len(schema.names)
        self._set_columns(["" if name.startswith("__index_level_") else name for name in schema.names])

    def _record_batches(self, stream: IO[bytes]) -> Iterator[pa.RecordBatch]:
        if self._held is not None:
            yield from self._held.to_batches()
        elif self._is_parquet:
            yield from pq.ParquetFile(stream).iter_batches(max(1000, 4 * _BATCH_CELLS // self._width))
        else:
            reader = pa.ipc.open_file(stream)
            yield from map(reader.get_batch, range(reader.num_record_batches))

    def _read(self, positions: set[int]) -> Iterator[tuple[pl.Series, dict[int, pl.Series]]]:
        done = 0
        try:
            with self.file.open("rb") as stream:
                for batch in self._record_batches(stream):
                    cells = {i: cast(pl.Series, pl.from_arrow(batch.column(i))) for i in positions}
                    for i, series in cells.items():
                        if series.dtype in (pl.String, pl.Categorical, pl.Enum, pl.Binary, pl.Null):
                            texts = series.cast(pl.String).str.replace_many(_LOOKALIKES)
                            cells[i] = texts.str.strip_chars(BLANKS).replace("", None)
                    yield pl.int_range(done + 1, done + 1 + len(batch), eager=True), cells
                    done += len(batch)
        except (pa.ArrowException, OSError) as error:
            raise InputError(self.file, f"the file is damaged ({error})", "Save or copy it again.") from None


def text_opener(file: Path, source: Source, note: Note) -> Callable[[], IO[str]]:
    """What opens a text file, or a workbook's sheet, as text."""
    if is_spreadsheet(file):
        return partial(io.StringIO, sheet_as_csv(file, source.sheet, note))
    encoding = detect_encoding(file, source.encoding)
    if encoding == FALLBACK_ENCODING and not source.encoding:
        note(f"{file.name} is not UTF-8 and was read as Windows-1252. If names look wrong, set `encoding`.")
    return partial(open_text, file, encoding)


class TextTable(Table):
    line_word = "line"
    footer: str | None = None  # a regular expression for the first row that is no longer data, its cells joined

    def __init__(
        self,
        file: Path,
        source: Source | None,
        note: Note,
        is_header: IsHeader,
        opener: Callable[[], IO[str]] | None = None,
        names: dict[int, str] | None = None,
    ) -> None:
        """`names` are those of a format whose columns go by position, under a line that is no header."""
        super().__init__(file, source, note)
        self.line_word = "row" if is_spreadsheet(file) else "line"
        self._open = opener or text_opener(file, self.source, note)
        self._said_short = False
        self._only_rows: pl.DataFrame | None = None  # a small file is split once
        stated = self.source.header_row
        for count in _HEAD_LINES:
            with self._open() as text:
                head = list(islice(text, count + (stated or 0)))
            if not any(line.strip(BLANKS) for line in head):
                raise InputError(file, "the file is empty", "Check that it was saved or downloaded whole.")
            layout = find_layout(head, is_header, stated)
            if layout.is_named or stated is not None or len(head) < count or re.match(r"\W*\d", head[-1]):
                break
        if stated and not any(line == stated for line, _ in layout.rows):
            raise InputError(
                f"{file}, {self.line_word} {stated}", "it is blank, and not a header", "Correct `header_row`."
            )
        self.delimiter, rows, header = layout.delimiter, layout.rows, layout.header
        self.preamble = [cells for _, cells in rows[:header]]
        self._skip, self._header = rows[header]
        self._below, units = rows[header + 1 :], list[str]()
        filled = max((i + 1 for _, cells in rows[header:] for i, cell in enumerate(cells) if cell), default=0)
        if stated == 0 or (stated is None and self._is_data(self._header)):
            self._skip, self._below = rows[header - 1][0] if header else 0, rows[header:]
            self._header = [f"column {i + 1}" for i in range(filled)]
        elif names:
            filled = max((len(cells) for _, cells in self._below), default=0)
            self._header = [names.get(i, "") for i in range(max(filled, 1))]
        elif self._below and is_units_row(self._below[0][1], [cells for _, cells in self._below[1:]]):
            units = self.take_row()
        self._units_row = units
        self.sample = [cell for _, cells in self._below for cell in cells[:200]]
        self.has_commas = any("," in cell for cell in self.sample)
        self._width = len(self._header[:filled])
        self._set_columns([re.sub(r"^# *", "", self._header[0]), *self._header[1:filled]], units)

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

    def _lines(self, text: IO[str]) -> Iterator[str]:
        """Those of the data: without all up to the header, and without the last `footer_rows` that are not blank."""
        lines = islice(text, self._skip, None)
        if not self.source.footer_rows:
            return lines
        with self._open() as whole:
            filled = (i for i, line in enumerate(whole) if line.strip(BLANKS + self.delimiter + "\x1a"))
            footer = deque(filled, self.source.footer_rows)
        return islice(lines, max(footer[0] - self._skip, 0))

    def _split(self, lines: Iterator[str]) -> Iterator[pl.DataFrame]:
        """Rows as lists of cells, with their line numbers."""
        line = self._skip
        while chunk := list(islice(lines, max(100, _BATCH_CELLS // len(self._header)))):
            quotes = "".join(chunk).count('"')
            while quotes % 2 and len(chunk) < 2 * _BATCH_CELLS and (more := next(lines, None)):
                chunk.append(more)  # a quoted cell may hold a line break
                quotes += more.count('"')
            if quotes or self.delimiter == " ":
                numbers, rows = zip(*split_rows(chunk, self.delimiter, self.file, line), strict=True)
                cells = pl.Series(list(rows), dtype=pl.List(pl.String))
            else:
                numbers, cells = tuple(range(1, len(chunk) + 1)), pl.Series(chunk).str.split(self.delimiter)
            if not all(map(str.isascii, chunk)):
                cells = cells.list.eval(pl.element().str.replace_many(_LOOKALIKES))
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
        if self._only_rows is not None:
            yield self._only_rows
            return
        joined, count = pl.col("cells").list.join("").str.strip_chars(BLANKS + "\x1a"), pl.col("cells").list.len()
        is_comment = joined.str.starts_with("#") & (count < max(2, self._width))
        headers = [re.sub(r"\s", "", "".join(row).translate(_AS_SEEN)) for row in (self._header, self._units_row)]
        frames = 0
        with self._open() as text:
            for frame in self._split(self._lines(text)):
                frames += 1
                frame = frame.filter((joined != "") & ~is_comment & ~joined.str.replace_all(r"\s", "").is_in(headers))
                footer = frame.filter(joined.str.contains(self.footer))["line"].min() if self.footer else None
                frame = frame.filter(pl.col("line") < footer) if footer else frame
                self._check_widths(frame)
                yield frame
                if footer:
                    break
        if frames == 1:
            self._only_rows = frame

    def _read(self, positions: set[int]) -> Iterator[tuple[pl.Series, dict[int, pl.Series]]]:
        cell = pl.col("cells").list
        for frame in self._data_rows():
            cells = frame.select(
                cell.get(i, null_on_oob=True).str.strip_chars(BLANKS).replace("", None).alias(str(i)) for i in positions
            )
            yield frame["line"], {i: cells[str(i)] for i in positions}

    def _check_widths(self, frame: pl.DataFrame) -> None:
        width, cells = self._width, pl.col("cells").list
        if len(long := frame.filter(cells.slice(width).list.join("").str.strip_chars(BLANKS) != "")):
            line, row = long.row(0)
            remedy = (
                f"Put quotes around a cell that holds '{self.delimiter}', or add the missing column name. "
                f"If line {self._skip} is not the header, set `header_row`."
            )
            raise InputError(
                f"{self.file}, line {line}", f"the row has {len(row)} cells and the header {width}", remedy
            )
        if not self._said_short and len(short := frame.filter(cells.len() < width)):
            self._said_short = True
            place = f"{self.file.name}, line {short['line'][0]}"
            self.note(f"{place}: a row is shorter than the header. Its last cells are read as missing.")


def open_table(file: Path, source: Source | None, note: Note, is_header: IsHeader) -> Table:
    """`is_header` recognises the header of a text file, which may stand below titles and comments."""
    if first_bytes(file).startswith(COLUMNAR):
        return ArrowTable(file, source, note)
    if (kind := binary_kind(file)) and not is_spreadsheet(file):
        raise InputError(file, f"this is {kind}, not a table", "Save it as CSV or Parquet, or change `dataset`.")
    return TextTable(file, source, note, is_header)
