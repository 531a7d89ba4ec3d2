"""Building dbt models within a job, which then depends on their SQL and on whatever they read."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from warehouse.dbt import project
from warehouse.dbt.records import DATABASE_NAME, models_database, read_records
from warehouse.lake.jobs import Work
from warehouse.lake.reads import World, reader

if TYPE_CHECKING:
    from warehouse.dbt.build import Check, Sources

SITES = "sites"  # the tag of what the step `build` builds


@reader("models")
def definitions_of(world: World, names: list[str], with_descriptions: bool) -> str:
    return project.models_digest(tuple(names), with_descriptions)


@reader("table {}")
def contents_of(world: World, name: str) -> str | None:
    """Changes with the rows of a model or a source that the step `build` has built."""
    record = read_records(models_database(world.workspace)).get(name)
    return record.contents if record else None


@reader("workspace path")
def _place_of_database(world: World) -> str:
    return str(models_database(world.workspace))


def build_sites(work: Work, sources: "Sources", check_sources: "Check") -> Path:
    """In the workspace's own database, which is returned."""
    from warehouse.dbt.build import build

    definitions_of(work, [SITES], True)
    database = Path(_place_of_database(work))  # its views name the lake's files
    work.facts["seconds"] = build(database, [SITES], sources, advance=work.advance, check_sources=check_sources)
    return database


def build_on_sites(work: Work, names: Sequence[str], sources: "Sources", is_published: bool = False) -> Path:
    """Add these models or tags to the database that holds the sites, which is returned."""
    from warehouse.dbt.build import build

    definitions_of(work, list(names), is_published)
    of_sites = {node.name for node in project.upstream(SITES)}
    added = [node for node in project.upstream(*names) if node.name not in of_sites]
    for parent in sorted({parent for node in added for parent in node.parents} & of_sites):
        contents_of(work, parent)
    database = models_database(work.workspace)
    work.facts["seconds"] = build(database, names, sources, SITES, work.advance if is_published else lambda share: None)
    return database


def build_apart(work: Work, tag: str, sources: "Sources") -> Path:
    """In a database of their own, which lasts for this run."""
    from warehouse.dbt.build import build

    definitions_of(work, [tag], False)
    database = Path(tempfile.mkdtemp(dir=work.workspace.scratch)) / DATABASE_NAME
    build(database, [tag], sources)
    return database
