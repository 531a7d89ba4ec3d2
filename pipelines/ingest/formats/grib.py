"""GRIB 1 and 2, message by message through ecCodes: reanalyses, weather forecasts and wave models."""

import re
import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from warehouse.errors import InputError, import_extra
from warehouse.study.sources import Method

_LOCK = threading.Lock()
# A wave model's wind has no level, and its first swell's height can have the whole sea's name.
_AT_SURFACE = {"ws": "si10", "u": "u10", "v": "v10"}
_PARTITIONS = ("orderedSequenceData", "unknown")
_METHODS: dict[str, Method] = {"instant": "instant", "avg": "mean", "accum": "sum"}
_ABOVE_GROUND = {
    "u": "eastward_wind", "v": "northward_wind", "ws": "wind_speed", "si": "wind_speed", "t": "air_temperature",
    "pres": "air_pressure",
}  # fmt: skip
# Short-wave radiation by its number in GRIB 2's table 4.2-0-4, and in the local tables of NCEP and DWD.
_RADIATION = {
    3: "global_irradiance", 7: "global_irradiance", 13: "direct_irradiance", 14: "diffuse_irradiance",
    ("kwbc", 192): "global_irradiance", ("edzw", 198): "direct_irradiance", ("edzw", 199): "diffuse_irradiance",
}  # fmt: skip
_CODES = {
    1: ("table2Version", "indicatorOfParameter", "indicatorOfTypeOfLevel", "level"),
    2: (
        "centre",
        "discipline",
        "parameterCategory",
        "parameterNumber",
        "typeOfFirstFixedSurface",
        "typeOfSecondFixedSurface",
        "level",
    ),
}


class _Message(NamedTuple):
    offset: int  # in the file
    part: int  # of a message that holds several fields, as NCEP's do for the two components of wind
    start: np.datetime64  # of the interval that it covers
    end: np.datetime64
    forecast_start: np.datetime64
    member: int  # of an ensemble
    is_empty: bool  # the zeros that a forecast gives as its sum or mean over no time at all


@contextmanager
def _decoding(file: Path) -> Iterator[tuple[Any, Any]]:
    eccodes = import_extra("eccodes", "grib", file)
    try:
        with _LOCK, file.open("rb") as stream:
            eccodes.codes_grib_multi_support_on()
            try:
                yield eccodes, stream
            finally:
                eccodes.codes_grib_multi_support_reset_file(stream)
                eccodes.codes_grib_multi_support_off()
    except eccodes.CodesInternalError as error:
        raise InputError(file, f"the file is damaged or cut short ({error})", "Download or copy it again.") from None


def fields(file: Path, reading: Reading) -> list[Field]:
    """Each variable, from the headers of the messages. Values are decoded only when they are read."""
    messages: dict[Field, dict[tuple, list[_Message]]] = defaultdict(lambda: defaultdict(list))
    grids: dict[str, Points] = {}
    described: dict[tuple, tuple[Field, float | None]] = {}
    parts: Counter[int] = Counter()
    with _decoding(file) as (eccodes, stream):
        while (message := eccodes.codes_grib_new_from_file(stream)) is not None:
            get = partial(_get, eccodes, message)
            grid = get("md5GridSection")
            if grid not in grids:
                grids[grid] = _points(eccodes, message)
            # Names are slow to look up, and most messages repeat an earlier one's.
            codes = _codes(eccodes, message)
            if codes not in described:
                level_m = float(get("level")) if get("typeOfLevel") == "heightAboveGround" else None
                described[codes] = _field(get), level_m
            field, level_m = described[codes]
            offset = eccodes.codes_get_long(message, "offset")
            start, end, forecast_start = _times(eccodes, message, field.method)
            is_empty = field.method != "instant" and end == forecast_start and get("maximum") == 0
            found = _Message(offset, parts[offset], start, end, forecast_start, get("number") or 0, is_empty)
            is_provisional = get("expver") == "0005"
            messages[field][grid, level_m, is_provisional].append(found)
            parts[offset] += 1
            eccodes.codes_release(message)

    def layers(groups: dict[tuple, list[_Message]]) -> Iterator[Layer]:
        for (grid, level_m, is_provisional), of_all_members in groups.items():
            found = _first_member(of_all_members, file, reading)
            starts = np.array([message.start for message in found])
            ends = np.array([message.end for message in found])
            forecast_starts = np.array([message.forecast_start for message in found])
            is_empty = np.array([message.is_empty for message in found])
            bounds = np.stack([starts, ends], axis=1) if (starts < ends).any() or is_empty.all() else None
            read = partial(_values, file, found)
            yield Layer(grids[grid], ends, read, level_m, is_provisional, bounds, forecast_starts)

    return [replace(field, layers=partial(layers, groups)) for field, groups in messages.items()]


def _first_member(messages: list[_Message], file: Path, reading: Reading) -> list[_Message]:
    members = {message.member for message in messages}
    if len(members) > 1:
        reading.assume(
            "choice_in_file",
            file,
            f"it holds an ensemble of {len(members)}, of which only member {min(members)} is read",
        )
    return [message for message in messages if message.member == min(members)]


def _get(eccodes: Any, message: Any, key: str) -> Any:
    return eccodes.codes_get(message, key) if eccodes.codes_is_defined(message, key) else None


def _codes(eccodes: Any, message: Any) -> tuple:
    """What decides a message's variable, level and statistic."""
    keys = _CODES[eccodes.codes_get_long(message, "edition")]
    return eccodes.codes_get_string(message, "stepType"), *(eccodes.codes_get_long(message, key) for key in keys)


def _field(get: Callable[[str], Any]) -> Field:
    name = get("cfVarName")
    level_kind = get("typeOfLevel")
    step_type = get("stepType")
    quantity = None
    unusable = ""
    if level_kind in ("surface", "meanSea"):
        name = _AT_SURFACE.get(name, name)
        number = get("parameterNumber")
        quantity = "sea_level_pressure" if name == "prmsl" else None
        if (get("edition"), get("discipline"), get("parameterCategory")) == (2, 0, 4):
            quantity = _RADIATION.get(number) or _RADIATION.get((get("centre"), number))
            name = f"radiation {number}" if name == "unknown" else name
    elif level_kind == "heightAboveGround":
        quantity = _ABOVE_GROUND.get(re.sub(r"^avg_|\d+m?", "", name))
    elif not (get("centre") == "ecmf" and level_kind in _PARTITIONS):
        if name in ("u", "v", "ws"):
            unusable = "its level is not a height above the ground"
        name = f"{name} on {level_kind}"
    method = _METHODS.get(step_type, "mean" if step_type.startswith("avg") else None)
    # The table gives a flux's unit, whose sum over time is an energy.
    units = "W m**-2" if quantity and get("units") == "unknown" else get("units")
    units = "J m**-2" if method == "sum" and units == "W m**-2" else units
    return Field(
        name,
        units=units,
        long_name=get("name"),
        quantity=quantity,
        method=method,
        unusable=unusable if method else f"it is a {step_type} over time",
        is_monthly_mean=step_type.startswith("avg") and step_type != "avg",
    )


def _points(eccodes: Any, message: Any) -> Points:
    get = partial(_get, eccodes, message)
    north = eccodes.codes_get_array(message, "latitudes").round(6)
    east = eccodes.codes_get_array(message, "longitudes").round(6)
    if get("gridType") == "reduced_gg" or get("Ni") is None or eccodes.codes_is_missing(message, "Ni"):
        return Points(north, east, grid=(1, len(north)))
    if get("jPointsAreConsecutive"):
        return Points(north, east, grid=(get("Ni"), get("Nj")))
    return Points(north, east, grid=(get("Nj"), get("Ni")))


def _times(eccodes: Any, message: Any, method: Method | None) -> tuple[np.datetime64, np.datetime64, np.datetime64]:
    """The start and end of a message's interval, which are one for an instant, and the start of its forecast."""

    def stamp(prefix: str) -> np.datetime64:
        day = eccodes.codes_get_long(message, f"{prefix}Date")
        clock = eccodes.codes_get_long(message, f"{prefix}Time")
        return np.datetime64(
            f"{day // 10000:04}-{day // 100 % 100:02}-{day % 100:02}T{clock // 100:02}:{clock % 100:02}", "us"
        )

    end = stamp("validity")
    if method == "instant":
        return end, end, end
    forecast_start = stamp("data")
    first_step = eccodes.codes_get(message, "startStep", int)
    last_step = eccodes.codes_get(message, "endStep", int)
    if not last_step:
        return end, end, forecast_start
    # Steps come in any unit. The last is the time from the forecast's start to the end.
    length = (end - forecast_start) * (last_step - first_step) // last_step
    return end - length, end, forecast_start


def _values(file: Path, messages: list[_Message], rows: np.ndarray) -> np.ndarray:
    """(rows, points) in the message's units, with NaN where its bitmap has no value."""
    found = []
    with _decoding(file) as (eccodes, stream):
        for row in rows:
            message = _message_at(eccodes, file, stream, messages[row])
            eccodes.codes_set(message, "missingValue", 3e38)
            values = eccodes.codes_get_values(message)
            eccodes.codes_release(message)
            found.append(np.where(values > 1e38, np.nan, values).astype(np.float32))
    return np.array(found)


def _message_at(eccodes: Any, file: Path, stream: Any, at: _Message) -> Any:
    if not at.part:
        stream.seek(at.offset)
        head = stream.read(16)
        length = int.from_bytes(head[8:16] if head[7] == 2 else head[4:7])
        return eccodes.codes_new_from_message(head + stream.read(length - 16))
    # Only ecCodes's own reading of a file steps through the fields of one message.
    with file.open("rb") as own:
        own.seek(at.offset)
        for _ in range(at.part):
            eccodes.codes_release(eccodes.codes_grib_new_from_file(own))
        message = eccodes.codes_grib_new_from_file(own)
        eccodes.codes_grib_multi_support_reset_file(own)
    return message
