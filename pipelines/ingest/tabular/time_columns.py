"""Which columns of a table give the time of its rows, and what their names say about it."""

import re

import polars as pl

from pipelines.ingest.tabular.cells import holds_only_words
from pipelines.ingest.tabular.layout import DATE, GROUPED_NUMBER
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet
from pipelines.ingest.tabular.table import Batch, Table
from pipelines.ingest.tabular.times import SPAN_OF_DAY, ZONE_OFFSETS_H
from warehouse.errors import InputError, listed
from warehouse.study.rules import TIME_COLUMNS
from warehouse.study.sources import Source, Stamps
from warehouse.text import plain, words_of
from warehouse.timezones import OFFSET_HOURS, fixed_zone

Roles = dict[str, int]
# In order of preference.
_NAMES = {
    "time": [
        "time", "timestamp", "datetime", "date_time", "time_utc", "utc_timestamp", "valid_time", "snapshot",
        "time_stamp", "zeitstempel", "zeit", "uhrzeit", "heure", "hora", "ora", "tijd", "tid", "heures", "date_heure",
        "horodate", "zeitpunkt", "saat",
    ],
    "date": ["date", "datum", "fecha", "data", "dato", "yyyymmdd", "mess_datum", "aaaammjj", "aaaammjjhh", "tarih"],
    "year": ["year", "yr", "yyyy", "jahr", "annee", "année", "año", "ano", "anno", "jaar"],
    "month": ["month", "mo", "monat", "mois", "mes", "mês", "mese", "maand"],
    "day": ["day", "dy", "dd", "tag", "jour", "dia", "día", "giorno", "dag"],
    "day_of_year": ["day_of_year", "doy"],
    "hour": ["hour", "hr", "hh", "stunde", "uur", "hour_ending", "he", "godzina"],
    "minute": ["minute", "minutes", "minuto"],
    "period": ["period", "interval", "half_hour", "periodo", "periode", "sp", "tp", "isp", "ptu", "pte"],
}  # fmt: skip
RANGES = {"year": (1700, 2300), "month": (1, 12), "day": (1, 31), "day_of_year": (1, 366), "minute": (0, 60)}
PERIODS_A_DAY = (24, 48, 96, 144, 288)
PERIODS_AN_HOUR = (2, 4, 6, 12)
_STARTS = {"start", "starting", "begin", "beginning", "from", "von", "beginn", "debut", "début", "van", "fra", "desde"}
_ENDS = {"end", "ending", "ended", "to", "until", "bis", "ende", "fin", "tot", "til", "hasta", "he"}
# Words that say which time a column holds, and not what it is: `Datum von`, `SETTLEMENT_DATE`, `OPR_HR`.
_QUALIFIERS = _STARTS | _ENDS | {"utc", "gmt", "local", "lst", "number", "de", "of", "at"}
_QUALIFIERS |= {"settlement", "delivery", "trading", "market", "oper", "opr", "operating"}
_OFFSET = (
    r"(?:UTC|GMT)[ _]?(?:(?P<east>\+|plus_?)|-|\u2212|minus_?)"
    rf"(?P<hours>{OFFSET_HOURS}(?:[.,](?:5|75)0?(?!\d))?)(?:[:.]?(?P<minutes>\d\d))?"
)


def _first_word(name: str) -> str:
    """A name without what follows it in brackets, and without a zone: `Date (MM/DD/YYYY)` is `date`."""
    return re.sub(r"^(utc|gmt|local)_|_(utc|gmt|local|lst)$", "", plain(re.split(r"[(\[]", name)[0]))


def _unqualified(name: str) -> str:
    """`HourEnding` is `hour`, and `Start date` is `date`."""
    return "_".join(word for word in words_of(re.split(r"[(\[]", name)[0]) if word not in _QUALIFIERS)


def _is_in_utc(name: str) -> bool:
    return bool({"utc", "gmt"} & set(words_of(name)))


def stamps_in_name(name: str) -> Stamps | None:
    """Which end of its interval a column of times says that it gives: `Hour Ending`, `INTERVALSTARTTIME`."""
    words = set(words_of(re.sub(r"(?i)(?<=[a-z]{4})(start|end)(?=time|date|ing)", r" \1 ", name)))
    if words & _STARTS:
        return "start"
    return "end" if words & _ENDS else None


def is_time_header(source: Source, cells: list[str]) -> bool:
    """Whether a row names a column of times, or any column that the study names."""
    stated = [*source.columns.values(), *(variable.name for variable in source.variables.values())]
    wanted = {plain(name) for name in stated if not name.isdecimal()}
    usual = {*_NAMES["time"], *_NAMES["date"], *_NAMES["year"], "day"}
    return any(cell and (plain(cell) in wanted or _first_word(cell) in usual) for cell in cells)


def _find(table: Table, role: str) -> int | None:
    if role in table.source.columns:
        return table.require(role)
    taken = {table.find(other) for other in table.source.columns}
    free = [i for i in range(len(table.columns)) if i not in taken]
    for reduced in (plain, _first_word, _unqualified):
        for name in _NAMES[role]:
            found = _preferred(table, [i for i in free if reduced(table.columns[i]) == name])
            # A name that several columns share is of something else, such as the time of each day's extremes.
            if len(found) == 1:
                return found[0]
    return None


def _preferred(table: Table, columns: list[int]) -> list[int]:
    """Of columns that may give the same times: those in UTC, and then those that are not the ends of intervals."""
    columns = [i for i in columns if _is_in_utc(table.columns[i])] or columns
    return [i for i in columns if stamps_in_name(table.columns[i]) != "end"] or columns


def find_roles(table: Table) -> Roles:
    """The columns that make up a row's time, by their roles."""
    found: Roles = {}
    for role in TIME_COLUMNS:
        column = _find(table, role)
        if column is not None:
            found[role] = column
    stated = set(table.source.columns)
    first = next(table.batches())
    has_parts = "year" in found and ({"month", "day"} <= set(found) or "day_of_year" in found)
    if "time" in found and _is_time_of_day(first, found["time"]) and (has_parts or _dated_columns(first)):
        found["hour"] = found.pop("time")
    if "hour" in found and _is_dated(first, found["hour"]) and not _is_time_of_day(first, found["hour"]):
        del found["hour"]  # `Hour Ending` over whole stamps
    if not {"hour", "time"} & set(found) and not has_parts:
        found |= _unnamed_pieces(first, found.get("date"))
    is_in_pieces = has_parts or "hour" in found
    zoned = _zoned_column(first, has_parts)
    if is_in_pieces and zoned is not None and not stated & set(TIME_COLUMNS):
        return {"time": zoned}
    if has_parts and not stated & {"time", "date"} and ("year" in stated or not {"time", "date"} & set(found)):
        day = ["month", "day"] if {"month", "day"} <= set(found) else ["day_of_year"]
        return {role: found[role] for role in ["year", *day]} | _within_day(first, found)
    whole = _whole_column(first, found)
    # A column of hours beside whole stamps says nothing new.
    if stated & {"hour", "period"} or not _has_times_of_day(first, whole):
        within_day = _within_day(first, found) if {"hour", "period"} & set(found) else {}
        if within_day:
            return {"date": whole} | within_day
    return {"time": whole}


def _unnamed_pieces(first: Batch, date: int | None) -> Roles:
    """A column of dates that repeat and one of times of day, whatever they are called."""
    hours = [i for i in first.cells if _holds_clock_times(first, i)]
    dates = [date] if date is not None else _dated_columns(first)[:1]
    if not hours or not dates or first.cells[dates[0]].n_unique() > 0.6 * len(first.lines):
        return {}
    return {"date": dates[0], "hour": _preferred(first.table, hours)[0]}


def _holds_clock_times(batch: Batch, column: int) -> bool:
    cells = batch.cells[column].head(5)
    if cells.dtype != pl.String:
        return cells.dtype == pl.Time
    return cells.fill_null("").str.contains(rf"(?i)^\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?$|{SPAN_OF_DAY}").all()


def _within_day(first: Batch, found: Roles) -> Roles:
    """The columns that place a row within its day. A period counts through the day, or else through the hour."""
    roles = {role: found[role] for role in ("hour", "minute") if role in found}
    if "period" not in found:
        return roles
    numbers = first.cells[found["period"]].cast(pl.String).cast(pl.Float64, strict=False)
    counts = not numbers.has_nulls() and (numbers % 1 == 0).all() and numbers.min() in (0, 1)
    count = numbers.n_unique()
    if "period" in first.table.source.columns:
        is_in_hour = "hour" in roles and count <= max(PERIODS_AN_HOUR)
        return ({"hour": roles["hour"]} if is_in_hour else {}) | {"period": found["period"]}
    if counts and not roles and periods_a_day(count):
        return {"period": found["period"]}
    if counts and set(roles) == {"hour"} and count in PERIODS_AN_HOUR:
        return roles | {"period": found["period"]}
    return roles


def periods_a_day(count: float) -> int | None:
    """How many periods an ordinary day has, if some day has this many. It may be of 23 or 25 hours."""
    return next((usual for usual in PERIODS_A_DAY if 24 * abs(count - usual) <= usual), None)


def _whole_column(first: Batch, found: Roles) -> int:
    """The column of dates, or of dates with times."""
    table = first.table
    roles = [role for role in ("time", "date") if role in found]
    if roles:
        stated = [role for role in roles if role in table.source.columns]
        return found[(stated or roles)[0]]
    if "year" in found and "month" in found and not _is_dated(first, 0):
        lacking = "Name the column of days with `columns: {day: NAME}`."
        raise InputError(table.file, f"it has years and months but no days among {listed(table.columns)}", lacking)
    if "day" in found and (_is_dated(first, found["day"]) or not _dated_columns(first)):
        return found["day"]
    if table.delimiter and table.columns[0][:1].isdigit() and not table.source.header_row:
        remedy = "Add a first row that names the columns, or number them, as in `columns: {time: 1}`."
        raise InputError(table.file, "the table has no header", remedy)
    dated = _dated_columns(first)
    if dated:
        return _likeliest(first, dated)
    if not table.source.time_format and not _may_be_dates(first):
        remedy = "Name it with `columns: {time: NAME}`. If these are not the columns' names, set `header_row`."
        if is_spreadsheet(table.file):
            remedy += " If the table is on another sheet, set `sheet`."
        raise InputError(table.file, f"none of {listed(table.columns)} is recognised as the time", remedy)
    return 0


def _likeliest(first: Batch, dated: list[int]) -> int:
    """Of columns that hold dates under no usual name. Where nothing tells them apart, the first, with a warning."""
    table = first.table
    # A date of revision, say, has fewer values than the rows' own times.
    counts = {i: first.cells[i].n_unique() for i in dated}
    columns = [i for i in dated if counts[i] >= 0.9 * max(counts.values())]
    columns = [i for i in columns if _is_in_utc(table.columns[i])] or columns
    columns = [i for i in columns if stamps_in_name(table.columns[i]) == "start"] or columns
    if len(columns) > 1:
        chosen, *others = (f"'{table.columns[i]}'" for i in columns)
        table.note(
            "choice_in_file",
            f"{table.file.name}: {chosen} is read as the time, and not {listed(others)}. `columns: {{time: NAME}}` "
            "confirms or changes that.",
        )
    return columns[0]


def _dated_columns(first: Batch) -> list[int]:
    """Those that hold dates, or are named as if they did."""
    table = first.table
    names = {*_NAMES["date"], *_NAMES["day"]}
    stated = {table.find(role) for role in ("date", "day") if role in table.source.columns}
    named = {i for i in first.cells if _first_word(table.columns[i]) in names}
    return [i for i in first.cells if i in stated | named or (_is_dated(first, i) and not _is_time_of_day(first, i))]


def _is_dated(batch: Batch, column: int) -> bool:
    cells = batch.cells[column].head(5).drop_nulls()
    if cells.dtype != pl.String:
        return cells.dtype in (pl.Date, pl.Datetime)
    return len(cells) > 0 and (cells.str.contains(DATE) & ~cells.str.contains(GROUPED_NUMBER)).all()


def _zoned_column(first: Batch, may_be_unnamed: bool) -> int | None:
    """A column of whole stamps that state their zone, as pandas writes its index beside the parts of a date."""
    for column, cells in first.cells.items():
        is_named = _unqualified(first.table.columns[column]) in _NAMES["time"]
        if cells.dtype != pl.String or not (is_named or may_be_unnamed):
            continue
        if cells.head(5).fill_null("").str.contains(r"^\d{4}-\d\d-\d\d[T ][\d:.]+(?:Z|[+-]\d\d:?\d\d)$").all():
            return column
    return None


def _may_be_dates(batch: Batch) -> bool:
    """Whether the first column holds numbers that are large enough to be compact, serial or Unix times."""
    cells = batch.cells[0].head(5).cast(pl.String)
    return bool(cells.str.contains(r"^\d{5}").any())


def _is_time_of_day(batch: Batch, column: int) -> bool:
    cells = batch.cells[column].head(5).cast(pl.String)
    return cells.str.contains(
        r"^(?:(?:1899-12-3[01]|1900-01-01) )?(?:\d\d?[:h]\d\d|\d{1,4}(?:[.,]\d+)?$|\d\d? ?(?i:[ap]m|[abx*]$))"
        rf"|{SPAN_OF_DAY}"
    ).all()


def _has_times_of_day(batch: Batch, column: int) -> bool:
    """Whether a column's stamps differ within a day."""
    cells = batch.cells[column].head(5000).cast(pl.String)
    times_of_day = cells.str.extract(r"(\d\d?:\d\d)")
    is_mixed = times_of_day.has_nulls() and (times_of_day != "00:00").any()  # a spreadsheet writes midnight as a date
    return (
        times_of_day.drop_nulls().n_unique() > 1 or is_mixed or cells.str.contains(r"^\d{9,}|^\d{5}[.,]0*[1-9]").any()
    )


def end_column(first: Batch, roles: Roles) -> int | None:
    """The column that gives the end of each row's interval, beside one that gives its start."""
    start = roles.get("hour", roles.get("time"))
    if start is None or stamps_in_name(first.table.columns[start]) == "end":
        return None
    is_like = _is_dated if "time" in roles else _is_time_of_day
    for column, name in enumerate(first.table.columns):
        is_end = stamps_in_name(name) == "end" and _is_in_utc(name) == _is_in_utc(first.table.columns[start])
        if is_end and first.cells[column].head(5).cast(pl.String).str.contains(":").all() and is_like(first, column):
            return column
    return None


def zone_column(first: Batch) -> int | None:
    """A column that gives each row's zone, such as `EST` or `EDT`."""
    for column, cells in first.cells.items():
        is_named = plain(first.table.columns[column]) in ("time_zone", "timezone", "tz")
        if is_named and cells.cast(pl.String).fill_null("").str.to_lowercase().is_in(list(ZONE_OFFSETS_H)).all():
            return column
    return None


def repeat_column(table: Table) -> int | None:
    """A column that flags the second visit to the hour that the clocks repeat, as ERCOT's `DSTFlag` does."""
    return next((i for i, name in enumerate(table.columns) if _flags_repeats(name)), None)


def _flags_repeats(name: str) -> bool:
    return "_".join(words_of(name)) in ("dst_flag", "dstflag", "repeated_hour_flag", "repeated_hour", "dst")


def zone_in_header(table: Table, columns: list[int]) -> str | None:
    """From a name such as `time_utc`, `HourUTC` or `Time (UTC+01:00)`."""
    for label in map(table.label, columns):
        match = re.search(_OFFSET, label, re.IGNORECASE)
        if match:
            hours = float(match["hours"].replace(",", ".")) + int(match["minutes"] or 0) / 60
            return fixed_zone(hours if match["east"] else -hours)
        if _is_in_utc(label):
            return "UTC"
        if plain(label).endswith("_cet_cest"):
            return "Europe/Brussels"
    return None


def is_time_part(batch: Batch, column: int) -> bool:
    """Whether a column that gives no row its time is still a time, or a part of one such as the week."""
    roles = [role for role in _NAMES if role != "period"]
    words = {name for role in roles for name in _NAMES[role] if len(name) > 3} | {"week", "weekday"}
    name = batch.table.columns[column]
    if _is_dated(batch, column) or _holds_clock_times(batch, column):
        return True
    if _first_word(name) in words or _unqualified(name) in words:
        return True
    # A short name such as `Mo` may also be a place's, so the values must fit too.
    for role, (low, high) in (RANGES | {"hour": (0, 25)}).items():
        if _first_word(name) in _NAMES[role]:
            values = batch.cells[column].cast(pl.String).cast(pl.Int64, strict=False)
            return not values.has_nulls() and values.is_between(low, high).all()
    return False


def is_annotation(batch: Batch, column: int) -> bool:
    """Whether a column holds remarks, quality flags or parts of times, and so is no series of its own."""
    is_flag = re.search(r"(^|_)(flags?|quality)$", plain(batch.table.columns[column]))
    is_flag_of_time = _flags_repeats(batch.table.columns[column])
    return bool(is_flag) or is_flag_of_time or holds_only_words(batch, column) or is_time_part(batch, column)
