"""What in a case is allowed, but is unlikely to be what its writer meant."""

from collections.abc import Iterator

from pipelines.expand.system import System
from warehouse.errors import listed
from warehouse.notes import Note
from warehouse.study.power_system import Case


def offer_warnings(name: str, system: System, commodities: set[str]) -> Iterator[Note]:
    """A warning if the plans deliver straight to a demand whose other makers cannot give way to them."""
    fixed = {route.output for process in system.processes if process.follows_demand for route in process.routes}
    for commodity in sorted(commodities & {commodity for _, commodity, _ in system.demand_mw if commodity in fixed}):
        yield Note(
            "system_suspect",
            f"The makers of {commodity} in '{name}' keep their shares of it all year, so a plan is worth only what it "
            "gives in its worst slice. Set `commodity` to what power stations make.",
            name,
        )


def case_warnings(name: str, system: System, case: Case) -> Iterator[Note]:
    """Warnings of emission policies that bind nothing, or that name a year in which no period begins."""
    emitted = {e for p in system.processes for route in p.routes for e, rate in route.emissions_t_per_mwh if rate}
    emitted |= {material.name for p in system.processes for material in p.materials if material.is_emission}
    policed = {limit.name for limit in system.limits if limit.measure == "emission"} | {*case.emission_prices_usd_per_t}
    idle = sorted(policed - emitted)
    if idle:
        yield Note(
            "system_suspect",
            f"Nothing in '{name}' emits {listed(idle)}, so a limit or a price on it has no effect.",
            name,
        )
    paths = [*case.emission_limits_t.values(), *case.emission_prices_usd_per_t.values()]
    years = {year for path in paths if isinstance(path, dict) for year in path}
    between = sorted(years - set(system.periods))
    if between:
        yield Note(
            "system_suspect",
            f"No period of '{name}' begins in {listed(between)}. Limits and prices count as they stand in "
            f"{listed(system.periods)}.",
            name,
        )
