"""WRF output: staggered winds on levels that follow the terrain."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from pipelines.ingest.formats import cf
from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.formats.points import Points

HEIGHTS_M = (50.0, 80.0, 100.0, 120.0, 150.0)
_GRAVITY_M_S2 = 9.81
_SURFACE = {
    "SWDOWN": "global_irradiance",
    "SWDDNI": "direct_normal_irradiance",
    "SWDDIF": "diffuse_irradiance",
    "T2": "air_temperature",
    "PSFC": "air_pressure",
}


def is_wrf(dataset: xr.Dataset) -> bool:
    return {"Times", "XLAT", "XLONG"} <= set(dataset.variables)


def fields(file: Path, dataset: xr.Dataset) -> list[Field]:
    stamps = [text.replace("_", "T") for text in dataset["Times"].values.astype(str)]
    times = np.array(stamps, "datetime64[us]")
    north = _without_time(dataset["XLAT"].values)
    east = _without_time(dataset["XLONG"].values)
    points = Points(cf.degrees(north.ravel()), cf.degrees(east.ravel()), grid=north.shape)

    def winds() -> Iterator[Layer]:
        # The components follow the grid's axes, which makes no difference to a speed.
        if {"U10", "V10"} <= set(dataset.variables):
            yield Layer(points, times, partial(_surface, file, ("U10", "V10")), 10.0)
        if {"U", "V", "PH", "PHB"} <= set(dataset.variables):
            yield from (Layer(points, times, partial(_aloft, file, height_m), height_m) for height_m in HEIGHTS_M)

    def surface(name: str) -> list[Layer]:
        return [Layer(points, times, partial(_surface, file, (name,)))]

    found = [Field("wind speed", winds, "m/s", quantity="wind_speed")]
    planes = [
        str(name)
        for name, v in dataset.data_vars.items()
        if v.dims[1:] == ("south_north", "west_east") and name not in ("U10", "V10")
    ]
    return found + [
        Field(name, partial(surface, name), cf.units_of(dataset[name]), quantity=_SURFACE.get(name)) for name in planes
    ]


def _without_time(coordinate: np.ndarray) -> np.ndarray:
    """WRF repeats its coordinates at every step."""
    return coordinate[0] if coordinate.ndim == 3 else coordinate


def _surface(file: Path, names: tuple[str, ...], rows: np.ndarray) -> np.ndarray:
    """One variable at the surface, or the magnitude of two components, as (rows, points)."""
    with cf.reading_values(file) as dataset:
        parts = [dataset[name][rows].values.reshape(len(rows), -1) for name in names]
    return np.hypot(*parts) if len(parts) == 2 else parts[0]


def _aloft(file: Path, height_m: float, rows: np.ndarray) -> np.ndarray:
    """Wind speed in m/s at a height above the ground, as (rows, points).

    The components are averaged to the cells' centres, and the speed is interpolated in the logarithm of the height.
    """
    speeds = []
    with cf.reading_values(file) as dataset:
        for row in rows:
            faces_m = (dataset["PH"][row].values + dataset["PHB"][row].values) / _GRAVITY_M_S2
            u = dataset["U"][row].values
            v = dataset["V"][row].values
            speed = np.hypot((u[..., 1:] + u[..., :-1]) / 2, (v[:, 1:] + v[:, :-1]) / 2)
            above_ground_m = (faces_m[1:] + faces_m[:-1]) / 2 - faces_m[0]
            speeds.append(cf.at_level(speed, np.log(above_ground_m), np.log(height_m)).ravel())
    return np.array(speeds)
