"""Output that cannot follow the hour: baseload, annual technologies, and makers that keep their share of a demand."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from pipelines.expand.programme import Operation, Programme, Stage


def add(lp: Programme, stage: Stage, operation: Operation) -> None:
    process = operation.process
    system = lp.system
    if process.is_baseload:
        groups = [[flows] for flows in operation.flows] if system.conventions.levels_routes else [operation.flows]
        for routes in groups:
            _level(lp, routes)
    by_demand = defaultdict(list)
    for route, flows in zip(process.routes, operation.flows, strict=True):
        key = (process.to_region or process.region, route.output or "", stage.period)
        demand_mw = system.demand_mw.get(key) if process.follows_demand else None
        if process.is_annual:
            _hold(lp, [flows], demand_mw or [1.0] * len(flows))
        elif demand_mw:
            by_demand[key].append(flows)
    for key, routes in by_demand.items():
        _hold(lp, routes, system.demand_mw[key])


def _level(lp: Programme, routes: list[list[Any]]) -> None:
    """Hold the sum of some routes level through each day."""
    for day in lp.days.values():
        for before, i in pairwise(day):
            lp.compare([term for flows in routes for term in ((1.0, flows[i]), (-1.0, flows[before]))])


def _hold(lp: Programme, routes: list[list[Any]], shape: Sequence[float]) -> None:
    """Hold the sum of some routes in proportion to a shape."""
    peak = max(shape) or 1.0
    size = lp.variable()
    for i, value in enumerate(shape):
        lp.compare([*((1.0, flows[i]) for flows in routes), (-value / peak, size)])
