"""The simulated coast as the files that providers give, each with their habits."""

from pathlib import Path

import numpy as np
import xarray as xr

from pipelines.demo import coast
from warehouse.progress import Advance

_LABEL = {"title": "SIMULATED by `offing demo`. Not observations, and not for planning."}


def steps_of(first_year: int, years: int, step_hours: int = 3) -> np.ndarray:
    start = np.datetime64(f"{first_year}-01-01T00")
    stop = np.datetime64(f"{first_year + years}-01-01T00")
    return np.arange(start, stop, step_hours).astype("datetime64[s]")


def write_weather(
    folder: Path, first_year: int, years: int, seed: int, cells: int, advance: Advance, step_hours: int = 3
) -> None:
    """Write a NetCDF file of wind, of waves and of currents for each year, on `cells` by `cells` points."""
    times = steps_of(first_year, years, step_hours)
    model = coast.Coast(times, seed)
    north = np.linspace(34.0, 36.4, cells).round(4)
    east = np.linspace(-77.0, -74.6, cells).round(4)
    points = np.repeat(north, cells), np.tile(east, cells)
    depth_m = -coast.elevation_m(*points)
    for done, year in enumerate(range(first_year, first_year + years), 1):
        rows = np.flatnonzero(times.astype("datetime64[Y]") == np.datetime64(str(year)))
        steps = slice(rows[0], rows[-1] + 1)
        axes = {"time": times[rows], "lat": north, "lon": east}
        u, v = model.wind_m_s(*points, steps)
        wind = _gridded_dataset(
            axes, np.ones(len(depth_m), bool), u100=(u, "m s**-1", "unknown"), v100=(v, "m s**-1", "unknown")
        )
        wind = wind.rename(time="valid_time", lat="latitude", lon="longitude").isel(latitude=slice(None, None, -1))
        height, period = model.waves(*points, steps)
        waves = _gridded_dataset(
            axes | {"lon": east + 360},
            depth_m > 0,
            hs=(height, "m", "sea_surface_wave_significant_height"),
            tp=(period, "s", "sea_surface_wave_period_at_variance_spectral_density_maximum"),
        )
        u, v = model.current_m_s(*points, steps)
        currents = _gridded_dataset(
            axes,
            depth_m > 50,
            water_u=(u, "m/s", "eastward_sea_water_velocity"),
            water_v=(v, "m/s", "northward_sea_water_velocity"),
        )
        currents = currents.expand_dims(depth=[50.0], axis=1)
        currents["depth"].attrs = {"units": "m", "positive": "down"}
        for name, dataset, scale in (("wind", wind, 0.005), ("waves", waves, 0.001), ("currents", currents, 0.001)):
            packing = {"dtype": "int16", "scale_factor": np.float32(scale), "_FillValue": -30000}
            dataset.to_netcdf(
                folder.resolve() / f"simulated_{name}_{year}.nc", encoding=dict.fromkeys(dataset.data_vars, packing)
            )
        advance(done / years)


def _gridded_dataset(
    axes: dict[str, np.ndarray], is_wet: np.ndarray, **variables: tuple[np.ndarray, str, str]
) -> xr.Dataset:
    """Variables given as (values, units, standard name), with NaN wherever `is_wet` is false."""
    shape = [len(values) for values in axes.values()]
    data = {
        name: (
            list(axes),
            np.where(is_wet, values, np.nan).astype(np.float32).reshape(shape),
            {"units": units, "standard_name": standard_name},
        )
        for name, (values, units, standard_name) in variables.items()
    }
    return xr.Dataset(data, axes, _LABEL)


def write_geography(folder: Path) -> None:
    """Write the sea floor as an ESRI ASCII raster, and the shore as a CSV of points."""
    cell_deg = 0.02
    south = 33.5
    west = -77.5
    size = 176
    latitudes = south + cell_deg * np.arange(size)[::-1]
    longitudes = west + cell_deg * np.arange(size)
    north, east = np.meshgrid(latitudes, longitudes, indexing="ij")
    header = (
        f"ncols {size}\nnrows {size}\nxllcenter {west}\nyllcenter {south}\ncellsize {cell_deg}\nNODATA_value -32768"
    )
    np.savetxt(folder / "simulated_elevation.asc", coast.elevation_m(north, east), "%.0f", header=header, comments="")
    np.savetxt(
        folder / "simulated_coast.csv",
        np.stack(coast.shoreline(), axis=1),
        "%.4f",
        ",",
        header="latitude,longitude",
        comments="",
    )
