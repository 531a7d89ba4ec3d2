"""The step that works out from ingested series what dbt cannot: solar output, wakes and pairs of currents."""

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
        if technology.wakes:
            yield _wake_job(context, name, used)


def _wake_job(context: Context, name: str, series: list[Result]) -> Job:
    technology = context.study.technologies[name]
    turbine = [result for result in context.results_of("devices") if (result.step, result.name) == ("device", name)]
    read = turbine if technology.device else series
    keys = {"device", "wakes", "rated_mw", "rotor_diameter_m", "max_units_per_site", "net_efficiency"}
    inputs = {"turbine": [result.fingerprint for result in read], "technology": technology.model_dump(include=keys)}
    return Job("wakes", name, inputs, partial(_wakes, context.study, name, read))


def _wakes(study: Study, name: str, read: list[Result], work: Work) -> None:
    from pipelines.prepare.wakes import model_wakes

    model_wakes(study, name, read, work)


def _pair(study: Study, name: str, series: list[Result], work: Work) -> None:
    from pipelines.prepare.currents import pair_currents

    pair_currents(study, name, series, work)


def _convert(study: Study, name: str, series: list[Result], work: Work) -> None:
    from pipelines.prepare.sun import convert_sun

    convert_sun(study, name, series, work)


PREPARE = Step("prepare", _jobs, needs=("ingest", "devices"))
