"""The step that places each series: depth, zone, distance to shore and to exclusions, and wind correction."""

from collections.abc import Iterator
from pathlib import Path

from pipelines.common.steps import Step
from warehouse.lake.jobs import Job, Work, result_of
from warehouse.lake.reads import World
from warehouse.lake.results import Result
from warehouse.side_files import main_files
from warehouse.study.schema import Study

_MAPS = ("bathymetry", "coastline")


def _jobs(world: World) -> Iterator[Job]:
    study = world.study
    if study.sources_read_by(*_MAPS):
        yield Job("locate", "sites", _locate)
    for name in study.exclusions:
        yield Job("exclude", name, _exclude)
    if study.zones:
        yield Job("zone", "sites", _zone)
    if outline_files(study):
        yield Job("outline", "shapes", _check_outlines)
    for name, technology in study.technologies.items():
        if technology.wind_correction:
            yield Job("correct", name, _correct)


def _find_files(world: World) -> None:
    """So that a missing one is reported before any weather is read."""
    study = world.study
    outline_files(study)
    for name in study.sources_read_by(*_MAPS):
        study.files("sources", name, "path")
    for name in study.technologies:
        study.one_file("technologies", name, "wind_correction")


def outline_files(study: Study, with_coastlines: bool = True) -> list[Path]:
    """Those of the study's region, zones, exclusions and coastlines."""
    files = study.files("region", "path") + study.files("zones", "path")
    for name in study.exclusions:
        files += study.files("exclusions", name, "path")
    if with_coastlines:
        for name in study.sources_read_by("coastline"):
            files += study.files("sources", name, "path")
    return main_files(list(dict.fromkeys(files)))


def _series(work: Work) -> list[Result]:
    return [result_of(work, "ingest", name) for name in work.study.sources_read_by("weather", "capacity_factors")]


def _locate(work: Work) -> None:
    from pipelines.ingest.geography.places import locate

    study = work.study
    files = {name: main_files(study.files("sources", name, "path")) for name in study.sources_read_by(*_MAPS)}
    locate(study, files, _series(work), work)


def _exclude(work: Work) -> None:
    from pipelines.ingest.geography.places import measure_exclusion

    files = main_files(work.study.files("exclusions", work.name, "path"))
    measure_exclusion(work.study, work.name, files, _series(work), work)


def _zone(work: Work) -> None:
    from pipelines.ingest.geography.zones import assign_zones

    assign_zones(work.study, main_files(work.study.files("zones", "path")), _series(work), work)


def _check_outlines(work: Work) -> None:
    from pipelines.common.checks import write_checks
    from pipelines.ingest.geography.edges import check_edges

    checks = check_edges(outline_files(work.study))
    for check in checks:
        if check.has_failed:
            work.note(check.check_name, check.message, check.subject)
    write_checks(work.folder, checks)


def _correct(work: Work) -> None:
    from pipelines.ingest.geography.corrections import correct_wind

    file = work.study.one_file("technologies", work.name, "wind_correction")
    assert file
    wind = result_of(work, "ingest", work.study.technologies[work.name].source)
    correct_wind(work.study, work.name, file, [wind], work)


GEOGRAPHY = Step("geography", _jobs, needs=("ingest",), checks={"fetch": _find_files})
