"""The step that forecasts inflow. TensorFlow is imported only when a job runs."""

from collections.abc import Iterator

from pipelines.common.libraries import require_tensorflow
from pipelines.common.steps import START, Step
from warehouse.lake.jobs import Job, Work
from warehouse.lake.reads import World


def _check_tensorflow(world: World) -> None:
    for name in world.study.forecasts:
        require_tensorflow(world.study.place("forecasts", name), "remove `forecasts`")


def _jobs(world: World) -> Iterator[Job]:
    for name, forecast in world.study.forecasts.items():
        yield Job("forecast", name, _forecast, seed=forecast.seed)


def _forecast(work: Work) -> None:
    from pipelines.forecast.tables import build, forecast

    forecast(work.study, work.name, build(work), work)


FORECAST = Step("forecast", _jobs, needs=("ingest",), checks={START: _check_tensorflow})
