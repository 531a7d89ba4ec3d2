"""Telling a weather file's format from its first bytes, whatever it is called."""

import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from pipelines.ingest.formats import station_table
from pipelines.ingest.formats.downloads import (
    cams,
    epw,
    met_masts,
    nasa_power,
    nrel,
    open_meteo,
    pvgis,
    renewables_ninja,
    tmy,
)
from pipelines.ingest.formats.fields import Contents
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.station_table import WeatherTable
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet
from pipelines.ingest.tabular.text_table import text_opener
from warehouse.errors import InputError
from warehouse.notes import ignore
from warehouse.study.datasets import HEAD_LINES, by_signature
from warehouse.text import binary_kind, first_bytes, plain

# By the dataset whose signature in the catalog a text file has.
DOWNLOADS: dict[str, Callable[[Path, Reading], WeatherTable]] = {
    "open_meteo": open_meteo.read,
    "nasa_power": nasa_power.read,
    "renewables_ninja": renewables_ninja.read,
    "renewables_ninja_weather": renewables_ninja.read,
    "pvgis": pvgis.read,
    "cams": cams.read,
    "epw": epw.read,
    "tmy3": tmy.read,
    "met_mast": met_masts.read,
}
_BESIDE_EPW = (".clm", ".ddy", ".pvsyst", ".rain", ".stat", ".wea")  # the same weather for other programs
MAX_EXPANSION = 1000  # times an archive's own size
MAX_MEMBERS = 100_000


def unpacked(files: list[Path], reading: Reading) -> Iterator[tuple[Path, Path]]:
    """Each file, or each member of an archive, with the file that the study names."""
    for file in files:
        if file.is_dir() or first_bytes(file, 4) != b"PK\x03\x04" or is_spreadsheet(file):
            yield file, file
            continue
        try:
            yield from ((member, file) for member in _extract(file, reading))
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise InputError(file, f"the archive is damaged or locked ({error})", "Download it again.") from None


def _extract(file: Path, reading: Reading) -> list[Path]:
    folder = reading.new_file().with_suffix("")
    reading.aliases[folder] = file
    with zipfile.ZipFile(file) as archive:
        members = [
            m
            for m in archive.infolist()
            if not m.is_dir() and not re.search(r"(^|/)(\._|\.DS_Store|__MACOSX)", m.filename)
        ]
        if any(member.filename.lower().endswith(".epw") for member in members):
            members = [member for member in members if not member.filename.lower().endswith(_BESIDE_EPW)]
        size = sum(member.file_size for member in members)
        if not members or len(members) > MAX_MEMBERS or size > max(MAX_EXPANSION * file.stat().st_size, 1e8):
            raise InputError(
                file, f"the archive holds {len(members):,} files of {size:,} bytes", "Unpack it, and name its files."
            )
        if size > shutil.disk_usage(reading.scratch).free:
            raise InputError(file, f"unpacking it needs {size / 1e9:.1f} GB", "Free some space beside the workspace.")
        files = [Path(archive.extract(member, folder)) for member in sorted(members, key=lambda m: m.filename)]
    if file in reading.site_ids:
        reading.site_ids |= dict.fromkeys(files, reading.site_ids[file])
    return files


@contextmanager
def contents_of(file: Path, reading: Reading) -> Iterator[Contents]:
    """Each binary format's library is imported only when a file needs it."""
    kind = "NetCDF" if file.is_dir() else binary_kind(file)
    if kind == "GRIB":
        from pipelines.ingest.formats import grib

        yield Contents("GRIB", grib.fields(file, reading))
    elif kind in ("NetCDF", "NetCDF or HDF5"):
        with _array_contents(file, reading) as contents:
            yield contents
    elif kind == "Parquet or Feather":
        yield station_table.contents(station_table.any_table(file, reading), reading)
    elif kind and not is_spreadsheet(file):
        remedies = {"a GeoTIFF": "A raster serves as `dataset: bathymetry`, or as a technology's `wind_correction`."}
        remedy = remedies.get(kind, "Check the path, or save the data as NetCDF or CSV.")
        raise InputError(file, f"this is {kind}, and not a time series of weather", remedy)
    else:
        yield _text_contents(file, reading)


@contextmanager
def _array_contents(file: Path, reading: Reading) -> Iterator[Contents]:
    from pipelines.ingest.formats import cf, netcdf, nrel_hdf5, roms, wrf

    if file.is_file() and nrel_hdf5.is_nrel(file):
        yield Contents("NREL HDF5", nrel_hdf5.fields(file))
        return
    cf.check_whole(file)
    with cf.open_dataset(file) as dataset:
        if wrf.is_wrf(dataset):
            yield Contents("WRF", wrf.fields(file, dataset))
        elif roms.is_roms(dataset):
            yield Contents("ROMS", roms.fields(file, dataset))
        else:
            yield Contents("Zarr" if file.is_dir() else "NetCDF", netcdf.fields(file, dataset, reading))


def first_lines(file: Path, reading: Reading) -> list[str]:
    with text_opener(file, reading.source, ignore)() as text:
        return list(islice(text, HEAD_LINES))


def _text_contents(file: Path, reading: Reading) -> Contents:
    source = reading.source
    lines = first_lines(file, reading)
    datasets = by_signature(lines)
    head = [plain(line[:2000]) for line in lines]
    read = next((DOWNLOADS[name] for name in datasets if name in DOWNLOADS), None)
    if read:
        return station_table.contents(read(file, reading), reading)
    if "".join(lines).lstrip()[:1] in ("{", "<"):
        remedy = "Check the path. If it is a provider's error page, download it again; else save the data as CSV."
        raise InputError(file, "this is JSON, XML or HTML in no weather format that Offing knows", remedy)
    if not source.columns and "ndbc" in datasets and "," not in "".join(lines):
        from pipelines.ingest.formats import ndbc

        return Contents("NDBC", ndbc.fields(file, reading))
    if not source.columns and any(re.fullmatch(r"((temperature|pressure|speed|direction)_?){2,}", h) for h in head[:8]):
        return nrel.read_srw(file, reading)
    has_parts = any(line.startswith("year_month_day_hour") for line in head)
    is_named_nrel = source.dataset not in ("table", "weather") and has_parts
    is_nrel = not source.columns and (is_named_nrel or "nrel" in datasets or source.dataset == "wind_toolkit_csv")
    weather = nrel.read_csv(file, reading) if is_nrel else station_table.any_table(file, reading)
    return station_table.contents(weather, reading)
