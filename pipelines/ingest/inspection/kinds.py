"""What a loose file is, as far as its first bytes and its header tell."""

import re
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pipelines.common.layers import archived_datasets
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.recognise import unpacked
from pipelines.ingest.records.power_columns import unit_beside
from pipelines.ingest.tabular.tables import open_series_table
from pipelines.ingest.units import power_unit
from warehouse.errors import InputError
from warehouse.notes import ignore
from warehouse.side_files import is_data, is_geodatabase
from warehouse.study.datasets import datasets_of_file
from warehouse.text import binary_kind, first_bytes


class FileKind(NamedTuple):
    """Files of one `FileKind` are read together, as one source would read them."""

    name: str  # a dataset; or table, raster, shapes or turbine
    shared: object = None  # a table's header; or the file itself, if it stands alone


def kind_of_file(file: Path) -> FileKind:
    from pipelines.ingest.devices.description import describe_turbine_file

    if not file.exists():
        raise InputError(file, "there is no such file", "Check the path.")
    if not is_data(file):
        raise InputError(file, "this is a folder", f"Name the files in it, as in {file / '*'}.")
    if is_geodatabase(file) or archived_datasets(file):
        return FileKind("shapes", file)
    datasets = datasets_of_file(file)
    if datasets and datasets[0] != "demand":
        return FileKind(datasets[0])
    binary = binary_kind(file)
    start = first_bytes(file, 2000)
    is_geojson = re.match(rb'\W*\{.*"coordinates"', start, re.DOTALL)
    is_kml = re.search(rb"<kml\b", start)
    is_esri_ascii = re.match(rb"\W*ncols\s", start, re.IGNORECASE)
    if binary == "a GeoTIFF":
        return FileKind("raster", file)
    if is_geojson or is_kml or binary in ("a shapefile", "an SQLite database or a GeoPackage"):
        return FileKind("shapes", file)
    if is_esri_ascii:
        return FileKind("bathymetry", file)
    if describe_turbine_file(file):
        return FileKind("turbine", file)
    first_line = re.split(rb"[\r\n]", start)[0].rstrip(b",;")
    return FileKind("demand" if datasets else "table", binary or first_line)


def dataset_by_header(file: Path, reading: Reading) -> str | None:
    """A demand, if a column is named as one. Else prices; or in a unit of power, production if it is named so."""
    from pipelines.ingest.records import demand, prices

    try:
        member, _ = next(iter(unpacked([file], reading)))
        table = open_series_table(member, reading.source, ignore, partial(demand.is_header, reading.source))
        has_unit_beside = unit_beside(table) is not None
    except (InputError, StopIteration):
        return None
    if any(map(demand.is_named_as_demand, table.columns)):
        return "demand"
    with_units = [name for i, name in enumerate(table.columns) if has_unit_beside or power_unit(table.label(i))]
    priced = [name for i, name in enumerate(table.columns) if prices.is_price(table.label(i))]
    if priced and set(with_units) <= set(priced):
        return "prices"
    if not with_units:
        return None
    return "production" if any(map(demand.is_named_as_output, with_units)) else "demand"
