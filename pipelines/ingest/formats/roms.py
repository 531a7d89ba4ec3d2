"""ROMS output: velocities on cell faces, along a rotated grid, on levels that follow the sea bed."""

from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from pipelines.ingest.formats import cf, cf_time
from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.formats.points import Points
from warehouse.errors import InputError

DEPTHS_M = (5.0, 10.0, 20.0, 30.0, 40.0, 50.0, 75.0, 100.0)


def is_roms(dataset: xr.Dataset) -> bool:
    return {"u", "v", "lat_rho", "lon_rho"} <= set(dataset.variables)


def fields(file: Path, dataset: xr.Dataset) -> list[Field]:
    def layers(component: int) -> list[Layer]:
        time = cf_time.find_time(dataset, dataset["u"])
        absent = sorted({"angle", "h", "hc", "Cs_r", "s_rho"} - set(map(str, dataset.variables)))
        if absent or time is None:
            problem = f"there is no variable '{absent[0] if absent else 'ocean_time'}', which ROMS currents need"
            raise InputError(file, problem, "Copy it in from the model's grid file.")
        north = dataset["lat_rho"].values
        east = dataset["lon_rho"].values
        points = Points(north.ravel(), east.ravel(), grid=north.shape)
        times = cf_time.decode_time(time, file)
        return [Layer(points, times, partial(_current, file, component, depth_m), depth_m) for depth_m in DEPTHS_M]

    names = (("u", "eastward_current"), ("v", "northward_current"))
    return [
        Field(name, partial(layers, i), cf.units_of(dataset[name]) or "m/s", quantity=quantity)
        for i, (name, quantity) in enumerate(names)
    ]


def _on_centres(dataset: xr.Dataset, name: str, row: int, axis: int) -> np.ndarray:
    """The mean of a cell's two faces. A face against land carries no flow; one beyond the grid is not known."""
    faces = np.nan_to_num(dataset[name][row].values)
    if f"mask_{name}" in dataset.variables:
        faces = faces * (dataset[f"mask_{name}"].values > 0.5)
    cells = np.arange(dataset["h"].shape[axis])
    return (faces.take(cells - 1, axis, mode="clip") + faces.take(cells, axis, mode="clip")) / 2


def _depths_m(dataset: xr.Dataset, row: int) -> np.ndarray:
    """Of each level below the moving surface, from the bottom up, by ROMS's vertical transform 1 or 2."""
    s = dataset["s_rho"].values[:, None, None]
    stretch = dataset["Cs_r"].values[:, None, None]
    bed_m = dataset["h"].values
    critical_m = float(dataset["hc"])
    surface_m = np.nan_to_num(dataset["zeta"][row].values) if "zeta" in dataset.variables else 0
    if int(dataset.get("Vtransform", 1)) == 1:
        share = (critical_m * s + (bed_m - critical_m) * stretch) / bed_m
    else:
        share = (critical_m * s + bed_m * stretch) / (critical_m + bed_m)
    return -share * (bed_m + surface_m)


def _current(file: Path, component: int, depth_m: float, rows: np.ndarray) -> np.ndarray:
    """The eastward (0) or northward (1) current at a depth, in the file's units, as (rows, points).

    It is turned by the grid's angle and interpolated linearly in depth. Land and shallower water are NaN.
    """
    found = []
    with cf.reading_values(file) as dataset:
        turn = np.exp(1j * dataset["angle"].values)
        is_wet = dataset["h"].values >= depth_m
        if "mask_rho" in dataset.variables:
            is_wet &= dataset["mask_rho"].values > 0.5
        for row in rows:
            flow = (_on_centres(dataset, "u", row, -1) + 1j * _on_centres(dataset, "v", row, -2)) * turn
            levels_m = -_depths_m(dataset, row)
            wanted_m = np.clip(-depth_m, levels_m[0], levels_m[-1])
            values = cf.at_level(flow.imag if component else flow.real, levels_m, wanted_m)
            found.append(np.where(is_wet, values, np.nan).ravel())
    return np.array(found)
