"""What makes the model small without changing its optimum.

A pool is the vintages of one technology in one place that run alike, with the same efficiency and variable cost. They
can share one set of flows. A process whose capacity costs nothing needs no capacity variable, and a fuel that can be
had at any hour needs one balance a year, not one a slice. A process with rules of its own, such as a ramp or a
split, has none of these savings.
"""

from collections import defaultdict
from dataclasses import dataclass

from pipelines.expand.finance import running_years
from pipelines.expand.system import Process, System, place_of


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
    is_sized = process.materials or process.survival or process.ramp_up is not None or process.ramp_down is not None
    if has_cost or is_shaped or is_sized or process.existing_mw is not None or process.to_region:
        return False
    return not any(
        limit.measure == "capacity" and limit.weight(process.asset, process.technology) for limit in system.limits
    )


def _with_own_rules(system: System) -> set[Process]:
    """The processes that some constraint holds one vintage at a time, or to particular slices."""
    named = {(t.region, t.technology) for r in system.relations for t in r.terms if t.vintage or t.season}
    named |= {(process.region, link.technology) for process in system.processes for link in process.links}

    def has_own_rules(process: Process) -> bool:
        has_parts = process.splits or process.links or process.levels or process.derates
        is_shaped = process.is_annual or process.follows_demand or process.is_seasonal
        has_ramp = process.ramp_up is not None or process.ramp_down is not None
        is_named = (place_of(process.asset), process.technology) in named
        stores_across_days = process.storage_hours and system.time_sequencing == "consecutive_days"
        is_level_as_a_whole = process.is_baseload and not system.conventions.levels_routes
        return bool(has_parts or is_shaped or has_ramp or is_named or stores_across_days or is_level_as_a_whole)

    return {process for process in system.processes if has_own_rules(process)}


class Pools(dict[int, list[Pool]]):
    """The pools of each period, with the processes that are `free` and the commodities that are `annual`."""

    def __init__(self, system: System) -> None:
        sized = {(t.region, t.technology) for r in system.relations for t in r.terms if t.measure != "output"}
        self.free = {
            p
            for p in system.processes
            if p.is_unlimited or (_is_free(system, p) and (p.region, p.technology) not in sized)
        }
        self._apart = _with_own_rules(system)
        self.annual = self._annual_commodities(system)
        for period in system.periods:
            alike = defaultdict(list)
            for process in system.processes:
                if not system.life_share(process, period):
                    continue
                cost = process.terms[period].variable_usd_per_mwh, running_years(system, process, period)
                traits = process.storage_hours, process.is_reserve, process.is_baseload, process in self.free
                kind = process if process in self._apart else traits
                alike[process.asset, process.routes, cost, kind].append(process)
            self[period] = [
                Pool(tuple(group), group[0] in self.free, self._is_annual(group[0], self.annual))
                for group in alike.values()
            ]

    def _is_annual(self, process: Process, annual: set[str]) -> bool:
        ends = {commodity for route in process.routes for commodity in (route.input, route.output) if commodity}
        is_tied = process in self._apart or process.is_reserve or process.is_baseload
        return process in self.free and not is_tied and ends <= annual

    def _annual_commodities(self, system: System) -> set[str]:
        """Those that the system declares, and those, such as fuels, whose makers could follow any use at no cost."""
        annual = {name for process in system.processes for r in process.routes for name in (r.input, r.output) if name}
        annual -= {commodity for _, commodity, _ in system.demand_mw}
        annual -= {material.name for p in system.processes for material in p.materials if material.per_mw > 0}
        annual |= system.annual
        while True:
            by_slice = [process for process in system.processes if not self._is_annual(process, annual)]
            made_by_slice = {route.output for process in by_slice for route in process.routes}
            tied = (annual - system.annual) & made_by_slice
            if not tied:
                return annual
            annual -= tied
