"""The jobs of `offing ingest`. Readers are imported only when a job runs."""

from functools import partial
from pathlib import Path

from warehouse import CATALOG_FILE
from warehouse.catalog import load_devices
from warehouse.fingerprints import FileDigests, code_digest
from warehouse.lake import Job, Result, Work
from warehouse.study import Study
from warehouse.study_rules import reader_of

_CODE = (Path(__file__).parent, Path(__file__).parents[1] / "sphere.py", CATALOG_FILE)
_GEOGRAPHY = ("bathymetry", "coastline")
_SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".xml")


def source_jobs(study: Study, digests: FileDigests) -> list[Job]:
    jobs = []
    for name, source in study.sources.items():
        if reader_of(source) in _GEOGRAPHY:
            continue
        files = study.files(source.path, "sources", name, "path")
        sites = study.one_file(source.sites, "sources", name, "sites") if source.sites else None
        files = [file for file in files if file != sites] or files
        kinds: set[str] = {
            load_devices()[t.device]["kind"] for t in study.technologies.values() if t.source == name and t.device
        }
        inputs = {
            "files": digests.of([*files, *filter(None, [sites])]),
            "source": [source.model_dump(exclude={"path", "sites", "simulated"}, exclude_defaults=True), sorted(kinds)],
            "period": study.period.model_dump(),
            "code": code_digest(*_CODE),
        }
        jobs.append(Job("ingest", name, inputs, partial(_ingest, study, name, files, sites, kinds)))
    return jobs


def _ingest(study: Study, name: str, files: list[Path], sites: Path | None, kinds: set[str], work: Work) -> None:
    from pipelines.ingest.series import ingest

    ingest(study, name, files, sites, kinds, work)


def device_jobs(study: Study, digests: FileDigests) -> list[Job]:
    jobs = []
    for name, technology in study.technologies.items():
        key = "power_curve" if technology.power_curve else "power_matrix"
        if pattern := getattr(technology, key):
            file = study.one_file(pattern, "technologies", name, key)
            figures = technology.model_dump(include={"rated_mw", "cut_out_m_s", "matrix_period"})
            inputs = {"files": digests.of([file]), "technology": [key, figures], "code": code_digest(*_CODE)}
            jobs.append(Job("device", name, inputs, partial(_read_device, study, name, file)))
    return jobs


def _read_device(study: Study, name: str, file: Path, work: Work) -> None:
    from pipelines.ingest.devices import read_curve, read_matrix
    from warehouse.lake_tables import write_table

    technology = study.technologies[name]
    table, read = ("power_curves", read_curve) if technology.power_curve else ("power_matrices", read_matrix)
    columns = read(file, technology, work.note)
    write_table(work.folder, table, columns | {"technology": [name] * len(next(iter(columns.values())))})


def geography_files(study: Study) -> dict[str, list[Path]]:
    found = {}
    for name, source in study.sources.items():
        if reader_of(source) in _GEOGRAPHY:
            files = study.files(source.path, "sources", name, "path")
            found[name] = [file for file in files if file.suffix.lower() not in _SIDE_FILES] or files
    return found


def locate_job(study: Study, digests: FileDigests, series: list[Result]) -> Job | None:
    if not (files := geography_files(study)):
        return None
    projections = [side for paths in files.values() for path in paths if (side := path.with_suffix(".prj")).is_file()]
    inputs = {
        "files": [digests.of(paths) for paths in (*files.values(), projections)],
        "source": [
            study.sources[name].model_dump(exclude={"path", "simulated"}, exclude_defaults=True) for name in files
        ],
        "series": [result.fingerprint for result in series],
        "code": code_digest(*_CODE),
    }
    return Job("locate", "sites", inputs, partial(_locate, study, files, series))


def _locate(study: Study, files: dict[str, list[Path]], results: list[Result], work: Work) -> None:
    import numpy as np

    from pipelines.ingest.bathymetry import depths_m
    from pipelines.ingest.coastline import distances_km
    from warehouse.lake_tables import read_table, write_table

    series = read_table([file for result in results for file in result.files("series")], "series")
    series = series.filter(series["latitude"].is_valid())
    points, inverse = np.unique(
        np.stack([series["latitude"].to_numpy(), series["longitude"].to_numpy()]), axis=1, return_inverse=True
    )
    depth_m, distance_km = np.full((2, points.shape[1]), np.nan)
    for name, paths in files.items():
        source = study.sources[name]
        if reader_of(source) == "coastline":
            distance_km = np.fmin(distance_km, distances_km(paths, source, points[0], points[1], work.note))
        else:
            depth_m = np.where(np.isnan(depth_m), depths_m(paths, source, points[0], points[1]), depth_m)
    if len(distance_km) and distance_km.min() > 1000:
        work.note(
            f"The nearest coast is {distance_km.min():,.0f} km from any site. Are latitude and longitude swapped?"
        )
    columns = {"depth_m": depth_m[inverse.ravel()], "distance_to_shore_km": distance_km[inverse.ravel()]}
    write_table(work.folder, "locations", columns | {"series_id": series["series_id"].to_numpy()})
