"""Units as data providers and loggers write them."""

import re
import unicodedata
from functools import cache
from typing import Any

from warehouse.errors import InputError

# Each of these means something else to pint, or nothing.
_ALIASES = {
    "m/s": ("ms-1", "ms^-1", "ms**-1", "mps", "m_s", "m/sec"),
    "cm/s": ("cms-1",),
    "knot": ("kt", "kts", "kn"),
    "km/h": ("kmh", "kph", "kmph", "kmh-1"),
    "mph": ("mp/h",),
    "s": ("secs",),
    "degC": ("c", "celsius", "celcius", "centigrade"),
    "degF": ("f", "fahrenheit"),
    "kelvin": ("k",),
}
_SPELLINGS = {spelling: unit for unit, spellings in _ALIASES.items() for spelling in spellings}
_DEGREES = r"^(?:\u00b0|deg(?:rees?)?|o(?=[cf]$))[ _]?(?=c|f|k)"
# In capitals or small letters alike, an `m` before joules is mega and one after them is the metre.
_RADIANT = r"([km]?)(w[- ]?hr?|w|j)[ /.]?(c?m)(?:\^|\*\*)?-?2(?:[ /](d|day|h|hr|hour)(?:(?:\^|\*\*)?-1)?)?"


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def factor(units: str, to: str, place: object, remedy: str) -> float:
    """What to multiply by to get from `units` to `to`."""
    if (found := conversion(units, to)) is None:
        raise InputError(place, f"the unit '{units}' cannot be converted to {to}", remedy)
    return found[0]


@cache
def conversion(units: str, to: str) -> tuple[float, float] | None:
    """A scale and an offset, if there are any. A unit may begin with a number, as in `0.1 m/s`."""
    import pint

    text = unicodedata.normalize("NFKC", units).strip().strip("[]()").replace("\u2212", "-")
    number, text = re.fullmatch(r"(?:(\d*\.?\d+(?:e-?\d+)?) *)?(.*)", text, re.DOTALL).groups()  # type: ignore[union-attr]
    text = _respelt(text)
    for attempt in (text.lower(), text) if text.isupper() else (text, text.lower()):
        if re.fullmatch(r"[a-zA-Z_ /*]+(?:(?:\*\*|\^)-?\d[a-zA-Z_ /*]*)*", attempt):
            try:
                zero, one = (float(_registry().Quantity(value, attempt).to(to).magnitude) for value in (0.0, 1.0))
                return (one - zero) * float(number or 1), zero
            except (pint.PintError, ValueError, TypeError, AssertionError, SyntaxError):
                continue
    return None


def _respelt(text: str) -> str:
    if radiant := re.fullmatch(_RADIANT, text.lower()):
        prefix, energy, length, per = radiant.groups()
        prefix = {"k": "k", "m": "m" if energy == "w" and text[0] == "m" else "M", "": ""}[prefix]
        energy = {"w": "W", "j": "J"}.get(energy, "Wh")
        return f"{prefix}{energy} / {length}**2" + ({"d": " / day", "h": " / hour"}[per[0]] if per else "")
    text = _SPELLINGS.get(re.sub(_DEGREES, "", text.lower()), text)
    return re.sub(r"(?<=[a-zA-Z])\.(?=[a-zA-Z])", " ", re.sub(r"(?<=[a-zA-Z])(-?\d)\b", r"**\1", text))
