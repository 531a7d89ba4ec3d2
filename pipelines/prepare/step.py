"""The step that works out from ingested series what dbt cannot: solar output, wakes and pairs of currents."""

from collections.abc import Iterator

from pipelines.common.steps import Step
from warehouse.lake.jobs import Job, Work, result_of
from warehouse.lake.reads import World, reader
from warehouse.lake.results import Result
from warehouse.study.catalog import DeviceFigures


def _jobs(world: World) -> Iterator[Job]:
    for name, technology in world.study.technologies.items():
        if technology.within_day_source:
            yield Job("pair", name, _pair)
        if DeviceFigures(technology).get("kind") == "sun":
            yield Job("convert", name, _convert)
        if technology.wakes:
            yield Job("wakes", name, _wakes)


def _series(work: Work) -> list[Result]:
    technology = work.study.technologies[work.name]
    sources = dict.fromkeys([technology.source, technology.within_day_source])
    return [result_of(work, "ingest", source) for source in sources if source]


@reader("{} {}")
def _if_any(world: World, kind: str, name: str) -> list[Result]:
    result = world.result(kind, name)
    return [result] if result else []


def _wakes(work: Work) -> None:
    from pipelines.prepare.wakes import model_wakes

    technology = work.study.technologies[work.name]
    label = ("device", work.name) if technology.device else ("sites", technology.source)
    model_wakes(work.study, work.name, _if_any(work, *label), work)


def _pair(work: Work) -> None:
    from pipelines.prepare.currents import pair_currents

    pair_currents(work.study, work.name, _series(work), work)


def _convert(work: Work) -> None:
    from pipelines.prepare.sun import convert_sun

    convert_sun(work.study, work.name, _series(work), work)


PREPARE = Step("prepare", _jobs, needs=("ingest", "devices"))
