"""What the ingest of one source is asked to do."""

from dataclasses import dataclass
from pathlib import Path

from warehouse.study.schema import Study


@dataclass(frozen=True)
class IngestRequest:
    study: Study
    name: str
    files: dict[Path, str]  # with a digest of each
    sites_file: Path | None
    polygons: Path | None  # of the region
    kinds: set[str]  # that the study's technologies need
