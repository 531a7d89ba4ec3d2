"""CF-style NetCDF and Zarr: grids and stations."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from pipelines.ingest.formats import cf
from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.tabular.times import Clock
from warehouse.errors import InputError
from warehouse.study import Source


def fields(file: Path, dataset: xr.Dataset, source: Source) -> list[Field]:
    return [
        Field(
            str(name),
            partial(_layers, file, dataset, str(name), source),
            cf.units_of(variable),
            cf.attribute(variable, "standard_name"),
        )
        for name, variable in dataset.data_vars.items()
    ]


def _layers(file: Path, dataset: xr.Dataset, name: str, source: Source) -> Iterator[Layer]:
    variable, place = dataset[name], f"{file}, variable '{name}'"
    if (time := cf.find_time(dataset, variable)) is None:
        raise InputError(place, "it has no time axis", "Give the time variable units such as 'hours since 2000-01-01'.")
    times = Clock(source.timezone).to_utc(cf.decode_time(time, file))
    points, dims = cf.find_points(dataset, variable, time.dims, source, file)
    for level_m, at_level in _levels(dataset, variable, (*time.dims, *dims), file):
        others = {dim: size for dim, size in variable.sizes.items() if dim not in (*time.dims, *dims, *at_level)}
        for dim, size in others.items():
            if size > 1 and dim != "expver":
                problem = f"its axis '{dim}' ({size} long) is not time, place or level"
                raise InputError(place, problem, "Select one value of it in the file.")
        # ERA5's final version, 1, comes before its preliminary one, 5.
        for rank, version in enumerate(np.argsort(dataset["expver"].values) if "expver" in others else [0]):
            at = at_level | {dim: int(version) if dim == "expver" else 0 for dim in others}
            yield Layer(points, times, _loader(file, name, at, time.dims, dims), level_m, yields=rank > 0)


def _levels(dataset: xr.Dataset, variable: xr.DataArray, used: tuple, file: Path) -> list[tuple[float | None, dict]]:
    """Each level in metres, and the index that selects it."""
    try:
        dim, levels = cf.find_levels(dataset, variable, used, file) or (None, np.array([]))
    except InputError:
        if any(size > 1 for dim, size in variable.sizes.items() if dim not in used):
            raise
        return [(None, {})]  # a single level that is not in metres, whose height the study can give
    if len(levels) > 1:
        return [(float(level_m), {dim: i}) for i, level_m in enumerate(levels)]
    return [(cf.height_in_words(variable) or next(iter(levels.tolist()), None), {})]


def _loader(file: Path, name: str, at: dict, time_dims: tuple, dims: tuple) -> Callable[[np.ndarray], np.ndarray]:
    def load(rows: np.ndarray) -> np.ndarray:
        is_run = rows[-1] - rows[0] < 2 * len(rows)
        selection: dict[Any, Any] = {dim: slice(rows[0], rows[-1] + 1) if is_run else rows for dim in time_dims}
        with cf.reading_values(file) as dataset:
            variable = dataset.variables[name]
            block = variable.isel(at | selection).load().transpose(*time_dims, *dims).values
            low, high = _valid_range(variable)
        block = block.reshape(block.shape[0] if time_dims else 1, -1).astype(np.float32)
        block = block[rows - rows[0]] if is_run and len(block) > len(rows) else block
        block[(block < low) | (block > high)] = np.nan
        return block

    return load


def _valid_range(variable: xr.Variable) -> tuple[float, float]:
    """CF counts values outside it as missing, as it does the library's own fill of 9.97e36."""
    attrs, encoding = variable.attrs, variable.encoding
    limits = attrs.get("valid_range", (attrs.get("valid_min"), attrs.get("valid_max")))
    scale, offset = float(encoding.get("scale_factor", 1)), float(encoding.get("add_offset", 0))
    unpacked = [-9e36, 9e36]
    for i, limit in enumerate(limits if np.shape(limits) == (2,) and scale > 0 else ()):
        if isinstance(limit, np.number | int | float):
            value = float(limit) * scale + offset if isinstance(limit, np.integer | int) else float(limit)
            unpacked[i] = value + (2 * i - 1) * 1e-6 * abs(value)
    return unpacked[0], unpacked[1]
