"""The files that GIS formats keep beside their main one."""

import os
from pathlib import Path

from warehouse.sqlite_files import is_side_file

_NOT_DATA = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".xml")
_READ_BESIDE = (".prj", ".dbf", ".cpg", ".PRJ", ".DBF", ".tfw")


def main_files(files: list[Path]) -> list[Path]:
    """Those to open, where a glob has also matched the side files of a shapefile or a GeoPackage."""
    return [file for file in files if file.suffix.lower() not in _NOT_DATA and not is_side_file(file)] or files


def with_side_files(files: list[Path]) -> list[Path]:
    """All that GDAL reads when it opens these: projections, attributes, and a raster's tags and placing."""
    beside = [f"{os.path.splitext(file)[0]}{suffix}" for file in files for suffix in _READ_BESIDE]  # noqa: PTH122
    beside += [f"{file}.aux.xml" for file in files]
    return [*files, *map(Path, filter(os.path.isfile, beside))]  # as text, since a source may have thousands
