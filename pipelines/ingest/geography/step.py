"""The step that places each series: depth, zone, distance to shore and to exclusions, and wind correction."""

from collections.abc import Iterator

from pipelines.common.layers import ShapeFile
from pipelines.common.steps import Step
from warehouse.lake.jobs import Job, Work, result_of
from warehouse.lake.reads import World
from warehouse.lake.results import Result
from warehouse.side_files import main_files
from warehouse.study.schema import Exclusion, Study, Zones

_MAPS = ("bathymetry", "coastline")


def _jobs(world: World) -> Iterator[Job]:
    study = world.study
    if study.zones:
        yield Job("zone", "sites", _zone)
    if study.sources_read_by(*_MAPS):
        yield Job("locate", "sites", _locate)
    for name in study.exclusions:
        yield Job("exclude", name, _exclude)
    if outline_files(study):
        yield Job("outline", "shapes", _check_outlines)
    if study.zones or study.exclusions:
        yield Job("draw", "shapes", _draw)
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


def _layered_files(study: Study, section: Zones | Exclusion | None, *at: str) -> list[ShapeFile]:
    if section is None:
        return []
    return [ShapeFile(file, section.layer, study.place(*at)) for file in main_files(study.files(*at, "path"))]


def _zone_files(study: Study) -> list[ShapeFile]:
    return _layered_files(study, study.zones, "zones")


def _exclusion_files(study: Study, name: str) -> list[ShapeFile]:
    return _layered_files(study, study.exclusions[name], "exclusions", name)


def outline_files(study: Study, with_coastlines: bool = True) -> list[ShapeFile]:
    """Those of the study's region, zones, exclusions and coastlines. Each layer comes once."""
    files = [*map(ShapeFile, main_files(study.files("region", "path"))), *_zone_files(study)]
    for name in study.exclusions:
        files += _exclusion_files(study, name)
    if with_coastlines:
        for name in study.sources_read_by("coastline"):
            files += map(ShapeFile, main_files(study.files("sources", name, "path")))
    return list({(file.path, file.layer): file for file in files}.values())


def _series(work: Work) -> list[Result]:
    return [result_of(work, "ingest", name) for name in work.study.sources_read_by("weather", "capacity_factors")]


def _placed(work: Work) -> list[Result]:
    """The results that hold the series, and the places of any zones that are sites."""
    return [*_series(work), result_of(work, "zone", "sites")] if work.study.has_zone_sites else _series(work)


def _locate(work: Work) -> None:
    from pipelines.ingest.geography.places import locate

    study = work.study
    files = {name: main_files(study.files("sources", name, "path")) for name in study.sources_read_by(*_MAPS)}
    locate(study, files, _placed(work), work)


def _exclude(work: Work) -> None:
    from pipelines.ingest.geography.places import measure_exclusion

    measure_exclusion(work.study, work.name, _exclusion_files(work.study, work.name), _placed(work), work)


def _zone(work: Work) -> None:
    from pipelines.ingest.geography.zones import assign_zones

    assign_zones(work.study, _zone_files(work.study), _series(work), work)


def _draw(work: Work) -> None:
    from pipelines.ingest.geography.outlines import write_outlines

    study = work.study
    exclusions = {name: _exclusion_files(study, name) for name in study.exclusions}
    write_outlines(study, _zone_files(study), exclusions, _placed(work), work)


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
