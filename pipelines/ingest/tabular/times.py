"""Dates and times from one column's cells, however they are written."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.ingest.tabular.cells import FILL_OR_FOOTER, narrow, numbers
from pipelines.ingest.tabular.month_names import MONTHS
from pipelines.ingest.tabular.spacing import DAY_S, rounding_of, snap_s
from pipelines.ingest.tabular.table import Batch, Table
from warehouse.errors import InputError
from warehouse.timezones import standard_offset_s

ZONE_OFFSETS_H = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2,
    "eest": 3, "edt": -4, "est": -5, "cdt": -5, "cst": -6, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8, "akdt": -8,
    "akst": -9, "hst": -10, "jst": 9, "kst": 9, "awst": 8, "acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11,
    "nzst": 12, "nzdt": 13,
}  # fmt: skip
# What those names also stand for: in China, the Philippines, Bangladesh and Australia.
_OTHER_OFFSETS_H = {"cst": 8, "pst": 8, "bst": 6, "est": 10}
_STAMP = (
    r"^(?:[a-z-]+\.?,? )??"  # a weekday
    r"(?<a>\d{1,4}|[a-z]{3,12})[-/., ]+(?<b>\d{1,2}|[a-z]{3,12})[-/., ]+(?<c>\d{4}|\d{1,2})"
    r"(?:(?:t|,? +|_)(?<hour>\d{1,2})(?:[:.h](?<minute>\d\d)(?:[:.](?<second>\d\d)(?:[.,](?<tenth>\d)\d*)?)?)?"
    r" *(?<half>[ap]m)?)?"
    rf" *\(?(?:(?<zone>{'|'.join(ZONE_OFFSETS_H)})|(?<repeat>dst|[bx*])|a)?"  # 2A and 2B are the hour that repeats
    r"(?:(?<sign>[+-])(?<zone_hour>\d\d?):?(?<zone_minute>\d\d)?)?\)?$"
).replace(r"\d", "[0-9]")
SPAN_END = r"(?:/\d{4}-\d\d-\d\d| - \d+[-/.]\d\d[-/.]\d+)[Tt ]\d.*$"  # of a stamp that gives both ends
SPAN_OF_DAY = r"^(?:(\d\d?:\d\d) ?[-\u2013] ?\d\d?:\d\d|(\d\d?) ?[-\u2013] ?\d\d?)$"  # captures its start
_ORDERS = {"day_first": ("c", "b", "a"), "month_first": ("c", "a", "b"), "year_first": ("a", "b", "c")}
_EPOCHS = {"excel": ("1899-12-30", DAY_S), "excel_1904": ("1904-01-01", DAY_S), "unix": ("1970-01-01", 1)}


@dataclass(frozen=True)
class Written:
    """Some rows' times as a table writes them, before any zone is applied."""

    times: np.ndarray
    offsets_s: np.ndarray  # ahead of UTC; NaN where a row does not state its zone
    is_repeat: np.ndarray  # whether a row is marked as the second visit to an hour that the clocks repeat
    days: np.ndarray | None = None  # where dates stand apart from times of day, which may then pass 24:00

    @classmethod
    def plain(cls, times: np.ndarray, offset_s: float = np.nan) -> "Written":
        return cls(times, np.full(len(times), offset_s), np.zeros(len(times), bool))

    @classmethod
    def of(cls, stamps: pl.DataFrame) -> "Written":
        offsets_s = stamps["offset_s"].cast(pl.Float64).to_numpy()
        return cls(stamps["time"].to_numpy().copy(), offsets_s, stamps["is_repeat"].to_numpy())

    @classmethod
    def joined(cls, parts: list["Written"]) -> "Written":
        days = [part.days for part in parts if part.days is not None]
        return cls(
            np.concatenate([part.times for part in parts]),
            np.concatenate([part.offsets_s for part in parts]),
            np.concatenate([part.is_repeat for part in parts]),
            np.concatenate(days) if days else None,
        )

    def in_utc(self) -> np.ndarray:
        """A row that states no zone stays as it is."""
        return self.times - np.nan_to_num(self.offsets_s).astype("timedelta64[s]")


class TimeColumn:
    """Reads a column of dates, or of dates with times."""

    def __init__(self, table: Table, column: int) -> None:
        self._table = table
        self._column = column
        self._order: str | None = table.source.date_order
        self._format = table.source.time_format

    def read(self, batch: Batch, times_of_day: int | None = None) -> Written:
        """`times_of_day` is a column whose cells follow this one's, for a `time_format` that covers both."""
        cells = batch.cells[self._column]
        refuse_empty(batch, self._column)
        if isinstance(cells.dtype, pl.Datetime):
            return _of_datetimes(cells)
        cells = cells.cast(pl.String)
        self._format = self._format or self._kind_of_number(cells)
        if self._format in _EPOCHS:
            return Written.plain(self._from_numbers(batch, self._format), 0 if self._format == "unix" else np.nan)
        if times_of_day is not None:
            cells = cells + " " + batch.cells[times_of_day].cast(pl.String)
        stamps = _by_format(cells.unique(), self._format) if self._format else self._by_content(cells.unique())
        stamps = cells.to_frame("text").join(stamps, on="text", how="left", maintain_order="left")
        if stamps["time"].has_nulls():
            row = stamps["time"].is_null().arg_true()[0]
            wanted = f"a time in the format '{self._format}'" if self._format else "a date or time"
            remedy = (
                "Write it as 2020-01-31 13:00, or give the source a `time_format` such as '%d.%m.%Y %H:%M'. "
                "If the row is not data, remove it, or set `header_row` or `footer_rows`."
            )
            raise InputError(batch.place(row, self._column), f"'{(cells[row] or '')[:60]}' is not {wanted}", remedy)
        return Written.of(stamps)

    def _kind_of_number(self, cells: pl.Series) -> str | None:
        """Serial dates from 1954 to 2064, and Unix times from 1973 that are not also dates like 2020013113."""
        name = self._table.columns[self._column]
        first = cells.head(1000)
        if first.str.contains(r"^[2-5]\d{4}(?:[.,]\d+)?$").all():
            self._table.note(
                "dates_assumed",
                f"{self._table.file.name}: the numbers in '{name}' are read as a spreadsheet's dates, in days since "
                "1900. If the workbook counted from 1904, set `time_format: excel_1904`.",
            )
            return "excel"
        if first.str.contains(r"^(?:\d{9}|1\d{9}|1\d{12})(?:\.0+)?$").all():
            return "unix" if _parts(first).select(_time("year_first")).to_series().has_nulls() else None
        return None

    def _from_numbers(self, batch: Batch, kind: str) -> np.ndarray:
        """Times from a spreadsheet's serial days, or from Unix seconds or milliseconds."""
        epoch, unit_s = _EPOCHS[kind]
        values = numbers(batch, self._column)
        if kind == "unix" and np.nanmin(values, initial=np.inf) > 1e11:
            values = values / 1000
        is_possible = np.abs(values * unit_s) < 1.3e10
        wrong = np.flatnonzero(~is_possible)
        if wrong.size:
            raise InputError(batch.place(wrong[0], self._column), f"this is no {kind} time", "Check `time_format`.")
        seconds = snap_s(values * unit_s, max(rounding_of(values) * unit_s, 0.5))
        return np.datetime64(epoch, "us") + seconds.astype("timedelta64[s]")

    def _by_content(self, texts: pl.Series) -> pl.DataFrame:
        parts = _parts(texts)
        if self._order is None and parts.select(_is_ambiguous().any()).item():
            self._order = self._find_order()
        return _stamps(parts, self._order or "year_first", self._table.source.timezone)

    def _find_order(self) -> str:
        """The order of day and month that the header states, or the only one under which every date exists."""
        header = self._table.label(self._column).lower()
        for order, marks in (("day_first", ("dd.mm", "dd/mm", "dd-mm")), ("month_first", ("mm/dd", "mm-dd"))):
            if any(mark in header for mark in marks) and "y-mm" not in header and "y/mm" not in header:
                return order
        columns = (batch.cells[self._column].cast(pl.String).unique() for batch in self._table.batches([self._column]))
        parts = _parts(pl.concat(columns).unique().sort()).filter(_is_ambiguous())
        times = {order: parts.select(_time(order)).to_series() for order in _ORDERS}
        failures = {order: times[order].null_count() for order in ("day_first", "month_first")}
        best = min(failures, key=lambda order: failures[order])
        spans = {
            order: np.ptp(series.drop_nulls().to_numpy()) for order, series in times.items() if not series.has_nulls()
        }
        if failures[best]:
            return best
        both_fit = not any(failures.values()) and not times["day_first"].equals(times["month_first"])
        year_first_is_shorter = "year_first" in spans and spans["year_first"] < spans[best]
        if both_fit or year_first_is_shorter:
            place = f"{self._table.file}, column '{self._table.columns[self._column]}'"
            remedy = "Set `date_order: day_first` or `month_first` on the source, or write dates as 2020-01-31."
            raise InputError(place, f"dates such as '{parts['text'][-1]}' can be read in two ways", remedy)
        return best


def _of_datetimes(cells: pl.Series) -> Written:
    whole = cells.dt.round("1s").dt.cast_time_unit("us")
    local = whole.dt.replace_time_zone(None).to_numpy().copy()
    if not getattr(cells.dtype, "time_zone", None):
        return Written.plain(local)
    utc = whole.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
    return Written(local, (local - utc) / np.timedelta64(1, "s"), np.zeros(len(local), bool))


def parsed(texts: pl.Series, order: str, zone: str | None, most_hours: int = 24) -> pl.DataFrame:
    """Each text's `time` as it is written, its `offset_s` if it states one, and whether it `is_repeat`."""
    return _stamps(_parts(texts), order, zone, most_hours)


def _stamps(parts: pl.DataFrame, order: str, zone: str | None, most_hours: int = 24) -> pl.DataFrame:
    is_repeat = pl.col("repeat").is_not_null()
    return parts.select("text", time=_time(order, most_hours), offset_s=_offset_s(zone), is_repeat=is_repeat)


def zone_offsets_s(names: pl.Series, zone: str | None) -> np.ndarray:
    """How far each of the zones, such as `EDT`, is ahead of UTC; NaN for an unknown one."""
    lowered = names.cast(pl.String).str.to_lowercase()
    return lowered.replace_strict(_named_offsets_s(zone), default=None, return_dtype=pl.Float64).to_numpy()


def _named_offsets_s(zone: str | None) -> dict[str, float]:
    """The source's zone settles a name that has two meanings."""
    own_h = standard_offset_s(zone) / 3600
    offsets_h = ZONE_OFFSETS_H | {name: hours for name, hours in _OTHER_OFFSETS_H.items() if hours == own_h}
    return {name: 3600.0 * hours for name, hours in offsets_h.items()}


def refuse_empty(batch: Batch, column: int) -> None:
    if batch.cells[column].has_nulls():
        row = batch.cells[column].is_null().arg_true()[0]
        raise InputError(batch.place(row, column), "the time is missing", FILL_OR_FOOTER)


def _by_format(texts: pl.Series, time_format: str) -> pl.DataFrame:
    """By Python's own codes, which allow a format without minutes."""
    import pandas as pd

    has_zone = "%z" in time_format or "%Z" in time_format
    try:
        found = pd.to_datetime(texts.to_list(), format=time_format, errors="coerce", utc=has_zone)
    except ValueError as error:
        raise InputError(
            f"time_format '{time_format}'", str(error), "Use codes such as %Y, %m, %d, %H and %M."
        ) from None
    times = (found.tz_localize(None) if has_zone else found).to_numpy().astype("datetime64[us]")
    offset_s = pl.lit(0.0 if has_zone else None, pl.Float64)
    return pl.DataFrame({"text": texts, "time": times}).with_columns(offset_s=offset_s, is_repeat=False)


def _parts(texts: pl.Series) -> pl.DataFrame:
    """The groups of `_STAMP` in each text, once compact and wordy forms are spelt out."""
    tidy = (
        pl.col("text").str.to_lowercase().str.normalize("NFD").str.replace_all(r"\p{M}|^'", "")
        .str.replace(SPAN_END, "")
        .str.replace_all(r"\s+(?:(?:del?|of|at|um|om|a|kl\.?|klo) )?", " ").str.replace(r" ?(?:uhr|h)$", "")
        .str.replace(r"([ap])\. ?m\.$", "${1}m").str.replace(r"^(\d{8,14})\.0$", "$1")
        .str.replace(r"^(\d{4})(\d\d)(\d\d)[t :_]?(\d\d):?(\d\d)?:?(\d\d)?(z?)$", "$1-$2-$3 $4:$5:$6$7")
        .str.replace(r":+(z?)$", "$1").str.replace(r"^(\d{4})(\d\d)(\d\d)$", "$1-$2-$3")
        .str.replace(r"(\d)(?:st|nd|rd|th|er|\u00ba)\b", "$1")
    )  # fmt: skip
    parts = narrow(texts).to_frame("text").select(tidy.str.extract_groups(_STAMP))
    return parts.unnest("text").with_columns(text=texts)


def _is_ambiguous() -> pl.Expr:
    return pl.col("a").str.contains(r"^\d\d?$") & pl.col("b").str.contains(r"^\d")


def _offset_s(zone: str | None) -> pl.Expr:
    """NULL where a stamp states no zone."""
    hours = pl.col("zone_hour").cast(pl.Int64)
    minutes = pl.col("zone_minute").cast(pl.Int64).fill_null(0)
    signed_s = (hours * 3600 + minutes * 60) * pl.when(pl.col("sign") == "-").then(-1).otherwise(1)
    named_s = pl.col("zone").replace_strict(_named_offsets_s(zone), default=None, return_dtype=pl.Float64)
    return pl.coalesce(named_s + signed_s, named_s, signed_s)


def _number(part: str) -> pl.Expr:
    month = pl.col(part).replace_strict(MONTHS, default=None, return_dtype=pl.Int64)
    return pl.coalesce(pl.col(part).cast(pl.Int64, strict=False), month)


def _date(order: str) -> pl.Expr:
    year, month, day = map(_number, _ORDERS[order])
    year = pl.when(year < 50).then(year + 2000).when(year < 100).then(year + 1900).otherwise(year)
    text = pl.concat_str(year, month, day, separator="-")
    return pl.when(year.is_between(1700, 2300)).then(text.str.to_date("%Y-%m-%d", strict=False))


def _clock_part(part: str) -> pl.Expr:
    return pl.col(part).cast(pl.Int64).fill_null(0)


def _time(order: str, most_hours: int = 24) -> pl.Expr:
    date = (
        pl.when(pl.col("a").str.contains(r"^\d{4}$")).then(_date("year_first"))
        .when(pl.col("a").str.contains("^[a-z]")).then(_date("month_first"))
        .when(pl.col("b").str.contains("^[a-z]")).then(_date("day_first"))
        .otherwise(_date(order))
    )  # fmt: skip
    hour = _clock_part("hour")
    minute = _clock_part("minute")
    second = _clock_part("second")
    tenth = _clock_part("tenth")
    is_pm = pl.col("half") == "pm"
    hour = pl.when(pl.col("half").is_null()).then(hour).otherwise(hour % 12 + 12 * is_pm.cast(pl.Int64))
    seconds = hour * 3600 + minute * 60 + second + (tenth >= 5).cast(pl.Int64)
    exists = (seconds <= 3600 * most_hours) & (minute < 60) & (second <= 60)
    return pl.when(exists).then(date.cast(pl.Datetime("us")) + pl.duration(seconds=seconds))
