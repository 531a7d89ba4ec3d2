"""CF-style NetCDF and Zarr: grids and stations."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from pipelines.ingest.formats import cf, cf_time
from pipelines.ingest.formats.column_names import parse_column_names
from pipelines.ingest.formats.downloads import nasa_power
from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.tabular.clock import Clock
from pipelines.ingest.units import conversion
from warehouse.errors import InputError, listed
from warehouse.study.sources import Method

_METHODS: dict[str, Method] = {"point": "instant", "mean": "mean", "average": "mean", "sum": "sum"}
_TEN_METRE_WINDS = ("sfcWind", "uas", "vas", "u10", "v10", "si10")
_METRES = ("m", "meter", "meters", "metre", "metres")
_CALENDAR_GAPS = {
    "360_day": "its 360 days a year are spread over the real year, which leaves five or six days without values",
    "all_leap": "29 February is left out of the years that have none",
    "366_day": "29 February is left out of the years that have none",
}


def fields(file: Path, dataset: xr.Dataset, reading: Reading) -> list[Field]:
    described = {
        name for v in dataset.variables.values() for name in (v.attrs.get("bounds"), v.attrs.get("grid_mapping"))
    }
    return [
        replace(_field(str(name), variable), layers=partial(_layers, file, dataset, str(name), reading))
        for name, variable in dataset.data_vars.items()
        if name not in described
    ]


def _field(name: str, variable: xr.DataArray) -> Field:
    standard_name = cf.attribute(variable, "standard_name")
    method = cf_time.cell_method(variable)
    # Without a standard name, a name such as `WS50M` or `ghi` will do, but not one as bare as `ws`.
    (named,) = parse_column_names([name], [""])
    is_telling = named.level_m or "irradiance" in (named.quantity or "")
    is_standard = bool(re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)+( \w+)?", standard_name))
    return Field(
        name,
        units=cf.units_of(variable),
        standard_name=standard_name or cf.attribute(variable, "grib_cfname"),
        long_name=cf.attribute(variable, "long_name"),
        quantity=named.quantity if is_telling and not is_standard else None,
        level_m=named.level_m,
        is_fallback=bool(is_telling) and not is_standard,
        height_warning="" if cf.height_in_words(variable) else named.height_warning,
        method=_METHODS.get(method),
        is_monthly_mean=bool(re.fullmatch(r"avg\w+", cf.attribute(variable, "grib_steptype"))),
        spans_step=method == "sum" and bool(cf.attribute(variable, "cell_methods")),
        unusable=f"it is a {method.replace('_', ' ')} over time" if method and method not in _METHODS else "",
    )


def _layers(file: Path, dataset: xr.Dataset, name: str, reading: Reading) -> Iterator[Layer]:
    variable = dataset[name]
    place = f"{file}, variable '{name}'"
    empty = [dim for dim, size in variable.sizes.items() if size == 0 and "time" not in str(dim).lower()]
    if empty:
        remedy = "Cut it out again. Where latitudes fall, as ERA5's do, a slice runs from north to south."
        raise InputError(place, f"its axis '{empty[0]}' is empty", remedy)
    time = cf_time.find_time(dataset, variable)
    if time is None:
        raise InputError(place, "it has no time axis", "Give the time variable units such as 'hours since 2000-01-01'.")
    points, dims = cf.find_points(dataset, variable, time.dims, reading, file)
    elevations_m = _elevations_m(dataset, dims)
    if elevations_m is not None:
        points = replace(points, elevations_m=elevations_m)
    written = cf_time.decode_time(time, file)
    times = Clock(_zone(file, time, points, reading)).to_utc(written)
    bounds = cf_time.find_bounds(dataset, variable, time, file)
    if bounds is None and _is_atlites_sarah(dataset, variable):
        bounds = _sarah_bounds(written)
    starts = cf_time.find_forecast_starts(dataset, variable, time, file)
    if bounds is not None:
        bounds = bounds + (times - written)[:, None]
    gaps = _CALENDAR_GAPS.get(cf_time.calendar_of(time))
    if gaps:
        reading.assume("gaps", file, gaps)
    for level_m, at_level in _levels(dataset, variable, (*time.dims, *dims), reading, file):
        others = {dim: size for dim, size in variable.sizes.items() if dim not in (*time.dims, *dims, *at_level)}
        for dim, size in others.items():
            if size > 1 and dim != "expver":
                problem = f"its axis '{dim}' ({size} long) is not time, place or level"
                hint = "" if dims else f" It has no latitude and longitude on any of {listed(variable.dims)}."
                raise InputError(place, problem, f"Select one value of it in the file.{hint}")
        # ERA5's final version, 1, comes before its preliminary one, 5.
        versions = np.argsort(dataset["expver"].values) if "expver" in others else [0]
        for rank, version in enumerate(versions):
            at = at_level | {dim: int(version) if dim == "expver" else 0 for dim in others}
            load = _loader(file, name, at, dict(time.sizes), dims)
            is_provisional = rank > 0
            yield Layer(points, times, load, level_m, is_provisional, bounds, starts)


def _is_atlites_sarah(dataset: xr.Dataset, variable: xr.DataArray) -> bool:
    """A variable names the module that it came from. Failing that, the cutout's first module gave the sunshine."""
    modules = variable.attrs.get("module", dataset.attrs.get("module", ""))
    return variable.name in ("influx_direct", "influx_diffuse") and list(np.atleast_1d(modules)[:1]) == ["sarah"]


def _sarah_bounds(times: np.ndarray) -> np.ndarray:
    """SARAH has an image every half hour, which stands for the 15 minutes on either side.

    A half-hourly cutout holds the images. An hourly one holds the mean of the image at each stamp and the next
    (`hourly_mean` in atlite's datasets/sarah.py), so 11:00 stands for 10:45 to 11:45.
    """
    half_hour = np.timedelta64(30, "m")
    images = 1 if (np.diff(np.unique(times)) == half_hour).any() else 2
    starts = times - half_hour // 2
    return np.stack([starts, starts + images * half_hour], axis=1)


def _elevations_m(dataset: xr.Dataset, dims: tuple) -> np.ndarray | None:
    """The height of the ground at each point, where a variable on just those axes gives it in metres."""
    for name, variable in dataset.variables.items():
        is_atlite = name == "height" and "prepared_features" in dataset.attrs
        is_ground = (
            is_atlite or name in ("orog", "elevation") or variable.attrs.get("standard_name") == "surface_altitude"
        )
        if is_ground and set(variable.dims) == set(dims) and (is_atlite or variable.attrs.get("units") in _METRES):
            return variable.transpose(*dims).values.ravel().astype(float)
    return None


def _zone(file: Path, time: xr.DataArray, points: Points, reading: Reading) -> str | None:
    """CF's times are UTC unless their units say otherwise, but some files hold local times all the same."""
    stated = reading.source.timezone
    if stated and cf_time.states_zone(time):
        if stated != "UTC":
            reading.assume("key_not_used", file, f"its times state their zone, so `timezone: {stated}` is not used")
        return None
    if not stated and len(points) == 1 and re.match(r"POWER_Point_Hourly_.*_LST", file.name):
        reading.assume(
            "timezone_assumed", file, "its times are read as NASA POWER's local solar time, as its name says"
        )
        return nasa_power.zone_at(points.longitude[0], "LST")
    return stated


def _levels(
    dataset: xr.Dataset, variable: xr.DataArray, used: tuple, reading: Reading, file: Path
) -> list[tuple[float | None, dict]]:
    """Each level in metres, and the index that selects it."""
    level = cf.find_level(dataset, variable, used)
    named_m = cf.height_in_words(variable)
    if level is None or (level.size == 1 and named_m):
        return [(named_m, {})]
    if level.isnull().all():
        return [(named_m, dict.fromkeys(level.dims, 0))]
    levels_m = cf.levels_m(level, reading, file)
    if levels_m is not None:
        if level.size == 1:
            return [(_single_level_m(variable, level, float(levels_m[0]), reading, file), {})]
        return [(float(level_m), dict.fromkeys(level.dims, i)) for i, level_m in enumerate(levels_m)]
    source = reading.source
    is_placed_by_study = source.height_m or any(v.name == variable.name for v in source.variables.values())
    if level.size == 1 and (is_placed_by_study or "sea_water" in cf.attribute(variable, "standard_name")):
        return [(None, {})]
    problem = f"its levels ('{level.name}', in {cf.units_of(level) or 'no unit'}) are not heights or depths in metres"
    remedy = (
        "Use a file whose levels are." if level.size > 1 else "If you know its height, give `height_m` on the source."
    )
    raise InputError(f"{file}, variable '{variable.name}'", problem, remedy)


def _single_level_m(
    variable: xr.DataArray, level: xr.DataArray, level_m: float, reading: Reading, file: Path
) -> float | None:
    """A variable's only level, unless that is another variable's or the ground's. None leaves it to the study."""
    if variable.name in _TEN_METRE_WINDS and level_m <= 2:  # merging files keeps one `height` of several
        problem = f"'{variable.name}' is read as wind at 10 m, since its level of {level_m:g} m is a thermometer's"
        reading.assume("height_assumed", file, problem, "`height_m` under `variables` overrides that.")
        return 10.0
    is_altitude = re.search("altitude|sea_level", cf.attribute(level, "standard_name") or str(level.name).lower())
    if is_altitude and conversion(cf.units_of(variable), "m/s") and "sea_water" not in str(variable.attrs):
        if reading.source.height_m:
            return None
        problem = f"'{level.name}' is {level_m:g} m above sea level, which is taken as the wind's height"
        reading.assume(
            "height_assumed", file, problem, "If the ground is higher than the sea, give `height_m` on the source."
        )
    return level_m


def _loader(file: Path, name: str, at: dict, time_sizes: dict, dims: tuple) -> Callable[[np.ndarray], np.ndarray]:
    """Rows count along the time axis; or, of forecasts, along their leads and then their starts."""
    time_dims = tuple(time_sizes)
    per_outer = int(np.prod(list(time_sizes.values())[1:]))

    def load(rows: np.ndarray) -> np.ndarray:
        outer = np.unique(rows // per_outer)
        is_run = outer[-1] - outer[0] < 2 * len(outer)
        if is_run:
            outer = np.arange(outer[0], outer[-1] + 1)
        selection: dict[Any, Any] = dict.fromkeys(time_dims[:1], slice(outer[0], outer[-1] + 1) if is_run else outer)
        with cf.reading_values(file) as dataset:
            variable = dataset.variables[name]
            block = variable.isel(at | selection).load().transpose(*time_dims, *dims).values
            low, high = _valid_range(variable)
        block = block.reshape(len(outer) * per_outer, -1).astype(np.float32)
        if len(block) > len(rows):
            block = block[np.searchsorted(outer, rows // per_outer) * per_outer + rows % per_outer]
        block[(block < low) | (block > high)] = np.nan
        return block

    return load


def _valid_range(variable: xr.Variable) -> tuple[float, float]:
    """CF counts values outside it as missing, as it does the library's own fill of 9.97e36.

    Limits of the packed type are packed too. Integers of another type may be meant either way, so the wider counts.
    """
    attrs = variable.attrs
    encoding = variable.encoding
    limits = attrs.get("valid_range", (attrs.get("valid_min"), attrs.get("valid_max")))
    scale = float(encoding.get("scale_factor", 1))
    offset = float(encoding.get("add_offset", 0))
    if np.shape(limits) != (2,) or scale <= 0:
        limits = (None, None)

    def readings(limit: Any, default: float) -> list[float]:
        if not isinstance(limit, np.number | int | float):
            return [default]
        if not isinstance(limit, np.integer | int):
            return [float(limit)]
        unpacked = float(limit) * scale + offset
        return [unpacked] if np.asarray(limit).dtype == encoding.get("dtype") else [unpacked, float(limit)]

    low = min(readings(limits[0], -9e36))
    high = max(readings(limits[1], 9e36))
    return low - 1e-6 * abs(low), high + 1e-6 * abs(high)
