"""The capacity expansion model: a linear program in Pyomo, after Temoa (Hunter and others, 2013).

It chooses what to build in each period, and how to run it in each time slice, at the least present cost. In every
region and slice each commodity must balance, output must stay within the available capacity, and the reserve margin and
the policy limits must hold. Over a tree of storms, each node has its own copy of those, weighted by its probability.

Its own units are GW, TWh, Mt and millions of dollars, which keep it well scaled. A `Sum` is a linear expression held as
a list, which is much faster to build than Pyomo's own.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from pipelines.expand.finance import capital_usd_per_mw, discounted_years, fixed_usd_per_mw
from pipelines.expand.pools import Pool, Pools
from pipelines.expand.system import HOURS_PER_YEAR, Asset, Limit, Process, Route, System
from pipelines.expand.tree import Node

MW, USD = 1e3, 1e6  # in one of the model's units
_LIMIT_UNITS = {"capacity": MW, "output": 1e6, "emission": 1e6}
_TWH = HOURS_PER_YEAR / 1e3  # from one GW in a year
Sum = list[tuple[float, Any]]  # coefficients and their variables


def _linear(terms: Sum) -> Any:
    return LinearExpression([MonomialTermExpression(term) for term in terms])


def _times(factor: float, terms: Sum) -> Sum:
    return [(factor * coefficient, variable) for coefficient, variable in terms] if factor else []


@dataclass
class Stage:
    """The part of the model that belongs to one node of the tree, kept so that its results can be read."""

    standing: dict[Process, tuple[float, Any]]  # the share that has survived, and the capacity as built
    costs: dict[str, Sum] = field(default_factory=lambda: defaultdict(list))
    flows: list[tuple[Pool, Route, list[Any]]] = field(default_factory=list)
    charges: dict[tuple[Pool, Route], list[Any]] = field(default_factory=dict)
    emitted: dict[tuple[Asset, str], Sum] = field(default_factory=lambda: defaultdict(list))
    output: dict[Asset, Sum] = field(default_factory=lambda: defaultdict(list))
    capacity: dict[Asset, Sum] = field(default_factory=lambda: defaultdict(list))
    limits: list[tuple[Limit, Any]] = field(default_factory=list)


class Model:
    """The LP over the tree below `root`.

    `inherited_mw` is what earlier periods leave standing, where the root is not the first.
    """

    def __init__(
        self, pools: Pools, system: System, root: Node, inherited_mw: dict[Process, float] | None = None
    ) -> None:
        self.pools, self.system, self.root = pools, system, root
        self.pyomo = m = pyo.ConcreteModel("expansion")
        m.x, m.rules = pyo.VarList(within=pyo.NonNegativeReals), pyo.ConstraintList()
        self.one = m.x.add()  # carries the constants
        self.one.bounds = (1, 1)
        self.stages: dict[Node, Stage] = {}
        self._shares = [part.year_share for part in system.slices]
        seasons = defaultdict(list)
        for i, part in enumerate(system.slices):
            seasons[part.season].append(i)
        self._before = {i: day[k - 1] for day in seasons.values() for k, i in enumerate(day)}
        self._add_node(root, {process: (mw / MW, self.one) for process, mw in (inherited_mw or {}).items()})
        weighted = (
            _times(node.probability / root.probability, terms)
            for node, stage in self.stages.items()
            for terms in stage.costs.values()
        )
        m.cost = pyo.Objective(expr=_linear([(0.0, self.one), *(term for terms in weighted for term in terms)]))

    def _rule(self, terms: Sum, least: float | None = None, most: float | None = None) -> Any:
        """Add the constraint least <= terms <= most. One with no terms is kept, since it may be impossible to meet."""
        return self.pyomo.rules.add((least, _linear(terms), most) if terms else _empty(self.one, least, most))

    def _variables(self, count: int) -> list[Any]:
        return [self.pyomo.x.add() for _ in range(count)]

    def _add_node(self, node: Node, inherited: dict[Process, tuple[float, Any]]) -> None:
        """Add one period's variables and constraints, and then those of the nodes that follow it."""
        system, period = self.system, node.period
        stage = self.stages[node] = Stage({p: v for p, v in inherited.items() if system.life_share(p, period)})
        self._add_capacity(stage, period)
        balances: dict[tuple, Sum] = defaultdict(list)
        for pool in self.pools[period]:
            if pool.is_free or any(process in stage.standing for process in pool.members):
                self._add_operation(stage, pool, period, balances)
        demand = {
            (region, commodity, i): mw / MW
            for (region, commodity, when), profile in system.demand_mw.items()
            for i, mw in enumerate(profile)
            if when == period
        }
        for key in dict.fromkeys([*balances, *demand]):
            self._rule(balances[key], demand.get(key, 0.0), demand.get(key, 0.0))
        self._add_reserves(stage, period)
        self._add_limits(stage, period)
        for child in node.children:
            left = {
                p: (share * child.survival.get(p.asset, 1.0), built) for p, (share, built) in stage.standing.items()
            }
            self._add_node(child, left)

    def _add_capacity(self, stage: Stage, period: int) -> None:
        """Add what exists or may be built in this period, and the capital and fixed costs of all that stands."""
        system, lines = self.system, dict[tuple, Any]()
        for process in system.processes:
            if system.first_period(process) != period or process in self.pools.free:
                continue
            if process.existing_mw is not None:
                if system.life_share(process, period):
                    stage.standing[process] = (process.existing_mw / MW, self.one)
                continue
            back = lines.get((process.to_region, process.region, process.technology))  # both ways are built as one
            built = lines[process.asset] = self.pyomo.x.add() if back is None else back
            stage.standing[process] = (1.0, built)
            stage.costs["capital"].append((capital_usd_per_mw(system, process) * MW / USD, built))
        for process, (share, built) in stage.standing.items():
            stage.costs["fixed"].append((share * fixed_usd_per_mw(system, process, period) * MW / USD, built))
            stage.capacity[process.asset].append((share * system.life_share(process, period), built))

    def _available(self, stage: Stage, pool: Pool, period: int) -> list[Sum]:
        """Minus the GW that the pool can give in each slice.

        Vintages with one profile of availability add up first, which keeps the rows short.
        """
        alike: dict[Any, Sum] = defaultdict(list)
        for process in (process for process in pool.members if process in stage.standing):
            share, built = stage.standing[process]
            alike[process.availability].append((share * self.system.life_share(process, period), built))
        for profile, terms in alike.items():
            if len(terms) > 1:
                alike[profile] = [(1.0, total := self.pyomo.x.add())]
                self._rule([*terms, (-1.0, total)], 0.0, 0.0)
        return [
            [term for profile, terms in alike.items() for term in _times(-profile[i] if profile else -1.0, terms)]
            for i in range(len(self._shares))
        ]

    def _add_to_balance(self, balances: dict[tuple, Sum], place: tuple, factor: float, flows: list[Any]) -> None:
        """Add flows, times a factor, to the balance of `place`, which is a region and a commodity."""
        if place[1] in self.pools.annual:
            balances[*place, None] += _times(factor, self._mean(flows))
        elif place[1]:
            for i, flow in enumerate(flows):
                balances[*place, i].append((factor, flow))

    def _mean(self, flows: list[Any]) -> Sum:
        """The mean over the year of a flow, from its value in each slice."""
        return list(zip(self._shares, flows, strict=True)) if len(flows) > 1 else [(1.0, flows[0])]

    def _add_operation(self, stage: Stage, pool: Pool, period: int, balances: dict[tuple, Sum]) -> None:
        """Add a pool's flows in each slice, with their costs, their emissions and their limit of capacity."""
        typical, count = pool.typical, 1 if pool.is_annual else len(self._shares)
        years = discounted_years(self.system, period, self.system.periods[period])
        used: list[Sum] = [[] for _ in range(count)]
        stored: list[Sum] = [[] for _ in range(count)]
        for route in typical.routes:
            flows = self._variables(count)
            intake = self._variables(count) if typical.storage_hours else flows
            stage.flows.append((pool, route, flows))
            self._add_to_balance(balances, (typical.to_region or typical.region, route.output), 1.0, flows)
            self._add_to_balance(balances, (typical.region, route.input), -1 / route.efficiency, intake)
            yearly = _times(_TWH, self._mean(flows))
            stage.output[typical.asset] += yearly
            stage.costs["variable"] += _times(typical.terms[period].variable_usd_per_mwh * years, yearly)
            for emission, rate in route.emissions_t_per_mwh:
                stage.emitted[typical.asset, emission] += _times(rate, yearly)
                price = self.system.emission_prices_usd_per_t.get((emission, period), 0.0)
                stage.costs["emissions"] += _times(price * rate * years, yearly)
            for i, flow in enumerate(flows):
                used[i].append((1.0, flow))
                if typical.storage_hours:
                    used[i].append((1.0, intake[i]))
                    stored[i] += [(1.0, intake[i]), (-1.0, flow)]
            if typical.storage_hours:
                stage.charges[pool, route] = intake
            if typical.is_baseload:
                for i, before in self._before.items():
                    # Output is level through the day. The day's first slice needs no tie to its last.
                    self._rule([(1.0, flows[i]), (-1.0, flows[before])] if before < i else [], 0.0, 0.0)
        if pool.is_free:
            return
        available = self._available(stage, pool, period)
        for terms, most in zip(used, available, strict=True):
            self._rule(terms + most, most=0.0)
        if typical.storage_hours:
            self._add_storage(stage, pool, period, stored)

    def _add_storage(self, stage: Stage, pool: Pool, period: int, stored: list[Sum]) -> None:
        """Track a store's level, in GWh, which must come back to where it began with each typical day."""
        levels, room = self._variables(len(stored)), self.pyomo.x.add()
        standing = [(process, *stage.standing[process]) for process in pool.members if process in stage.standing]
        sizes = [(share * self.system.life_share(process, period), built) for process, share, built in standing]
        self._rule([*_times(pool.typical.storage_hours or 0.0, sizes), (-1.0, room)], 0.0, 0.0)
        for i, part in enumerate(self.system.slices):
            self._rule([*_times(part.length_h, stored[i]), (1.0, levels[self._before[i]]), (-1.0, levels[i])], 0.0, 0.0)
            self._rule([(1.0, levels[i]), (-1.0, room)], most=0.0)

    def _add_reserves(self, stage: Stage, period: int) -> None:
        """Firm capacity must exceed the load by the margin in every slice.

        As in Temoa, the load is what the technologies that count towards the reserve produce.
        """
        for regions, margin in self.system.reserves:
            firm = self.pyomo.x.add()
            credited = [
                (share * self.system.life_share(p, period) * p.terms[period].capacity_credit, built)
                for p, (share, built) in stage.standing.items()
                if p.is_reserve and p.region in regions
            ]
            self._rule([*credited, (-1.0, firm)], 0.0, 0.0)
            counted = [
                flows for pool, _, flows in stage.flows if pool.typical.is_reserve and pool.typical.region in regions
            ]
            for i in range(len(self._shares)):
                self._rule([*((1 + margin, flows[i]) for flows in counted), (-1.0, firm)], most=0.0)

    def _add_limits(self, stage: Stage, period: int) -> None:
        """Add the period's limits on emissions, output and capacity."""
        for limit in (limit for limit in self.system.limits if limit.period == period):
            sums = stage.output if limit.measure == "output" else stage.capacity
            measured = stage.emitted if limit.measure == "emission" else {(a, a[2]): sums[a] for a in sums}
            terms = [term for key, part in measured.items() for term in _times(limit.weight(*key), part)]
            least, most = (None if b is None else b / _LIMIT_UNITS[limit.measure] for b in (limit.least, limit.most))
            stage.limits.append((limit, self._rule(terms, least, most)))


def _empty(one: Any, least: float | None, most: float | None) -> tuple:
    """The rule `least <= 0 <= most`, with 1 added throughout, since Pyomo refuses a rule without a variable."""
    return None if least is None else least + 1, one, None if most is None else most + 1
