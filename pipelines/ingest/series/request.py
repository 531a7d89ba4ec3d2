"""What the ingest of one source is asked to do."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from warehouse.lake.reads import World, reader
from warehouse.study.schema import Study


@dataclass(frozen=True)
class IngestRequest:
    study: Study
    name: str
    files: dict[Path, str]  # with a digest of each
    places: dict[str, dict[str, Any]] | None  # what its site list says of where each site is
    polygons: Path | None  # of the region
    kinds: set[str]  # that the study's technologies need


@reader("the files of sources.{}.path")
def series_files(world: World, name: str) -> list[Path]:
    """A source's files without its site list, which their pattern may match too."""
    files = world.study.files("sources", name, "path")
    site_list = world.study.one_file("sources", name, "sites")
    return [file for file in files if file != site_list] or files
