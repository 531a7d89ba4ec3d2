"""The steps that solve frontiers and judge their plans. Solvers are imported only when a job runs."""

from collections.abc import Iterator
from functools import partial

from pipelines.common.steps import Context, Step, Waiting
from warehouse.dbt.scenario_sets import StoredSet, check_size, read_sites
from warehouse.lake.results import Job, Result, Work
from warehouse.study.schema import Study


def _check_frontiers(context: Context) -> None:
    """Refuse a frontier that has no answer, before minutes go into its scenarios."""
    if not context.study.frontiers:
        return
    from pipelines.optimize.inputs import fleet_of

    study, sites, observed = context.study, read_sites(context.sites), StoredSet.observed(context.sites)
    for name, frontier in study.frontiers.items():
        fleet, real = fleet_of(study, name, sites), study.real_set(frontier.scenarios)
        if real not in observed:
            raise fleet.error("scenarios", f"the set '{real}' is empty", "Choose another, or an earlier holdout.")
        check_size(study.place("frontiers", name, "scenarios"), len(fleet.sites), observed[real].scenarios)


def _frontier_jobs(context: Context) -> Iterator[Job | Waiting]:
    study, sites = context.study, context.sites
    sets = StoredSet.available(sites, context.results_of("scenarios"))
    for name, frontier in study.frontiers.items():
        if (scenarios := sets.get(frontier.scenarios)) is None:
            yield Waiting(f"optimize {name}")
            continue
        inputs = {
            "frontier": frontier.stated_settings("optimize"),
            "sites": sites.facts["sites_digest"],
            "scenarios": scenarios.digest,
        }
        yield Job("optimize", name, inputs, partial(_optimize, study, name, sites, scenarios))


def _optimize(study: Study, name: str, sites: Result, scenarios: StoredSet, work: Work) -> None:
    from pipelines.optimize.inputs import fleet_of
    from pipelines.optimize.results import optimize

    optimize(fleet_of(study, name, read_sites(sites)), scenarios, work)


def _validation_jobs(context: Context) -> Iterator[Job]:
    study, sets = context.study, StoredSet.observed(context.sites)
    for plans in context.results_of("optimize"):
        frontier = study.frontiers[plans.name]
        if frontier.cross_validate:
            real = sets[study.real_set(frontier.scenarios)]
            inputs = {"plans": plans.run_id, "scenarios": real.digest}
            yield Job("validate", plans.name, inputs, partial(_validate, study, plans, real), seed=0)


def _validate(study: Study, plans: Result, real: StoredSet, work: Work) -> None:
    from pipelines.optimize.inputs import fleet_of
    from pipelines.optimize.plans import Plans
    from pipelines.optimize.validation import validate

    validate(fleet_of(study, plans.name, read_sites(real.sites)), Plans.read(plans), real, work)


def _check_jobs(context: Context) -> Iterator[Job]:
    """Each frontier's plans are judged on every scenario set."""
    sets = StoredSet.available(context.sites, context.results_of("scenarios"))
    for plans in context.results_of("optimize"):
        inputs = {"plans": plans.run_id, "scenarios": {name: stored.digest for name, stored in sets.items()}}
        yield Job("check", plans.name, inputs, partial(_check, context.study, plans, sets), seed=0, is_wrap_up=True)


def _check(study: Study, plans: Result, sets: dict[str, StoredSet], work: Work) -> None:
    from pipelines.optimize.checks import check
    from pipelines.optimize.plans import Plans

    frontier = study.frontiers[plans.name]
    check(frontier, Plans.read(plans), sets, study.holdout_sets().get(study.real_set(frontier.scenarios)), work)


OPTIMIZE = Step(
    "optimize",
    _frontier_jobs,
    needs=("build",),
    may_use=("scenarios",),
    checks={"build": _check_frontiers},
    is_parallel=True,
)
CHECK = Step("check", _check_jobs, needs=("build",), may_use=("optimize",))
VALIDATE = Step("validate", _validation_jobs, needs=("build",), may_use=("optimize",), is_parallel=True)
