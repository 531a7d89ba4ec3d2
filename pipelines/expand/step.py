"""The step that solves each expansion's cases and storms. Pyomo and HiGHS are imported only when a job runs."""

from collections.abc import Iterator
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from pipelines.common.steps import Context, Step, Waiting
from pipelines.expand.checks import check_expansion
from warehouse.lake.results import Job, Result, Work
from warehouse.study.model_rules import credit_demand
from warehouse.study.power_system import BASE_CASE


class Expansions:
    """The jobs of all expansions, which share one build of their inputs."""

    def __init__(self, context: Context) -> None:
        self._study, self._sites = context.study, context.sites
        self._read = context.results_of("systems", "storms")
        self._sources = context.named("ingest")
        self._plans = context.named("optimize")  # the frontiers that are ready

    def jobs(self) -> Iterator[Job | Waiting]:
        found = {(result.step, result.name): result for result in self._read}
        for name, settings in self._study.expansions.items():
            system, portfolios, storms = found["system", name], settings.portfolios, settings.hurricanes
            for case in (BASE_CASE, *settings.cases):
                label, inputs = name if case == BASE_CASE else f"{name}: {case}", self._inputs(system, case)
                if is_valued := portfolios is not None and portfolios.case == case:
                    assert portfolios
                    if not set(portfolios.frontier) <= set(self._plans):
                        yield Waiting(f"expand {label}")
                        continue
                    inputs["plans"] = [self._plans[frontier].run_id for frontier in portfolios.frontier]
                    inputs["portfolios"] = portfolios.model_dump()
                    inputs["weather"] = self._sites.facts["sets"]
                    if demand := credit_demand(self._study, portfolios):
                        inputs["demand"] = [self._sources[demand].run_id, self._study.sources[demand].settings("build")]
                yield Job("expand", label, inputs, partial(self._solve_case, system, case, is_valued))
            if storms:
                inputs = self._inputs(system, storms.case) | {
                    "hurricanes": [found["gusts", name].run_id, storms.settings("expand")]
                }
                yield Job("hurricanes", name, inputs, partial(self._solve_storms, name))

    def _inputs(self, system: Result, case: str) -> dict[str, Any]:
        settings = self._study.expansions[system.name]
        return {
            "system": system.run_id,
            "expansion": settings.settings("expand"),
            "case": [case, case in settings.cases and settings.cases[case].model_dump_json()],
        }

    @cached_property
    def database(self) -> Path:
        from pipelines.expand.preparation import prepare

        return prepare(self._study, self._sites, self._read, self._plans)

    def _solve_case(self, system: Result, case: str, is_valued: bool, work: Work) -> None:
        from pipelines.expand import checks, inputs, preparation, results
        from warehouse.database import connect

        name, offers = system.name, {}
        with connect(self.database) as connection:
            tables = inputs.Tables(connection, name)
            if is_valued and (portfolios := self._study.expansions[name].portfolios):
                checks.season_months(portfolios, system.facts, work.note)  # for what they assume
                preparation.offers(self._study, name, self._sites, self._plans, work.note)
                offers = results.read_offers(self._study, name, tables, system.facts, work.note)
            results.solve_case(self._study, name, case, tables, offers, work)

    def _solve_storms(self, name: str, work: Work) -> None:
        from pipelines.expand import inputs, results
        from warehouse.database import connect

        with connect(self.database) as connection:
            results.solve_storms(self._study, name, inputs.Tables(connection, name), work)


def _jobs(context: Context) -> Iterator[Job | Waiting]:
    return Expansions(context).jobs()


def _check_expansions(context: Context) -> None:
    for system in context.results_of("systems"):
        check_expansion(context.study, system.name, system.facts)


EXPAND = Step(
    "expand",
    _jobs,
    needs=("storms", "build"),
    may_use=("optimize",),
    models="grid",
    checks={"systems": _check_expansions},
)
