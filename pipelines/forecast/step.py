"""The jobs of `offing forecast`. TensorFlow is imported only when one runs."""

from functools import cache, partial
from pathlib import Path

from warehouse import DBT_PROJECT
from warehouse.lake.fingerprints import code_digest
from warehouse.lake.results import Job, Result, Work
from warehouse.study.schema import Study
from warehouse.workspace import Workspace

_CODE = (Path(__file__).parent, DBT_PROJECT / "models" / "intermediate" / "inflow")


def forecast_jobs(study: Study, workspace: Workspace, ingested: list[Result]) -> list[Job]:
    sources = {result.name: result for result in ingested if result.step == "ingest"}

    @cache
    def weeks() -> Path:
        """One call of dbt serves all the forecasts of a run."""
        from pipelines.forecast.tables import build

        return build(study, workspace, list(sources.values()))

    def run(name: str, work: Work) -> None:
        from pipelines.forecast.tables import forecast

        forecast(study, name, weeks(), work)

    def job(name: str) -> Job:
        settings = study.forecasts[name]
        inputs = {
            "data": [sources[source].run_id for source in (settings.flow, settings.rain) if source],
            "forecast": settings.model_dump(),
            "holdout": study.holdout and study.holdout.start,
            "code": code_digest(*_CODE),
        }
        return Job("forecast", name, inputs, partial(run, name), settings.seed)

    return [job(name) for name in study.forecasts]
