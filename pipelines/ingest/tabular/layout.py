"""The layout of a text table, from its first lines: the delimiter, the header, and a row of units under it."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from warehouse.errors import InputError

IsHeader = Callable[[list[str]], bool]
BLANKS = " \t\r\n\u00a0\u202f\u200b\ufeff"
DATE_OR_NUMBER = r"[-+]?[\d.,]+$|.*\d[-/.: ]\d.*\d|\d+[-/ ]\w+[-/ ]\d"
DATE = r"\d[-/. ]+\w+[-/., ]+\d|\p{L}{3}\.? \d\d?,? \d|\d de \p{L}"  # for Polars
GROUPED_NUMBER = r"^[-+]?\d{1,3}(?:[.,' ]\d{3})+(?:[.,]\d+)?$"  # which can look like a date: 12.500,00
_PLAIN_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d|\d\d?[-/. ](?:\d\d?|[A-Za-z]{3})[-/. ]\d\d|[A-Za-z]{3} \d\d?, \d{4}")
_IN_A_UNIT = r"[^\W\d]|%|^\[?-+\]?$"  # a dash stands for no unit
_UNIT = re.compile(
    r"[\[(]?(?:0[.,]0*1 ?)?(?:[a-z°³²]+\^?\d? ?(?:/|per) ?[a-z][\w^*/²]*|[a-z]+\d? ?[a-z]+[\^*]*-\d|"
    r"[kmg]?wh?|[cm]?m|s|sec|"
    r"k(?:n|ts?|nots)|[mk]ph|cfs|%|p\.?u\.?|°[cf]?|deg(?:rees?)?[ _]?[cf]?|cel[sc]ius|k|c)[\])]?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    delimiter: str
    rows: list[tuple[int, list[str]]]  # those that are not blank, each with the line on which it ends
    header: int  # a position in `rows`
    is_named: bool  # whether the header was recognised, and not just the first full row

    @property
    def score(self) -> tuple[bool, bool, bool, float, bool]:
        """How well the delimiter explains the lines."""
        _, names = self.rows[self.header]
        width = len(names)
        below = self.rows[self.header :]
        even = sum(len(cells) == width for _, cells in below) / len(below)
        is_spaced = self.delimiter == " "
        is_one_word = width == 1 and any(mark in cells[0] for _, cells in below[1:3] for mark in ",;\t")
        # Decimal commas split the rows of a table of semicolons evenly too, but leave the semicolons in its cells.
        is_cut_wrongly = all(re.search(r"[;\t|]|,\D", " ".join(cells)) for _, cells in below[1:] or below)
        return (
            self.is_named and not is_one_word and (not is_spaced or (even == 1 and not is_cut_wrongly)),
            width > 1 and not is_spaced,
            not is_cut_wrongly,
            even,
            width > 1,
        )


def find_layout(head: list[str], is_header: IsHeader, header_line: int | None = None) -> Layout:
    """`header_line` counts from 1, where the study gives it."""
    declared = re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.DOTALL)
    delimiters = [declared[1]] if declared else ",;\t| "
    layouts = [_with_delimiter(head, delimiter, is_header, header_line) for delimiter in delimiters]
    if header_line:  # under the wrong delimiter, a quote may swallow that line
        layouts = [layout for layout in layouts if layout.rows[layout.header][0] == header_line] or layouts
    return max(layouts, key=lambda layout: layout.score)


def _with_delimiter(head: list[str], delimiter: str, is_header: IsHeader, header_line: int | None) -> Layout:
    rows = [(line, cells) for line, cells in split_rows(head, delimiter) if any(cells)] or [(1, [""])]
    if header_line:
        header = next((i for i, (line, _) in enumerate(rows) if line >= header_line), len(rows) - 1)
        return Layout(delimiter, rows, header, False)
    filled = [sum(map(bool, cells)) for _, cells in rows]
    # Pandas leaves the name of its index blank, which beside one column leaves a single name.
    filled = [2 if len(cells) == 2 and cells[1] else count for count, (_, cells) in zip(filled, rows, strict=True)]
    fullest_below = list(accumulate(reversed(filled), max))[::-1]
    usual = Counter(len(cells) for _, cells in rows[len(rows) // 2 :]).most_common(1)[0][0]
    # A title may use the header's words, but it has fewer cells than the rows below it.
    enough = [i for i, count in enumerate(filled) if count >= min(2, usual) and 2 * count >= fullest_below[i]]
    named = [i for i in enough if is_header(rows[i][1])]
    wide = [i for i in enough if len(rows[i][1]) >= usual]
    named_and_wide = set(named) & set(wide)
    header = min(named_and_wide or named or wide, default=0)
    return Layout(delimiter, rows, header, bool(named))


def has_dates(rows: list[list[str]]) -> bool:
    """Whether each of the first rows holds a date."""
    return bool(rows) and all(any(map(_PLAIN_DATE.match, row)) for row in rows[:3])


def is_units_row(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a row holds no data, and a unit above a column of numbers.

    Above dated rows, any words over the numbers will do. Elsewhere they could be data, and must be a known unit.
    """
    above_numbers = [cell for i, cell in enumerate(cells) if cell and _holds_numbers(below, i)]
    words = [cell for cell in above_numbers if cell.lower() not in ("n/a", "n/e") and cell != "MM"]
    if has_dates(below) and not has_dates([cells]) and any(re.search(_IN_A_UNIT, word) for word in words):
        return not any(re.fullmatch(r"[-+]?[\d.,]*\d", cell) for cell in cells)
    if any(re.match(DATE_OR_NUMBER, cell) and not _UNIT.fullmatch(cell) for cell in cells):
        return False
    return any(_UNIT.fullmatch(word) for word in words)


def _holds_numbers(rows: list[list[str]], column: int) -> bool:
    return any(re.fullmatch(r"[-+\u2212]?[\d.,]*\d%?", cell) for row in rows[:50] for cell in row[column : column + 1])


def split_rows(
    lines: list[str], delimiter: str, file: Path | None = None, before: int = 0, has_prose: bool = False
) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of the line on which it ends.

    A cell that holds line breaks and delimiters is taken for rows behind an unclosed quote, unless `has_prose`.
    """
    if delimiter == " ":
        lines = [line.strip().replace("\t", " ") for line in lines]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    start = 0
    try:
        for cells in reader:
            if (
                file
                and not has_prose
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
