"""The steps that solve frontiers and judge their plans. Solvers are imported only when a job runs."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from pipelines.common.scenario_sets import StoredSet, check_size, read_sites
from pipelines.common.steps import Context, Step, Waiting
from warehouse.lake.results import Job, Result, Work
from warehouse.study.schema import Study

if TYPE_CHECKING:
    from pipelines.core.plans import Plans


def _check_frontiers(context: Context) -> None:
    """Refuse a frontier that has no answer, before minutes go into its scenarios."""
    if not context.study.frontiers:
        return
    from pipelines.questions.fleet import fleet_of
    from pipelines.questions.refusals import check_fleet

    study, sites, observed = context.study, read_sites(context.sites), StoredSet.observed(context.sites)
    for name, frontier in study.frontiers.items():
        fleet, real = fleet_of(study, name, sites), study.real_set(frontier.scenarios)
        check_fleet(fleet, sites)
        if real not in observed:
            raise fleet.error("scenarios", f"the set '{real}' is empty", "Choose another, or an earlier holdout.")
        steps = (
            observed[real].scenarios if real == frontier.scenarios else 365 * study.scenarios[frontier.scenarios].years
        )
        check_size(study.place("frontiers", name, "scenarios"), len(fleet.tranches), steps)


def _sets(context: Context) -> dict[str, StoredSet]:
    return StoredSet.available(context.sites, context.results_of("scenarios"))


def _frontier_jobs(context: Context) -> Iterator[Job | Waiting]:
    study, facts, sets = context.study, context.sites.facts, _sets(context)
    for name, frontier in study.frontiers.items():
        if (scenarios := sets.get(frontier.scenarios)) is None:
            yield Waiting(f"optimize {name}")
            continue
        inputs = {
            "frontier": frontier.stated_settings("optimize"),
            "sites": facts["sites_digest"],
            "scenarios": scenarios.digest,
        }
        if frontier.demand:
            inputs |= {"demand": facts["demand_digests"].get(frontier.demand), "store": facts["stores"].get(name)}
        yield Job("optimize", name, inputs, partial(_optimize, study, name, scenarios))


def _optimize(study: Study, name: str, scenarios: StoredSet, work: Work) -> None:
    from pipelines.questions.fleet import fleet_of

    fleet = fleet_of(study, name, read_sites(scenarios.sites))
    if fleet.frontier.demand:
        from pipelines.questions.supply.solving import meet_demand

        meet_demand(fleet, scenarios, work)
    else:
        from pipelines.questions.under_lcoe.solving import optimize

        optimize(fleet, scenarios, work)


def _plans(study: Study, solved: Result, sites: Result) -> "Plans":
    from pipelines.core.plans import Plans
    from pipelines.questions.fleet import fleet_of

    return Plans.read(fleet_of(study, solved.name, read_sites(sites)), solved)


def _validation_jobs(context: Context) -> Iterator[Job]:
    """The jobs that solve a frontier again: without some of its years, and without each of its limits."""
    study, sets = context.study, _sets(context)
    for solved in context.results_of("optimize"):
        frontier = study.frontiers[solved.name]
        if frontier.cross_validate and not frontier.demand:
            real = sets[study.real_set(frontier.scenarios)]
            inputs = {"plans": solved.run_id, "scenarios": real.digest}
            yield Job("validate", solved.name, inputs, partial(_validate, study, solved, real), seed=0)
        if frontier.limits:
            yield Job(
                "limits",
                solved.name,
                {"plans": solved.run_id},
                partial(_price, study, solved, sets[frontier.scenarios]),
            )


def _validate(study: Study, solved: Result, real: StoredSet, work: Work) -> None:
    from pipelines.optimize.validation import validate

    validate(_plans(study, solved, real.sites), real, work)


def _price(study: Study, solved: Result, scenarios: StoredSet, work: Work) -> None:
    from pipelines.optimize.limit_costs import price_limits

    price_limits(_plans(study, solved, scenarios.sites), scenarios, work)


def _check_jobs(context: Context) -> Iterator[Job]:
    """Each frontier's plans are judged on every scenario set."""
    sets = _sets(context)
    for solved in context.results_of("optimize"):
        inputs = {"plans": solved.run_id, "scenarios": {name: stored.digest for name, stored in sets.items()}}
        yield Job("check", solved.name, inputs, partial(_check, context.study, solved, sets), seed=0, is_wrap_up=True)


def _check(study: Study, solved: Result, sets: dict[str, StoredSet], work: Work) -> None:
    from pipelines.questions.judging import check

    frontier, plans = study.frontiers[solved.name], _plans(study, solved, sets["history"].sites)
    real = study.real_set(frontier.scenarios)
    holdout = study.holdout_sets().get(real)
    check(frontier, plans, sets, holdout, work)
    if frontier.demand:
        from pipelines.questions.supply.solving import dispatch_plans

        dispatch_plans(
            plans, [stored for name, stored in sets.items() if name in (frontier.scenarios, real, holdout)], work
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
