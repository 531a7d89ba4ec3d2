"""The time of each row of a table, in UTC. Weather, capacity factors, demand and production all come through here."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from pipelines.ingest.tabular import clock_changes, time_columns
from pipelines.ingest.tabular.clock import DAY, HOUR, Clock
from pipelines.ingest.tabular.date_parts import days_of, part_of
from pipelines.ingest.tabular.midnights import with_midnights_in_order
from pipelines.ingest.tabular.repeats import why_long
from pipelines.ingest.tabular.spacing import DAY_S, SHARE_BEFORE_STAMP
from pipelines.ingest.tabular.table import Batch, Table, first_true
from pipelines.ingest.tabular.times import SPAN_END, SPAN_OF_DAY, TimeColumn, Written, zone_offsets_s
from pipelines.ingest.tabular.times_of_day import period_numbers, since_midnight
from warehouse.errors import InputError
from warehouse.study.sources import Stamps
from warehouse.timezones import fixed_zone, parse_timezone, standard_offset_s


@dataclass(frozen=True)
class Stamped:
    """Some rows' times."""

    local: np.ndarray  # by the clock of the table
    utc: np.ndarray  # NaT for a time that the clocks skip
    are_dates: bool  # each row is of a whole day, which begins at its `local` midnight
    states_zone: bool  # every row does so itself

    def only(self, rows: np.ndarray) -> "Stamped":
        return replace(self, local=self.local[rows], utc=self.utc[rows])

    @property
    def times(self) -> np.ndarray:
        """In UTC; but a date stays that date, whatever its zone."""
        return self.local if self.are_dates else self.utc


class RowTimes:
    """The time may be in one column, in a date and a time of day or a period, or in year, month, day, hour and minute.

    A stamp's own zone comes first, then `zone` or the header's, then the source's.
    """

    def __init__(self, table: Table, zone: str | None = None, roles: time_columns.Roles | None = None) -> None:
        self._table = table
        self.roles = roles or time_columns.find_roles(table)
        self._zone_column = None if roles else time_columns.zone_column(next(table.batches()))
        self._repeat_column = time_columns.repeat_column(table)
        self.columns = [*self.roles.values(), *(i for i in (self._zone_column, self._repeat_column) if i is not None)]
        self.file_zone = zone or time_columns.zone_in_header(table, list(self.roles.values()))
        if self.file_zone and parse_timezone(self.file_zone) is None:
            raise InputError(table.file, f"it states the time zone {self.file_zone}, which no place has", "Correct it.")
        self.zone = self.file_zone or table.source.timezone
        self.clock = Clock(self.zone)
        self.has_local_times = False  # times of day that state no zone of their own
        self._holds_dates = True
        self._first_two = np.array([], "datetime64[us]")  # local times, of those that were read
        dated = self.roles.get("date", self.roles.get("time"))
        self._dates = None if dated is None else TimeColumn(table, dated)
        stated = table.source.timezone
        if stated and self.file_zone and parse_timezone(stated) != parse_timezone(self.file_zone):
            table.note(
                "key_not_used",
                f"{table.file.name} says that its times are in {self.file_zone}, so `timezone: {stated}` is not used.",
            )

    @property
    def lacks_zone(self) -> bool:
        """Whether rows that were read have had to be taken as UTC."""
        return self.has_local_times and self.zone is None

    @cached_property
    def stamps(self) -> Stamps | None:
        """Which end of its interval a row's time marks, where the table shows that."""
        if "period" in self.roles:  # an interval as a whole, which is stamped wherever the source expects
            return self._table.source.stated_stamps or "start"
        by_cells = self._stamps_in_cells()
        if by_cells or self.clock.is_fixed or self._table.source.stated_stamps:
            return by_cells
        whole = self._whole_table
        if not clock_changes.shows_ends(self.clock, whole.times[np.isnan(whole.offsets_s)]):
            return None
        self._table.note(
            "stamps_assumed",
            f"{self._table.file.name}: its stamps are read as the ends of their intervals, since only those fit the "
            f"changes of the clocks in {self.zone}. `stamps: end` confirms that.",
        )
        return "end"

    def _stamps_in_cells(self) -> Stamps | None:
        column = self.roles.get("hour", self.roles.get("time"))
        if column is None:
            return None
        by_name = time_columns.stamps_in_name(self._table.columns[column])
        if "hour" not in self.roles:
            cells = next(self._table.batches([column])).cells[column].head(5000).cast(pl.String)
            if cells.head(5).str.contains(SPAN_END).all():
                return "start"
            runs_to_24 = cells.str.contains(r"[ T]24:00").any() and not cells.str.contains(r"[ T]0?0:00").any()
            return by_name or ("end" if runs_to_24 else None)
        cells = self._distinct(column).cast(pl.String)
        if cells.str.contains(SPAN_OF_DAY).all():
            return "start"
        has_24 = cells.str.contains(r"^(?i:he? ?)?24(?:[:.]?00)*(?:\.0)?$").any()
        has_0 = cells.str.contains(r"^[0:.]+$").any()
        return "end" if has_24 and not has_0 else by_name

    @property
    def position(self) -> Stamps | None:
        """Which end of its interval a row's time marks, by the source or else by the table."""
        return self._table.source.stated_stamps or self.stamps

    def note_doubts(self) -> None:
        """Once all rows are read: warn if the stamps look like ends and are not read so, or the other way round."""
        name = self._table.file.name
        stated = self._table.source.stated_stamps
        if stated and self.stamps not in (None, stated):
            self._table.note(
                "key_overrules_file",
                f"{name} marks the {self.stamps} of each interval, but `stamps: {stated}` is used.",
            )
        if self.position or len(self._first_two) < 2:
            return
        first, second = self._first_two
        if second - first <= HOUR and _are_midnights(first - (second - first)):
            self._table.note(
                "stamps_assumed",
                f"{name} begins one step after midnight, as if each stamp ended its interval. "
                "If so, set `stamps: end` on its source; if not, `stamps: start`.",
            )

    def _distinct(self, column: int) -> pl.Series:
        return pl.concat(batch.cells[column].unique() for batch in self._table.batches([column])).unique()

    def read(self, batch: Batch, series: pl.Series | None = None) -> Stamped:
        """`series` tells apart the rows of an hour that the clocks repeat."""
        written = self._as_written(batch)
        has_zone = ~np.isnan(written.offsets_s)
        utc = written.in_utc()
        local = written.times
        if self.zone and has_zone.all() and not _are_midnights(local):
            local = self.clock.to_local(utc)
        is_one_time = local.min() == local.max()
        may_be_hour = is_one_time and (utc[0] != local[0] or (len(local) == 1 and "hour" in self.roles))
        self._holds_dates &= _are_midnights(local) and not may_be_hour
        if self._holds_dates:
            utc = np.where(has_zone, utc, self.clock.midnights(local))
            return Stamped(local, utc, are_dates=True, states_zone=bool(has_zone.all()))
        self._first_two = np.union1d(self._first_two, local)[:2]
        if not has_zone.all():
            self.has_local_times = True
            utc = np.where(has_zone, utc, self._by_clock(written, ~has_zone, batch, series))
        return Stamped(local, utc, are_dates=False, states_zone=bool(has_zone.all()))

    def _by_clock(self, written: Written, is_local: np.ndarray, batch: Batch, series: pl.Series | None) -> np.ndarray:
        """The times in UTC, of those rows that state no zone of their own."""
        utc = np.full(len(is_local), np.datetime64("NaT", "us"))
        is_counted = np.zeros(len(is_local), bool)
        if written.days is not None:
            since = written.times - written.days
            for day, hour_before_25 in self._counted_days.items():
                rows = written.days == day
                elapsed = clock_changes.elapsed(since[rows], hour_before_25)
                utc[rows] = self.clock.midnights(written.days[rows]) + elapsed
                is_counted |= rows
            self._refuse_long_days(batch, written.days, since, ~is_counted)
        rows = is_local & ~is_counted
        are_ends = not self.clock.is_fixed and self.position == "end"
        names = None if series is None else series.filter(rows)
        utc[rows] = self.clock.to_utc(written.times[rows], names, are_ends, written.is_repeat[rows])
        if are_ends:
            utc[rows & np.isin(written.times, self._twice_named_changes)] = np.datetime64("NaT")
        return utc

    def _refuse_long_days(self, batch: Batch, days: np.ndarray, since: np.ndarray, is_ordinary: np.ndarray) -> None:
        is_start_of_period = "period" in self.roles and self.position != "end"
        is_late = since >= DAY if is_start_of_period else since > DAY
        # Minutes beside hours from 1 to 24 run past 24:00 on every day.
        if "minute" in self.roles:
            return
        row = first_true(is_late & is_ordinary)
        if row is None:
            return
        day = days[row].astype("datetime64[D]")
        problem = f"{day} has more than 24 hours here, and not in {self.zone or 'UTC'}"
        raise InputError(batch.place(row), problem, why_long(day))

    @cached_property
    def _whole_table(self) -> Written:
        """Every row's time as it is written, for what only the table as a whole can show."""
        return Written.joined([self._as_written(batch) for batch in self._table.batches(self.columns)])

    @cached_property
    def _counted_days(self) -> dict[np.datetime64, int | None]:
        if self.clock.is_fixed:
            return {}
        whole = self._whole_table
        assert whole.days is not None
        return clock_changes.counted_hours(self.clock, whole.days, whole.times - whole.days)

    @cached_property
    def _twice_named_changes(self) -> np.ndarray:
        """The first name of each change in spring that has a row under both, such as 02:00 beside 03:00."""
        labels = np.unique(self._whole_table.times)
        first_names = labels[self.clock.begins_skip(labels)]
        first_names = first_names[np.isin(first_names + HOUR, labels)]
        if self._whole_table.days is None:
            return first_names
        # Where midnight is skipped, hour 1 of a day that counts its hours is no second name for it.
        return first_names[~np.isin(first_names, np.array(list(self._counted_days), first_names.dtype))]

    def without_skipped(self, batch: Batch, stamped: Stamped, values: np.ndarray) -> Stamped:
        """Refuses real values at times that the clocks skip, which show that the zone is wrong."""
        is_skipped = np.isnat(stamped.times)
        if np.isnan(values[is_skipped]).all():
            return stamped
        source = self._table.source
        name = self._table.file.name
        is_filler = clock_changes.looks_filled_in(stamped.local, values, is_skipped)
        # Of the two names of a change, either may be the row that was filled in.
        is_first_name = is_skipped & np.isin(stamped.local, self._twice_named_changes) & (self.position == "end")
        is_second_name = np.isin(stamped.local, stamped.local[is_first_name] + HOUR)
        is_one_row = is_first_name.any() and (is_first_name == is_skipped).all()
        if not is_filler and is_one_row and clock_changes.looks_filled_in(stamped.local, values, is_second_name):
            utc = np.where(is_first_name, self.clock.earliest(stamped.local + HOUR), stamped.utc)
            stamped = replace(stamped, utc=np.where(is_second_name, np.datetime64("NaT"), utc))
            is_filler = True
        if not is_filler and not source.drop_skipped_hour:
            row = int(np.flatnonzero(is_skipped & ~np.isnan(values))[0])
            raise InputError(batch.place(row), f"the clocks of {self.zone} skip this time", self._why_skipped(stamped))
        if not source.drop_skipped_hour:
            self._table.note(
                "gaps", f"{name}: the hour that the clocks skip in spring was only filled in, and is left out."
            )
        return stamped

    def _why_skipped(self, stamped: Stamped) -> str:
        if self.position != "end" and clock_changes.shows_ends(self.clock, stamped.local):
            return "Only the end of an interval is named so. Set `stamps: end`."
        winter = fixed_zone(standard_offset_s(self.zone) / 3600)
        return (
            f"If the file keeps winter time all year, set `timezone: {winter}`. If it follows summer time, and makes "
            "up the skipped hour, set `drop_skipped_hour: true`."
        )

    def _as_written(self, batch: Batch) -> Written:
        """Each row's time by the clock of the table."""
        hour = self.roles.get("hour")
        if self._dates and hour is not None and re.search("%[HI]", self._table.source.time_format or ""):
            written = self._dates.read(batch, hour)
        else:
            written = self._dates.read(batch) if self._dates else Written.plain(days_of(batch, self.roles))
            if {"hour", "period"} & set(self.roles):
                written = self._within_days(batch, written)
        if "minute" in self.roles:
            minutes = part_of(batch, self.roles, "minute").astype("timedelta64[m]")
            written = replace(written, times=written.times + minutes)
        if self._zone_column is not None:
            offsets_s = zone_offsets_s(batch.cells[self._zone_column], self._table.source.timezone)
            written = replace(written, offsets_s=np.where(np.isnan(written.offsets_s), offsets_s, written.offsets_s))
        if self._repeat_column is not None:
            flags = batch.cells[self._repeat_column].cast(pl.String).fill_null("").str.to_lowercase()
            is_flagged = flags.is_in(["y", "yes", "true", "1"]).to_numpy()
            # A flag that stays up for days is for summer time itself.
            if len(np.unique(written.times[is_flagged].astype("datetime64[D]"))) <= len(_years(written.times)):
                written = replace(written, is_repeat=written.is_repeat | is_flagged)
        return with_midnights_in_order(written, self._table)

    def _within_days(self, batch: Batch, dates: Written) -> Written:
        days = dates.times.astype("datetime64[D]").astype("datetime64[us]")
        if "hour" in self.roles:
            within_day = since_midnight(batch, self.roles["hour"], self._table.source.timezone)
        else:
            within_day = Written.plain(np.zeros(len(days), "timedelta64[s]"))
        since = within_day.times
        if "period" in self.roles:
            first, length_s = self._periods
            before = period_numbers(batch, self.roles["period"]) - first + SHARE_BEFORE_STAMP[self.position or "start"]
            since = since + (before * length_s).astype("timedelta64[s]")
            if "hour" in self.roles and self._stamps_in_cells() == "end":
                since = since - HOUR
        return Written(days + since, within_day.offsets_s, within_day.is_repeat, days)

    @cached_property
    def _periods(self) -> tuple[int, int]:
        """The number of the first period, and the length of each in seconds."""
        column = self.roles["period"]
        numbers = np.concatenate([period_numbers(batch, column) for batch in self._table.batches([column])])
        first = min(int(numbers.min()), 1)
        count = int(numbers.max()) - first + 1
        if "hour" in self.roles and count in time_columns.PERIODS_AN_HOUR:
            return first, 3600 // count
        usual = time_columns.periods_a_day(count)
        if usual:
            return first, DAY_S // usual
        place = f"{self._table.file}, column '{self._table.columns[column]}'"
        remedy = "Give at least one whole day, in periods of 60, 30, 15, 10 or 5 minutes."
        raise InputError(place, f"its periods run to {numbers.max()}, which is not a day's number of them", remedy)


def _are_midnights(times: np.ndarray) -> bool:
    return bool((times == times.astype("datetime64[D]")).all())


def _years(times: np.ndarray) -> np.ndarray:
    return np.unique(times.astype("datetime64[Y]"))
