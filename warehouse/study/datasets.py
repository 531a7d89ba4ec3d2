"""Which dataset a source is, where the study leaves that out: by what the study uses it for, and by its first file."""

import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from warehouse.errors import InputError
from warehouse.side_files import is_geodatabase
from warehouse.study.catalog import load_catalog
from warehouse.study.schema import Study
from warehouse.text import binary_kind, detect_encoding, open_text, plain

HEAD_LINES = 60
# The names and standard names, in lower case, under which grids such as GEBCO and ETOPO hold the ground's height.
ELEVATIONS = {
    *("elevation", "z", "band1", "altitude", "topo", "rose"),
    *("height_above_mean_sea_level", "height_above_reference_ellipsoid"),
}
DEPTHS = {
    *("depth", "deptho"),
    *("sea_floor_depth_below_sea_surface", "sea_floor_depth_below_geoid", "sea_floor_depth_below_mean_sea_level"),
}


def with_datasets(study: Study) -> Study:
    sources = {
        name: source if source.dataset else source.model_copy(update={"dataset": _dataset_of(study, name)})
        for name, source in study.sources.items()
    }
    return study.model_copy(update={"sources": sources})


def by_signature(lines: Iterable[str]) -> list[str]:
    """The datasets whose `signature` in the catalog matches the first lines of a text file."""
    first = [line[:2000] for line in islice(lines, HEAD_LINES)]
    first = [line for line in first if not re.fullmatch(r'"?sep=."?\s*', line)]  # a hint for Excel
    is_json = "".join(first).lstrip().startswith(("{", "["))  # whose line breaks mean nothing
    head = ("_" if is_json else "\n").join(filter(None, map(plain, first)))
    datasets = load_catalog().datasets
    return [name for name, entry in datasets.items() if entry.signature and re.search(entry.signature, head)]


def datasets_of_file(file: Path, encoding: str | None = None) -> list[str]:
    """What a file says that it is, the likeliest first. A plain table, a raster or a vector file says nothing."""
    if is_geodatabase(file):
        return []
    kind = "NetCDF" if file.is_dir() else binary_kind(file)
    if kind in ("NetCDF", "NetCDF or HDF5") and file.is_file() and _holds_elevation(file):
        return ["bathymetry"]
    if kind is not None:
        return ["weather"] if kind in ("NetCDF", "NetCDF or HDF5", "GRIB") else []
    with open_text(file, detect_encoding(file, encoding)) as text:
        return by_signature(text)


def _holds_elevation(file: Path) -> bool:
    import netCDF4

    try:
        with netCDF4.Dataset(file) as dataset:
            variables = list(dataset.variables.values())
            is_timed = any(" since " in str(getattr(v, "units", "")) or "time" in v.name.lower() for v in variables)
            grids = [v for v in variables if v.ndim == 2]
            names = {name for v in grids for name in (v.name.lower(), str(getattr(v, "standard_name", "")))}
    except OSError:
        return False  # its reader will say what is wrong with it
    return not is_timed and any(name in ELEVATIONS | DEPTHS or name.startswith("sea_floor_depth") for name in names)


def _use_of(study: Study, name: str) -> str | None:
    """The reader that the rest of the study needs this source to have."""
    uses = [(s, "weather") for t in study.technologies.values() if t.device for s in (t.source, t.within_day_source)]
    for c in study.calibrations.values():
        uses += [(c.wind, "weather"), (c.production, "production"), (c.plants, "plants")]
    for frontier in study.frontiers.values():
        uses += frontier.sources_used().items()
    uses += [(e.portfolios.demand, "demand") for e in study.expansions.values() if e.portfolios]
    for forecast in study.forecasts.values():
        uses += [(forecast.flow, "streamflow"), (forecast.rain, "rainfall")]
    return next((reader for source, reader in uses if source == name), None)


def _dataset_of(study: Study, name: str) -> str:
    source = study.sources[name]
    place = study.place("sources", name)
    catalog = load_catalog()
    if not source.path:
        raise InputError(place, "the key 'path' is missing", "Add it; or give a `dataset` and `fetch: true`.")
    files = study.files("sources", name, "path")
    file = next((file for file in files if file.suffix.lower() == ".shp"), files[0])
    said = datasets_of_file(file, source.encoding)
    use = _use_of(study, name)
    fitting = [dataset for dataset in said if use in (None, catalog.datasets[dataset].reader)]
    if fitting:
        return fitting[0]
    if said and use == "weather" and catalog.datasets[said[0]].reader == "capacity_factors":
        problem = f"{file.name} holds the output of a plant, and no weather for a device"
        raise InputError(place, problem, "Remove the technology's `device`: such a source needs none.")
    if use:
        return use  # each reader has a general dataset of its own name
    remedy = (
        "Add `dataset`: one of weather, capacity_factors, demand, prices, production, plants, bathymetry or coastline."
    )
    raise InputError(place, f"neither {file.name} nor the rest of the study says what this source is", remedy)
