"""One simulated series, written in the ways that operators write theirs. Only the standard library knows the zones."""

from collections import Counter
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

HOUR = timedelta(hours=1)


def intervals(zone, first_day, days, step):
    """The starts in UTC of some whole local days."""
    begin, end = (
        (datetime.fromisoformat(first_day) + timedelta(days=day)).replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
        for day in (0, days)
    )
    return [begin + i * step for i in range((end - begin) // step)]


def _wall(time, zone):
    return time.astimezone(ZoneInfo(zone)).replace(tzinfo=None)


def _since_midnight(start, zone):
    """The local date, and the time that has really passed since it began."""
    day = _wall(start, zone).date()
    return day, start - datetime(day.year, day.month, day.day, tzinfo=ZoneInfo(zone)).astimezone(UTC)


def _to_24(start, zone, step):
    """The date of the start, and its time on the clock plus a step."""
    wall = _wall(start, zone)
    minutes = wall.hour * 60 + wall.minute + step.seconds // 60
    return wall.date(), f"{minutes // 60:02}:{minutes % 60:02}"


def _is_repeat(start, zone):
    return start.astimezone(ZoneInfo(zone)).fold == 1


def _hour_25_for_repeat(start, zone):
    return 25 if _is_repeat(start, zone) else _wall(start, zone).hour + 1


def _winter(start, zone):
    local = start.astimezone(ZoneInfo(zone))
    return (local - local.dst()).replace(tzinfo=None)


# Each has its header, and the cells of an interval from its start, zone and step.
ANY_STEP = {
    "utc": (["time"], lambda t, z, s: [f"{t:%FT%RZ}"]),
    "offsets": (["time"], lambda t, z, s: [t.astimezone(ZoneInfo(z)).isoformat()]),
    "zone in stamp": (["time"], lambda t, z, s: [f"{t.astimezone(ZoneInfo(z)):%F %R %Z}"]),
    "zone column": (["Time Stamp", "Time Zone"], lambda t, z, s: [_wall(t, z), t.astimezone(ZoneInfo(z)).tzname()]),
    "local starts": (["time"], lambda t, z, s: [_wall(t, z)]),
    "winter time": (["time"], lambda t, z, s: [_winter(t, z)]),
    "start and end": (["Datum von", "Datum bis"], lambda t, z, s: [f"{_wall(x, z):%d.%m.%Y %R}" for x in (t, t + s)]),
    "date, start and last minute": (
        ["DATE", "START TIME", "END TIME"],
        lambda t, z, s: [_wall(t, z).date(), f"{_wall(t, z):%R}", f"{_wall(t, z) + s - timedelta(minutes=1):%R}"],
    ),
    "ends by the new clock": (["Interval End"], lambda t, z, s: [_wall(t + s, z)]),
    "ends by the old clock": (["Period Ending"], lambda t, z, s: [_wall(t, z) + s]),
    "unnamed ends": (["Datetime"], lambda t, z, s: [_wall(t, z) + s]),
    "unnamed ends by the new clock": (["Datetime"], lambda t, z, s: [_wall(t + s, z)]),
    "to 24:00": (["time"], lambda t, z, s: ["{} {}".format(*_to_24(t, z, s))]),
    "date and end": (["Date", "Hour Ending"], lambda t, z, s: _to_24(t, z, s)),
    "DST label": (["HourEnding"], lambda t, z, s: ["{} {}".format(*_to_24(t, z, s)) + " DST" * _is_repeat(t, z)]),
    "DST flag": (["OperDay", "HourEnding", "DSTFlag"], lambda t, z, s: [*_to_24(t, z, s), "NY"[_is_repeat(t, z)]]),
    "periods": (
        ["SETTLEMENT_DATE", "SETTLEMENT_PERIOD"],
        lambda t, z, s: [_wall(t, z).date(), _since_midnight(t, z)[1] // s + 1],
    ),
}
HOURLY = {
    "hours on the clock": (["Date", "HE"], lambda t, z, s: [_wall(t, z).date(), _wall(t, z).hour + 1]),
    "hours counted": (["Fecha", "Hora"], lambda t, z, s: [_wall(t, z).date(), _since_midnight(t, z)[1] // HOUR + 1]),
    "hours counted from 0": (["date", "hour"], lambda t, z, s: [_wall(t, z).date(), _since_midnight(t, z)[1] // HOUR]),
    "hour 25 is the repeat": (["OPR_DT", "OPR_HR"], lambda t, z, s: [_wall(t, z).date(), _hour_25_for_repeat(t, z)]),
    "2X": (
        ["Date", "Hr_End"],
        lambda t, z, s: [_wall(t, z).date(), f"{_wall(t, z).hour + 1:02}" + "X" * _is_repeat(t, z)],
    ),
}
SHORT = {
    "hour and interval": (
        ["Delivery Date", "Delivery Hour", "Delivery Interval"],
        lambda t, z, s: [_wall(t, z).date(), _wall(t, z).hour + 1, _wall(t, z).minute * 60 // s.seconds + 1],
    ),
}


def written(convention, starts, zone, step, name, values, is_european=False, is_newest_first=False):
    header, cells_of = (ANY_STEP | HOURLY | SHORT)[convention]
    delimiter, marks = (";", str.maketrans(",.", ".,")) if is_european else ("\t", {})
    rows = [
        [*cells_of(start, zone, step), f"{value:,.4f}".translate(marks)]
        for start, value in zip(starts, values, strict=True)
    ]
    assert set(Counter(map(len, rows))) == {len(header) + 1}
    rows = [[*header, name], *(reversed(rows) if is_newest_first else rows)]
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
