"""The capacity expansion model: a linear program in Pyomo, after Temoa (Hunter and others, 2013).

It chooses what to build in each period, and how to run it in each time slice, at the least present cost. This module
holds capacity, flows and their costs; each further kind of constraint is a module of `constraints`. Over a tree of
storms, each node has its own copy of all of them, weighted by its probability.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo

from pipelines.expand.constraints import (
    balances,
    limits,
    links,
    materials,
    ramps,
    relations,
    reserves,
    retirement,
    shapes,
    splits,
    standards,
    storage,
)
from pipelines.expand.finance import capital_usd_per_mw, fixed_usd_per_mw, running_years
from pipelines.expand.pools import Pool, Pools
from pipelines.expand.programme import MW, TWH, USD, Operation, Programme, Stage, Standing, Sum, linear, times
from pipelines.expand.system import Process, Relation, System
from pipelines.expand.tree import Node

_ON_EACH_OPERATION = (shapes, splits, ramps, storage)
_ON_EACH_STAGE = (balances, reserves, limits, relations, standards, links)


@dataclass(frozen=True)
class Past:
    """What earlier periods leave to a model whose root is not the first period."""

    standing_mw: dict[Process, float] = field(default_factory=dict)
    carried: dict[Relation, float] = field(default_factory=dict)  # in the model's units


class Model(Programme):
    """The LP over the tree below `root`."""

    def __init__(self, pools: Pools, system: System, root: Node, past: Past | None = None) -> None:
        super().__init__(pools, system)
        self.stages: dict[Node, Stage] = {}
        past = past or Past()
        inherited = {process: (mw / MW, self.one) for process, mw in past.standing_mw.items()}
        carried = {relation: [(value, self.one)] for relation, value in past.carried.items()}
        self._add_node(root, inherited, carried)
        expected_cost: Sum = [(0.0, self.one)]
        for node, stage in self.stages.items():
            for terms in stage.costs.values():
                expected_cost += times(node.probability / root.probability, terms)
        self.pyomo.cost = pyo.Objective(expr=linear(expected_cost))

    def _add_node(self, node: Node, inherited: Standing, carried: dict[Relation, Sum]) -> None:
        """Add one period's variables and constraints, and then those of the nodes that follow it."""
        stage = Stage(node.period, {}, dict(carried))
        self.stages[node] = stage
        arrived = inherited | self._new_capacity(stage)
        stage.standing = retirement.kept(self, stage, arrived)
        for process, (share, built) in stage.standing.items():
            fixed_cost = share * fixed_usd_per_mw(self.system, process, stage.period) * MW / USD
            stage.costs["fixed"].append((fixed_cost, built))
            stage.capacity[process.asset] += self.size(stage, process)
        for pool in self.pools[stage.period]:
            if pool.is_free or any(process in stage.standing for process in pool.members):
                self._add_operation(stage, pool)
        materials.add(self, stage, arrived)
        for constraint in _ON_EACH_STAGE:
            constraint.add(self, stage)
        for child in node.children:
            left = {
                process: (share * child.survival.get(process.asset, 1.0), built)
                for process, (share, built) in stage.standing.items()
            }
            self._add_node(child, left, stage.carried)

    def _new_capacity(self, stage: Stage) -> Standing:
        """What first exists or may be built in this period. Its capital cost is added."""
        system = self.system
        lines: dict[tuple, Any] = {}
        new: Standing = {}
        for process in system.processes:
            if system.first_period(process) != stage.period or process in self.pools.free:
                continue
            if process.existing_mw is not None:
                new[process] = (process.existing_mw / MW, self.one)
                continue
            back = lines.get((process.to_region, process.region, process.technology))  # both ways are built as one
            built = self.variable() if back is None else back
            lines[process.asset] = built
            new[process] = (1.0, built)
            stage.costs["capital"].append((capital_usd_per_mw(system, process) * MW / USD, built))
        return new

    def _available(self, stage: Stage, pool: Pool) -> list[Sum]:
        """Minus the GW that the pool can give in each slice.

        Vintages with one profile of availability add up first, which keeps the rows short.
        """
        alike: dict[Any, Sum] = defaultdict(list)
        for process in pool.members:
            if process in stage.standing:
                alike[process.availability] += self.size(stage, process)
        for profile, terms in alike.items():
            if len(terms) > 1:
                total = self.variable()
                alike[profile] = [(1.0, total)]
                self.compare([*terms, (-1.0, total)])
        return [
            [term for profile, terms in alike.items() for term in times(-profile[i] if profile else -1.0, terms)]
            for i in range(len(self.shares))
        ]

    def _add_operation(self, stage: Stage, pool: Pool) -> None:
        """Add a pool's flows in each slice, with their costs, their emissions and their limit of capacity."""
        typical = pool.typical
        count = 1 if pool.is_annual else len(self.shares)
        years = running_years(self.system, typical, stage.period)
        operation = Operation(pool)
        stage.operations.append(operation)
        for route in typical.routes:
            flows = self.variables(count)
            operation.flows.append(flows)
            intake = flows
            if typical.storage_hours:
                intake = self.variables(count)
                operation.charges.append(intake)
            self.supply(stage, typical.to_region or typical.region, route.output, 1.0, flows)
            self.supply(stage, typical.region, route.input, -1 / route.efficiency, intake)
            yearly = times(TWH, self.mean(flows))
            stage.output[typical.asset] += yearly
            stage.costs["variable"] += times(typical.terms[stage.period].variable_usd_per_mwh * years, yearly)
            for emission, rate in route.emissions_t_per_mwh:
                self.emit(stage, typical, emission, times(rate, yearly), years)
        if not pool.is_free:
            for i, most in enumerate(self._available(stage, pool)):
                used = [(1.0, flows[i]) for flows in operation.flows + operation.charges]
                self.compare(used + most, "le")
        for constraint in _ON_EACH_OPERATION:
            constraint.add(self, stage, operation)
