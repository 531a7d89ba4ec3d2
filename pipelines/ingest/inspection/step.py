"""Inspecting a study's sources, or loose files, for which it also drafts the entries of a study."""

import glob
import os
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pipelines.ingest.formats import site_list
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.inspection import records, series
from pipelines.ingest.inspection.summary import Summary
from warehouse.errors import InputError
from warehouse.study.catalog import load_catalog
from warehouse.study.datasets import datasets_of_file
from warehouse.study.rules import reader_of
from warehouse.study.schema import SITE_ID, Source, Study
from warehouse.text import binary_kind, first_bytes

_SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix")
_DEVICES = {"wind": "onshore_wind_3mw", "sun": "solar_pv_1mw", "wave": "wave_1500kw", "current": "current_4mw"}


@contextmanager
def _reading(source: Source, place: str, kinds: set[str], summary: Summary) -> Iterator[Reading]:
    """Whatever is lacking, assumed or wrong ends up in the summary."""
    with tempfile.TemporaryDirectory() as scratch:
        reading = Reading(source, place, kinds, Path(scratch), summary.warn)
        try:
            yield reading
        except InputError as error:
            summary.is_unreadable = not summary.variables
            reading.lack(error.place, error.problem, error.remedy)
        for findings, texts in ((reading.lacks, summary.lacks), (reading.assumptions, summary.warnings)):
            texts += [reading.unaliased(f"{f.place}: {f.problem}. {f.remedy}".strip()) for f in findings.values()]


def _read(files: list[Path], reading: Reading, summary: Summary) -> None:
    source = reading.source
    match reader_of(source):
        case "weather":
            series.summarise_weather(files, reading, summary)
        case "capacity_factors":
            series.summarise_capacity_factors(files, reading, summary)
        case "production":
            records.summarise_production(files, source, summary)
        case "plants":
            records.summarise_plants(files, source, summary)
        case "streamflow" | "rainfall":
            records.summarise_hydrology(files, source, reading.site_ids, summary)
        case "bathymetry":
            records.summarise_bathymetry(files, source, summary)
        case "coastline":
            records.summarise_coastline(files, source, summary)


def inspect_study(study: Study) -> Iterator[Summary]:
    for name, source in study.sources.items():
        summary = Summary(f"The source '{name}' (dataset: {source.dataset})", [])
        if source.fetch is not None:
            summary.facts["format"] = "a download; `offing fetch` saves its files, which can then be inspected"
            yield summary
            continue
        with _reading(source, study.place("sources", name), study.kinds_of(name), summary) as reading:
            sites = study.one_file(source.sites, "sources", name, "sites") if source.sites else None
            files = study.files(source.path, "sources", name, "path")
            summary.files = [
                file for file in files if file != sites and file.suffix.lower() not in _SIDE_FILES
            ] or files
            reading.site_ids, reading.typical_year = (
                study.site_ids(name),
                study.first_year,
            )
            reading.sites = site_list.read(sites, reading) if sites else None
            _read(summary.files, reading, summary)
        yield summary


def inspect_files(files: list[Path]) -> Iterator[Summary]:
    """Files of one kind are read together, as a source would read them."""
    groups: dict[tuple, list[Path]] = defaultdict(list)
    for file in [file for file in files if file.suffix.lower() not in _SIDE_FILES] or files:
        try:
            groups[_kind_of_file(file)].append(file)
        except InputError as error:
            yield Summary(str(file), [file], lacks=[str(error)], is_unreadable=True)
    for (kind, *_), members in groups.items():
        title = str(members[0]) + (f" and {len(members) - 1:,} more" if len(members) > 1 else "")
        yield _inspect(kind, members, Summary(title, members))


def _kind_of_file(file: Path) -> tuple:
    """A dataset, or what else the file is; then whatever else files must share to be one source."""
    from pipelines.ingest.devices.description import describe_turbine_file

    if not file.exists():
        raise InputError(file, "there is no such file", "Check the path.")
    if file.is_dir() and not ((file / "zarr.json").is_file() or (file / ".zgroup").is_file()):
        raise InputError(file, "this is a folder", f"Name the files in it, as in {file / '*'}.")
    if datasets := datasets_of_file(file):
        return (datasets[0],)
    kind = binary_kind(file)
    if kind == "a GeoTIFF":
        return "raster", file
    start = first_bytes(file, 2000)
    if kind in ("a shapefile", "an SQLite database or a GeoPackage") or re.match(
        rb'\W*\{.*"coordinates"', start, re.DOTALL
    ):
        return "shapes", file
    if re.match(rb"\W*ncols\s", start, re.IGNORECASE):
        return "bathymetry", file
    if describe_turbine_file(file):
        return "turbine", file
    return "table", kind or re.split(rb"[\r\n]", start)[0].rstrip(b",;")


def _inspect(kind: str, files: list[Path], summary: Summary) -> Summary:
    from pipelines.ingest.devices.description import describe_turbine_file

    source = Source(dataset=kind if kind in load_catalog().datasets and kind != "table" else "weather")
    entry: dict[str, Any] = {"path": _path(files, "*")}
    with _reading(source, "the source", set(), summary) as reading:
        if kind == "turbine":
            summary.facts = describe_turbine_file(files[0]) or {}
            summary.entry = _technology(power_curve=entry["path"])
        elif kind == "raster":
            least, most = records.summarise_raster(files[0], summary)
            is_wind = 0 <= least <= most < 40 and "wind" in files[0].name.lower()
            summary.entry = (
                _technology(wind_correction=entry["path"]) if is_wind else _source(entry, dataset="bathymetry")
            )
        elif kind == "shapes":
            records.summarise_shapes(files, summary)
            summary.entry = _source(entry, dataset="coastline or plants")
        elif kind == "table" and (listing := records.summarise_listing(files[0], summary)):
            summary.entry = (
                _source(entry, dataset="plants")
                if listing == "plants"
                else _source({"sites": entry["path"]}, path="FILE")
            )
        elif kind == "table" and not series.summarise_weather(files, reading, summary) - {"air_temperature"}:
            return _as_capacity_factors(files, entry) or _with_draft(summary, entry, reading)
        else:
            if kind != "table":
                _read(files, reading, summary)
            _with_draft(summary, entry | ({"dataset": kind} if kind == "bathymetry" else {}), reading)
    return summary


def _as_capacity_factors(files: list[Path], entry: dict[str, Any]) -> Summary | None:
    """A table without weather, if its values can all be capacity factors."""
    summary = Summary(str(files[0]), files)
    with _reading(Source(dataset="capacity_factors"), "the source", set(), summary) as reading:
        _read(files, reading, summary)
        _with_draft(summary, {"dataset": "capacity_factors"} | entry, reading)
    return None if summary.lacks else summary


def _with_draft(summary: Summary, entry: dict[str, Any], reading: Reading) -> Summary:
    """The keys that would settle what is lacking or assumed, with capitals for what the user must fill in."""
    for finding in (*reading.assumptions.values(), *reading.lacks.values()):
        for key, value in finding.keys.items():
            entry[key] = entry.get(key, {}) | value if isinstance(value, dict) else value
    if (
        "latitude" in entry
        and len(summary.files) > 1
        and not re.fullmatch(r"[\d_-]+", "".join(_differences(summary.files)))
    ):
        del entry["latitude"], entry["longitude"]
        entry |= {"path": _path(summary.files, SITE_ID), "sites": "FILE"}
    summary.entry = _source(entry)
    kinds = [kind for kind in _DEVICES if f"{kind} power" in summary.facts.get("serves", "")]
    if kinds:
        summary.entry["technologies"] = {kind: {"device": _DEVICES[kind], "source": "data"} for kind in kinds}
    return summary


def _source(entry: dict[str, Any], **keys: str) -> dict[str, Any]:
    return {"sources": {"data": keys | entry}}


def _technology(**keys: str) -> dict[str, Any]:
    return {"technologies": {"wind": {"device": _DEVICES["wind"], "source": "SOURCE"} | keys}}


def _ends(files: list[Path]) -> tuple[str, str]:
    """What all the paths begin and end with, in whole words."""
    paths = [file.as_posix() for file in files]
    start = re.sub(r"[^\W_]*$", "", os.path.commonprefix(paths))  # noqa: RUF071
    end = os.path.commonprefix([path[len(start) :][::-1] for path in paths])[::-1]  # noqa: RUF071
    return start, re.sub(r"^[^\W_]*", "", end)


def _differences(files: list[Path]) -> list[str]:
    start, end = _ends(files)
    return [file.as_posix().removeprefix(start).removesuffix(end) for file in files]


def _path(files: list[Path], wildcard: str) -> str | list[str]:
    """One pattern, if it names just these files."""
    if len(files) == 1:
        return files[0].as_posix()
    start, end = _ends(files)
    matched = glob.glob(f"{glob.escape(start)}*{glob.escape(end)}")  # noqa: PTH207
    is_exact = sorted(map(Path, matched)) == sorted(files)
    return f"{start}{wildcard}{end}" if is_exact or wildcard == SITE_ID else [file.as_posix() for file in files]
