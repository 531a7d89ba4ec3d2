"""Seeded supplies that are hard on arithmetic: free or useless parts, zero prices, gaps, and any size."""

from dataclasses import replace

import numpy as np

from pipelines.solver.limits import Limit, with_limits
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.objective import LeastCost
from pipelines.solver.supply.parts import Backup, Market, Store
from tests.support import random_problem


def random_store(random, scale_mw):
    def cost(usual):
        return usual * random.choice([0, 1, 1, 1, 1, 1000]) * random.uniform(0.5, 2)

    def either(*values):
        return values[random.integers(len(values))]

    sizes = either({}, {}, {}, {"hours": 4}, {"mw": 0.3 * scale_mw}, {"mw": scale_mw, "mwh": 2 * scale_mw}, {"mwh": 0})
    return Store(
        annual_cost_usd_per_mw=cost(4e4),
        annual_cost_usd_per_mwh=cost(either(200, 2e4)),
        efficiency=either(1, 0.9, 0.5, 0.02),
        annual_cost_usd_per_charge_mw=either(None, cost(4e4)),
        discharge_efficiency=either(1, 0.9, 0.5),
        loss_per_hour=either(0, 0, 1e-4, 0.05),
        cyclic=either(True, False),
        **sizes,
    )


def random_market(random, steps, scale_mw):
    prices = random.choice([0, 1, 1, 1]) * random.normal(60, random.choice([0, 50, 400]), steps).round()
    buy_mw, sell_mw = scale_mw * np.array([(2, 0.5), (0.3, 0), (0, 1), (1e4, 2)][random.integers(4)])
    return Market(prices, buy_mw, sell_mw, float(random.choice([0, 25])))


def random_supply(seed, steps=48):
    """A problem, and the shares to ask of it."""
    random = np.random.default_rng(seed)
    scale_mw = random.choice([0.05, 10, 5e5])
    power_mw = scale_mw * random.uniform(0.6, 1.4, steps) * (random.random(steps) > random.choice([0, 0.2]))
    market = random_market(random, steps, scale_mw) if random.random() < 0.4 else None
    only_sells = market and market.sell_mw and random.random() < 0.25
    backups = [
        Backup(
            random.choice([0, 6e4, 2e5]), random.choice([0, 40, 400]), [None, None, 0.2 * scale_mw][random.integers(3)]
        )
        for _ in range(random.choice([0, 0, 1, 2]))
    ]
    demand = Demand(
        power_mw=0 * power_mw if only_sells else power_mw,
        step_hours=float(random.choice([1, 3, 24])),
        stores=tuple(random_store(random, scale_mw) for _ in range(random.integers(4))),
        period_starts=(0, steps // 2) if random.random() < 0.25 and not only_sells else (0,),
        run_starts=(0, steps // 3) if random.random() < 0.3 else (0,),
        backups=tuple(backups),
        market=market,
    )
    kinds = [{}, {}, {"radius_km": 60.0}, {"units": (5, 3)}, {"total_mw": 33.0, "built_units": np.eye(7)[1]}]
    keys = {"units": (), "radius_km": None, "max_units": np.full(7, random.choice([1, 4, 4, np.inf]))}
    keys |= kinds[random.integers(len(kinds))] | {"continuous": random.random() < 0.6}
    if "total_mw" in keys or keys["units"]:
        keys["max_units"] = np.maximum(keys["max_units"], 4)
    problem = random_problem(seed, days=steps, objective=LeastCost(demand), **keys)
    times = scale_mw / 10
    problem = replace(
        problem,
        output_mw=times * problem.output_mw * (random.random(steps) > random.choice([0, 0.2])),
        rated_mw=times * problem.rated_mw,
        annual_cost_usd=times * problem.annual_cost_usd * random.choice([0.05, 0.3, 1]),
        total_mw=problem.total_mw and times * problem.total_mw,
    )
    if random.random() < 0.2:
        limits = [Limit(np.arange(7) < 2, most_mw=13 * times), Limit(np.arange(7) > 4, 2 * times)]
        problem = with_limits(problem, limits)
    if only_sells:
        return problem, [0]
    return problem, [0.7, 0.98, 1] if demand.may_go_unserved else [0, 0.9, 1]
