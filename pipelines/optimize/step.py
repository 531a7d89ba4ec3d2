"""The steps that solve frontiers and judge their plans. Solvers are imported only when a job runs."""

from collections.abc import Iterator

from pipelines.common.steps import Step, Waiting
from pipelines.common.stored_sets import stored_sets
from warehouse.lake.jobs import Job, Work
from warehouse.lake.reads import World


def _check_frontiers(world: World) -> None:
    """Refuse a frontier that has no answer, before minutes go into its scenarios."""
    if world.study.frontiers:
        from pipelines.optimize.jobs import check_frontiers

        check_frontiers(world)


def _frontier_jobs(world: World) -> Iterator[Job | Waiting]:
    sets = stored_sets(world)
    for name, frontier in world.study.frontiers.items():
        yield Job("optimize", name, _optimize) if frontier.scenarios in sets else Waiting(f"optimize {name}")


def _validation_jobs(world: World) -> Iterator[Job]:
    """The jobs that solve a frontier again: without some of its years, and without each of its limits."""
    for name in world.named("optimize"):
        frontier = world.study.frontiers[name]
        if frontier.is_cross_validated:
            yield Job("validate", name, _validate, seed=0)
        if frontier.limits:
            yield Job("limits", name, _price_limits)


def _check_jobs(world: World) -> Iterator[Job]:
    """Each frontier's plans are judged on every scenario set."""
    for name in world.named("optimize"):
        yield Job("check", name, _check, seed=0, is_wrap_up=True)


def _optimize(work: Work) -> None:
    from pipelines.optimize.jobs import optimize

    optimize(work)


def _validate(work: Work) -> None:
    from pipelines.optimize.jobs import validate

    validate(work)


def _price_limits(work: Work) -> None:
    from pipelines.optimize.jobs import price_limits

    price_limits(work)


def _check(work: Work) -> None:
    from pipelines.optimize.jobs import check

    check(work)


OPTIMIZE = Step(
    "optimize",
    _frontier_jobs,
    needs=("build",),
    may_use=("scenarios",),
    checks={"build": _check_frontiers},
    is_parallel=True,
)
VALIDATE = Step("validate", _validation_jobs, needs=("build",), may_use=("optimize",), is_parallel=True)
CHECK = Step("check", _check_jobs, needs=("build",), may_use=("optimize",))
