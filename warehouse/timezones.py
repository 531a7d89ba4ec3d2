"""Time zones, as studies and files name them."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

_RULES_YEAR = 2025  # a zone's standard time is that of one year, so that it does not change with the record
# The hours of an offset, for a pattern that is searched for: 5 in `+530`, but 10 in `+1030`. It also takes hours that
# no zone has, so that such an offset is refused and not passed over.
OFFSET_HOURS = r"(?:\d(?=[0-5]\d(?!\d))|\d\d?)"


@cache
def parse_timezone(name: str) -> tzinfo | None:
    """An IANA zone, or a fixed offset such as `UTC-5` or `+05:30`."""
    if name.upper() in ("UTC", "GMT", "Z"):
        return UTC
    match = re.fullmatch(r"(?:UTC|GMT)?\s*([+-]?)(0?\d|1[0-4])(?::?([0-5]\d))?", name, re.IGNORECASE)
    if match:
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    return ZoneInfo(name) if name in available_timezones() else None


def fixed_zone(offset_h: float) -> str:
    """The name of a zone that is always this many hours ahead of UTC."""
    hours, minutes = divmod(round(abs(offset_h) * 60), 60)
    return f"UTC{'-' if offset_h < 0 else '+'}{hours}:{minutes:02}".removesuffix(":00").removesuffix("+0")


def standard_offset_s(name: str | None) -> int:
    """How far a zone is ahead of UTC in its winter. No zone is UTC."""
    zone = parse_timezone(name or "UTC")
    offsets = [datetime(_RULES_YEAR, month, 15, tzinfo=zone).utcoffset() or timedelta() for month in (1, 7)]
    return int(min(offsets).total_seconds())
