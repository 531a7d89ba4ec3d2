"""The steps that solve frontiers and judge their plans. Solvers are imported only when a job runs."""

from collections.abc import Iterator
from functools import partial

from pipelines.common.steps import Context, Step, Waiting
from pipelines.common.stored_sets import StoredSet
from warehouse.lake.results import Job


def _check_frontiers(context: Context) -> None:
    """Refuse a frontier that has no answer, before minutes go into its scenarios."""
    if context.study.frontiers:
        from pipelines.optimize.jobs import check_frontiers

        check_frontiers(context.study, context.sites)


def _run(name: str, *arguments: object) -> None:
    from pipelines.optimize import jobs

    getattr(jobs, name)(*arguments)


def _sets(context: Context) -> dict[str, StoredSet]:
    return StoredSet.available(context.sites, context.results_of("scenarios"))


def _frontier_jobs(context: Context) -> Iterator[Job | Waiting]:
    study = context.study
    facts = context.sites.facts
    sets = _sets(context)
    for name, frontier in study.frontiers.items():
        scenarios = sets.get(frontier.scenarios)
        if scenarios is None:
            yield Waiting(f"optimize {name}")
            continue
        inputs = {
            "frontier": frontier.stated_settings("optimize"),
            "sites": facts["sites_digest"],
            "scenarios": scenarios.digest,
        }
        inputs["demand"] = [facts["demand_digests"].get(source) for source in frontier.sources_used()]
        inputs["store"] = facts["stores"].get(name)
        yield Job("optimize", name, inputs, partial(_run, "optimize", study, name, scenarios))


def _validation_jobs(context: Context) -> Iterator[Job]:
    """The jobs that solve a frontier again: without some of its years, and without each of its limits."""
    study = context.study
    sets = _sets(context)
    for solved in context.results_of("optimize"):
        frontier = study.frontiers[solved.name]
        if frontier.is_cross_validated:
            real = sets[study.real_set(frontier.scenarios)]
            inputs = {"plans": solved.run_id, "scenarios": real.digest}
            yield Job("validate", solved.name, inputs, partial(_run, "validate", study, solved, real), seed=0)
        if frontier.limits:
            yield Job(
                "limits",
                solved.name,
                {"plans": solved.run_id},
                partial(_run, "price_limits", study, solved, sets[frontier.scenarios]),
            )


def _check_jobs(context: Context) -> Iterator[Job]:
    """Each frontier's plans are judged on every scenario set."""
    sets = _sets(context)
    for solved in context.results_of("optimize"):
        inputs = {"plans": solved.run_id, "scenarios": {name: stored.digest for name, stored in sets.items()}}
        yield Job(
            "check", solved.name, inputs, partial(_run, "check", context.study, solved, sets), seed=0, is_wrap_up=True
        )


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
