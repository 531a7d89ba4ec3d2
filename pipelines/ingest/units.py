"""Units as data providers and loggers write them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any

from warehouse.errors import InputError
from warehouse.text import plain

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
    "Pa": ("pa",),
    "hPa": ("hpa", "mb", "mbar"),
    "kPa": ("kpa",),
    "inHg": ("inhg",),
    "mmHg": ("mmhg",),
}
_SPELLINGS = {spelling: unit for unit, spellings in _ALIASES.items() for spelling in spellings}
_DEGREES = r"^(?:\u00b0|deg(?:rees?)?|o(?=[cf]$))[ _]?(?=c|f|k)"
# In capitals or small letters alike, an `m` before joules is mega and one after them is the metre.
_RADIANT = r"([km]?)(w[- ]?hr?|ws|w|j)[ /.]?(c?m)(?:\^|\*\*)?-?2(?:[ /](d|day|h|hr|hour)(?:(?:\^|\*\*)?-1)?)?"
_PREFIX_TO_MEGA = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}


@dataclass(frozen=True)
class PowerUnit:
    name: str  # such as kW or MWh
    to_mega: float  # the factor to MW or MWh
    is_energy: bool


def power_unit(label: str) -> PowerUnit | None:
    """The unit of power or energy in a column's label: `Leistung (kWp)`, `P_kWac`, `CapacityKW` or `Energy [Wh]`."""
    tens_of_thousands = re.search(r"\u4e07kW(h?)", label)  # as Japan's utilities count
    if tens_of_thousands:
        return PowerUnit(tens_of_thousands[0], 10.0, is_energy=bool(tens_of_thousands[1]))
    words = plain(re.sub(r"(?<=[a-z]{2})(?=[kKMG][wW])", " ", label))
    for spelt, prefix in (("kilo", "k"), ("mega", "m"), ("giga", "g")):
        words = re.sub(rf"{spelt}_?watts?(?:_?(h)(?:ours?)?)?", rf"{prefix}w\1", words)
    match = re.search(r"(?:^|_)([kmg]|t(?=wh))w(h?)(?:p|c|e|el|ac|dc|med|avg)?(?:_|$)", words)
    # Elsewhere in a name, a lone W is likelier to be the west.
    match = match or re.search(r"(?:^|_)()w(h)(?:_|$)", words) or re.search(r"[(\[]()W()p?[)\]]", label)
    match = match or re.search(r"(?:power|capacity|output)_()w()p?$", words)
    if not match:
        return None
    prefix, hours = match.groups()
    name = f"{prefix if prefix == 'k' else prefix.upper()}W{hours}"
    return PowerUnit(name, _PREFIX_TO_MEGA[prefix], is_energy=bool(hours) and not words.endswith("wh_h"))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def factor(units: str, to: str, place: object, remedy: str) -> float:
    """What to multiply by to get from `units` to `to`."""
    found = conversion(units, to)
    if found is None:
        raise InputError(place, f"the unit '{units}' cannot be converted to {to}", remedy)
    return found[0]


def to_factor(units: str, to: str) -> float | None:
    """What to multiply by to get from `units` to `to`; None if they measure different things."""
    found = conversion(units, to)
    return found[0] if found else None


@cache
def conversion(units: str, to: str) -> tuple[float, float] | None:
    """A scale and an offset, if there are any. A unit may begin with a number, as in `0.1 m/s`."""
    import pint

    text = unicodedata.normalize("NFKC", units).strip().strip("[]()").replace("\u2212", "-")
    number, text = re.fullmatch(r"(?:(\d*\.?\d+(?:e-?\d+)?) *)?(.*)", text, re.DOTALL).groups()  # type: ignore[union-attr]
    text = _respelt(text)
    attempts = (text.lower(), text) if text.isupper() else (text, text.lower())
    for attempt in attempts:
        if re.fullmatch(r"[a-zA-Z_ /*]+(?:(?:\*\*|\^)-?\d[a-zA-Z_ /*]*)*", attempt):
            try:
                zero = float(_registry().Quantity(0.0, attempt).to(to).magnitude)
                one = float(_registry().Quantity(1.0, attempt).to(to).magnitude)
                return (one - zero) * float(number or 1), zero
            except (pint.PintError, ValueError, TypeError, AssertionError, SyntaxError):
                continue
    return None


def _respelt(text: str) -> str:
    radiant = re.fullmatch(_RADIANT, text.lower())
    if radiant:
        prefix, energy, length, per = radiant.groups()
        is_milliwatts = energy == "w" and text[0] == "m"
        if prefix == "m" and not is_milliwatts:
            prefix = "M"
        energy = {"w": "W", "ws": "J", "j": "J"}.get(energy, "Wh")
        per_time = {"d": " / day", "h": " / hour"}[per[0]] if per else ""
        return f"{prefix}{energy} / {length}**2{per_time}"
    text = _SPELLINGS.get(re.sub(_DEGREES, "", text.lower()), text)
    with_powers = re.sub(r"(?<=[a-zA-Z])(-?\d)\b", r"**\1", text)
    return re.sub(r"(?<=[a-zA-Z])\.(?=[a-zA-Z])", " ", with_powers)
