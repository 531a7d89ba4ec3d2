"""The jobs of `offing optimize`. Solvers are imported only when a job runs."""

from functools import partial
from pathlib import Path

from warehouse.dbt.scenario_sets import StoredSet, read_sites
from warehouse.lake.fingerprints import code_digest
from warehouse.lake.results import Job, Result, Work
from warehouse.study.schema import Study

_CODE = (Path(__file__).parent, Path(__file__).parents[1] / "common")


def check_frontiers(study: Study, sites: Result) -> None:
    """Refuse a frontier that has no answer, before minutes go into its scenarios."""
    from pipelines.optimize.inputs import fleet_of

    rows = read_sites(sites)
    for name in study.frontiers:
        fleet_of(study, name, rows)


def frontier_job(study: Study, name: str, sites: Result, scenarios: StoredSet) -> Job:
    inputs = {
        "frontier": study.frontiers[name].model_dump(exclude_unset=True),
        "sites": sites.facts["sites_digest"],
        "scenarios": scenarios.digest,
        "code": code_digest(*_CODE),
    }
    return Job("optimize", name, inputs, partial(_optimize, study, name, sites, scenarios))


def _optimize(study: Study, name: str, sites: Result, scenarios: StoredSet, work: Work) -> None:
    from pipelines.optimize.inputs import fleet_of
    from pipelines.optimize.results import optimize

    optimize(fleet_of(study, name, read_sites(sites)), scenarios, work)


def check_job(study: Study, plans: Result, sets: dict[str, StoredSet]) -> Job:
    inputs = {
        "plans": plans.run_id,
        "scenarios": {name: s.digest for name, s in sets.items()},
        "code": code_digest(*_CODE),
    }
    return Job("check", plans.name, inputs, partial(_check, study, plans, sets), seed=0)


def _check(study: Study, plans: Result, sets: dict[str, StoredSet], work: Work) -> None:
    from pipelines.optimize.checks import check

    check(study.frontiers[plans.name], plans, sets, work)
