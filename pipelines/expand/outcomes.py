"""What a solved model builds, runs, emits and costs at a node."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from pipelines.expand.finance import discounted_years
from pipelines.expand.model import Model
from pipelines.expand.programme import MILLION, MW, USD
from pipelines.expand.solver import Solver
from pipelines.expand.system import Asset
from pipelines.expand.tree import Node

Row = dict[str, Any]
_NOISE_MW = 1e-4


class Outcome:
    """The results at one node, in MW, MWh, t and USD. Read it before the solver is used again."""

    def __init__(self, model: Model, solver: Solver, node: Node) -> None:
        self._model = model
        self._solver = solver
        self._period = node.period
        self._stage = model.stages[node]
        self.costs_usd = {name: solver.total(terms) * USD for name, terms in self._stage.costs.items()}
        self.standing_mw = {p: share * solver.value(built) * MW for p, (share, built) in self._stage.standing.items()}
        self.carried = {relation: solver.total(terms) for relation, terms in self._stage.carried.items()}

    def _about(self, asset: Asset) -> Row:
        return dict(zip(("region", "to_region", "technology"), asset, strict=True))

    def capacity(self) -> Iterator[Row]:
        """A row for each asset in use: its standing and new MW, and its MWh a year."""
        stage = self._stage
        total = self._solver.total
        new_mw: dict[Asset, float] = defaultdict(float)
        for process, mw in self.standing_mw.items():
            if process.vintage == self._period and process.existing_mw is None:
                new_mw[process.asset] += mw
        free = {operation.process.asset for operation in stage.operations if operation.pool.is_free}
        typical_of = {operation.process.asset: operation.process for operation in stage.operations}
        for asset, typical in typical_of.items():
            mw = total(stage.capacity[asset]) * MW
            output_mwh = total(stage.output[asset]) * MILLION
            if mw > _NOISE_MW or output_mwh > 1:
                sizes = {} if asset in free else {"capacity_mw": mw, "new_mw": new_mw[asset]}
                yield self._about(asset) | sizes | {"role": self._model.system.role(typical), "output_mwh": output_mwh}

    def dispatch(self) -> Iterator[Row]:
        """A row for each asset and slice: its output in MW, which is negative while a store charges."""
        slices = self._model.system.slices
        total = self._solver.total
        net_mw: dict[tuple[Asset, int], float] = defaultdict(float)
        for operation in self._stage.operations:
            if self._model.system.role(operation.process) == "other":
                continue
            for i in range(len(operation.flows[0])):
                charging = total(operation.intake(i)) if operation.charges else 0
                net_mw[operation.process.asset, i] += (total(operation.output(i)) - charging) * MW
        for (asset, i), mw in net_mw.items():
            if abs(mw) > _NOISE_MW:
                clock = {"season": slices[i].season, "start_h": slices[i].start_h, "length_h": slices[i].length_h}
                yield self._about(asset) | clock | {"output_mw": mw}

    def emissions(self) -> Iterator[Row]:
        """A row for each emission: its tonnes a year, and any overall limit with its shadow price in USD a tonne."""
        stage = self._stage
        system = self._model.system
        years = discounted_years(system, self._period, system.periods[self._period])
        for emission in dict.fromkeys(emission for _, emission in stage.emitted):
            parts = {asset: terms for (asset, name), terms in stage.emitted.items() if name == emission and terms}
            row = {"emission": emission, "emitted_t": sum(map(self._solver.total, parts.values())) * MILLION}
            overall = [
                (limit.most, max(0.0, -self._solver.dual(rule)) / years)
                for limit, rule in stage.limits
                if limit.name == emission and limit.most is not None and limit.measure == "emission"
                if all(limit.weight(asset, emission) == 1 for asset in parts)
            ]
            if overall:
                limit_t, marginal_usd_per_t = min(overall)
                row |= {"limit_t": limit_t, "marginal_usd_per_t": marginal_usd_per_t}
            yield row
