"""NREL's HDF5 files (WIND Toolkit, NSRDB, wave hindcast), whose scale factors divide where CF's multiply."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from pipelines.ingest.formats import cf
from pipelines.ingest.formats.downloads.nrel import QUANTITIES
from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.formats.points import Points
from warehouse.errors import InputError

_ALOFT = {
    "windspeed": ("wind_speed", "m/s"),
    "pressure": ("air_pressure", "Pa"),
    "temperature": ("turbine_air_temperature", "degC"),
}


def is_nrel(file: Path) -> bool:
    try:
        with h5py.File(file) as store:
            return isinstance(store.get("meta"), h5py.Dataset) and "latitude" in (store["meta"].dtype.names or ())
    except OSError:
        return False


def _attribute(array: Any, name: str, default: Any) -> Any:
    value = array.attrs.get(name, array.attrs.get(f"psm_{name}", default))
    return value.decode() if isinstance(value, bytes) else value


def fields(file: Path) -> list[Field]:
    found = []
    with h5py.File(file) as store:
        for name, array in store.items():
            if isinstance(array, h5py.Dataset) and array.ndim == 2 and name != "coordinates":
                aloft = re.fullmatch(rf"({'|'.join(_ALOFT)})_(\d+)m", name)
                quantity, units = _ALOFT[aloft[1]] if aloft else QUANTITIES.get(name, (None, ""))
                height_m = float(aloft[2]) if aloft else None
                layers = partial(_layers, file, name, height_m)
                units = _attribute(array, "units", "") or units
                found.append(Field(name, layers, units, quantity=quantity, level_m=height_m))
    return found


def _layers(file: Path, name: str, height_m: float | None) -> list[Layer]:
    with h5py.File(file) as store:
        if "time_index" not in store:
            raise InputError(file, "there is no variable 'time_index'", "Use a file of time series, not one of means.")
        meta = store["meta"].fields(["latitude", "longitude"])[:]
        has_elevation = "elevation" in store["meta"].dtype.names
        elevations_m = store["meta"].fields("elevation")[:].astype(float) if has_elevation else np.array([])
        stamps = store["time_index"][:].astype("S19").astype(str)
    points = Points(cf.degrees(meta["latitude"]), cf.degrees(meta["longitude"]), elevations_m=elevations_m)
    return [Layer(points, stamps.astype("datetime64[us]"), partial(_values, file, name), height_m)]


def _values(file: Path, name: str, rows: np.ndarray) -> np.ndarray:
    """(rows, points) in the variable's units. Integers are divided by their scale, unless they have an offset too."""
    with h5py.File(file) as store:
        array = store[name]
        stored = array[rows[0] : rows[-1] + 1][rows - rows[0]]
        scale = _attribute(array, "scale_factor", 1)
        offset = _attribute(array, "add_offset", 0)
        fill = _attribute(array, "fill_value", np.nan)
    values = np.where(stored == fill, np.nan, stored.astype(np.float32))
    if stored.dtype.kind == "f":  # already in its units, whatever scale it has inherited
        return values
    return values * scale + offset if offset else values / scale
