"""A system under a case: another policy, or other costs of technologies and fuels."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from pipelines.expand.system import Limit, Process, System
from warehouse.patterns import first_matches
from warehouse.study.power_system import Case

ByYear = float | Mapping[int, float]


def _in_year(value: ByYear, year: int, before: float | None = None) -> float:
    """A value in one year: linear between the years that are given, and level after them.

    Before the first it is `before`, or level if that is None.
    """
    if not isinstance(value, Mapping):
        return value
    return float(np.interp(year, sorted(value), [value[key] for key in sorted(value)], left=before))


def _factors(given: Mapping[str, ByYear], names: set[str]) -> dict[str, ByYear]:
    """The factor of each name, from the first pattern in `given` that matches it."""
    return {name: given[pattern] for name, pattern in first_matches(given, names).items()}


def mandated(system: System, pattern: str) -> list[str]:
    """The power stations and stores that a mandate's pattern matches. A fuel's supply would meet it for nothing."""
    plant = {process.technology for process in system.processes if system.role(process) in ("generation", "storage")}
    return sorted(first_matches([pattern], plant))


def _mandates(system: System, pattern: str, required_mw: Mapping[int, float]) -> Iterator[Limit]:
    """All that the pattern matches counts together, over all regions, from the period in which each year lies."""
    weights: dict[tuple[str | None, str], float] = {(None, technology): 1 for technology in mandated(system, pattern)}
    for period, years in system.periods.items():
        least_mw = max((mw for year, mw in required_mw.items() if year < period + years), default=0)
        if least_mw:
            yield Limit(pattern, "capacity", period, weights, least=least_mw)


def under(system: System, case: Case) -> System:
    """A copy of the system with the case's costs, limits, mandates, emission prices and barred technologies."""
    technologies = {process.technology for process in system.processes}
    commodities = {route.output for process in system.processes for route in process.routes if route.output}
    barred = first_matches(case.without_technologies, technologies)
    capital = _factors(case.capital_cost, technologies)
    fixed = _factors(case.fixed_cost, technologies)
    prices = _factors(case.fuel_price, commodities)

    def repriced(process: Process) -> Process:
        price = next((prices[route.output] for route in process.routes if route.output in prices), 1.0)
        upkeep = _in_year(fixed.get(process.technology, 1.0), process.vintage)
        terms = {
            period: replace(
                old,
                fixed_usd_per_mw_year=old.fixed_usd_per_mw_year * upkeep,
                variable_usd_per_mwh=old.variable_usd_per_mwh * _in_year(price, period),
            )
            for period, old in process.terms.items()
        }
        capex = process.capex_usd_per_mw * _in_year(capital.get(process.technology, 1.0), process.vintage)
        return replace(process, terms=terms, capex_usd_per_mw=capex)

    replaced = {*case.without_limits, *case.emission_limits_t}
    limits = [limit for limit in system.limits if limit.name not in replaced]
    for emission, cap_t in case.emission_limits_t.items():
        for period in system.periods:
            most_t = _in_year(cap_t, period, np.inf)
            if most_t < np.inf:
                limits.append(Limit(emission, "emission", period, {(None, emission): 1}, most=most_t))
    for pattern, required_mw in case.mandates_mw.items():
        limits += _mandates(system, pattern, required_mw)
    return replace(
        system,
        processes=tuple(
            repriced(p) for p in system.processes if p.existing_mw is not None or p.technology not in barred
        ),
        limits=tuple(limits),
        relations=tuple(relation for relation in system.relations if relation.name not in case.without_limits),
        standards=tuple(standard for standard in system.standards if standard.name not in case.without_limits),
        emission_prices_usd_per_t={
            (emission, period): _in_year(price, period, 0.0)
            for emission, price in case.emission_prices_usd_per_t.items()
            for period in system.periods
        },
    )
