"""Units as data providers write them."""

import re
from functools import cache

import pint

from warehouse.errors import InputError

# Each of these means something else to pint, or nothing.
_ALIASES = {
    "ms-1": "m/s", "ms^-1": "m/s", "ms**-1": "m/s", "mps": "m/s", "cms-1": "cm/s",
    "kt": "knot", "kts": "knot", "kn": "knot", "kmh": "km/h", "kph": "km/h", "kmph": "km/h", "kmh-1": "km/h",
    "secs": "s", "c": "degC", "\u00b0c": "degC", "celsius": "degC", "degrees_c": "degC", "deg c": "degC",
    "degc": "degC", "k": "kelvin", "w/m2": "W/m**2", "w/m\u00b2": "W/m**2", "w m-2": "W/m**2", "j m-2": "J/m**2",
}  # fmt: skip


@cache
def _registry() -> pint.UnitRegistry:
    return pint.UnitRegistry()


def factor(units: str, to: str, place: object, remedy: str) -> float:
    """What to multiply by to get from `units` to `to`."""
    return conversion(units, to, place, remedy)[0]


def conversion(units: str, to: str, place: object, remedy: str) -> tuple[float, float]:
    """A scale and an offset."""
    text = units.strip().strip("[]()").replace("\u207b\u00b9", "-1").replace("\u2212", "-")
    text = _ALIASES.get(text.lower(), text)
    text = re.sub(r"(?<=[a-zA-Z])\.(?=[a-zA-Z])", " ", re.sub(r"(?<=[a-zA-Z])(-?\d)\b", r"**\1", text))
    for attempt in (text.lower(), text) if text.isupper() else (text, text.lower()):
        if re.fullmatch(r"[a-zA-Z_ /*]+(?:(?:\*\*|\^)-?\d[a-zA-Z_ /*]*)*", attempt):
            try:
                zero, one = (float(_registry().Quantity(value, attempt).to(to).magnitude) for value in (0.0, 1.0))
                return one - zero, zero
            except (pint.PintError, ValueError, TypeError, AssertionError, SyntaxError):
                continue
    raise InputError(place, f"the unit '{units}' cannot be converted to {to}", remedy)
