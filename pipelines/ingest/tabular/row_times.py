"""The time of each row of a table, in UTC: which columns give it, and in which zone."""

import re
from functools import cached_property

import numpy as np
import polars as pl

from pipelines.ingest.tabular.cells import holds_only_words, within
from pipelines.ingest.tabular.clock import Clock, fixed_zone
from pipelines.ingest.tabular.spacing import rounding_of, snap_s
from pipelines.ingest.tabular.table import Batch, Table
from pipelines.ingest.tabular.times import SPAN_END, TimeColumn, times_of_day
from warehouse.errors import InputError, listed
from warehouse.study.rules import TIME_COLUMNS, parse_timezone
from warehouse.study.sources import Source, Stamps
from warehouse.text import plain

# In order of preference.
_NAMES = {
    "time": [
        "time", "timestamp", "datetime", "date_time", "time_utc", "utc_timestamp", "valid_time", "snapshot",
        "time_stamp", "zeitstempel", "zeit", "uhrzeit", "heure", "hora", "ora", "tijd", "tid",
    ],
    "date": ["date", "datum", "fecha", "data", "dato", "yyyymmdd", "mess_datum", "aaaammjj", "aaaammjjhh"],
    "year": ["year", "yr", "yyyy", "jahr", "annee", "année", "año", "ano", "anno", "jaar"],
    "month": ["month", "mo", "monat", "mois", "mes", "mês", "mese", "maand"],
    "day": ["day", "dy", "dd", "tag", "jour", "dia", "día", "giorno", "dag"],
    "day_of_year": ["day_of_year", "doy"],
    "hour": ["hour", "hr", "hh", "stunde", "uur", "hour_ending", "he"],
    "minute": ["minute", "minutes", "minuto"],
}  # fmt: skip
_RANGES = {"year": (1700, 2300), "month": (1, 12), "day": (1, 31), "day_of_year": (1, 366), "minute": (0, 60)}
_OFFSET = (
    r"(?:UTC|GMT)[ _]?(?:(?P<east>\+|plus_?)|-|\u2212|minus_?)"
    r"(?P<hours>\d\d?(?:[.,](?:5|75)0?(?!\d))?)(?:[:.]?(?P<minutes>\d\d))?"
)


def _first_word(name: str) -> str:
    """A name without what follows it in brackets, and without a zone: `Date (MM/DD/YYYY)` is `date`."""
    return re.sub(r"^(utc|gmt|local)_|_(utc|gmt|local|lst)$", "", plain(re.split(r"[(\[]", name)[0]))


def is_time_header(source: Source, cells: list[str]) -> bool:
    """Whether a row names a column of times, or any column that the study names."""
    stated = [*source.columns.values(), *(variable.name for variable in source.variables.values())]
    wanted = {plain(name) for name in stated if not name.isdecimal()}
    usual = {*_NAMES["time"], *_NAMES["date"], *_NAMES["year"], "day"}
    return any(cell and (plain(cell) in wanted or _first_word(cell) in usual) for cell in cells)


class RowTimes:
    """The time may be in one column, in a date and a time of day, or in year, month, day, hour and minute.

    A stamp's own zone comes first, then `zone` or the header's, then the source's. A date is moved by none.
    """

    def __init__(self, table: Table, zone: str | None = None, roles: dict[str, int] | None = None) -> None:
        self._table, self.roles = table, roles or _find_roles(table)
        self.columns = list(self.roles.values())
        self.file_zone = zone or _zone_in_header(table, self.columns)
        if self.file_zone and parse_timezone(self.file_zone) is None:
            raise InputError(table.file, f"it states the time zone {self.file_zone}, which no place has", "Correct it.")
        self.zone = self.file_zone or table.source.timezone
        self.has_local_times = False  # times of day that state no zone of their own
        self._clock, self._holds_dates = Clock(self.zone), True
        dated = self.roles.get("date", self.roles.get("time"))
        self._dates = None if dated is None else TimeColumn(table, dated)
        stated = table.source.timezone
        if stated and self.file_zone and parse_timezone(stated) != parse_timezone(self.file_zone):
            table.note(
                f"{table.file.name} says that its times are in {self.file_zone}, so `timezone: {stated}` is not used."
            )

    @property
    def lacks_zone(self) -> bool:
        """Whether rows that were read have had to be taken as UTC."""
        return self.has_local_times and self.zone is None

    @cached_property
    def stamps(self) -> Stamps | None:
        """Which end of its interval a row's time marks, where the way of writing it shows that."""
        if (column := self.roles.get("hour")) is None:
            first = next(self._table.batches(self.columns)).cells[self.columns[0]].head(5).cast(pl.String)
            return "start" if first.str.contains(SPAN_END).all() else None
        cells = pl.concat(batch.cells[column].unique() for batch in self._table.batches([column])).cast(pl.String)
        if cells.str.contains(r"^\d\d?:\d\d ?[-\u2013] ?\d\d?:\d\d$").all():
            return "start"
        counts_from_one = (
            cells.str.contains(r"^24(?:[:.]?00)*(?:\.0)?$").any() and not cells.str.contains(r"^[0:.]+$").any()
        )
        return "end" if counts_from_one else None

    def read(self, batch: Batch, series: pl.Series | None = None) -> np.ndarray:
        """NaT for a time that the clocks skip. `series` tells apart the rows of an hour that they repeat."""
        times, has_zone = self._as_written(batch)
        is_dates = bool((times == times.astype("datetime64[D]")).all())
        self._holds_dates &= is_dates and (len(times) > 1 or "hour" not in self.roles)
        if self._holds_dates:
            return times
        is_local = ~has_zone
        self.has_local_times |= bool(is_local.any())
        times[is_local] = self._clock.to_utc(times[is_local], None if series is None else series.filter(is_local))
        return times

    def _as_written(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        """Each row's time before any zone is applied, and whether the row states its own and so is in UTC."""
        hour = self.roles.get("hour")
        if self._dates and hour is not None and re.search("%[HI]", self._table.source.time_format or ""):
            return self._dates.read(batch, hour)
        times, has_zone = (
            self._dates.read(batch) if self._dates else (self._days(batch), np.zeros(len(batch.lines), bool))
        )
        if hour is not None:
            since_midnight, has_zone = self._since_midnight(batch, hour)
            times = times.astype("datetime64[D]") + since_midnight
        if "minute" in self.roles:
            times = times + self._whole(batch, "minute").astype("timedelta64[m]")
        return times.astype("datetime64[us]"), has_zone

    def _whole(self, batch: Batch, role: str) -> np.ndarray:
        return within(batch, self.roles[role], *_RANGES[role], "Correct the date.", required=True).astype(int)

    def _days(self, batch: Batch) -> np.ndarray:
        """Dates from a year with a month and day, or with a day of the year."""
        years = self._whole(batch, "year") - 1970
        if "day_of_year" in self.roles:
            first, day = years.astype("datetime64[Y]"), self._whole(batch, "day_of_year")
        else:
            first = (years * 12 + self._whole(batch, "month") - 1).astype("datetime64[M]")
            day = self._whole(batch, "day")
        days = first.astype("datetime64[D]") + (day - 1)
        if (wrong := np.flatnonzero(days.astype(first.dtype) != first)).size:
            raise InputError(batch.place(wrong[0]), "there is no such date", "Correct the date.")
        return days

    def _since_midnight(self, batch: Batch, column: int) -> tuple[np.ndarray, np.ndarray]:
        """From `13:30`, hours such as `13.5`, `1330`, or a spreadsheet's fraction of a day."""
        cells = batch.cells[column]
        if not cells.dtype.is_numeric() and not cells.cast(pl.String).str.contains(r"^[\d.,]+$").all():
            return times_of_day(batch, column)
        values = within(batch, column, 0, 2400, "Correct the time of day.", required=True)
        is_fractional = bool((values % 1).any())
        if values.max() > 24:
            if (wrong := np.flatnonzero((values % 100 > 59) | (values.max() < 100) & (values > 24))).size:
                raise InputError(
                    batch.place(wrong[0], column), f"{values[wrong[0]]:g} is not a time of day", "Correct it."
                )
            seconds = values // 100 * 3600 + values % 100 * 60
        elif is_fractional and values.max() > 1 and _is_hours_and_minutes(values):
            seconds = np.round(values // 1 * 3600 + values % 1 * 6000)
        else:
            unit_s = 86_400 if is_fractional and values.max() <= 1 else 3600
            seconds = snap_s(values * unit_s, max(rounding_of(values) * unit_s, 0.5))
        return seconds.astype("timedelta64[s]"), np.zeros(len(values), bool)


def _is_hours_and_minutes(values: np.ndarray) -> bool:
    """Whether `13.30` is half past one: the fractions step evenly through 60, and not through 100."""
    minutes = np.unique(np.round(values % 1 * 100, 6))
    return len(minutes) > 1 and np.allclose(minutes, np.arange(len(minutes)) * 60 / len(minutes))


def _find(table: Table, role: str) -> int | None:
    if role in table.source.columns:
        return table.require(role)
    taken = {table.find(other) for other in table.source.columns}
    free = [i for i in range(len(table.columns)) if i not in taken]
    for reduced in (plain, _first_word):
        for name in _NAMES[role]:
            found = [i for i in free if reduced(table.columns[i]) == name]
            in_utc = [i for i in found if "utc" in plain(table.columns[i])]
            # A name that several columns share is of something else, such as the time of each day's extremes.
            if len(in_utc or found) == 1:
                return (in_utc or found)[0]
    return None


def _find_roles(table: Table) -> dict[str, int]:
    """The columns that make up a row's time, by their roles."""
    found = {role: column for role in TIME_COLUMNS if (column := _find(table, role)) is not None}
    stated, first = set(table.source.columns), next(table.batches())
    has_parts = "year" in found and ({"month", "day"} <= set(found) or "day_of_year" in found)
    if "time" in found and ("date" in found or "day" in found or has_parts) and _is_time_of_day(first, found["time"]):
        found["hour"] = found.pop("time")
    zoned = next((i for i in first.cells if _states_zone(first, i)), None) if has_parts and not stated else None
    if zoned is not None and not {"time", "date"} & set(found):  # as pandas writes its index beside the parts
        return {"time": zoned}
    if has_parts and not stated & {"time", "date"} and ("year" in stated or not {"time", "date"} & set(found)):
        day = ["month", "day"] if {"month", "day"} <= set(found) else ["day_of_year"]
        return {role: found[role] for role in ["year", *day, "hour", "minute"] if role in found}
    whole = next((found[role] for role in ("time", "date") if role in stated and role in found), None)
    whole = next((found[role] for role in ("time", "date") if role in found), None) if whole is None else whole
    if whole is None and "year" in found and "month" in found and not _is_dated(first, 0):
        lacking = "Name the column of days with `columns: {day: NAME}`."
        raise InputError(table.file, f"it has years and months but no days among {listed(table.columns)}", lacking)
    whole = found.get("day", _unnamed_time(table, first)) if whole is None else whole
    # A column of hours beside whole stamps says nothing new.
    if "hour" in found and (stated & {"hour"} or not _has_times_of_day(first, whole)):
        return {"date": whole} | {role: found[role] for role in ("hour", "minute") if role in found}
    return {"time": whole}


def _unnamed_time(table: Table, first: Batch) -> int:
    if table.delimiter and table.columns[0][:1].isdigit() and not table.source.header_row:
        remedy = "Add a first row that names the columns, or number them under `columns`."
        raise InputError(table.file, "the table has no header", remedy)
    dated = next((i for i in first.cells if _is_dated(first, i)), None)
    if dated is None and not table.source.time_format and not _may_be_dates(first):
        remedy = "Name it with `columns: {time: NAME}`. If these are not the columns' names, set `header_row`."
        raise InputError(table.file, f"none of {listed(table.columns)} is recognised as the time", remedy)
    return dated or 0


def _is_dated(batch: Batch, column: int) -> bool:
    cells = batch.cells[column].head(5).drop_nulls()
    if cells.dtype != pl.String:
        return cells.dtype in (pl.Date, pl.Datetime)
    return len(cells) > 0 and cells.str.contains(r"\d[-/. ]+\w+[-/., ]+\d|\p{L}{3}\.? \d\d?,? \d|\d de \p{L}").all()


def _states_zone(batch: Batch, column: int) -> bool:
    if batch.cells[column].dtype != pl.String:
        return False
    cells = batch.cells[column].head(5).fill_null("")
    return cells.str.contains(r"^\d{4}-\d\d-\d\d[T ][\d:.]+(?:Z|[+-]\d\d:?\d\d)$").all()


def _may_be_dates(batch: Batch) -> bool:
    """Whether the first column holds numbers that are large enough to be compact, serial or Unix times."""
    cells = batch.cells[0].head(5).cast(pl.String)
    return bool(cells.str.contains(r"^\d{5}").any())


def _is_time_of_day(batch: Batch, column: int) -> bool:
    cells = batch.cells[column].head(5).cast(pl.String)
    return cells.str.contains(
        r"^(?:(?:1899-12-3[01]|1900-01-01) )?(?:\d\d?[:h]\d\d|\d{1,4}(?:[.,]\d+)?$|\d\d? ?(?i:[ap]m))"
    ).all()


def _has_times_of_day(batch: Batch, column: int) -> bool:
    """Whether a column's stamps differ within a day."""
    cells = batch.cells[column].head(100).cast(pl.String)
    return cells.str.extract(r"(\d\d?:\d\d)").n_unique() > 1 or cells.str.contains(r"^\d{9,}|^\d{5}[.,]0*[1-9]").any()


def _zone_in_header(table: Table, columns: list[int]) -> str | None:
    """From a name such as `time_utc` or `Time (UTC+01:00)`."""
    for label in map(table.label, columns):
        if match := re.search(_OFFSET, label, re.IGNORECASE):
            hours = float(match["hours"].replace(",", ".")) + int(match["minutes"] or 0) / 60
            return fixed_zone(hours if match["east"] else -hours)
        if {"utc", "gmt"} & set(plain(label).split("_")):
            return "UTC"
        if plain(label).endswith("_cet_cest"):
            return "Europe/Brussels"
    return None


def refuse_skipped(batch: Batch, times: np.ndarray, has_value: np.ndarray) -> None:
    """A value at a time that the clocks skip shows that the zone is wrong."""
    if (skipped := np.flatnonzero(np.isnat(times) & has_value)).size:
        remedy = "If the file ignores summer time, give a fixed `timezone` such as UTC+1."
        raise InputError(batch.place(skipped[0]), f"the clocks of {batch.table.source.timezone} skip this time", remedy)


def is_time_part(batch: Batch, column: int) -> bool:
    """Whether a column that gives no row its time is still a time, or a part of one such as the week."""
    words = {name for names in _NAMES.values() for name in names if len(name) > 3} | {"week", "weekday"}
    name = _first_word(batch.table.columns[column])
    if _is_dated(batch, column) or name in words:
        return True
    # A short name such as `Mo` may also be a place's, so the values must fit too.
    for role, (low, high) in (_RANGES | {"hour": (0, 24)}).items():
        if name in _NAMES[role]:
            values = batch.cells[column].cast(pl.String).cast(pl.Int64, strict=False)
            return not values.has_nulls() and values.is_between(low, high).all()
    return False


def is_annotation(batch: Batch, column: int) -> bool:
    """Whether a column holds remarks, quality flags or parts of times, and so is no series of its own."""
    is_flag = re.search(r"(^|_)(flags?|quality)$", plain(batch.table.columns[column]))
    return bool(is_flag) or holds_only_words(batch, column) or is_time_part(batch, column)
