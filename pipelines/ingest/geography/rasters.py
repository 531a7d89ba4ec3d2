"""The values of a GeoTIFF, in any projection, at points or over cells. The image is never held whole."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from warehouse.errors import InputError, import_extra
from warehouse.text import first_bytes


def is_tiff(file: Path) -> bool:
    return first_bytes(file).startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"))


class Raster:
    """The first band of an open image, with its scale and offset applied, and NaN where it has no data."""

    def __init__(self, dataset: Any) -> None:
        import pyproj

        self.dataset = dataset
        self._projection = pyproj.Transformer.from_crs("EPSG:4326", dataset.crs.to_wkt(), always_xy=True)

    def _pixels(self, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
        """(2, points) of columns and rows, in which a pixel's centre is at a half."""
        x, y = self._projection.transform(longitude, latitude)
        x = np.where(np.isfinite(x), x, np.nan)
        y = np.where(np.isfinite(y), y, np.nan)
        if self.dataset.crs.is_geographic:
            middle = (self.dataset.bounds.left + self.dataset.bounds.right) / 2
            x = x - 360 * np.floor((x - middle + 180) / 360)
        to_pixels = np.reshape((~self.dataset.transform)[:6], (2, 3))
        return to_pixels @ np.stack([x, y, np.ones(len(x))])

    def _read(self, rows: tuple[int, int], columns: tuple[int, int]) -> np.ndarray:
        values = self.dataset.read(1, window=(rows, columns), masked=True).astype(float).filled(np.nan)
        return values * self.dataset.scales[0] + self.dataset.offsets[0]

    def at(self, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
        """The pixel under each point; NaN outside the image."""
        columns, rows = np.floor(self._pixels(latitude, longitude))
        is_inside = (columns >= 0) & (columns < self.dataset.width) & (rows >= 0) & (rows < self.dataset.height)
        values = np.full(len(latitude), np.nan)
        for i in np.flatnonzero(is_inside):
            row = int(rows[i])
            column = int(columns[i])
            values[i] = self._read((row, row + 1), (column, column + 1)).item()
        return values

    def over(
        self, latitude: np.ndarray, longitude: np.ndarray, height_deg: np.ndarray, width_deg: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """For each cell around a point, the pixels under it and the share of the cell that each one covers."""
        centres = self._pixels(latitude, longitude)
        northward = self._side(latitude, longitude, height_deg, np.zeros(len(latitude)))
        eastward = self._side(latitude, longitude, np.zeros(len(latitude)), width_deg)
        for centre, east, north in zip(centres.T, eastward.T, northward.T, strict=True):
            yield self._under(centre, np.column_stack([east, north]))

    def _side(
        self, latitude: np.ndarray, longitude: np.ndarray, north_deg: np.ndarray, east_deg: np.ndarray
    ) -> np.ndarray:
        """A side of each cell, in pixels, from the shorter of its halves: the other may cross the image's seam."""
        centres = self._pixels(latitude, longitude)
        ahead = self._pixels(latitude + north_deg / 2, longitude + east_deg / 2) - centres
        behind = centres - self._pixels(latitude - north_deg / 2, longitude - east_deg / 2)
        return 2 * np.where(np.hypot(*ahead) <= np.hypot(*behind), ahead, behind)

    def _under(self, centre: np.ndarray, sides: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """In pixels a cell is nearly a parallelogram, whose two sides are the columns of `sides`."""
        reach = np.abs(sides).sum(axis=1) / 2
        size = [self.dataset.width, self.dataset.height]
        first = np.clip(np.floor(centre - reach), 0, size)
        last = np.clip(np.ceil(centre + reach), 0, size)
        if not (last > first).all():
            return np.empty(0), np.empty(0)
        area = abs(np.linalg.det(sides))
        if not area:
            return np.empty(0), np.empty(0)
        left, top = first.astype(int).tolist()
        right, bottom = last.astype(int).tolist()
        across = np.arange(left, right) + 0.5 - centre[0]
        down = np.arange(top, bottom)[:, None] + 0.5 - centre[1]
        shares = np.full((bottom - top, right - left), 1 / area)
        for (per_column, per_row), length in zip(np.linalg.inv(sides), np.hypot(*sides), strict=True):
            off_centre = np.abs(per_column * across + per_row * down) * length
            shares *= np.clip(length / 2 + 0.5 - off_centre, 0, min(1, length))  # a pixel on an edge counts in part
        is_under = shares > 1e-9 / area
        return self._read((top, bottom), (left, right))[is_under], shares[is_under]


@contextmanager
def open_raster(file: Path) -> Iterator[Raster]:
    rasterio = import_extra("rasterio", "geotiff", file)
    try:
        with rasterio.open(file.resolve()) as dataset:
            if dataset.crs is None or not (dataset.crs.is_geographic or dataset.crs.is_projected):
                remedy = "Save it as a GeoTIFF with a projection."
                raise InputError(file, "the image does not say where on Earth it is", remedy)
            yield Raster(dataset)
    except rasterio.errors.RasterioError as error:
        raise InputError(file, f"the file is damaged or cut short ({error})", "Download or copy it again.") from None
