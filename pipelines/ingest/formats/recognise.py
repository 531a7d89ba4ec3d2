"""Telling a weather file's format from its first bytes, whatever it is called."""

import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from pipelines.ingest.formats import cf, grib, ndbc, netcdf, nrel_hdf5, nrel_text, roms, station_table, wrf
from pipelines.ingest.formats.fields import Field
from pipelines.ingest.series.slabs import Reading
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet
from pipelines.ingest.tabular.tables import COLUMNAR, plain
from warehouse.errors import InputError
from warehouse.text import first_bytes, open_text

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
        size = sum(member.file_size for member in members)
        if not members or len(members) > MAX_MEMBERS or size > max(MAX_EXPANSION * file.stat().st_size, 1e8):
            raise InputError(
                file, f"the archive holds {len(members):,} files of {size:,} bytes", "Unpack it, and name its files."
            )
        if size > shutil.disk_usage(reading.scratch).free:
            raise InputError(file, f"unpacking it needs {size / 1e9:.1f} GB", "Free some space beside the workspace.")
        return [Path(archive.extract(member, folder)) for member in sorted(members, key=lambda m: m.filename)]


@contextmanager
def fields_of(file: Path, reading: Reading) -> Iterator[list[Field]]:
    start = b"" if file.is_dir() else first_bytes(file, 128)
    if start.startswith(b"\x89HDF") and nrel_hdf5.is_nrel(file):
        yield nrel_hdf5.fields(file)
    elif file.is_dir() or start.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")):
        cf.check_whole(file)
        with cf.open_dataset(file) as dataset:
            model = wrf if wrf.is_wrf(dataset) else roms if roms.is_roms(dataset) else netcdf
            yield model.fields(file, dataset, reading.source)
    elif re.search(rb"GRIB.{3}[\x01\x02]", start, re.DOTALL):
        yield grib.fields(file)
    else:
        yield _table_fields(file, start, reading)


def _table_fields(file: Path, start: bytes, reading: Reading) -> list[Field]:
    if reading.source.columns or start.startswith(COLUMNAR) or is_spreadsheet(file):
        return station_table.fields(file, reading)
    with open_text(file, reading.source.encoding) as text:
        head = [plain(line) for line in islice(text, 40) if plain(line)]
    if head and re.match(r"yy(yy)?_mm_dd_hh_", head[0]):
        return ndbc.fields(file, reading)
    if any(re.fullmatch(r"((temperature|pressure|speed|direction)_?){2,}", line) for line in head[:8]):
        return nrel_text.srw_fields(file, reading)
    if reading.source.dataset != "table" and any(line.startswith("year_month_day_hour") for line in head):
        return nrel_text.csv_fields(file, reading)
    if reading.source.dataset == "wind_toolkit_csv":
        return nrel_text.csv_fields(file, reading)
    if reading.source.dataset not in ("table", "open_meteo"):
        raise InputError(
            file,
            "this is in no weather format that Offing knows",
            "Check the path. For a table of your own, use `dataset: table`.",
        )
    return station_table.fields(file, reading)
