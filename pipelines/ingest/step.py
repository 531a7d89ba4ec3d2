"""The step that reads each source of series or records into the lake. Readers are imported only when a job runs."""

from collections.abc import Iterator
from pathlib import Path

from pipelines.common.steps import Context, Step
from pipelines.ingest.series.request import IngestRequest
from warehouse.errors import InputError
from warehouse.lake.fingerprints import digest
from warehouse.lake.results import Job, Work
from warehouse.side_files import main_files, with_side_files
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study

_PER_YEAR = ("files", "site ids", "period")


def _jobs(context: Context) -> Iterator[Job]:
    for name, source in context.study.sources.items():
        if reader_of(source) in ("weather", "capacity_factors"):
            yield _series_job(context, name)
        elif reader_of(source) not in ("bathymetry", "coastline"):
            yield _record_job(context.study, name)


def _find_files(context: Context) -> None:
    """Describing a job finds its files, so a missing one is reported before any long read."""
    list(_jobs(context))


def _record_job(study: Study, name: str) -> Job:
    source = study.sources[name]
    files = main_files(study.files(source.path, "sources", name, "path"))

    def run(work: Work) -> None:
        from pipelines.ingest.records import demand, hydrology, plants, production

        readers = {
            "production": production,
            "demand": demand,
            "plants": plants,
            "streamflow": hydrology,
            "rainfall": hydrology,
        }
        readers[reader_of(source)].ingest(study, name, files, work)

    inputs = {
        "source": source.stated_settings("ingest"),
        "site ids": list(study.site_ids(name).values()),
        "period": study.period.settings("ingest"),
        "days": study.day_offset_s,
    }
    return Job("ingest", name, inputs, run, files=with_side_files(files))


def _region_file(study: Study) -> list[Path]:
    """The file of the region's polygons, if it has one."""
    if not (study.region and study.region.path):
        return []
    files = main_files(study.files([study.region.path], "region", "path"))
    if len(files) > 1:
        raise InputError(study.place("region", "path"), f"it matches {len(files)} files", "Name one file.")
    return files


def _series_job(context: Context, name: str) -> Job:
    study, source = context.study, context.study.sources[name]
    files = study.files(source.path, "sources", name, "path")
    sites = [study.one_file(source.sites, "sources", name, "sites")] if source.sites else []
    files = [file for file in files if file not in sites] or files
    polygons, kinds = _region_file(study), study.kinds_of(name)

    def run(work: Work) -> None:
        from pipelines.ingest.series.source import ingest

        # A year of an earlier result is used again if it has the same files and these same settings.
        settings = digest({part: value for part, value in work.inputs.items() if part not in _PER_YEAR})
        contents = dict(zip(files, context.digests.of(files), strict=True))
        sites_file, region_file = next(iter(sites), None), next(iter(polygons), None)
        ingest(IngestRequest(study, name, contents, sites_file, region_file, kinds, settings), work)

    inputs = {
        "source": [source.stated_settings("ingest"), sorted(kinds), study.needs_air(name)],
        "site list": context.digests.of(sites),
        "site ids": list(study.site_ids(name).values()),
        "region": [study.region and study.region.settings("ingest"), context.digests.of(with_side_files(polygons))],
        "period": study.period.settings("ingest"),
        "days": study.day_offset_s,
    }
    return Job("ingest", name, inputs, run, files=[*files, *sites, *with_side_files(polygons)])


INGEST = Step("ingest", _jobs, needs=("fetch",), checks={"fetch": _find_files})
