"""Data that are more than one file: folders that count as one, and the files that GIS formats keep beside theirs."""

import os
from pathlib import Path

from warehouse.sqlite_files import is_side_file

_NOT_DATA = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".xml")
_READ_BESIDE = (".prj", ".dbf", ".cpg", ".PRJ", ".DBF", ".tfw")


def is_geodatabase(path: Path) -> bool:
    return path.suffix.lower() == ".gdb" and path.is_dir()


def is_data(path: Path) -> bool:
    """Whether it is a file, or a folder that is read as one: a Zarr store or a geodatabase."""
    return path.is_file() or (path / "zarr.json").is_file() or (path / ".zgroup").is_file() or is_geodatabase(path)


def main_files(files: list[Path]) -> list[Path]:
    """Those to open, where a glob has also matched side files, or the files within a geodatabase."""
    files = list(dict.fromkeys(file.parent if file.parent.suffix.lower() == ".gdb" else file for file in files))
    return [file for file in files if file.suffix.lower() not in _NOT_DATA and not is_side_file(file)] or files


def with_side_files(files: list[Path]) -> list[Path]:
    """All that GDAL reads when it opens these: projections, attributes, and a raster's tags and placing."""
    beside = [f"{os.path.splitext(file)[0]}{suffix}" for file in files for suffix in _READ_BESIDE]  # noqa: PTH122
    beside += [f"{file}.aux.xml" for file in files]
    return [*files, *map(Path, filter(os.path.isfile, beside))]  # as text, since a source may have thousands
