"""Time stamps from a table's cells, and local times to UTC."""

from collections.abc import Hashable, Sequence
from datetime import timezone
from typing import Literal

import numpy as np
import polars as pl

from pipelines.ingest.tabular.cells import narrow, within
from pipelines.ingest.tabular.tables import Batch, Table
from warehouse.errors import InputError
from warehouse.study_rules import parse_timezone

TIME_ALIASES = [
    "timestamp",
    "datetime",
    "date_time",
    "time_utc",
    "utc_timestamp",
    "valid_time",
    "snapshot",
    "date",
    "day",
]
_PARTS = {"year": (1700, 2300), "month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 59)}
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_STAMP = (
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?<a>\d{1,4}|[a-z]{3,9})[-/., ]+(?<b>\d{1,2}|[a-z]{3,9})[-/., ]+(?<c>\d{4}|\d{1,2})"
    r"(?:(?:t|,? +|_)(?<hour>\d{1,2})(?:[:.](?<minute>\d\d)(?:[:.](?<second>\d\d)(?:[.,]\d+)?)?)? *(?<half>[ap]m)?)?"
    r" *(?<zone>z|utc|gmt)?(?:(?<sign>[+-])(?<zone_hour>\d\d?):?(?<zone_minute>\d\d)?)?$"
)
_REPEATS: tuple[Literal["earliest", "latest"], ...] = ("earliest", "latest")
_ORDERS = {"day_first": ("c", "b", "a"), "month_first": ("c", "a", "b"), "year_first": ("a", "b", "c")}


class Clock:
    """Turns local times into UTC. Of an hour that the clocks repeat, a series' first visit is summer time."""

    def __init__(self, zone: str | None) -> None:
        self._zone = parse_timezone(zone or "UTC")
        self._seen: set[tuple[Hashable, np.datetime64]] = set()

    def to_utc(self, local: np.ndarray, series: Sequence[Hashable] | pl.Series | None = None) -> np.ndarray:
        """NaT for a time that the clocks skip."""
        if isinstance(self._zone, timezone):
            return local - np.timedelta64(self._zone.utcoffset(None))
        first, second = (
            pl.Series(local).dt.replace_time_zone(str(self._zone), ambiguous=choice, non_existent="null")
            .dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy().copy()
            for choice in _REPEATS
        )  # fmt: skip
        repeated = np.flatnonzero(second > first)
        if len(repeated) and (np.diff(local) < np.timedelta64(0)).mean() > 0.5:  # the newest row comes first
            first[repeated], second[repeated] = second[repeated], first[repeated]
        for row in repeated:
            key = (None if series is None else series[int(row)], local[row])
            if key in self._seen:
                first[row] = second[row]
            self._seen.add(key)
        return first


class TimeColumn:
    """Reads one column of a table as UTC times. A stamp without a time of day is a date, which no zone moves."""

    def __init__(self, table: Table, column: int) -> None:
        self._table, self._column = table, column
        self._order: str | None = table.source.date_order
        self._holds_dates: bool | None = None
        self._clock = Clock(table.source.timezone)
        self.has_local_times = False  # times of day that state no zone

    def read(self, batch: Batch, series: pl.Series | None = None) -> np.ndarray:
        cells = batch.cells[self._column]
        for row in cells.is_null().arg_true().head(1):
            raise InputError(batch.place(row, self._column), "the time is missing", "Fill it in, or remove the row.")
        if isinstance(cells.dtype, pl.Datetime):
            stamps = cells.dt.convert_time_zone("UTC").dt.replace_time_zone(None) if cells.dtype.time_zone else cells
            times = stamps.dt.round("1s").dt.cast_time_unit("us").to_numpy().copy()
            is_local = np.full(len(cells), cells.dtype.time_zone is None)
        else:
            times, is_local = self._from_text(batch)
        if self._holds_dates is None:
            self._holds_dates = bool(np.ptp(times) and (times == times.astype("datetime64[D]")).all())
        if self._holds_dates and (times == times.astype("datetime64[D]")).all():
            return times
        self.has_local_times |= bool(is_local.any())
        times[is_local] = self._clock.to_utc(times[is_local], None if series is None else series.filter(is_local))
        return times

    def _from_text(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        cells = batch.cells[self._column].cast(pl.String)
        parts = self._parts(cells.unique())
        if self._order is None and parts.select(_is_ambiguous().any()).item():
            self._order = self._find_order()
        stamps = parts.select(
            "text",
            time=_time(self._order or "year_first"),
            is_local=pl.col("hour").is_not_null() & pl.col("zone").is_null() & pl.col("sign").is_null(),
        )
        stamps = cells.to_frame("text").join(stamps, on="text", how="left", maintain_order="left")
        for row in stamps["time"].is_null().arg_true().head(1):
            remedy = "Write it as 2020-01-31 or 2020-01-31 13:00, and remove rows that are not data."
            raise InputError(batch.place(row, self._column), f"'{cells[row][:60]}' is not a date or time", remedy)
        return stamps["time"].to_numpy().copy(), stamps["is_local"].to_numpy()

    @staticmethod
    def _parts(texts: pl.Series) -> pl.DataFrame:
        tidy = (
            pl.col("text").str.to_lowercase().str.replace_all(r"\s+", " ").str.replace(r"^'", "")
            .str.replace(r"^(\d{4})(\d\d)(\d\d)[t :]?(\d\d)(\d\d)?(\d\d)?(z?)$", "$1-$2-$3 $4:$5:$6$7")
            .str.replace(r":+(z?)$", "$1").str.replace(r"^(\d{4})(\d\d)(\d\d)$", "$1-$2-$3")
            .str.replace(r"(\d)(?:st|nd|rd|th)\b", "$1")
        )  # fmt: skip
        parts = narrow(texts).to_frame("text").select(tidy.str.extract_groups(_STAMP.replace(r"\d", "[0-9]")))
        return parts.unnest("text").with_columns(text=texts)

    def _find_order(self) -> str:
        """The only order of day and month under which every date in the file exists."""
        columns = (batch.cells[self._column].cast(pl.String).unique() for batch in self._table.batches([self._column]))
        parts = self._parts(pl.concat(columns).unique().sort()).filter(_is_ambiguous())
        times = {order: parts.select(_time(order)).to_series() for order in _ORDERS}
        failures = {order: times[order].null_count() for order in ("day_first", "month_first")}
        best = min(failures, key=lambda order: failures[order])
        spans = {
            order: np.ptp(series.drop_nulls().to_numpy()) for order, series in times.items() if not series.has_nulls()
        }
        if failures[best] == 0 and (
            (not any(failures.values()) and not times["day_first"].equals(times["month_first"]))
            or ("year_first" in spans and spans["year_first"] < spans[best])
        ):
            place = f"{self._table.file}, column '{self._table.columns[self._column]}'"
            remedy = "Set `date_order: day_first` or `month_first` on the source, or write dates as 2020-01-31."
            raise InputError(place, f"dates such as '{parts['text'][-1]}' can be read in two ways", remedy)
        return best


def from_parts(batch: Batch, columns: dict[str, int]) -> np.ndarray:
    """Local times from columns of year, month and day, and perhaps hour and minute."""
    part = {
        name: within(batch, i, *_PARTS[name], "Correct the date.", required=True).astype(int)
        for name, i in columns.items()
    }
    months = ((part["year"] - 1970) * 12 + part["month"] - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (part["day"] - 1)
    for row in np.flatnonzero(days.astype("datetime64[M]") != months)[:1]:
        raise InputError(batch.place(row), "there is no such date", "Correct the date.")
    return (days + (part.get("hour", 0) * 60 + part.get("minute", 0)) * np.timedelta64(1, "m")).astype("datetime64[us]")


def time_column(table: Table) -> int | None:
    if "time" in table.source.columns:
        return table.require("time")
    found, date = table.find("time", TIME_ALIASES), table.find("date", ["day"])
    if date is not None and found is not None and date != found:
        problem = f"both '{table.columns[date]}' and '{table.columns[found]}' could hold the time"
        raise InputError(table.file, problem, "Join them into one column, or choose one with `columns: {time: NAME}`.")
    if found is None and not table.delimiter:
        return next((i for i, cells in next(table.batches()).cells.items() if cells.dtype.is_temporal()), None)
    if found is None and table.columns[0][:1].isdigit():
        raise InputError(
            table.file,
            "the table has no header",
            "Add a first row that names the columns, or number them under `columns`.",
        )
    return found


def _is_ambiguous() -> pl.Expr:
    return pl.col("a").str.contains(r"^\d\d?$") & pl.col("b").str.contains(r"^\d")


def _number(part: str) -> pl.Expr:
    month = pl.col(part).str.head(3).replace_strict(_MONTHS, list(range(1, 13)), default=None, return_dtype=pl.Int64)
    return pl.coalesce(pl.col(part).cast(pl.Int64, strict=False), month)


def _date(order: str) -> pl.Expr:
    year, month, day = map(_number, _ORDERS[order])
    year = pl.when(year < 50).then(year + 2000).when(year < 100).then(year + 1900).otherwise(year)
    text = pl.concat_str(year, month, day, separator="-")
    return pl.when(year.is_between(1700, 2300)).then(text.str.to_date("%Y-%m-%d", strict=False))


def _time(order: str) -> pl.Expr:
    date = (
        pl.when(pl.col("a").str.contains(r"^\d{4}$")).then(_date("year_first"))
        .when(pl.col("a").str.contains("^[a-z]")).then(_date("month_first"))
        .when(pl.col("b").str.contains("^[a-z]")).then(_date("day_first"))
        .otherwise(_date(order))
    )  # fmt: skip
    hour, minute, second, zone_hour, zone_minute = (
        pl.col(part).cast(pl.Int64).fill_null(0) for part in ("hour", "minute", "second", "zone_hour", "zone_minute")
    )
    hour = (
        pl.when(pl.col("half").is_null()).then(hour).otherwise(hour % 12 + 12 * (pl.col("half") == "pm").cast(pl.Int64))
    )
    seconds = hour * 3600 + minute * 60 + second
    offset_s = (zone_hour * 3600 + zone_minute * 60) * pl.when(pl.col("sign") == "-").then(-1).otherwise(1)
    exists = (seconds <= 86400) & (minute < 60) & (second <= 60)
    return pl.when(exists).then(date.cast(pl.Datetime("us")) + pl.duration(seconds=seconds - offset_s))
