"""The layers of a vector file, a geodatabase, or a ZIP of either, and choosing one of them."""

import re
import zipfile
from pathlib import Path
from typing import NamedTuple

from warehouse.errors import InputError, listed, suggest

_IN_ARCHIVE = re.compile(r"(.*\.gdb)/[^/]+\.gdbtable|(.*\.(?:shp|gpkg|geojson|fgb))", re.IGNORECASE)


class ShapeFile(NamedTuple):
    """A file, and the layer of it that a study names."""

    path: Path
    layer: str | None = None
    place: str | None = None  # of the section of the study, if that takes the key `layer`


class Layer(NamedTuple):
    name: str
    geometry_type: str
    dataset: str  # as GDAL opens it


def archived_datasets(file: Path) -> list[str]:
    """The geodatabases and vector files in a ZIP, in whichever folder. A Mac's hidden copies are left out."""
    if not (file.is_file() and zipfile.is_zipfile(file)):
        return []
    with zipfile.ZipFile(file) as archive:
        matches = [_IN_ARCHIVE.fullmatch(name.replace("\\", "/")) for name in archive.namelist()]
    names = [match[1] or match[2] for match in matches if match and not re.search(r"__MACOSX|(^|/)\._", match[0])]
    return list(dict.fromkeys(names))


def layers_of(file: Path) -> list[Layer]:
    """Those that have shapes."""
    import pyogrio

    datasets = [f"/vsizip/{{{file.as_posix()}}}/{name}" for name in archived_datasets(file)] or [str(file)]
    return [Layer(name, kind, dataset) for dataset in datasets for name, kind in pyogrio.list_layers(dataset) if kind]


def chosen_layer(file: ShapeFile, layers: list[Layer]) -> Layer:
    names = [layer.name for layer in layers]
    if not layers:
        raise InputError(file.path, "it has no shapes", "Check the file.")
    matching = [layer for layer in layers if file.layer is None or layer.name.casefold() == file.layer.casefold()]
    if len(matching) == 1:
        return matching[0]
    if not matching:
        problem = f"{file.path.name} has no layer '{file.layer}'"
        raise InputError(file.place or file.path, problem, suggest(str(file.layer), names))
    if file.place and file.layer is None:
        remedy = f"Add `layer`: one of {listed(names, 40)}."
        raise InputError(file.place, f"{file.path.name} has {len(layers)} layers", remedy)
    problem = f"it has {len(matching)} layers" + (f" named '{file.layer}'" if file.layer else "")
    raise InputError(file.path, problem, "Save the one that you mean as a file of its own.")
