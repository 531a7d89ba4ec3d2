"""One model of time for demand, production and capacity factors, on simulated series."""

import re
import zipfile
from datetime import UTC, datetime, timedelta

import numpy as np
import openpyxl
import polars as pl
import pytest
import yaml

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.records import demand, production
from pipelines.ingest.series import own_series
from tests.pipelines.ingest.tabular.conventions import ANY_STEP, HOUR, HOURLY, SHORT, intervals, written
from tests.support import into
from warehouse.errors import InputError
from warehouse.study.sources import Source

# Each zone, with a day before each change of its clocks. The last has none.
ZONES = {
    "America/Chicago": ("2023-03-10", "2023-11-03"),
    "America/Los_Angeles": ("2021-03-12", "2021-11-05"),
    "Europe/London": ("2023-03-24", "2023-10-27"),
    "Europe/Berlin": ("2024-03-29", "2024-10-25"),
    "Australia/Adelaide": ("2023-09-29", "2023-03-31"),
    "Pacific/Auckland": ("2023-09-22", "2023-03-31"),
    "Asia/Tokyo": ("2023-03-24", "2023-10-27"),
}
READERS = {"demand": demand.read, "production": production.read, "capacity_factors": own_series.read}


def read(folder, text, dataset="demand", **keys):
    notes = []
    file = folder / "load.csv"
    if text is not None:
        file.write_text(text)
    reading = Reading(Source(dataset=dataset, **keys), "the source", set(), folder, into(notes))
    return READERS[dataset]([file], reading), " ".join(notes)


def advised_keys(message, zone):
    """What a user who knows the place's zone would take from a message."""
    if "Set `timezone`" in message:
        return {"timezone": zone}
    if pasted := re.search(r"(?:[Ss]et|as in) `(\w+: [^`]+)`", message):
        return yaml.safe_load(pasted[1])
    return {}


def follow_advice(folder, text, dataset, zone, **keys):
    """Read a file, and do what each refusal or warning about its times says."""
    for _ in range(5):
        try:
            found, message = read(folder, text, dataset, **keys)
        except InputError as error:
            found, message = None, error.remedy
        advised = advised_keys(message, zone)
        if found is not None and advised.items() <= keys.items():
            return found
        assert advised and not advised.items() <= keys.items(), message
        keys |= advised
    raise AssertionError(f"the advice does not end: {keys}")


def by_start(found, dataset, step):
    if dataset != "capacity_factors":
        assert set(found["step_s"]) == {step.seconds}
        return dict(zip(found["time"], found["power_mw"], strict=True))
    (segment,) = found
    starts = segment.times - (np.timedelta64(step / 2) if segment.meaning.stamps else 0)
    return dict(zip(starts.tolist(), segment.read(np.arange(len(starts)))[:, 0], strict=True))


@pytest.mark.slow
@pytest.mark.parametrize("convention", ANY_STEP | HOURLY | SHORT)
def test_every_convention_gives_the_same_hours_or_advice_that_leads_to_them(tmp_path, convention):
    random = np.random.default_rng(list(convention.encode()))
    minutes = [60] if convention in HOURLY else [15, 30] if convention in SHORT else [15, 30, 60]
    for zone, first_days in ZONES.items():
        for seasons in (first_days[:1], first_days[1:], sorted(first_days)):
            if convention == "winter time" and seasons != sorted(first_days):
                continue  # only the skipped hour shows it, and the hours of a day of summer time start a day early
            step = timedelta(minutes=int(random.choice(minutes)))
            starts = [start for day in seasons for start in intervals(zone, day, 4, step)]
            dataset = str(random.choice(list(READERS)))
            values = random.uniform(0.2, 0.9, len(starts)).round(4) * (1 if dataset == "capacity_factors" else 60_000)
            name, shown = ("Load (MWh)", values * (step / HOUR)) if random.random() < 0.5 else ("Load (MW)", values)
            name, shown = ("a", values) if dataset == "capacity_factors" else (name, shown)
            text = written(convention, starts, zone, step, name, shown, *(random.random(2) < 0.4))
            keys = {"timezone": zone} if random.random() < 0.5 else {}
            if convention == "start and end":
                keys["date_order"] = "day_first"
            found = by_start(follow_advice(tmp_path, text, dataset, zone, **keys), dataset, step)
            wanted = {start.replace(tzinfo=None): value for start, value in zip(starts, values, strict=True)}
            assert found == pytest.approx(wanted), (zone, seasons, step, dataset, keys)


def rows_of(found):
    return [(f"{time:%d %H:%M}", step_s, mw) for time, step_s, mw in found["time", "step_s", "power_mw"].rows()]


def test_a_flag_says_which_row_is_the_repeat_whatever_their_order(tmp_path):
    text = "Date,Hour Ending,load_mw,DSTFlag\n" + "".join(
        f"2023-11-05,{hour}:00,{mw},{flag}\n" for hour, mw, flag in [(1, 1, "N"), (2, 3, "Y"), (2, 2, "N"), (3, 4, "N")]
    )
    found, _ = read(tmp_path, text, timezone="America/Chicago")
    assert rows_of(found) == [(f"05 0{4 + mw}:00", 3600, mw) for mw in (1, 2, 3, 4)]


def test_stated_starts_that_can_only_be_ends_are_refused_with_that_advice(tmp_path):
    for day in ZONES["America/Chicago"]:
        starts = intervals("America/Chicago", day, 4, HOUR)
        values = np.random.default_rng(0).uniform(1, 2, len(starts))
        text = written("unnamed ends", starts, "America/Chicago", HOUR, "load_mw", values)
        with pytest.raises(InputError, match="Set `stamps: end`"):
            read(tmp_path, text, timezone="America/Chicago", stamps="start")


@pytest.mark.parametrize("stamp", ["2023-10-{:02}", "2023-10-{:02} 00:00{}"])
def test_a_day_of_25_hours_spreads_its_energy_over_25(tmp_path, stamp):
    offsets = {28: "+02:00", 29: "+02:00", 30: "+01:00"}
    text = "date,energy_mwh\n" + "".join(f"{stamp.format(day, offset)},600\n" for day, offset in offsets.items())
    found, _ = read(tmp_path, text, **({} if " " in stamp else {"timezone": "Europe/Paris"}))
    assert rows_of(found) == [("27 22:00", 86_400, 25), ("28 22:00", 90_000, 24), ("29 23:00", 86_400, 25)]
    assert [day.day for day in found["day"]] == [28, 29, 30]


@pytest.mark.parametrize("dataset", READERS)
def test_values_on_every_second_row_last_two_rows(tmp_path, dataset):
    starts = intervals("UTC", "2023-01-01", 2, HOUR / 4)
    values = np.random.default_rng(0).random(len(starts)).round(3)
    cells = ["" if i % 2 or i == 60 else value for i, value in enumerate(values)]
    text = "time,mw\n" + "".join(f"{start:%FT%RZ},{cell}\n" for start, cell in zip(starts, cells, strict=True))
    found = by_start(read(tmp_path, text, dataset)[0], dataset, HOUR / 2)
    kept = {time: value for time, value in found.items() if time and value is not None and not np.isnan(value)}
    assert kept == {start.replace(tzinfo=None): cell for start, cell in zip(starts, cells, strict=True) if cell != ""}


def test_a_column_of_ends_gives_each_row_its_length(tmp_path):
    spans = [("00:00", "00:15"), ("00:15", "01:15"), ("01:15", "01:30"), ("01:30", "01:45"), ("03:00", "03:30")]
    text = "start_utc,end_utc,kWh\n" + "".join(f"2023-01-01 {a},2023-01-01 {b},1000\n" for a, b in spans)
    found, _ = read(tmp_path, text)
    assert found["power_mw"].to_list() == [4, 1, 4, 4, 2]


def test_late_stamps_leave_no_gaps(tmp_path):
    lateness_s = np.random.default_rng(0).integers(0, 60, 48)
    times = [datetime(2023, 1, 1) + timedelta(seconds=300 * i + int(late)) for i, late in enumerate(lateness_s)]
    found, _ = read(tmp_path, "time_utc,load_mw\n" + "".join(f"{time},5\n" for time in times))
    assert found["step_s"][:-1].sum() == (times[-1] - times[0]).seconds


def spring_days(made_up, first_hour=0):
    """Days of 24 rows on Berlin's clock, with `made_up(before, after)` in the third hour of 26 March."""
    values = np.random.default_rng(0).integers(30_000, 60_000, 24 * 6).astype(float)
    real = np.delete(values, 74)
    values[74] = made_up(values[73], values[75])
    rows = "".join(f"2023-03-{23 + i // 24},{i % 24 + first_hour},{value:.0f}\n" for i, value in enumerate(values))
    return "date,hour,load_mw\n" + rows, real.tolist()


@pytest.mark.parametrize("first_hour", [0, 1])
@pytest.mark.parametrize("made_up", [lambda a, b: 0, lambda a, b: a, lambda a, b: b, lambda a, b: (a + b) / 2])
def test_a_skipped_hour_that_is_only_filled_in_is_left_out(tmp_path, made_up, first_hour):
    text, real = spring_days(made_up, first_hour)
    found, notes = read(tmp_path, text, timezone="Europe/Berlin")
    assert found["power_mw"].to_list() == real and "only filled in" in notes
    assert set(found["time"].diff().drop_nulls()) == {HOUR}


def test_a_skipped_hour_with_a_value_of_its_own_needs_the_users_word(tmp_path):
    text, real = spring_days(lambda before, after: 12_345)
    with pytest.raises(InputError, match=r"line 76.*`timezone: UTC\+1`.*`drop_skipped_hour: true`"):
        read(tmp_path, text, timezone="Europe/Berlin")
    found, _ = read(tmp_path, text, timezone="Europe/Berlin", drop_skipped_hour=True)
    assert found["power_mw"].to_list() == real


def test_a_straight_line_shows_nothing_in_a_load_that_is_all_straight_lines(tmp_path):
    text = "time,load_mw\n" + "".join(f"2023-03-{23 + i // 24} {i % 24}:00,{1000 + i % 24}\n" for i in range(144))
    with pytest.raises(InputError, match="skip this time"):
        read(tmp_path, text, timezone="Europe/Berlin")


def test_a_midnight_with_the_date_of_the_day_that_it_ends(tmp_path):
    text = "Date,Hour Ending,load_mw\n" + "".join(
        f"2023-01-0{1 + i // 24},{(i + 1) % 24}:00,{i % 7}\n" for i in range(72)
    )
    found, notes = read(tmp_path, text, timezone="UTC")
    assert found["power_mw"].to_list() == [i % 7 for i in range(72)] and found["time"][0] == datetime(2023, 1, 1)
    assert "midnight" in notes


@pytest.mark.parametrize("labels", [[f"{h}:00" for h in range(24)], [f"HE{h}" for h in range(1, 25)], range(1, 49)])
def test_a_row_for_each_day_and_a_column_for_each_time(tmp_path, labels):
    values = np.random.default_rng(0).integers(1, 99, (3, len(labels)))
    text = f"Date,Unit,{','.join(map(str, labels))},Total\n" + "".join(
        f"2023-01-0{day + 1},kWh,{','.join(map(str, row))},{row.sum()}\n" for day, row in enumerate(values)
    )
    found, _ = read(tmp_path, text, timezone="UTC")
    assert found["time"][0] == datetime(2023, 1, 1)
    assert found["power_mw"].to_numpy() == pytest.approx(values.ravel() * len(labels) / 24 / 1000)


def test_the_rows_of_several_areas_are_refused_with_keys_to_paste(tmp_path):
    text = "time_utc,Zone [id],load_mw\n" + "".join(
        f'2023-01-01 0{h}:00,"{zone}",{mw}\n' for h in range(4) for zone, mw in (("North, upper", 1), ("South", 2))
    )
    assert follow_advice(tmp_path, text, "demand", "UTC")["power_mw"].to_list() == [1] * 4


def test_an_archive_of_daily_files_warns_once(tmp_path):
    with zipfile.ZipFile(tmp_path / "load.csv", "w") as archive:
        for day in (1, 2, 3):
            archive.writestr(f"{day}.csv", f"time,load_mw\n2023-01-0{day} 00:00,{day}\n2023-01-0{day} 12:00,{day}\n")
    found, notes = read(tmp_path, None)
    assert found["power_mw"].to_list() == [1, 1, 2, 2, 3, 3]
    assert notes.count("time zone") == 1 and "1.csv and 2 more" in notes


def test_local_midnights_in_parquet_keep_their_dates(tmp_path):
    days = pl.datetime_range(
        datetime(2023, 3, 30), datetime(2023, 4, 5), "1d", time_zone="Pacific/Auckland", eager=True
    )
    pl.DataFrame({"time": days, "a": 0.5}).write_parquet(tmp_path / "load.csv")
    (segment,), _ = read(tmp_path, None, "capacity_factors")
    assert segment.times.astype("datetime64[D]").tolist() == days.dt.date().to_list()


def test_a_zone_that_has_two_meanings_follows_the_source(tmp_path):
    text = "time,load_mw\n2023-01-01 12:00 CST,1\n2023-01-01 13:00 CST,1\n"
    for zone, hour in (("America/Chicago", 18), ("Asia/Shanghai", 4)):
        assert read(tmp_path, text, timezone=zone)[0]["time"][0].replace(tzinfo=UTC).hour == hour


@pytest.mark.parametrize(("header", "span"), [("Hours", "{:02} - {:02}"), ("Hour", "{}-{}"), ("Slot", "{}:00-{}:00")])
def test_a_span_of_hours_is_read_from_its_start(tmp_path, header, span):
    rows = [f"2023-01-0{day},{span.format(hour, hour + 1)},{hour + 1}\n" for day in (1, 2) for hour in range(24)]
    found, _ = read(tmp_path, f"Date,{header},load_mw\n" + "".join(rows), timezone="UTC+1")
    assert len(found) == 48
    assert rows_of(found)[:2] == [("31 23:00", 3600, 1), ("01 00:00", 3600, 2)]


def test_a_column_that_numbers_the_hours_is_not_taken_for_one_of_areas(tmp_path):
    rows = [f"2023-01-0{day},{hour},{100 + hour}\n" for day in (1, 2) for hour in range(1, 25)]
    with pytest.raises(InputError, match=r"columns: \{hour: NAME\}"):
        read(tmp_path, "Date,Block,load_mw\n" + "".join(rows))


def test_hours_are_counted_where_the_clocks_skip_midnight(tmp_path):
    days = {"2023-09-02": 24, "2023-09-03": 23, "2023-09-04": 24}
    stamps = [f"{day},{hour}" for day, hours in days.items() for hour in range(1, hours + 1)]
    values = np.random.default_rng(0).integers(100, 999, len(stamps)).tolist()
    text = "Fecha,Hora,Demanda\n" + "".join(f"{stamp},{mw}\n" for stamp, mw in zip(stamps, values, strict=True))
    found, _ = read(tmp_path, text, timezone="America/Santiago")
    assert found["power_mw"].to_list() == values
    assert found["time"].to_list() == [datetime(2023, 9, 2, 4) + hour * HOUR for hour in range(71)]


@pytest.mark.parametrize("keys", [{}, {"stamps": "end"}])
def test_a_months_energy_may_bear_its_last_date(tmp_path, keys):
    text = "date,energy_mwh\n2022-01-31,744\n2022-02-28,1344\n2022-03-31,2232\n"
    found, _ = read(tmp_path, text, **keys)
    assert found["time"].to_list() == [datetime(2022, month, 1) for month in (1, 2, 3)]
    assert found["power_mw"].to_list() == pytest.approx([1, 2, 3])


@pytest.mark.parametrize("layout", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
@pytest.mark.parametrize("is_swapped", [True, False])
def test_dates_that_a_spreadsheet_swapped_are_swapped_back(tmp_path, layout, is_swapped):
    times = [datetime(2023, 2, 1) + 6 * step * HOUR for step in range(4 * 28)]
    book = openpyxl.Workbook()
    book.active.append(["time_utc", "load_mw"])
    for number, time in enumerate(times):
        converted = time.replace(month=time.day, day=time.month) if is_swapped and time.day <= 12 else time
        book.active.append([converted if time.day <= 12 else time.strftime(layout), 100 + number % 7])
    book.save(tmp_path / "load.csv")
    found, notes = read(tmp_path, None)
    assert found["time"].to_list() == times
    assert ("swapped back" in notes) == is_swapped


def test_of_two_unusual_columns_of_times_the_first_is_read_and_named(tmp_path):
    """As in the Met Office's MIDAS files, whose second is when a row was received."""
    rows = [f"2019-01-01 {hour:02}:00,2019-01-01 {hour:02}:07,{hour}" for hour in range(1, 20)]
    text = "\n".join(["ob_end_time,meto_stmp_time,load_mw", *rows])
    guessed, message = read(tmp_path, text, timezone="UTC")
    stated, no_message = read(tmp_path, text, timezone="UTC", columns={"time": "ob_end_time"})
    assert "'ob_end_time' is read as the time, and not 'meto_stmp_time'" in message and not no_message
    assert guessed.equals(stated)
