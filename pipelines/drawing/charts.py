"""The parts of a report, and shorthand for Vega-Lite. A user's text is only ever data or a title, never a field."""

import math
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

Spec = dict[str, Any]
Rows = list[dict[str, Any]]
INK = "#1c2733"
GREY = "#8a96a3"
BLUE = "#0072b2"
ORANGE = "#d55e00"
# Okabe and Ito's colours stay apart for the colour-blind; further ones follow for long legends.
PALETTE = [BLUE, ORANGE, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#4d4d4d", "#882255", "#999933", "#332288"]
PALETTE += ["#44aa99", "#bbbbbb"]
CONFIG = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "range": {"category": PALETTE},
    "mark": {"color": BLUE},
    "axis": {"labelFontSize": 11, "titleFontSize": 12, "titleFontWeight": 400, "gridColor": "#eceff2", "tickCount": 6},
    "legend": {
        "symbolOpacity": 1,
        "labelFontSize": 11,
        "titleFontWeight": 400,
        "orient": "bottom",
        "labelLimit": 240,
        "columns": 4,
    },
    "title": {"anchor": "start", "fontSize": 14, "color": INK, "subtitleColor": ORANGE, "limit": 900},
}


@dataclass(frozen=True)
class Figure:
    """A chart, as a Vega-Lite specification."""

    name: str  # of its file
    title: str
    spec: Spec
    caption: str = ""
    frontier: str = ""  # if it shows one plan of a frontier, which the reader chooses


@dataclass(frozen=True)
class Table:
    """A table of text."""

    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1  # the rest are numbers

    @classmethod
    def of_columns(cls, columns: dict[str, list[str]], text_columns: int = 1) -> "Table":
        """Empty columns are left out."""
        filled = {title: cells for title, cells in columns.items() if any(cells)}
        return cls(list(filled), [list(row) for row in zip(*filled.values(), strict=True)], text_columns)


@dataclass(frozen=True)
class Choice:
    """Text and tables for each plan of a frontier. One plan is shown at a time: that chosen here or in a figure."""

    frontier: str
    plans: dict[int, tuple[str, list[str | Table]]]  # each plan's label, and what is said of it
    chosen: int


class KeyFigure(NamedTuple):
    value: str  # with its unit
    meaning: str


@dataclass(frozen=True)
class Answer:
    """What the report's first screen and the terminal say of one question."""

    name: str
    question: str
    sentences: list[str]  # two at most
    key_figures: list[KeyFigure] = field(default_factory=list)
    reason: str = ""  # why it is this answer, and what is proven of it
    figure: str = ""  # the name of the one that stands beside it


class Caveat(NamedTuple):
    level: str  # as a warning's: may_be_wrong, assumption or remark
    sentence: str  # for a reader
    details: tuple[str, ...] = ()  # for whoever wrote the study


@dataclass
class Section:
    title: str
    parts: list[str | Table | Figure | Choice] = field(default_factory=list)


def number(value: float | None, digits: int = 3, sign: str = "") -> str:
    """A number as text, to so many significant digits, or to the unit if it has more. Empty if there is none."""
    if value is None or not math.isfinite(value):
        return ""
    decimals = min(6, max(0, digits - 1 - math.floor(math.log10(abs(value))))) if abs(value) > 1e-9 else 0
    return f"{value if decimals or abs(value) > 1e-9 else 0:{sign},.{decimals}f}"


def fixed(value: float | None, form: str) -> str:
    """A number in the format `form`; empty if there is none."""
    return "" if value is None else format(value, form)


def percent(share: float | None) -> str:
    """A share, with as many digits as it takes to tell 99.95% from 99.9%. Empty if there is none."""
    if share is None:
        return ""
    decimals = 0 if share > 1 - 1e-9 else min(4, max(1, 1 - math.floor(math.log10(100 * (1 - share) + 1e-9))))
    down = math.floor(10 ** (decimals + 2) * (share + 1e-7)) / 10**decimals  # 98.96% has not met 99%
    return f"{down:.{decimals}f}".rstrip("0").rstrip(".") + "%" if decimals else "100%"


def joined(phrases: list[str]) -> str:
    """As a sentence lists them: a, b and c."""
    return phrases[0] if len(phrases) == 1 else f"{', '.join(phrases[:-1])} and {phrases[-1]}"


def _plain(cell: Any) -> Any:
    if isinstance(cell, float | Decimal):
        return float(f"{cell:.6g}") if math.isfinite(cell) else None
    if isinstance(cell, datetime):
        return f"{cell.isoformat()}Z"
    return cell.isoformat() if isinstance(cell, date) else cell


def data(rows: Rows) -> Spec:
    return {"values": [{key: _plain(cell) for key, cell in row.items()} for row in rows]}


def amount(name: str, title: str | None, zero: bool = False, **more: Any) -> Spec:
    """A Vega-Lite encoding of a numeric field."""
    return {"field": name, "type": "quantitative", "title": title, "scale": {"zero": zero}} | more


def kind(name: str, title: str | None = None, **more: Any) -> Spec:
    """A Vega-Lite encoding of a field of categories."""
    return {"field": name, "type": "nominal", "title": title} | more


def moment(name: str) -> Spec:
    """A Vega-Lite encoding of a field of times, in UTC."""
    return {"field": name, "type": "temporal", "title": None, "scale": {"type": "utc"}}


def mark(shape: str | Spec, rows: Rows | None = None, /, **encoding: Any) -> Spec:
    """One layer of a chart: a shape, its rows unless they are the chart's, and which field goes to which channel."""
    style = {"tooltip": True} | ({"type": shape} if isinstance(shape, str) else shape)
    return {"mark": style, "encoding": encoding} | ({} if rows is None else {"data": data(rows)})


def chart(*layers: Spec, rows: Rows | None = None, width: int = 400, height: int = 260) -> Spec:
    return {"layer": list(layers), "width": width, "height": height} | ({} if rows is None else {"data": data(rows)})


def diagonal(rows: Rows, *columns: str) -> Spec:
    """The line on which two things would be equal."""
    values = [row[column] for row in rows for column in columns if row[column] is not None] or [0]
    ends = [dict.fromkeys(columns, end) for end in (min(values), max(values))]
    axes = {axis: {"field": column, "type": "quantitative"} for axis, column in zip("xy", columns, strict=True)}
    return mark({"type": "line", "color": GREY, "strokeWidth": 1, "tooltip": False}, ends, **axes)


def side_by_side(*charts: Spec) -> Spec:
    apart = dict.fromkeys(("color", "size", "shape", "strokeDash"), "independent")
    return {"hconcat": list(charts), "spacing": 30, "resolve": {"scale": apart}}
