"""The step that solves each expansion's cases and storms. Pyomo and HiGHS are imported only when a job runs."""

from collections.abc import Iterator

from pipelines.common.steps import Step, Waiting
from pipelines.expand.checks import check_expansion
from warehouse.lake.jobs import Job, Work, result_of
from warehouse.lake.reads import World
from warehouse.study.power_system import BASE_CASE


def _jobs(world: World) -> Iterator[Job | Waiting]:
    solved = world.named("optimize")
    for name, expansion in world.study.expansions.items():
        portfolios = expansion.portfolios
        for case in (BASE_CASE, *expansion.cases):
            label = name if case == BASE_CASE else f"{name}: {case}"
            if portfolios is None or portfolios.case != case:
                yield Job("expand", label, _solve_case, (name, case))
            elif set(portfolios.frontier) <= set(solved):
                yield Job("expand", label, _value_plans, (name, case))
            else:
                yield Waiting(f"expand {label}")
        if expansion.hurricanes:
            yield Job("hurricanes", name, _solve_storms)


def _solve_case(work: Work, name: str, case: str) -> None:
    from pipelines.expand import inputs, preparation, results
    from warehouse.database import connect

    with connect(preparation.prepare_system(work, name)) as connection:
        results.solve_case(work.study, name, case, inputs.Tables(connection, name), {}, work)


def _value_plans(work: Work, name: str, case: str) -> None:
    from pipelines.expand import inputs, preparation, results
    from warehouse.database import connect

    with connect(preparation.prepare_offers(work, name)) as connection:
        tables = inputs.Tables(connection, name)
        offers = results.read_offers(work.study, name, tables, result_of(work, "system", name).facts, work.note)
        results.solve_case(work.study, name, case, tables, offers, work)


def _solve_storms(work: Work) -> None:
    from pipelines.expand import inputs, preparation, results
    from warehouse.database import connect

    with connect(preparation.prepare_storms(work, work.name)) as connection:
        results.solve_storms(work.study, work.name, inputs.Tables(connection, work.name), work)


def _check_expansions(world: World) -> None:
    for system in world.results_of("systems"):
        check_expansion(world.study, system.name, system.facts)


EXPAND = Step("expand", _jobs, needs=("storms", "build"), may_use=("optimize",), checks={"systems": _check_expansions})
