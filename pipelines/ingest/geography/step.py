"""The step that places each series: depth, zone, distance to shore and to exclusions, and wind correction."""

from collections.abc import Iterator
from pathlib import Path

from pipelines.common.steps import Context, Step
from warehouse.lake.results import Job, Result, Work
from warehouse.side_files import main_files, with_side_files
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study, Zones


def _jobs(context: Context) -> Iterator[Job]:
    study = context.study
    ingested = context.results_of("ingest")
    series = [result for result in ingested if reader_of(study.sources[result.name]) in ("weather", "capacity_factors")]
    if maps := [name for name, source in study.sources.items() if reader_of(source) in ("bathymetry", "coastline")]:
        yield _locating_job(study, maps, series)
    for name in study.exclusions:
        yield _exclusion_job(study, name, series)
    if study.zones:
        yield _zones_job(study, study.zones, series)
    if files := outline_files(study):
        yield _edges_job(files)
    for name, technology in study.technologies.items():
        if technology.wind_correction:
            yield _correction_job(study, name, technology.wind_correction, series)


def _find_files(context: Context) -> None:
    """Describing a job finds its files, so a missing one is reported before any weather is read."""
    list(_jobs(context))


def _locating_job(study: Study, sources: list[str], series: list[Result]) -> Job:
    files = {name: main_files(study.files(study.sources[name].path, "sources", name, "path")) for name in sources}

    def run(work: Work) -> None:
        from pipelines.ingest.geography.places import locate

        locate(study, files, series, work)

    inputs = {
        "source": [(name, study.sources[name].settings("geography"), len(files[name])) for name in sources],
        "series": [result.fingerprint for result in series],
    }
    return Job("locate", "sites", inputs, run, files=with_side_files([f for name in sources for f in files[name]]))


def _exclusion_job(study: Study, name: str, series: list[Result]) -> Job:
    exclusion = study.exclusions[name]
    files = main_files(study.files(exclusion.path, "exclusions", name, "path"))

    def run(work: Work) -> None:
        from pipelines.ingest.geography.places import measure_exclusion

        measure_exclusion(study, name, files, series, work)

    inputs = {
        "exclusion": exclusion.settings("geography"),
        "buffer": [exclusion.buffer_km > 0, exclusion.buffer_km < 0],  # on which side distances are measured
        "series": [result.fingerprint for result in series],
    }
    return Job("exclude", name, inputs, run, files=with_side_files(files))


def _zones_job(study: Study, zones: Zones, series: list[Result]) -> Job:
    files = main_files(study.files(zones.path, "zones", "path"))

    def run(work: Work) -> None:
        from pipelines.ingest.geography.zones import assign_zones

        assign_zones(study, files, series, work)

    inputs = {"zones": zones.settings("geography"), "series": [result.fingerprint for result in series]}
    return Job("zone", "sites", inputs, run, files=with_side_files(files))


def outline_files(study: Study, with_coastlines: bool = True) -> list[Path]:
    """Those of the study's region, zones, exclusions and coastlines."""
    files = []
    if study.region and study.region.path:
        files += study.files([study.region.path], "region", "path")
    if study.zones:
        files += study.files(study.zones.path, "zones", "path")
    for name, exclusion in study.exclusions.items():
        files += study.files(exclusion.path, "exclusions", name, "path")
    for name, source in study.sources.items():
        if with_coastlines and reader_of(source) == "coastline":
            files += study.files(source.path, "sources", name, "path")
    return main_files(list(dict.fromkeys(files)))


def _edges_job(files: list[Path]) -> Job:
    def run(work: Work) -> None:
        from pipelines.common.checks import write_checks
        from pipelines.ingest.geography.edges import check_edges

        checks = check_edges(files)
        for check in checks:
            if check.has_failed:
                work.note(check.check_name, check.message, check.subject)
        write_checks(work.folder, checks)

    return Job("outline", "shapes", {}, run, files=with_side_files(files))


def _correction_job(study: Study, name: str, pattern: str, series: list[Result]) -> Job:
    technology = study.technologies[name]
    file = study.one_file(pattern, "technologies", name, "wind_correction")

    def run(work: Work) -> None:
        from pipelines.ingest.geography.corrections import correct_wind

        correct_wind(study, name, file, series, work)

    inputs = {
        "technology": technology.settings("geography"),
        "series": [result.fingerprint for result in series if result.name == technology.source],
    }
    return Job("correct", name, inputs, run, files=with_side_files([file]))


GEOGRAPHY = Step("geography", _jobs, needs=("ingest",), checks={"fetch": _find_files})
