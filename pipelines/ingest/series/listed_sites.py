"""The job that reads a source's site list: where each site is, for its ingest, and its other figures, for dbt."""

from pathlib import Path
from typing import Any

from pipelines.ingest.formats import site_list
from pipelines.ingest.formats.reading import Reading
from warehouse.lake.jobs import Work
from warehouse.lake.tables import write_table
from warehouse.study.rules import reader_of

_OF_A_PLACE = ("latitude", "longitude", "zone", "elevation_m")


def store_site_list(work: Work) -> None:
    study = work.study
    source = study.sources[work.name]
    file = study.one_file("sources", work.name, "sites")
    assert file is not None
    sites = site_list.read(file, Reading(source, study.place("sources", work.name), set(), work.folder, work.note))
    work.facts["places"] = {
        site_id: {column: site[column] for column in _OF_A_PLACE if column in site} for site_id, site in sites.items()
    }
    if reader_of(source) == "capacity_factors":
        store_figures(work.name, sites, work.folder)


def store_figures(name: str, sites: dict[str, dict[str, Any]], folder: Path) -> None:
    """All that a source's list says of its sites, apart from where they are."""
    figures = [{column: site[column] for column in site if column not in _OF_A_PLACE} for site in sites.values()]
    write_table(folder, "listed_sites", [row | {"source": name} for row in figures])
