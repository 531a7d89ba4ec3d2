"""The jobs of `offing ingest`. Readers are imported only when a job runs."""

from collections.abc import Callable
from importlib import import_module, metadata, util
from pathlib import Path
from typing import Any

from pipelines.ingest.order import Order
from warehouse import CATALOG_FILE
from warehouse.catalog import device_figures
from warehouse.fingerprints import FileDigests, code_digest, digest
from warehouse.lake import Job, Result, Work
from warehouse.study import Study
from warehouse.study_rules import reader_of

_CODE = (
    Path(__file__).parent,
    *(Path(__file__).parents[1] / name for name in ("sphere.py", "shapes.py")),
    CATALOG_FILE,
)
_GEOGRAPHY = ("bathymetry", "coastline")
_SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".xml")
_SOLAR_KEYS = (
    "model",
    "tracking",
    "tilt_deg",
    "azimuth_deg",
    "dc_ac_ratio",
    "dc_losses",
    "solar_multiple",
    "storage_hours",
)


def _job(step: str, name: str, inputs: dict[str, Any], module: str, call: Callable[[Any, Work], None]) -> Job:
    return Job(
        step,
        name,
        inputs | {"code": code_digest(*_CODE)},
        lambda work: call(import_module(f"pipelines.ingest.{module}"), work),
    )


def _shapes(study: Study, digests: FileDigests, patterns: list[str], *keys: str) -> tuple[list[Path], list[str]]:
    """Files that may be shapefiles, without their side files; and digests that cover their projections."""
    files = study.files(patterns, *keys)
    files = [file for file in files if file.suffix.lower() not in _SIDE_FILES] or files
    return files, digests.of([*files, *(side for file in files if (side := file.with_suffix(".prj")).is_file())])


def source_jobs(study: Study, digests: FileDigests) -> list[Job]:
    return [
        _source_job(study, name, digests)
        for name, source in study.sources.items()
        if reader_of(source) not in _GEOGRAPHY
    ]


def _source_job(study: Study, name: str, digests: FileDigests) -> Job:
    source, region = study.sources[name], study.region
    files = study.files(source.path, "sources", name, "path")
    sites = study.one_file(source.sites, "sources", name, "sites") if source.sites else None
    files = [file for file in files if file != sites] or files
    polygons, polygon_digests = (
        _shapes(study, digests, [region.path], "region", "path") if region and region.path else ([], [])
    )
    kinds, contents = study.kinds_of(name), dict(zip(files, digests.of(files), strict=True))
    settings = {
        "site list": digests.of([sites] if sites else []),
        "source": [
            source.model_dump(exclude={"path", "sites", "simulated", "fetch"}, exclude_defaults=True),
            sorted(kinds),
        ],
        "region": [region and region.model_dump(exclude={"path"}), polygon_digests],
    }
    order = Order(
        study, name, contents, sites, next(iter(polygons), None), kinds, digest([settings, code_digest(*_CODE)])
    )
    inputs = settings | {"files": list(contents.values()), "period": study.period.model_dump()}
    return _job("ingest", name, inputs, "series", lambda series, work: series.ingest(order, work))


def device_jobs(study: Study, digests: FileDigests) -> list[Job]:
    keys = {"power_curve", "power_matrix", "turbine", "export_cables"}
    return [_device_job(study, name, digests) for name, t in study.technologies.items() if keys & t.model_fields_set]


def _device_job(study: Study, name: str, digests: FileDigests) -> Job:
    technology, at = study.technologies[name], ("technologies", name)
    key = "power_curve" if technology.power_curve else "power_matrix"
    file = study.one_file(pattern, *at, key) if (pattern := getattr(technology, key)) else None
    cables = study.files(technology.export_cables, *at, "export_cables")
    inputs = {
        "files": digests.of([*filter(None, [file]), *cables]),
        "technology": [key, technology.model_dump(include={"rated_mw", "cut_out_m_s", "matrix_period", "turbine"})],
        "turbines": technology.turbine and util.find_spec("turbine_models") and metadata.version("turbine-models"),
    }
    return _job(
        "device", name, inputs, "devices", lambda devices, work: devices.read_device(study, name, file, cables, work)
    )


def preparation_jobs(study: Study, digests: FileDigests, series: list[Result] | None) -> list[Job]:
    """The jobs that follow the sources. Without `series`, this only checks that their files exist."""
    results, jobs = series or [], []

    def add(
        step: str, name: str, inputs: dict[str, Any], call: Callable[[Any], Callable[..., None]], *arguments: Any
    ) -> None:
        inputs |= {
            "series": [result.fingerprint for result in results if result.name in inputs.get("sources", [result.name])]
        }
        jobs.append(
            _job(step, name, inputs, "preparation", lambda module, work: call(module)(study, *arguments, results, work))
        )

    geography = {
        n: _shapes(study, digests, s.path, "sources", n, "path")
        for n, s in study.sources.items()
        if reader_of(s) in _GEOGRAPHY
    }
    if geography:
        settings = [
            study.sources[name].model_dump(exclude={"path", "simulated", "fetch"}, exclude_defaults=True)
            for name in geography
        ]
        inputs = {"files": [found for _, found in geography.values()], "source": settings}
        add(
            "locate",
            "sites",
            inputs,
            lambda module: module.locate,
            {name: files for name, (files, _) in geography.items()},
        )
    for name, exclusion in study.exclusions.items():
        files, found = _shapes(study, digests, exclusion.path, "exclusions", name, "path")
        add(
            "exclude",
            name,
            {"files": found, "buffer": [exclusion.buffer_km > 0, exclusion.buffer_km < 0]},
            lambda module: module.measure_zone,
            name,
            files,
        )
    for name, technology in study.technologies.items():
        figures, sources = device_figures(technology), [technology.source, technology.within_day_source]
        if technology.within_day_source:
            add(
                "pair",
                name,
                {"sources": sources, "rotor": figures["rotor_depth_m"]},
                lambda module: module.pair_currents,
                name,
            )
        if technology.wind_correction:
            file = study.one_file(technology.wind_correction, "technologies", name, "wind_correction")
            add(
                "correct",
                name,
                {"sources": sources, "files": digests.of([file])},
                lambda module: module.correct_wind,
                name,
                file,
            )
        if figures.get("kind") == "sun":
            add(
                "convert",
                name,
                {"sources": sources, "plant": [figures.get(key) for key in _SOLAR_KEYS]},
                lambda module: module.convert_sun,
                name,
            )
    return jobs
