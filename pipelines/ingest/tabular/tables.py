"""Tables as people save them: delimited text in any encoding and layout, Excel, Parquet or Feather."""

import csv
import io
import re
import unicodedata
import warnings
from abc import ABC, abstractmethod
from collections import Counter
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

from pipelines.ingest.tabular.spreadsheets import is_spreadsheet, sheet_as_csv
from warehouse.errors import InputError, listed
from warehouse.study import Source
from warehouse.text import FALLBACK_ENCODING, detect_encoding, first_bytes, open_text

Note = Callable[[str], None]
IsHeader = Callable[[list[str]], bool]
BLANKS = " \t\r\n\u00a0\u202f\u200b\ufeff"
COLUMNAR = (b"PAR1", b"ARROW1", b"FEA1")
_BATCH_CELLS = 1_000_000
_HEAD_LINES = 300
_DATE_OR_NUMBER = r"[-+]?[\d.,]+$|.*\d[-/.: ]\d.*\d|\d+[-/ ]\w+[-/ ]\d"
_BINARY = {b"PK\x03\x04": "a ZIP archive", b"CDF": "NetCDF", b"\x89HDF": "NetCDF or HDF5"}


def plain(name: str) -> str:
    """A column's name without its case, spaces and punctuation: `Wind Speed (m/s)` is `wind_speed_m_s`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).lower()).strip("_")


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


class Table(ABC):
    line_word = "row"
    delimiter = ""
    has_commas = False  # in its first cells, which makes a point ambiguous

    def __init__(self, file: Path, source: Source | None, note: Note) -> None:
        self.file, self.note = file, note
        self.source = source or Source(dataset="table", path=[str(file)])
        self.columns: list[str] = []
        self.preamble: list[list[str]] = []  # the rows above the header
        self.sample: list[str] = []  # cells of the first rows, as evidence of how numbers are written

    @abstractmethod
    def batches(self, columns: Sequence[int] | None = None) -> Iterator[Batch]:
        """The rows, a bounded number at a time, with only these columns."""

    def whole(self) -> Batch:
        parts = list(self.batches())
        cells = {i: pl.concat([part.cells[i] for part in parts]) for i in range(len(self.columns))}
        return Batch(self, pl.concat([part.lines for part in parts]), cells)

    def find(self, role: str, aliases: Sequence[str] = ()) -> int | None:
        """The column that plays a role: the one that the study names or numbers, else the first alias present."""
        stated = self.source.columns.get(role)
        for name in [stated] if stated else [role, *aliases]:
            found = [i for i, column in enumerate(self.columns) if column == name]
            found = found or [i for i, column in enumerate(self.columns) if plain(column) == plain(name)]
            if len(found) > 1:
                raise InputError(self.file, f"{len(found)} columns are named '{name}'", "Rename or remove all but one.")
            if found:
                return found[0]
        if stated and stated.isdigit() and 1 <= int(stated) <= len(self.columns):
            return int(stated) - 1
        return None

    def require(self, role: str, aliases: Sequence[str] = ()) -> int:
        if (column := self.find(role, aliases)) is None:
            name = self.source.columns.get(role, role)
            remedy = f"Name one '{name}', or map it in the source with `columns: {{{role}: NAME}}`."
            raise InputError(self.file, f"there is no column '{name}' among {listed(self.columns)}", remedy)
        return column

    def _empty(self) -> InputError:
        return InputError(self.file, "the table has no rows", "Check that it was saved or downloaded whole.")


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
        self.columns = ["" if name.startswith("__index_level_") else name.strip(BLANKS) for name in schema.names]

    def _record_batches(self, stream: IO[bytes]) -> Iterator[pa.RecordBatch]:
        if self._held is not None:
            yield from self._held.to_batches()
        elif self._is_parquet:
            yield from pq.ParquetFile(stream).iter_batches(max(1000, 4 * _BATCH_CELLS // len(self.columns)))
        else:
            reader = pa.ipc.open_file(stream)
            yield from map(reader.get_batch, range(reader.num_record_batches))

    def batches(self, columns: Sequence[int] | None = None) -> Iterator[Batch]:
        done = 0
        try:
            with self.file.open("rb") as stream:
                for batch in self._record_batches(stream):
                    wanted = range(len(self.columns)) if columns is None else columns
                    cells = {i: cast(pl.Series, pl.from_arrow(batch.column(i))) for i in wanted}
                    for i, series in cells.items():
                        if series.dtype in (pl.String, pl.Categorical, pl.Enum, pl.Binary, pl.Null):
                            cells[i] = series.cast(pl.String).str.strip_chars(BLANKS).replace("", None)
                    yield Batch(self, pl.int_range(done + 1, done + 1 + len(batch), eager=True), cells)
                    done += len(batch)
        except (pa.ArrowException, OSError) as error:
            raise InputError(self.file, f"the file is damaged ({error})", "Save or copy it again.") from None
        if not done:
            raise self._empty()


class TextTable(Table):
    line_word = "line"

    def __init__(self, file: Path, source: Source | None, note: Note, is_header: IsHeader) -> None:
        super().__init__(file, source, note)
        self._open: Callable[[], IO[str]]
        if is_spreadsheet(file):
            self.line_word, self._open = "row", partial(io.StringIO, sheet_as_csv(file, self.source.sheet, note))
        else:
            encoding = detect_encoding(file, self.source.encoding)
            self._open = partial(open_text, file, encoding)
            if encoding == FALLBACK_ENCODING and not self.source.encoding:
                note(f"{file.name} is not UTF-8 and was read as Windows-1252. If names look wrong, set `encoding`.")
        with self._open() as text:
            head = list(islice(text, _HEAD_LINES))
        if not any(line.strip(BLANKS) for line in head):
            raise InputError(file, "the file is empty", "Check that it was saved or downloaded whole.")
        declared = re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.DOTALL)
        layouts = [_layout(head, mark, is_header) for mark in ([declared[1]] if declared else ",;\t| ")]
        _, self.delimiter, rows, header = max(layouts, key=lambda layout: layout[0])
        self._skip, self._header = rows[header]
        if self._is_data(self._header):
            self._skip = rows[header - 1][0] if header else 0
            self._header = [f"column {i + 1}" for i in range(max(len(cells) for _, cells in rows[header:]))]
        self.preamble = [cells for _, cells in rows[:header]]
        self.sample = [cell for _, cells in rows[header + 1 :] for cell in cells[:200]]
        self.has_commas = any("," in cell for cell in self.sample)
        self._said_short = False
        filled = max((i + 1 for _, cells in rows[header:] for i, c in enumerate(cells) if c), default=0)
        self.columns = [
            unicodedata.normalize("NFC", re.sub(r"^# *", "", name) if i == 0 else name)
            for i, name in enumerate(self._header[:filled])
        ]

    def _is_data(self, cells: list[str]) -> bool:
        """Whether the table has no header: the study numbers its columns, and they begin with a date or a number."""
        numbered = {role: int(name) for role, name in self.source.columns.items() if name.isdigit()}
        looked_at = [numbered["time"]] if "time" in numbered else numbered.values()
        is_data = [bool(re.match(_DATE_OR_NUMBER, cells[i - 1])) for i in looked_at if 1 <= i <= len(cells)]
        return any(is_data) and len(numbered) == len(self.source.columns)

    def _split(self, text: IO[str]) -> Iterator[pl.DataFrame]:
        """Rows as lists of cells, with their line numbers."""
        line = self._skip
        while chunk := list(islice(text, max(100, _BATCH_CELLS // len(self._header)))):
            quotes = "".join(chunk).count('"')
            while quotes % 2 and len(chunk) < 2 * _BATCH_CELLS and (more := next(text, None)):
                chunk.append(more)  # a quoted cell may hold a line break
                quotes += more.count('"')
            if quotes or self.delimiter == " ":
                numbers, rows = zip(*_rows(chunk, self.delimiter, self.file, line), strict=True)
                cells = pl.Series(list(rows), dtype=pl.List(pl.String))
            else:
                numbers, cells = tuple(range(1, len(chunk) + 1)), pl.Series(chunk).str.split(self.delimiter)
            frame = pl.DataFrame({"line": pl.Series(numbers) + line, "cells": cells})
            line += len(chunk)
            if (
                not chunk[-1].endswith("\n")
                and chunk[-1].strip(BLANKS + "\x1a")
                and 1 < len(cells[-1]) < len(self.columns)
            ):
                problem = f"the file ends after {len(cells[-1])} of this row's {len(self.columns)} cells"
                raise InputError(
                    f"{self.file}, line {line}", problem, "Save or download it again, or complete the row."
                )
            yield frame

    def batches(self, columns: Sequence[int] | None = None) -> Iterator[Batch]:
        width, found = len(self.columns), False
        joined, count = pl.col("cells").list.join("").str.strip_chars(BLANKS + "\x1a"), pl.col("cells").list.len()
        is_comment = joined.str.starts_with("#") & (count < max(2, width))
        with self._open() as text:
            for _ in islice(text, self._skip):
                pass
            for frame in self._split(text):
                repeats_header = joined.str.replace_all(r"\s", "") == re.sub(r"\s", "", "".join(self._header))
                frame = frame.filter((joined != "") & ~is_comment & ~repeats_header)
                self._check_widths(frame)
                cell = pl.col("cells").list
                wanted = range(width) if columns is None else columns
                cells = frame.select(
                    cell.get(i, null_on_oob=True).str.strip_chars(BLANKS).replace("", None).alias(str(i))
                    for i in set(wanted)
                )
                if len(frame):
                    found = True
                    yield Batch(self, frame["line"], {i: cells[str(i)] for i in wanted})
        if not found:
            raise self._empty()

    def _check_widths(self, frame: pl.DataFrame) -> None:
        width, cells = len(self.columns), pl.col("cells").list
        for line, row in frame.filter(cells.slice(width).list.join("").str.strip_chars(BLANKS) != "").head(1).rows():
            remedy = f"Put quotes around a cell that holds '{self.delimiter}', or add the missing column name."
            raise InputError(
                f"{self.file}, line {line}", f"the row has {len(row)} cells and the header {width}", remedy
            )
        for line, _ in frame.filter(cells.len() < width).head(1).rows():
            if not self._said_short:
                self._said_short = True
                self.note(
                    f"{self.file.name}, line {line}: a row is shorter than the header. Its last cells are read "
                    "as missing."
                )


def _rows(
    lines: list[str], delimiter: str, file: Path | None = None, before: int = 0
) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of the line on which it ends."""
    if delimiter == " ":
        lines = [line.strip().replace("\t", " ") for line in lines]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    start = 0
    try:
        for cells in reader:
            if (
                file
                and reader.line_num - start > 1
                and any(cell.count(delimiter) > 1 and "\n" in cell for cell in cells)
            ):
                raise csv.Error("it runs over several rows")
            start = reader.line_num
            yield start, [cell.strip(BLANKS) for cell in cells]
    except csv.Error as error:
        if file:
            raise InputError(
                f"{file}, line {before + start + 1}", f"a quoted cell is not closed ({error})", "Close the quote."
            ) from None


def _layout(
    head: list[str], delimiter: str, is_header: IsHeader
) -> tuple[tuple, str, list[tuple[int, list[str]]], int]:
    """How well a delimiter explains the first lines; the rows that it gives; and which of them is the header."""
    rows = [(line, cells) for line, cells in _rows(head, delimiter) if any(cells)] or [(1, [""])]
    filled = [sum(map(bool, cells)) for _, cells in rows]
    usual = Counter(len(cells) for _, cells in rows[len(rows) // 2 :]).most_common(1)[0][0]
    # A title may use the header's words, but it has fewer cells than the rows below it.
    enough = [i for i, count in enumerate(filled) if count >= min(2, usual) and 2 * count >= max(filled[i:])]
    named = [i for i in enough if is_header(rows[i][1])]
    named = [i for i in named if len(rows[i][1]) >= usual] or named
    header = next(iter(named or [i for i in enough if len(rows[i][1]) >= usual] or [0]))
    width = len(rows[header][1])
    even = sum(len(cells) == width for _, cells in rows[header:]) / len(rows[header:])
    score = (bool(named) and (delimiter != " " or even == 1), width > 1 and delimiter != " ", even, width > 1)
    return score, delimiter, rows, header


def open_table(file: Path, source: Source | None, note: Note, is_header: IsHeader) -> Table:
    """`is_header` recognises the header of a text file, which may stand below titles and comments."""
    start = first_bytes(file)
    if start.startswith(COLUMNAR):
        return ArrowTable(file, source, note)
    for mark, kind in _BINARY.items():
        if start.startswith(mark) and not is_spreadsheet(file) and not start[len(mark) :][:1].isalpha():
            raise InputError(file, f"this is {kind}, not a table", "Save it as CSV or Parquet, or change `dataset`.")
    return TextTable(file, source, note, is_header)
