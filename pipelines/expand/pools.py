"""What makes the model small without changing its optimum.

A pool is the vintages of one technology in one place that run alike, with the same efficiency and variable cost. They
can share one set of flows. A process whose capacity costs nothing needs no capacity variable, and a fuel that can be
had at any hour needs one balance a year, not one a slice.
"""

from collections import defaultdict
from dataclasses import dataclass

from pipelines.expand.system import Process, System


@dataclass(frozen=True, eq=False)
class Pool:
    """Vintages that share their flow variables in one period."""

    members: tuple[Process, ...]
    is_free: bool  # as much capacity as it needs costs nothing, so it has none
    is_annual: bool  # nothing ties it to a slice, so it has one flow for the year

    @property
    def typical(self) -> Process:
        """Any member, for what they all share."""
        return self.members[0]


def _is_free(system: System, process: Process) -> bool:
    """Whether any amount of the process can be built at no cost, with nothing that depends on its capacity."""
    has_cost = process.capex_usd_per_mw or any(terms.fixed_usd_per_mw_year for terms in process.terms.values())
    is_shaped = process.availability or process.storage_hours or process.is_reserve or process.is_baseload
    return not (has_cost or is_shaped or process.existing_mw is not None or process.to_region) and not any(
        limit.measure == "capacity" and limit.weight(process.asset, process.technology) for limit in system.limits
    )


class Pools(dict[int, list[Pool]]):
    """The pools of each period, with the processes that are `free` and the commodities that are `annual`."""

    def __init__(self, system: System) -> None:
        self.free = {process for process in system.processes if _is_free(system, process)}
        self.annual = self._annual_commodities(system)
        for period in system.periods:
            alike = defaultdict(list)
            for p in (process for process in system.processes if system.life_share(process, period)):
                cost = p.terms[period].variable_usd_per_mwh
                alike[p.asset, p.routes, cost, p.storage_hours, p.is_reserve, p.is_baseload, p in self.free].append(p)
            self[period] = [
                Pool(tuple(group), group[0] in self.free, self._is_annual(group[0], self.annual))
                for group in alike.values()
            ]

    def _is_annual(self, process: Process, annual: set[str]) -> bool:
        ends = {commodity for route in process.routes for commodity in (route.input, route.output) if commodity}
        return process in self.free and ends <= annual

    def _annual_commodities(self, system: System) -> set[str]:
        """The commodities, such as fuels, whose makers could all follow any pattern of use at no cost."""
        annual = {name for process in system.processes for r in process.routes for name in (r.input, r.output) if name}
        annual -= {commodity for _, commodity, _ in system.demand_mw}
        while tied := annual & {r.output for p in system.processes if not self._is_annual(p, annual) for r in p.routes}:
            annual -= tied
        return annual
