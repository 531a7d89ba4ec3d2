"""The steps that read each expansion's power system, and then its storms."""

from collections.abc import Iterator
from typing import Any

from pipelines.common.steps import Step
from warehouse.lake.jobs import Job, Work
from warehouse.lake.reads import World, reader


def _system_jobs(world: World) -> Iterator[Job]:
    for name in world.study.expansions:
        yield Job("system", name, _read_system)


def _read_system(work: Work) -> None:
    from pipelines.ingest.systems.reading import ingest

    ingest(work.study, work.name, work.study.files_within("expansions", work.name, "system"), work)


def _storm_jobs(world: World) -> Iterator[Job]:
    for name in world.named("system"):
        if world.study.expansions[name].hurricanes:
            yield Job("gusts", name, _read_storms)


@reader("the names in the system {}")
def _system_names(world: World, name: str) -> dict[str, Any]:
    facts = world.named("system")[name].facts
    return {"regions": facts["regions"], "technologies": facts["technologies"]}


def _read_storms(work: Work) -> None:
    from pipelines.ingest.systems.storms import ingest

    files = {}
    for key in ("gusts", "fragility", "technology_curves"):
        file = work.study.one_file("expansions", work.name, "hurricanes", key)
        if file:
            files[key] = file
    ingest(work.study, work.name, files, _system_names(work, work.name), work)


SYSTEMS = Step("systems", _system_jobs)
STORMS = Step("storms", _storm_jobs, needs=("systems",))
