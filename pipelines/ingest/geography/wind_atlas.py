"""Mean wind speeds from a raster such as the Global Wind Atlas's, whose files say what they hold only in their name."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.common.sphere import EARTH_RADIUS_KM
from pipelines.ingest.geography.rasters import Raster, open_raster
from pipelines.ingest.units import factor
from warehouse.errors import InputError
from warehouse.notes import Warn
from warehouse.text import plain

_KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180
_SPEED = r"(?:wind_?speeds?|speeds?|wspd|ws)"
_OTHER_LAYERS = {
    r"power_?dens[a-z]*|w?pd": "power density",
    r"capacity_?factors?|cf": "capacity factors",
    r"weib[a-z]*": "a Weibull parameter",
    r"air_?density": "air density",
    r"elevation|bathymetry|roughness|rix|ruggedness": "terrain",
    r"direction|gusts?|extreme|std|turbulence": "another statistic of the wind",
    r"factors?|ratio": "factors",
}
_HEIGHT_TAG = r"(netcdf_dim_|hub_|wind_)?height(_above_ground|_agl)?(_m)?"
_QUANTITY_TAGS = ("standard_name", "long_name", "netcdf_varname", "variable", "layer")
_MOST_M_S = 40  # no pixel's mean is faster
_LEAST_UNNAMED_M_S = 3.5  # capacity factors, air density and Weibull's k are all below it
_GET_SPEED = "Give the layer of mean wind speed, which the Global Wind Atlas names like wind-speed_100m.tif."


@dataclass(frozen=True)
class AtlasMeans:
    height_m: float
    speed_m_s: np.ndarray  # NaN at a point that the raster does not cover
    cell_share: np.ndarray  # of its cell, that the mean is over; 1 for a point that has no cell


def read_atlas(file: Path, latitude: np.ndarray, longitude: np.ndarray, area_km2: np.ndarray, note: Warn) -> AtlasMeans:
    """The mean speed over the cell of each point of a grid, and at the pixel of a point whose area is NaN.

    A point of a grid stands for all its cell: in Galicia, the pixel at the centre of a 0.25 degree cell is from 36%
    below the cell's mean to 72% above it. A cell is covered if its centre is, or half its area.
    """
    with open_raster(file) as raster:
        if raster.dataset.count != 1:
            problem = f"it has {raster.dataset.count} bands, so it is a picture or holds several layers"
            raise InputError(file, problem, "Save the band of mean wind speed as a GeoTIFF of its own.")
        tags = {plain(key): str(text) for key, text in (raster.dataset.tags() | raster.dataset.tags(1)).items()}
        labels = [raster.dataset.descriptions[0] or "", *(tags.get(key, "") for key in _QUANTITY_TAGS)]
        is_named = _names_a_speed(file, labels)
        height_m = _height_m(file, tags, labels, note)
        units = raster.dataset.units[0] or tags.get("units") or tags.get("unit")
        to_m_s = factor(units, "m/s", file, _GET_SPEED) if units else 1.0
        speed_m_s, cell_share = _sample(raster, file, to_m_s, latitude, longitude, area_km2)
    if not (is_named or units) and np.isfinite(speed_m_s).any():
        typical = np.nanmedian(speed_m_s)
        if typical < _LEAST_UNNAMED_M_S:
            problem = f"nothing says what it holds, and its values of about {typical:.2g} do not look like speeds"
            raise InputError(file, problem, _GET_SPEED)
        note("unit_assumed", f"{file.name} does not say what it holds, and is read as mean wind speed in m/s.")
    return AtlasMeans(height_m, speed_m_s, cell_share)


def _has_word(pattern: str, label: str) -> bool:
    return bool(re.search(f"(?<![a-z])(?:{pattern})(?![a-z])", plain(label)))


def _names_a_speed(file: Path, labels: list[str]) -> bool:
    """By its tags, else by its name. Another layer is refused, since Weibull's A would pass for a speed."""
    for where, label in (("tags", " ".join(labels)), ("name", file.stem)):
        for pattern, layer in _OTHER_LAYERS.items():
            if _has_word(pattern, label):
                raise InputError(file, f"by its {where} it holds {layer}, not mean wind speed", _GET_SPEED)
        if _has_word(_SPEED, label):
            return True
    return False


def _height_in(label: str) -> float | None:
    """The number after the word for speed, as in `wind-speed_100m`; else the only one in m, as in `100m_wind`."""
    words = re.sub(r"[^a-z0-9.]+", "_", label.lower())
    height = r"([1-9]\d{1,2}(?:\.\d+)?)"
    found = re.findall(rf"(?<![a-z])(?:{_SPEED}_?(?:mean_|at_)?|gwa){height}(?:_?m)?(?![a-z0-9])", words)
    found = found or re.findall(rf"(?<![\d.]){height}_?m(?![a-z0-9])", words)
    return float(found[0]) if len(set(found)) == 1 else None


def _height_m(file: Path, tags: dict[str, Any], labels: list[str], note: Warn) -> float:
    named_m = _height_in(file.stem)
    tagged_m = _height_in(" ".join(labels))
    for key in tags:
        if not re.fullmatch(_HEIGHT_TAG, key):
            continue
        stated = re.fullmatch(r"\s*(\d+(?:\.\d*)?)\s*m?\s*", tags[key])
        if not stated or not 1 <= float(stated[1]) <= 1000:
            raise InputError(f"{file}, tag '{key}'", f"'{tags[key][:40]}' is not a height", "Give it in m, as in 100.")
        tagged_m = float(stated[1])
    if tagged_m:
        if named_m not in (None, tagged_m):
            note(
                "height_assumed",
                f"{file.name}: its tags give a height of {tagged_m:g} m, which is used, and its name {named_m:g} m.",
            )
        return tagged_m
    if named_m is None:
        remedy = "Put the height in its name, as in wind-speed_100m.tif, or in a tag `height`."
        raise InputError(file, "neither its name nor its tags give the one height of its speeds", remedy)
    if not re.search(r"wind_speed_(10|50|100|150|200)m(_|$)", plain(file.stem)):  # as the Atlas names them
        note("height_assumed", f"{file.name} is taken, from its name, to be at {named_m:g} m above the ground.")
    return named_m


def _sample(
    raster: Raster, file: Path, to_m_s: float, latitude: np.ndarray, longitude: np.ndarray, area_km2: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The mean speed in m/s over each place's cell, or else at its point; and the share of the cell with values."""

    def as_speeds_m_s(values: np.ndarray) -> np.ndarray:
        if (values * to_m_s > _MOST_M_S).any():
            remedy = f"{_GET_SPEED} If that value marks a gap, declare it as the image's nodata."
            raise InputError(file, f"it holds {np.nanmax(values):g}, which is not a mean wind speed", remedy)
        return np.where(values > 0, values * to_m_s, np.nan)  # clipping a raster leaves undeclared 0 or -999

    speed_m_s = as_speeds_m_s(raster.at(latitude, longitude))
    cell_share = np.ones(len(latitude))
    cells = np.flatnonzero(area_km2 > 0)
    height_deg, width_deg = _cell_sides_deg(latitude[cells], longitude[cells], area_km2[cells])
    under_cells = raster.over(latitude[cells], longitude[cells], height_deg, width_deg)
    for i, (values, shares) in zip(cells, under_cells, strict=True):
        pixels_m_s = as_speeds_m_s(values)
        has_value = ~np.isnan(pixels_m_s)
        cell_share[i] = shares[has_value].sum()
        if cell_share[i] >= 0.5 or (cell_share[i] > 0 and not np.isnan(speed_m_s[i])):
            speed_m_s[i] = np.average(pixels_m_s[has_value], weights=shares[has_value])
    return speed_m_s, cell_share


def _cell_sides_deg(latitude: np.ndarray, longitude: np.ndarray, area_km2: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Height and width: the spacing of a grid of latitude and longitude; for any other, a square of the cell's area."""
    shrink = np.maximum(np.cos(np.radians(latitude)), 0.01)
    north_steps_deg = np.diff(np.unique(latitude.round(4)))
    east_steps_deg = np.diff(np.unique(longitude.round(4)))
    if len(north_steps_deg) and len(east_steps_deg):
        height_deg = np.full(len(latitude), np.median(north_steps_deg))
        width_deg = np.full(len(latitude), np.median(east_steps_deg))
        spanned_km2 = height_deg * width_deg * shrink * _KM_PER_DEGREE**2
        if abs(np.median(spanned_km2 / area_km2) - 1) < 0.05:
            return height_deg, width_deg
    side_deg = np.sqrt(area_km2) / _KM_PER_DEGREE
    return side_deg, side_deg / shrink
