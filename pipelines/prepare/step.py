"""The step that works out from ingested series what dbt cannot: solar output, and pairs of currents."""

from collections.abc import Iterator
from functools import partial

from pipelines.common.steps import Context, Step
from warehouse.lake.results import Job, Result, Work
from warehouse.study.catalog import device_figures
from warehouse.study.schema import Study


def _jobs(context: Context) -> Iterator[Job]:
    study = context.study
    for name, technology in study.technologies.items():
        sources = (technology.source, technology.within_day_source)
        used = [result for result in context.results_of("ingest") if result.name in sources]
        inputs = {"series": [result.fingerprint for result in used], "technology": technology.settings("prepare")}
        if technology.within_day_source:
            yield Job("pair", name, inputs, partial(_pair, study, name, used))
        if device_figures(technology).get("kind") == "sun":
            yield Job("convert", name, inputs, partial(_convert, study, name, used))


def _pair(study: Study, name: str, series: list[Result], work: Work) -> None:
    from pipelines.prepare.currents import pair_currents

    pair_currents(study, name, series, work)


def _convert(study: Study, name: str, series: list[Result], work: Work) -> None:
    from pipelines.prepare.sun import convert_sun

    convert_sun(study, name, series, work)


PREPARE = Step("prepare", _jobs, needs=("ingest",))
