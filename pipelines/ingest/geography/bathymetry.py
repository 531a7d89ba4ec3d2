"""Depth at points, from the nearest cell of a grid that is never held whole."""

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from pipelines.ingest.formats import cf
from pipelines.ingest.geography.rasters import is_tiff, open_raster
from pipelines.ingest.units import factor
from warehouse.errors import InputError, listed, suggest
from warehouse.study.datasets import DEPTHS, ELEVATIONS
from warehouse.study.sources import Source
from warehouse.text import first_bytes, open_text


def depths_m(files: list[Path], source: Source, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Positive down; NaN outside every file. Where files overlap, the first counts."""
    depths = np.full(len(latitude), np.nan)
    for file in files:
        if first_bytes(file).startswith((b"CDF", b"\x89HDF")):
            values, to_depth = _from_netcdf(file, source, latitude, longitude)
        elif is_tiff(file):
            values, to_depth = _from_geotiff(file, source, latitude, longitude)
        else:
            values, to_depth = _from_ascii(file, source, latitude, longitude)
        values[np.isin(values, source.missing_numbers)] = np.nan
        found = values * to_depth + 0.0
        impossible = np.flatnonzero((found > 11_100) | (found < -8900))
        if impossible.size:
            i = impossible[0]
            problem = f"{values[i]:g} at {latitude[i]:g}, {longitude[i]:g} is not a possible depth or elevation"
            raise InputError(file, problem, "If it marks a gap, list it under `missing_values` on the source.")
        depths = np.where(np.isnan(depths), found, depths)
    return depths


def _nearest(centres: np.ndarray, values: np.ndarray, cell: float, is_longitude: bool) -> np.ndarray:
    """The index of the nearest centre, or -1 more than half a cell beyond the ends."""
    if is_longitude:
        centres = np.unwrap(centres, period=360)
        west = centres.min() - cell / 2 - 1e-9
        values = (values - west) % 360 + west
    order = np.argsort(centres)
    ordered = centres[order]
    index = order[np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)]
    is_inside = (values >= ordered[0] - cell / 2 - 1e-9) & (values <= ordered[-1] + cell / 2 + 1e-9)
    return np.where(is_inside, index, -1)


def _spacing(centres: np.ndarray) -> float:
    return float(np.median(np.abs(np.diff(centres))))


def _from_netcdf(file: Path, source: Source, latitude: np.ndarray, longitude: np.ndarray) -> tuple[np.ndarray, float]:
    """The nearest cell's value at each place in degrees, and the factor that makes it metres of depth."""
    cf.check_whole(file)
    with cf.open_dataset(file) as dataset:
        squeezed = {str(name): variable.squeeze() for name, variable in dataset.data_vars.items()}
        grids = {name: variable for name, variable in squeezed.items() if variable.ndim == 2}
        meaning, mapped = next(iter(source.variables.items()), (None, None))
        words = {name: {name.lower(), cf.attribute(grid, "standard_name")} for name, grid in grids.items()}
        recognised = [name for name in grids if words[name] & (ELEVATIONS | DEPTHS)]
        name = mapped.name if mapped else next(iter(recognised), None)
        if name is None:
            remedy = "Say which, as in `variables: {elevation: NAME}`, or `depth` if it is positive down."
            raise InputError(file, f"none of {listed(grids)} is recognised as elevation or depth", remedy)
        if name not in grids:
            raise InputError(file, f"there is no grid '{name}'", suggest(name, grids))
        grid = grids[name]
        positive = cf.attribute(grid, "positive").lower()
        if meaning:
            is_depth = meaning == "depth"
        elif positive in ("down", "up"):
            is_depth = positive == "down"
        else:
            is_depth = bool(words[name] & DEPTHS)
        stated_units = mapped.units if mapped else None
        units = stated_units or cf.attribute(grid, "units") or "m"
        to_m = factor(units, "m", f"{file}, variable '{name}'", "State its units under `variables`.")
        north_axis = cf.find_coordinate(dataset, grid, "latitude")
        east_axis = cf.find_coordinate(dataset, grid, "longitude")
        if north_axis is None or east_axis is None or north_axis.ndim != 1 or east_axis.ndim != 1:
            raise InputError(file, f"'{name}' is not on a grid of latitude and longitude", "Reproject it to one.")
        north = cf.degrees(north_axis.values)
        east = cf.degrees(east_axis.values)
        rows = _nearest(north, latitude, _spacing(north), is_longitude=False)
        columns = _nearest(east, longitude, _spacing(east), is_longitude=True)
        values = np.full(len(latitude), np.nan)
        for row in np.unique(rows[(rows >= 0) & (columns >= 0)]):
            here = (rows == row) & (columns >= 0)
            values[here] = grid.isel({north_axis.dims[0]: row}).values[columns[here]]
    return values, to_m if is_depth else -to_m


def _from_geotiff(file: Path, source: Source, latitude: np.ndarray, longitude: np.ndarray) -> tuple[np.ndarray, float]:
    with open_raster(file) as raster:
        return raster.at(latitude, longitude), 1.0 if "depth" in source.variables else -1.0


def _ascii_header(file: Path, lines: Iterator[str]) -> tuple[dict[str, float], str]:
    header = {}
    line = ""
    for line in lines:
        match = re.fullmatch(r"\s*([a-zA-Z_]+)\s+([-+\d.,eE]+|nan)\s*", line)
        if match:
            header[match[1].lower()] = float(match[2].replace(",", "."))
        elif line.strip():
            break
    needed = [{"ncols"}, {"nrows"}, {"xllcorner", "xllcenter"}, {"yllcorner", "yllcenter"}, {"cellsize", "dx"}]
    for keys in needed:
        if not keys & set(header):
            remedy = "Give a grid of elevation as NetCDF, GeoTIFF or ESRI ASCII."
            raise InputError(file, f"this is not a bathymetry grid: its header has no {min(keys)}", remedy)
    return header, line


def _from_ascii(file: Path, source: Source, latitude: np.ndarray, longitude: np.ndarray) -> tuple[np.ndarray, float]:
    """As `_from_netcdf`, from an ESRI ASCII grid, which is read a line at a time."""
    with open_text(file) as text:
        header, first = _ascii_header(file, text)
        width = int(header["ncols"])
        height = int(header["nrows"])
        dx = header.get("cellsize") or header["dx"]
        dy = header.get("dy", dx)
        westmost = header.get("xllcenter", header.get("xllcorner", 0) + dx / 2)
        southmost = header.get("yllcenter", header.get("yllcorner", 0) + dy / 2)
        east = westmost + dx * np.arange(width)
        north = southmost + dy * np.arange(height)[::-1]
        if np.abs(north).max() > 90.5 or np.abs(east).max() > 361:
            raise InputError(file, "the grid's coordinates are not degrees", "Reproject it to latitude and longitude.")
        rows = _nearest(north, latitude, dy, is_longitude=False)
        columns = _nearest(east, longitude, dx, is_longitude=True)
        cells = np.where((rows >= 0) & (columns >= 0), rows * width + columns, -1)
        values = np.full(len(cells), np.nan)
        seen = 0
        for line in chain([first], text):  # a row of the grid may be wrapped over several lines
            words = line.split()
            for i in np.flatnonzero((cells >= seen) & (cells < seen + len(words))):
                word = words[cells[i] - seen]
                try:
                    values[i] = float(word.replace(",", "."))
                except ValueError:
                    place = f"{file}, grid row {rows[i] + 1}"
                    raise InputError(place, f"'{word}' is not a number", "Correct it.") from None
            seen += len(words)
    if seen != width * height:
        raise InputError(
            file, f"the grid has {seen:,} values, and its header says {width * height:,}", "Download or copy it again."
        )
    values[values == header.get("nodata_value", -9999)] = np.nan
    return values, 1.0 if "depth" in source.variables else -1.0
