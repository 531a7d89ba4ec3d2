"""What the parts of the linear programme share: its variables and rules, its clock, and each node's stage.

Its own units are GW, TWh, Mt and millions of dollars, which keep it well scaled. A `Sum` is a linear expression held as
a list, which is much faster to build than Pyomo's own.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from pipelines.expand.pools import Pool, Pools
from pipelines.expand.system import HOURS_PER_YEAR, Asset, Limit, Process, Relation, System

MW = 1e3  # in the model's unit of power
USD = 1e6  # in its unit of money
MILLION = 1e6  # MWh in a TWh, and tonnes in a Mt
TWH = HOURS_PER_YEAR / 1e3  # from one GW in a year
Sum = list[tuple[float, Any]]  # coefficients and their variables
Standing = dict[Process, tuple[float, Any]]  # the share that has survived storms, and the capacity as built
_SIGNS = {"ge": (0.0, None), "le": (None, 0.0), "e": (0.0, 0.0)}


def linear(terms: Sum) -> Any:
    return LinearExpression([MonomialTermExpression(term) for term in terms])


def times(factor: float, terms: Sum) -> Sum:
    return [(factor * coefficient, variable) for coefficient, variable in terms] if factor else []


@dataclass
class Operation:
    """A pool's GW in each slice, by route: what it gives, and for a store what it gains by charging."""

    pool: Pool
    flows: list[list[Any]] = field(default_factory=list)
    charges: list[list[Any]] = field(default_factory=list)

    @property
    def process(self) -> Process:
        return self.pool.typical

    def output(self, i: int) -> Sum:
        return [(1.0, flows[i]) for flows in self.flows]

    def intake(self, i: int) -> Sum:
        """What it takes in a slice, before its losses."""
        taken = zip(self.process.routes, self.charges or self.flows, strict=True)
        return [(1 / route.efficiency, flows[i]) for route, flows in taken]


@dataclass
class Stage:
    """The part of the model that belongs to one node of the tree, kept so that its results can be read."""

    period: int
    standing: Standing
    carried: dict[Relation, Sum]  # the terms so far of relations that end in a later period
    operations: list[Operation] = field(default_factory=list)
    balances: dict[tuple, Sum] = field(default_factory=lambda: defaultdict(list))  # by region, commodity and slice
    costs: dict[str, Sum] = field(default_factory=lambda: defaultdict(list))
    emitted: dict[tuple[Asset, str], Sum] = field(default_factory=lambda: defaultdict(list))
    output: dict[Asset, Sum] = field(default_factory=lambda: defaultdict(list))
    capacity: dict[Asset, Sum] = field(default_factory=lambda: defaultdict(list))
    limits: list[tuple[Limit, Any]] = field(default_factory=list)


class Programme:
    def __init__(self, pools: Pools, system: System) -> None:
        self.pools = pools
        self.system = system
        self.pyomo = pyo.ConcreteModel("expansion")
        self.pyomo.x = pyo.VarList(within=pyo.NonNegativeReals)
        self.pyomo.rules = pyo.ConstraintList()
        self.one = self.pyomo.x.add()  # carries the constants
        self.one.bounds = (1, 1)
        self.shares = [part.year_share for part in system.slices]
        self.days: dict[str, list[int]] = defaultdict(list)  # each season's slices, in the order of the system's files
        for i, part in sorted(enumerate(system.slices), key=lambda pair: pair[1].number):
            self.days[part.season].append(i)
        year = [i for day in self.days.values() for i in day]
        cycles = [year] if system.time_sequencing == "consecutive_days" else self.days.values()
        self.before = {i: cycle[k - 1] for cycle in cycles for k, i in enumerate(cycle)}
        self.first_levels: dict[Process, Any] = {}  # of stores that begin every period alike

    def variable(self) -> Any:
        return self.pyomo.x.add()

    def variables(self, count: int) -> list[Any]:
        return [self.pyomo.x.add() for _ in range(count)]

    def rule(self, terms: Sum, least: float | None = None, most: float | None = None) -> Any:
        """Add the constraint least <= terms <= most. One with no terms is kept, since it may be impossible to meet."""
        if terms:
            return self.pyomo.rules.add((least, linear(terms), most))
        # Pyomo refuses a rule without a variable, so 1 is added throughout.
        lower = None if least is None else least + 1
        upper = None if most is None else most + 1
        return self.pyomo.rules.add((lower, self.one, upper))

    def compare(self, terms: Sum, operator: str = "e") -> None:
        """Hold a sum at zero (`e`), or at or above it (`ge`), or at or below it (`le`)."""
        self.rule(terms, *_SIGNS[operator])

    def mean(self, flows: list[Any]) -> Sum:
        """The mean over the year of a flow, from its value in each slice."""
        return list(zip(self.shares, flows, strict=True)) if len(flows) > 1 else [(1.0, flows[0])]

    def size(self, stage: Stage, *processes: Process) -> Sum:
        """The GW of these processes that stand, as a mean over the period."""
        standing = [(process, *stage.standing[process]) for process in processes if process in stage.standing]
        return [(share * self.system.life_share(process, stage.period), built) for process, share, built in standing]

    def supply(self, stage: Stage, region: str, commodity: str | None, factor: float, flows: list[Any]) -> None:
        """Add flows, times a factor, to the balance of a commodity."""
        if commodity in self.pools.annual:
            stage.balances[region, commodity, None] += times(factor, self.mean(flows))
        elif commodity:
            for i, flow in enumerate(flows):
                stage.balances[region, commodity, i].append((factor, flow))

    def emit(self, stage: Stage, process: Process, emission: str, yearly_mt: Sum, years: float) -> None:
        """Count an emission, and charge its price for some discounted years."""
        stage.emitted[process.asset, emission] += yearly_mt
        price_usd_per_t = self.system.emission_price(process.region, emission, stage.period)
        stage.costs["emissions"] += times(price_usd_per_t * years, yearly_mt)
