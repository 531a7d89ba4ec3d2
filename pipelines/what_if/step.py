"""The steps that run a study's cases once the study itself is answered."""

from collections.abc import Iterator

from pipelines.common.steps import Step, Waiting
from pipelines.what_if.conditions import trials
from warehouse.lake.jobs import Job, Work
from warehouse.lake.reads import World
from warehouse.study.what_if import BASE, cases_of


def _base_jobs(world: World) -> Iterator[Job | Waiting]:
    """It comes first, so that each case's copy of the models has whatever that case leaves as it is."""
    if world.study.what_if:
        yield Job("case", BASE, _summarise) if world.is_whole else Waiting("cases")


def _case_jobs(world: World) -> Iterator[Job]:
    if world.result("case", BASE):
        for name in cases_of(world.study):
            yield Job("case", name, _run_case, may_fail=True)


def _trial_jobs(world: World) -> Iterator[Job]:
    for name in trials(world):
        yield Job("trial", name, _try_in_case, may_fail=True)


def _listing_jobs(world: World) -> Iterator[Job]:
    if world.study.what_if:
        yield Job("list", "cases", _list_cases, derived=True, is_wrap_up=True)


def _summarise(work: Work) -> None:
    from pipelines.what_if.summary import summarise_base

    summarise_base(work)


def _run_case(work: Work) -> None:
    from pipelines.what_if.summary import run_case

    run_case(work)


def _try_in_case(work: Work) -> None:
    from pipelines.what_if.trials import try_in_case

    try_in_case(work)


def _list_cases(work: Work) -> None:
    from pipelines.what_if.listing import list_cases

    list_cases(work)


WHAT_IF = [
    Step("base case", _base_jobs, needs=("build",)),
    Step("cases", _case_jobs, needs=("build",), is_parallel=True),
    Step("trials", _trial_jobs, needs=("build",), is_parallel=True),
    Step("list of cases", _listing_jobs, needs=("build",)),
]
