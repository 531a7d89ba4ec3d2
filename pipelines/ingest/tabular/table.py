"""What every table offers, however it was saved: named columns, and the rows that the study keeps, in batches."""

import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.tabular.layout import BLANKS
from warehouse.errors import InputError, listed, suggest
from warehouse.notes import Warn
from warehouse.patterns import first_matches
from warehouse.study.sources import Source
from warehouse.text import plain

BATCH_CELLS = 1_000_000
# Spaces that look like the plain one, and marks that look like nothing, would make two names of one.
_SPACES = dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
LOOKALIKES = _SPACES | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")
AS_SEEN = str.maketrans(LOOKALIKES)


def as_seen(text: str) -> str:
    """A name as a reader sees it, whichever of several look-alike characters spell it."""
    return unicodedata.normalize("NFC", text.translate(AS_SEEN)).strip(BLANKS)


def first_true(mask: np.ndarray | pl.Series) -> int | None:
    """The first row for which a test holds, if any does. A null counts as false."""
    rows = mask.arg_true() if isinstance(mask, pl.Series) else np.flatnonzero(mask)
    return int(rows[0]) if len(rows) else None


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
    has_prose = False  # whether a quoted cell may hold whole paragraphs

    def __init__(self, file: Path, source: Source | None, note: Warn) -> None:
        self.file = file
        self.note = note
        self.source = source or Source(dataset="table", path=[str(file)])
        self.columns: list[str] = []
        self.units: list[str] = []  # of each column, from a row under the header; else empty text
        self.preamble: list[list[str]] = []  # the rows above the header
        self.sample: list[str] = []  # cells of the first rows, as evidence of how numbers are written
        self._positions: list[int] = []  # of each column in the file, where the study drops some
        self._wanted_cells: dict[int, list[str]] = {}  # by position in the file

    def _set_columns(self, names: list[str], units: Sequence[str] = ()) -> None:
        """Take the file's columns, less `drop_columns`, and find those that `keep_rows` names."""
        self.columns = [as_seen(name) for name in names]
        self._positions = list(range(len(names)))
        self.units = [units[i].strip("[]() ") if i < len(units) else "" for i in self._positions]
        self._wanted_cells = {self._named(name, "keep_rows")[0]: kept for name, kept in self.source.keep_rows.items()}
        dropped = {i for name in self.source.drop_columns for i in self._named(name, "drop_columns")}
        if dropped and len(dropped) == len(names):
            raise InputError(self.file, "`drop_columns` matches every column", "Narrow it.")
        self._positions = [i for i in self._positions if i not in dropped]
        self.columns = [self.columns[i] for i in self._positions]
        self.units = [self.units[i] for i in self._positions]

    def keep_rows(self, column: int, values: list[str]) -> None:
        """From now on, only the rows that have one of these, if any are given."""
        if values:
            self._wanted_cells[self._positions[column]] = values

    def of_columns(self, row: list[str]) -> list[str]:
        """A row of the file, with one cell for each column that is kept."""
        return [row[i] if i < len(row) else "" for i in self._positions]

    def _named(self, pattern: str, key: str) -> list[int]:
        matched = first_matches([pattern], self.columns)
        found = [i for i, name in enumerate(self.columns) if name in matched]
        found = found or self._matches(pattern, may_be_number=True)
        if found:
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

    def name_for_study(self, column: int) -> str:
        """What `columns` can call it: its name, or its position where several have that name."""
        name = self.columns[column]
        return name if self.columns.count(name) == 1 else f"{self._positions[column] + 1} (named {name})"

    def note_converted(self, column: int, units: str) -> None:
        """Warn if the study scales a column whose unit is converted anyway, since it may mean that conversion."""
        if self.source.scale != 1:
            self.note(
                "scale_on_unit",
                f"{self.file.name}: '{self.columns[column]}' is converted from {units}, and then multiplied by "
                "`scale`. Remove `scale` if it is only there for the unit.",
            )

    @abstractmethod
    def _read(self, positions: set[int]) -> Iterator[tuple[pl.Series, dict[int, pl.Series]]]:
        """The file's rows, a bounded number at a time: their line numbers, and their cells at these positions."""

    def batches(self, columns: Sequence[int] | None = None) -> Iterator[Batch]:
        """The rows that the study keeps, a bounded number at a time, with only these columns."""
        if columns is None:
            columns = range(len(self.columns))
        wanted = {i: self._positions[i] for i in columns}
        held: dict[int, set[str]] = {position: set() for position in self._wanted_cells}
        is_empty = True
        for lines, cells in self._read({*wanted.values(), *self._wanted_cells}):
            batch = Batch(self, lines, {i: self._without_gap_words(cells[position]) for i, position in wanted.items()})
            if self._wanted_cells:
                texts = {position: _as_text(cells[position]) for position in held}
                held = {position: seen | set(texts[position].drop_nulls().unique()) for position, seen in held.items()}
                tests = [texts[position].is_in(kept) for position, kept in self._wanted_cells.items()]
                batch = batch.filter(pl.select(pl.all_horizontal(tests).fill_null(False)).to_series())
            if len(batch.lines):
                is_empty = False
                yield batch
        for position, kept in self._wanted_cells.items():
            absent = [value for value in kept if value not in held[position]]
            if absent:
                problem = f"no row has '{absent[0]}', which `keep_rows` asks for"
                raise InputError(self.file, problem, suggest(absent[0], sorted(held[position])[:5000]))
        if is_empty and self._wanted_cells:
            raise InputError(self.file, "no row meets all of `keep_rows`", "Loosen it.")
        if is_empty:
            raise InputError(self.file, "the table has no rows", "Check that it was saved or downloaded whole.")

    def _without_gap_words(self, cells: pl.Series) -> pl.Series:
        words = [as_seen(word).lower() for word in self.source.missing_words]
        if not words or cells.dtype != pl.String:
            return cells
        return cells.set(cells.str.to_lowercase().is_in(words).fill_null(False), None)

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
        column = self.find(role, aliases)
        if column is None:
            name = self.source.columns.get(role, role)
            remedy = f"Name one '{name}', or map it in the source with `columns: {{{role}: NAME}}`."
            raise InputError(self.file, f"there is no column '{name}' among {listed(self.columns)}", remedy)
        return column


def _as_text(cells: pl.Series) -> pl.Series:
    if cells.dtype.is_float() and (cells == cells.round()).all():
        cells = cells.cast(pl.Int64, strict=False)
    return cells.cast(pl.String).str.normalize("NFC")
