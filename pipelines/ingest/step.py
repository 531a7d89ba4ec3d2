"""The step that reads each source of series or records into the lake. Readers are imported only when a job runs."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pipelines.common.steps import Step
from pipelines.ingest.series.request import IngestRequest, series_files
from warehouse.errors import InputError
from warehouse.lake.jobs import Job, Work
from warehouse.lake.reads import World, reader
from warehouse.side_files import main_files
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study


def _site_list_jobs(world: World) -> Iterator[Job]:
    """A list is read apart from its series, so that a changed cost in it leaves them alone."""
    for name in world.study.sources_read_by("weather", "capacity_factors"):
        if world.study.sources[name].sites:
            yield Job("sites", name, _read_site_list)


def _read_site_list(work: Work) -> None:
    from pipelines.ingest.series.listed_sites import store_site_list

    store_site_list(work)


@reader("places of {}")
def _places(world: World, name: str) -> dict[str, dict[str, Any]] | None:
    listed = world.result("sites", name)
    return listed.facts["places"] if listed else None


def _jobs(world: World) -> Iterator[Job]:
    for name, source in world.study.sources.items():
        if reader_of(source) in ("weather", "capacity_factors"):
            yield Job("ingest", name, _ingest_series)
        elif reader_of(source) not in ("bathymetry", "coastline"):
            yield Job("ingest", name, _ingest_records)


def _find_files(world: World) -> None:
    """So that a missing one is reported before any long read."""
    study = world.study
    for name in study.sources:
        study.files("sources", name, "path")
        study.one_file("sources", name, "sites")
    _region_file(study)


def _ingest_records(work: Work) -> None:
    from pipelines.ingest.records import demand, hydrology, plants, prices, production

    readers = {
        "production": production,
        "demand": demand,
        "prices": prices,
        "plants": plants,
        "streamflow": hydrology,
        "rainfall": hydrology,
    }
    study = work.study
    files = main_files(study.files("sources", work.name, "path"))
    readers[reader_of(study.sources[work.name])].ingest(study, work.name, files, work)


def _region_file(study: Study) -> Path | None:
    """The file of the region's polygons, if it has one."""
    files = main_files(study.files("region", "path"))
    if len(files) > 1:
        raise InputError(study.place("region", "path"), f"it matches {len(files)} files", "Name one file.")
    return next(iter(files), None)


def _ingest_series(work: Work) -> None:
    from pipelines.ingest.series.source import ingest

    study = work.study
    name = work.name
    files = series_files(work, name)
    contents = dict(zip(files, work.digests_of(files), strict=True))
    ingest(IngestRequest(study, name, contents, _places(work, name), _region_file(study), study.kinds_of(name)), work)


SITE_LISTS = Step("sites", _site_list_jobs, needs=("fetch",))
INGEST = Step("ingest", _jobs, needs=("sites",), checks={"fetch": _find_files}, needs_memory=True)
