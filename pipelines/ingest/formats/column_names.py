"""What a column's name says: the quantity, height and unit in `Wind speed at 100 m (knots)`, `WS_100` or `Spd80mN`."""

import re
import unicodedata
from dataclasses import replace
from functools import cache

from pipelines.ingest.formats.fields import Field
from warehouse.study.catalog import load_catalog
from warehouse.text import plain

_SUFFIXES = {
    "m_s": "m/s", "ms": "m/s", "mps": "m/s", "km_h": "km/h", "kmh": "km/h", "kph": "km/h", "cm_s": "cm/s",
    "mph": "mph", "knots": "knots", "kts": "knots", "kt": "knots", "kn": "knots",
    "w_m2": "W/m2", "w_m_2": "W/m2", "wm2": "W/m2", "kw_m2": "kW/m2", "wh_m2": "Wh/m2", "kwh_m2": "kWh/m2",
    "j_m2": "J/m2", "kj_m2": "kJ/m2", "mj_m2": "MJ/m2", "j_cm2": "J/cm2",
    "deg_c": "degC", "degc": "degC", "c": "degC", "deg_f": "degF", "degf": "degF", "f": "degF", "k": "K",
    "m": "m", "cm": "cm", "ft": "ft", "s": "s",
}  # fmt: skip
_PRESSURE_SUFFIXES = {"pa": "Pa", "hpa": "hPa", "kpa": "kPa", "mbar": "mbar", "mb": "mbar", "atm": "atm"}
_MEAN_WORDS = {"mean", "avg", "average", "ave"}
# In brackets, these make a column something else than its name says.
_OTHER_QUANTITY = r"^(max|min)(imum)?$|^(sd|std|stdev|std_dev|gusts?|clear_?sky|tilted|poa|net)$|deviation|\d_?hpa$"
_BOOM = r"[nsew]{1,3}|[a-c]|north|south|east|west"
_NEED_HEIGHT = {"speed", "u", "v", "t", "p"}  # alone, these could be anything
_NEED_UNIT = {"wind", "tp", "te", "sp", "ps", "bp", "msl"}
_WITH_LEVELS = ("wind_speed", "eastward_wind", "northward_wind", "air_temperature")


@cache
def _quantities() -> dict[str, str]:
    """By each name that tables use, without its spaces."""
    quantities = load_catalog().quantities
    return {name: q for q, entry in quantities.items() for name in (q.replace("_", ""), *entry.column_names)}


def parse_column_names(names: list[str], units: list[str]) -> list[Field]:
    """A field without values for each column. `units` are those of a row under the header, or empty."""
    fields = [_parse_column_name(name, unit) for name, unit in zip(names, units, strict=True)]
    # `ws_1` and `ws_2` are likelier two sensors than two heights, unless `ws_50` stands beside them.
    has_heights = any(field.height_warning and (field.level_m or 0) >= 10 for field in fields)
    return [
        replace(field, level_m=None, height_warning="") if field.height_warning and not has_heights else field
        for field in fields
    ]


def _parse_column_name(name: str, unit: str) -> Field:
    text, brackets = _without_brackets(unicodedata.normalize("NFKC", name))
    field = Field(name, units=unit or brackets, short_name=text.strip())
    text, level_m = _without_height(text)
    words, suffix = _without_unit(plain(text))
    if suffix == "s" and level_m and _quantity(words) in _WITH_LEVELS:  # the southern boom
        suffix = ""
    without_logger_marks = re.sub(r"^ch\d+_|_s_wvt$", "", words)
    parts = [part for part in without_logger_marks.split("_") if part not in (*_MEAN_WORDS, "at", "air")]
    if level_m is not None and len(parts) > 1 and re.fullmatch(_BOOM, parts[-1]):
        parts.pop()
    stem = "_".join(parts)
    if not suffix:  # a logger puts the statistic after the unit, as in `WS_ms_Avg`
        stem, suffix = _without_unit(stem)
    stem = stem.replace("_", "")
    height_warning = ""
    if level_m is None:
        numbered = re.fullmatch(r"(\D+)(\d{1,3})", stem)
        if numbered and _is_height(numbered):
            stem = numbered[1]
            level_m = float(numbered[2])
            height_warning = "the numbers in the names of its columns are read as heights in metres"
    field = replace(field, units=field.units or (_SUFFIXES | _PRESSURE_SUFFIXES).get(suffix, ""))
    if (stem in _NEED_HEIGHT and not level_m) or (stem in _NEED_UNIT and not field.units and not level_m):
        return field
    quantity = _quantity(stem)
    is_own_name = plain(words).removeprefix("significant_") == quantity
    return replace(
        field, quantity=quantity, level_m=level_m or None, height_warning=height_warning, is_fallback=not is_own_name
    )


def _without_brackets(name: str) -> tuple[str, str]:
    """A name without its remarks in brackets, and the unit among them. Heights and statistics stay in the name."""
    unit = ""
    for match in re.finditer(r"[(\[]([^()\[\]]*)[)\]]+", name):
        kept = []
        for remark in re.split(r"[,;] ", match[1]):
            if re.fullmatch(r"\d[\d.,]* ?m", remark) or re.search(_OTHER_QUANTITY, plain(remark)):
                kept.append(f"({remark})")
            elif plain(remark) not in _MEAN_WORDS:
                unit = remark.strip()
        name = name.replace(match[0], " ".join(kept) or " ")
    return name, unit


def _is_height(number: re.Match[str]) -> bool:
    """`u850` is on a pressure level."""
    return _quantity(number[1]) in _WITH_LEVELS and int(number[2]) <= 300


def _quantity(words: str) -> str | None:
    return _quantities().get(words.replace("_", ""))


def _without_height(text: str) -> tuple[str, float | None]:
    match = re.search(r"(?<![\d.])(\d{1,3}(?:[.,]\d+)?)[ _]?([mM](?:et(?:er|re)s?)?|ft)(?![a-z/]|_s$)", text)
    if not match:
        return text, None
    height = float(match[1].replace(",", "."))
    height_m = round(height * 0.3048, 2) if match[2] == "ft" else height
    return f"{text[: match.start()]}_{text[match.end() :]}", height_m


def _without_unit(words: str) -> tuple[str, str]:
    stem, _, last = words.rpartition("_")
    if last in _PRESSURE_SUFFIXES and stem[-1:].isalpha():  # after a number it is a level, as in `u_200_hpa`
        return stem, last
    suffix = max((suffix for suffix in _SUFFIXES if words.endswith(f"_{suffix}")), key=len, default="")
    return words.removesuffix(f"_{suffix}"), suffix
