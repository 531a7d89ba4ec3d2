"""Units as data providers write them."""

import re
from functools import cache

import pint

from warehouse.errors import InputError

# Each of these means something else to pint, or nothing.
_ALIASES = {
    "ms-1": "m/s", "ms^-1": "m/s", "ms**-1": "m/s", "mps": "m/s", "cms-1": "cm/s",
    "kt": "knot", "kts": "knot", "kn": "knot", "kmh": "km/h", "kph": "km/h", "kmph": "km/h", "kmh-1": "km/h",
    "secs": "s",
}  # fmt: skip


@cache
def _registry() -> pint.UnitRegistry:
    return pint.UnitRegistry()


def factor(units: str, to: str, place: object, remedy: str) -> float:
    """What to multiply by to get from `units` to `to`."""
    text = units.strip().strip("[]()").replace("\u207b\u00b9", "-1").replace("\u2212", "-")
    text = _ALIASES.get(text.lower(), text)
    text = re.sub(r"(?<=[a-zA-Z])\.(?=[a-zA-Z])", " ", re.sub(r"(?<=[a-zA-Z])(-?\d)\b", r"**\1", text))
    for attempt in (text, text.lower()) if not text.isupper() else (text.lower(),):
        if re.fullmatch(r"[a-zA-Z_ /*]+(?:(?:\*\*|\^)-?\d[a-zA-Z_ /*]*)*", attempt):
            try:
                return float(_registry().Quantity(1.0, attempt).to(to).magnitude)
            except (pint.PintError, ValueError, TypeError, AssertionError, SyntaxError):
                continue
    raise InputError(place, f"the unit '{units}' cannot be converted to {to}", remedy)
