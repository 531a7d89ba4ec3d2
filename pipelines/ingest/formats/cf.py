"""Finding a NetCDF variable's place and level by the CF conventions, and by custom where a file ignores them."""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from pipelines.ingest.formats.places import locate
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.units import conversion
from warehouse.errors import InputError
from warehouse.text import first_bytes

_NAMES = {
    "latitude": {"lat", "latitude", "lats", "nav_lat", "xlat"},
    "longitude": {"lon", "long", "longitude", "lons", "nav_lon", "xlong"},
}
_UNITS = {"latitude": r"degrees?_?n(orth)?", "longitude": r"degrees?_?e(ast)?"}
_LEVEL_NAMES = (
    r"(height|depth|level|lev|altitude|z)(_?\d*m?|_?above_?ground\d*|u|v|t)|plev\d*|pressure_level|isobaric.*"
)


_LOCK = threading.RLock()  # the NetCDF library is not safe in threads


def open_dataset(file: Path) -> xr.Dataset:
    """A NetCDF file or a Zarr folder, with its times left as numbers: HYCOM's `tau` would break their decoding."""
    options: dict[str, Any] = {"engine": "zarr", "chunks": None} if file.is_dir() else {"engine": "netcdf4"}
    try:
        with warnings.catch_warnings(action="ignore"):
            return xr.open_dataset(file.resolve(), decode_times=False, decode_timedelta=False, cache=False, **options)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(file, f"the file is damaged or cut short ({error})", "Download or copy it again.") from None


@contextmanager
def reading_values(file: Path) -> Iterator[xr.Dataset]:
    with _LOCK, open_dataset(file) as dataset:
        try:
            yield dataset
        except (OSError, RuntimeError) as error:
            raise InputError(file, f"the file is damaged ({error})", "Download or copy it again.") from None


def at_level(values: np.ndarray, levels: np.ndarray, wanted: Any) -> np.ndarray:
    """Linear interpolation along the first axis, whose levels rise and differ from point to point; NaN outside them."""
    below = np.clip((levels <= wanted).sum(axis=0, keepdims=True) - 1, 0, len(levels) - 2)
    above = below + 1
    low = np.take_along_axis(levels, below, 0)[0]
    high = np.take_along_axis(levels, above, 0)[0]
    at_low = np.take_along_axis(values, below, 0)[0]
    at_high = np.take_along_axis(values, above, 0)[0]
    share = (wanted - low) / (high - low)
    is_inside = (share >= -1e-6) & (share <= 1 + 1e-6)
    return np.where(is_inside, at_low + share * (at_high - at_low), np.nan)


def check_whole(file: Path) -> None:
    """The NetCDF library reads the missing end of a classic file as zeros; SciPy's reader notices it."""
    if file.is_file() and first_bytes(file, 4) in (b"CDF\x01", b"CDF\x02"):
        from scipy.io import netcdf_file

        with warnings.catch_warnings(action="ignore"):
            try:
                netcdf_file(file, mmap=True).close()
                return
            except (ValueError, IndexError, TypeError):
                pass
        raise InputError(file, "the file is cut short", "Download or copy it again.")


def attribute(variable: xr.DataArray, name: str) -> str:
    """An attribute as text, whatever the case of its name."""
    return next((str(value).strip() for key, value in variable.attrs.items() if key.lower() == name), "")


def units_of(variable: xr.DataArray) -> str:
    return attribute(variable, "units") or attribute(variable, "unit")


def companions(dataset: xr.Dataset, variable: xr.DataArray) -> list[xr.DataArray]:
    """Variables that could describe this one's axes, its own coordinates first."""
    names = [*variable.coords, *(name for name in dataset.variables if name not in variable.coords)]
    return [dataset[name] for name in names if name != variable.name and set(dataset[name].dims) <= set(variable.dims)]


def find_coordinate(dataset: xr.Dataset, variable: xr.DataArray, axis: str) -> xr.DataArray | None:
    for matches in (
        lambda v: attribute(v, "standard_name") == axis,
        lambda v: re.fullmatch(_UNITS[axis], units_of(v).lower()),
        lambda v: str(v.name).lower() in _NAMES[axis],
        lambda v: attribute(v, "long_name").lower() == axis and units_of(v).lower() == "degrees",  # as in ETOPO1
    ):
        for candidate in companions(dataset, variable):
            if candidate.dtype.kind in "iuf" and matches(candidate):
                return candidate
    return None


def degrees(values: np.ndarray) -> np.ndarray:
    """Coordinates as the decimals that were meant: 35.1, not the 35.099998 that 32 bits hold."""
    return values.astype(str).astype(float) if values.dtype == np.float32 else values.astype(float)


def find_points(
    dataset: xr.Dataset, variable: xr.DataArray, time_dims: tuple, reading: Reading, file: Path
) -> tuple[Points, tuple]:
    """The variable's points, and the dimensions along which they lie."""
    place = f"{file}, variable '{variable.name}'"
    latitude = find_coordinate(dataset, variable, "latitude")
    longitude = find_coordinate(dataset, variable, "longitude")
    if latitude is None or longitude is None:
        return Points.single(*locate(file, _in_attributes(dataset), reading)), ()
    latitude = _fixed(latitude, time_dims, place)
    longitude = _fixed(longitude, time_dims, place)
    latitude, longitude = xr.broadcast(latitude, longitude)
    dims = tuple(dim for dim in variable.dims if dim in latitude.dims)
    north = degrees(latitude.transpose(*dims).values.ravel())
    east = degrees(longitude.transpose(*dims).values.ravel())
    if not (np.all(np.abs(north) <= 90) and np.all((east >= -360) & (east <= 720))):
        raise InputError(
            place, "its latitudes and longitudes are not all degrees on Earth", "Correct them in the file."
        )
    grid = tuple(variable.sizes[dim] for dim in dims) if len(dims) > 1 else None
    return Points(north, east, _station_names(dataset, dims), grid), dims


def _in_attributes(dataset: xr.Dataset) -> tuple[float, float] | None:
    """The place of a single station, where only the file's own attributes give it."""
    attributes = {key.lower(): value for key, value in dataset.attrs.items()}

    def stated(axis: str) -> Any:
        return next((attributes[name] for name in sorted(_NAMES[axis]) if name in attributes), None)

    north = stated("latitude")
    east = stated("longitude")
    if not all(isinstance(value, np.number | float) for value in (north, east)) or abs(float(str(north))) > 90:
        return None
    return float(str(north)), float(str(east))


def _fixed(coordinate: xr.DataArray, time_dims: tuple, place: str) -> xr.DataArray:
    coordinate = coordinate.reset_coords(drop=True) if coordinate.name not in coordinate.dims else coordinate
    for dim in set(time_dims) & set(coordinate.dims):
        first = coordinate.isel({dim: 0}, drop=True)
        if float(abs(coordinate - first).max()) > 0.01:
            raise InputError(place, "its points move over time", "Use a file of fixed stations or cells.")
        coordinate = first
    return coordinate


def _station_names(dataset: xr.Dataset, dims: tuple) -> list[str] | None:
    for variable in sorted(dataset.variables.values(), key=lambda v: "cf_role" not in v.attrs):
        if len(dims) == 1 and variable.dims == dims and ("cf_role" in variable.attrs or variable.dtype.kind in "OSU"):
            values: list[Any] = variable.values.tolist()
            names = [(v.decode(errors="replace") if isinstance(v, bytes) else str(v)).strip() for v in values]
            if all(names) and len(set(names)) == len(names):
                return names
    return None


def _is_level(variable: xr.DataArray) -> bool:
    is_marked = attribute(variable, "standard_name") in ("height", "depth") or attribute(variable, "axis") == "Z"
    is_named = "positive" in variable.attrs or bool(re.fullmatch(_LEVEL_NAMES, str(variable.name).lower()))
    return variable.ndim <= 1 and variable.dtype.kind in "iuf" and (is_marked or is_named)


def find_level(dataset: xr.Dataset, variable: xr.DataArray, used: tuple) -> xr.DataArray | None:
    """The vertical coordinate, which may be a single value. `used` are the dimensions of time and place."""
    found = [v for v in companions(dataset, variable) if _is_level(v) and not set(v.dims) & set(used)]
    # xarray gives every scalar coordinate to every variable; the file's own list says whose it is.
    own = str(variable.encoding.get("coordinates", "")).split()
    axes = [v for v in found if v.ndim]
    if axes:
        return axes[0]
    scalars = [v for v in found if v.name in own] or found
    return scalars[0] if len(scalars) == 1 else None


def levels_m(level: xr.DataArray, reading: Reading, file: Path) -> np.ndarray | None:
    """Heights or depths in metres; None for pressures, model levels and the like."""
    values = np.abs(degrees(np.atleast_1d(level.values)))
    units = units_of(level)
    if units:
        to_m = conversion(units, "m")
        return None if to_m is None else values * to_m[0]
    is_pressure = bool({700, 850, 925, 950, 975, 1000} & set(values)) and "depth" not in str(level.name).lower()
    is_count = len(values) > 1 and bool((np.diff(values) == 1).all())
    if is_pressure or (is_count and str(level.name).lower().startswith("lev")):
        return None
    reading.assume("unit_assumed", file, f"the levels in '{level.name}' have no unit, and are read as metres")
    return values


def height_in_words(variable: xr.DataArray) -> float | None:
    """The height that a name or an attribute states: `wind_speed_100m`, `10 metre U wind component`."""
    for text in (
        f"{attribute(variable, 'height').removesuffix('m')} m",
        str(variable.name),
        attribute(variable, "long_name").replace("_", " "),
    ):
        match = re.search(r"(?<![\d.])(\d{1,3}(?:\.\d+)?)[ _-]?(?:m|metres?|meters?)(?![a-z/]| s)", text.lower())
        if match:
            return float(match[1]) or None
    return None
