"""GRIB 1 and 2, message by message through ecCodes: ERA5 and WAVEWATCH III."""

import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.series.slabs import Points
from warehouse.errors import InputError, import_extra

_LOCK = threading.Lock()
# A wave model's wind has no level, and its first swell's height can have the whole sea's name.
_AT_SURFACE = {"ws": "si10", "u": "u10", "v": "v10"}
_PARTITIONS = ("orderedSequenceData", "unknown")


@contextmanager
def _decoding(file: Path) -> Iterator[tuple[Any, Any]]:
    eccodes = import_extra("eccodes", "grib", file)
    try:
        with _LOCK, file.open("rb") as stream:
            yield eccodes, stream
    except eccodes.CodesInternalError as error:
        raise InputError(file, f"the file is damaged or cut short ({error})", "Download or copy it again.") from None


def fields(file: Path) -> list[Field]:
    messages: dict[tuple[str, str], dict[tuple, list[tuple[int, np.datetime64]]]] = defaultdict(
        lambda: defaultdict(list)
    )
    grids: dict[str, Points] = {}
    with _decoding(file) as (eccodes, stream):
        while (message := eccodes.codes_grib_new_from_file(stream)) is not None:
            get = partial(eccodes.codes_get, message)
            name, level_kind, grid = get("cfVarName"), get("typeOfLevel"), get("md5GridSection")
            if level_kind in ("surface", "meanSea"):
                name = _AT_SURFACE.get(name, name)
            elif level_kind != "heightAboveGround" and not (get("centre") == "ecmf" and level_kind in _PARTITIONS):
                name = f"{name} on {level_kind}"
            if grid not in grids:
                north, east = (eccodes.codes_get_array(message, key) for key in ("latitudes", "longitudes"))
                is_regular = get("gridType") != "reduced_gg" and not eccodes.codes_is_missing(message, "Ni")
                grids[grid] = Points(
                    north.round(6), east.round(6), grid=(get("Nj"), get("Ni")) if is_regular else (1, len(north))
                )
            day, clock = str(get("validityDate")), f"{get('validityTime'):04}"
            time = np.datetime64(f"{day[:4]}-{day[4:6]}-{day[6:]}T{clock[:2]}:{clock[2:]}", "us")
            level_m = float(get("level")) if level_kind == "heightAboveGround" else None
            is_preliminary = eccodes.codes_is_defined(message, "expver") and get("expver") == "0005"
            messages[name, get("units")][grid, level_m, bool(is_preliminary)].append((int(get("offset")), time))
            eccodes.codes_release(message)

    def layers(groups: dict[tuple, list[tuple[int, np.datetime64]]]) -> Iterator[Layer]:
        for (grid, level_m, is_preliminary), found in groups.items():
            offsets, times = map(np.array, zip(*found, strict=True))
            yield Layer(grids[grid], times, partial(_values, file, offsets), level_m, is_preliminary)

    return [Field(name, partial(layers, groups), units) for (name, units), groups in messages.items()]


def _values(file: Path, offsets: np.ndarray, rows: np.ndarray) -> np.ndarray:
    found = []
    with _decoding(file) as (eccodes, stream):
        for offset in offsets[rows]:
            stream.seek(offset)
            head = stream.read(16)
            length = int.from_bytes(head[8:16] if head[7] == 2 else head[4:7])
            message = eccodes.codes_new_from_message(head + stream.read(length - 16))
            eccodes.codes_set(message, "missingValue", 3e38)
            values = eccodes.codes_get_values(message)
            eccodes.codes_release(message)
            found.append(np.where(values > 1e38, np.nan, values).astype(np.float32))
    return np.array(found)
