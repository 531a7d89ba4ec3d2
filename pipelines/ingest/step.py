"""The jobs of `offing ingest`. Readers are imported only when a job runs."""

import glob
from collections.abc import Callable, Iterator
from importlib import import_module, metadata, util
from pathlib import Path
from typing import Any

from pipelines.ingest.series.order import Order
from warehouse import CATALOG_FILE
from warehouse.errors import InputError
from warehouse.lake.fingerprints import FileDigests, code_digest, digest
from warehouse.lake.results import Job, Result, Work
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study

_CODE = (
    Path(__file__).parent,
    Path(__file__).parents[1] / "common",
    CATALOG_FILE,
)
_GEOGRAPHY = ("bathymetry", "coastline")
_RECORDS = {
    "production": "records.production",
    "plants": "records.plants",
    "streamflow": "records.hydrology",
    "rainfall": "records.hydrology",
}
_STYLE = {"decimal", "encoding"}
_SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".xml")


def _job(step: str, name: str, inputs: dict[str, Any], run: Callable[[Work], None]) -> Job:
    return Job(step, name, inputs | {"code": code_digest(*_CODE)}, run)


def _load(module: str) -> Any:
    return import_module(f"pipelines.ingest.{module}")


def _shapes(study: Study, digests: FileDigests, patterns: list[str], *keys: str) -> tuple[list[Path], list[str]]:
    """Files that may be shapefiles, without their side files; and digests that cover those too."""
    files = study.files(patterns, *keys)
    files = [file for file in files if file.suffix.lower() not in _SIDE_FILES] or files
    sides = [file.with_suffix(suffix) for file in files for suffix in (".prj", ".dbf", ".cpg", ".PRJ", ".DBF")]
    return files, digests.of([*files, *filter(Path.is_file, sides)])


def _names(study: Study, source: str, files: list[Path]) -> list[list[str]]:
    """A file's name may give its site or its time standard, and warnings repeat it."""
    return [[file.name for file in files], list(study.site_ids(source).values())]


def source_jobs(study: Study, digests: FileDigests) -> list[Job]:
    return [
        (_record_job if reader_of(source) in _RECORDS else _source_job)(study, name, digests)
        for name, source in study.sources.items()
        if reader_of(source) not in _GEOGRAPHY
    ]


def _record_job(study: Study, name: str, digests: FileDigests) -> Job:
    source, reader = study.sources[name], reader_of(study.sources[name])
    files, contents = _shapes(study, digests, source.path, "sources", name, "path")
    inputs = {
        "files": [contents, _names(study, name, files)],
        "source": source.model_dump(exclude={"path", "simulated"}, exclude_unset=True),
        "period": study.period.model_dump(),
    }
    return _job("ingest", name, inputs, lambda work: _load(_RECORDS[reader]).ingest(study, name, files, work))


def _source_job(study: Study, name: str, digests: FileDigests) -> Job:
    source, region = study.sources[name], study.region
    files = study.files(source.path, "sources", name, "path")
    sites = study.one_file(source.sites, "sources", name, "sites") if source.sites else None
    files = [file for file in files if file != sites] or files
    polygons, polygon_digests = (
        _shapes(study, digests, [region.path], "region", "path") if region and region.path else ([], [])
    )
    if len(polygons) > 1:
        raise InputError(study.place("region", "path"), f"it matches {len(polygons)} files", "Name one file.")
    kinds, contents = study.kinds_of(name), dict(zip(files, digests.of(files), strict=True))
    settings = {
        "site list": digests.of([sites] if sites else []),
        "source": [
            source.model_dump(exclude={"path", "sites", "simulated", "fetch"}, exclude_unset=True),
            sorted(kinds),
        ],
        "region": [region and region.model_dump(exclude={"path"}), polygon_digests],
    }
    order = Order(
        study, name, contents, sites, next(iter(polygons), None), kinds, digest([settings, code_digest(*_CODE)])
    )
    inputs = settings | {
        "files": [list(contents.values()), _names(study, name, files)],
        "period": study.period.model_dump(),
    }
    return _job("ingest", name, inputs, lambda work: _load("series.source").ingest(order, work))


def device_jobs(study: Study, digests: FileDigests) -> list[Job]:
    def has_files(name: str) -> bool:
        keys = {"power_matrix", "turbine", "export_cables"} | (set() if name in study.calibrated() else {"power_curve"})
        return bool(keys & study.technologies[name].model_fields_set)

    return [_device_job(study, name, digests) for name in filter(has_files, study.technologies)]


def _device_job(study: Study, name: str, digests: FileDigests) -> Job:
    from pipelines.common.turbines.files import included_files

    technology, at = study.technologies[name], ("technologies", name)
    if technology.turbine and name in study.calibrated():
        problem = "'turbine' does not apply to a calibration, which has a curve of its own"
        raise InputError(study.place(*at, "turbine"), problem, "Remove it.")
    key = "power_curve" if technology.power_curve else "power_matrix"
    pattern = None if name in study.calibrated() else getattr(technology, key)
    file = study.one_file(pattern, *at, key) if pattern else None
    cables = study.files(technology.export_cables, *at, "export_cables")
    settings = technology.model_dump(include={"device", "rated_mw", "cut_out_m_s", "matrix_period", "turbine"})
    inputs = {
        "files": digests.of([file, *included_files(file), *cables] if file else cables),
        "technology": [key, settings, technology.hub_height_m is None],
        "turbines": technology.turbine and util.find_spec("turbine_models") and metadata.version("turbine-models"),
    }
    return _job("device", name, inputs, lambda work: _load("devices.job").read_device(study, name, file, cables, work))


def preparation_jobs(study: Study, digests: FileDigests, series: list[Result]) -> list[Job]:
    """The jobs that follow the sources, whose results are `series`."""
    series = [result for result in series if reader_of(study.sources[result.name]) in ("weather", "capacity_factors")]
    jobs = [
        *_locating_jobs(study, digests, series),
        *(_zone_job(study, name, digests, series) for name in study.exclusions),
    ]
    return jobs + [job for name in study.technologies for job in _technology_jobs(study, name, digests, series)]


def _locating_jobs(study: Study, digests: FileDigests, series: list[Result]) -> Iterator[Job]:
    files, contents, settings = {}, [], []
    for name, source in study.sources.items():
        if reader_of(source) in _GEOGRAPHY:
            files[name], found = _shapes(study, digests, source.path, "sources", name, "path")
            contents.append(found)
            settings.append(source.model_dump(exclude={"path", "simulated", "fetch"}, exclude_defaults=True))
    inputs = {"files": contents, "source": settings, "series": [result.fingerprint for result in series]}
    if files:
        yield _job("locate", "sites", inputs, lambda work: _load("geography.places").locate(study, files, series, work))


def _zone_job(study: Study, name: str, digests: FileDigests, series: list[Result]) -> Job:
    files, contents = _shapes(study, digests, study.exclusions[name].path, "exclusions", name, "path")
    buffer_km = study.exclusions[name].buffer_km
    inputs = {"files": contents, "buffer": [buffer_km > 0, buffer_km < 0], "series": [r.fingerprint for r in series]}
    return _job(
        "exclude", name, inputs, lambda work: _load("geography.places").measure_zone(study, name, files, series, work)
    )


def _technology_jobs(study: Study, name: str, digests: FileDigests, series: list[Result]) -> Iterator[Job]:
    technology = study.technologies[name]
    sources = [technology.source, technology.within_day_source]
    used: dict[str, Any] = {"series": [sources, [result.fingerprint for result in series if result.name in sources]]}
    if technology.wind_correction:
        file = study.one_file(technology.wind_correction, "technologies", name, "wind_correction")
        # A raster's name may be all that states its height, and GDAL reads tags and placing from files beside it.
        sides = filter(Path.is_file, [file.with_name(f"{file.name}.aux.xml"), file.with_suffix(".tfw")])
        inputs = used | {"files": [file.name, digests.of([file, *sides])]}
        yield _job(
            "correct",
            name,
            inputs,
            lambda work: _load("geography.corrections").correct_wind(study, name, file, series, work),
        )


def system_job(study: Study, name: str, digests: FileDigests) -> Job:
    settings = study.expansions[name]
    patterns = [f"{glob.escape(p)}/[!.~]*" if (study.file.parent / p).is_dir() else p for p in settings.system]
    files = study.files(patterns, "expansions", name, "system")
    inputs = {
        "files": [[file.name for file in files], digests.of(files)],
        "expansion": settings.model_dump(include={"ignore", "discount_rate", "reserve_margin", "first_hour", *_STYLE}),
    }
    return _job("system", name, inputs, lambda work: _load("systems.reading").ingest(study, name, files, work))


def storm_job(study: Study, name: str, digests: FileDigests, system: Result) -> Job:
    settings = study.expansions[name].hurricanes
    assert settings
    patterns = settings.model_dump(include={"gusts", "fragility", "technology_curves"}, exclude_none=True)
    files = {key: study.one_file(pattern, "expansions", name, "hurricanes", key) for key, pattern in patterns.items()}
    inputs = {
        "files": digests.of(list(files.values())),
        "hurricanes": [settings.model_dump(exclude={*patterns, "intensity", "case"}), list(settings.curves)],
        "expansion": study.expansions[name].model_dump(include=_STYLE),
        "system": [system.facts["regions"], system.facts["technologies"]],
    }
    return _job(
        "gusts", name, inputs, lambda work: _load("systems.storms").ingest(study, name, files, system.facts, work)
    )
