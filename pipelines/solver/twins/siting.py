"""The siting model as published, in Pyomo: the oracle of the tests, and what other solvers are given.

Equation numbers are those of de Faria, de Queiroz and DeCarolis, Energy (2023).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from pipelines.solver.discs import within_radius
from pipelines.solver.problem import Problem
from pipelines.solver.supply.demand import Demand


def siting_model(problem: Problem, limit: float = np.inf) -> Any:
    """The Pyomo model under one limit on LCOE. Its objective is CVaR in MW, or variance in MW squared.

    With a demand, the limit is on the share that is not met, and the objective is the annual cost in USD.
    """
    m = pyo.ConcreteModel("siting")
    m.sites = pyo.RangeSet(0, len(problem.rated_mw) - 1)
    m.scenarios = pyo.RangeSet(0, problem.output_mw.shape[1] - 1)
    m.technologies = pyo.RangeSet(0, len(problem.slices) - 1)
    domain = pyo.NonNegativeReals if problem.continuous else pyo.NonNegativeIntegers  # (9)
    m.units = pyo.Var(
        m.sites, within=domain, bounds=lambda m, i: (float(problem.built_units[i]), float(problem.caps[i]))
    )  # (6)

    def weighted(weights: np.ndarray) -> Any:
        return pyo.quicksum(weight * m.units[i] for i, weight in enumerate(weights.tolist()) if weight) + 0 * m.units[0]

    if np.isfinite(limit) and not problem.demand:
        m.lcoe = pyo.Constraint(expr=weighted(problem.excess_mw(limit)) <= 0)  # (4), multiplied out
    if problem.units:
        m.total = pyo.Constraint(
            m.technologies, rule=lambda m, e: weighted(1.0 * (problem.technology == e)) == problem.units[e]
        )  # (5)
    elif problem.total_mw is not None:
        m.total = pyo.Constraint(
            expr=pyo.inequality(float(problem.totals[0][0]), weighted(problem.rated_mw), problem.total_mw)
        )
    if limits := problem.limits:
        m.limits = pyo.Constraint(range(len(limits)), rule=lambda m, r: weighted(limits.matrix[r]) <= limits.most_mw[r])
    if problem.radius_km is not None:
        _add_radius(m, problem)
    if problem.risk == "variance":
        _add_filling_order(m, problem)

    if problem.demand:
        _add_demand(
            m, problem.demand, limit, lambda s: weighted(problem.output_mw[:, s]), weighted(problem.annual_cost_usd)
        )
        return m
    if problem.risk == "variance":  # (14), through each scenario's deviation rather than a covariance matrix
        m.deviation = pyo.Var(m.scenarios)
        m.deviates = pyo.Constraint(
            m.scenarios,
            rule=lambda m, s: m.deviation[s] == weighted(problem.output_mw[:, s] - problem.scenario_mean_mw),
        )
        m.risk = pyo.Objective(expr=pyo.quicksum(m.deviation[s] ** 2 for s in m.scenarios) / (len(m.scenarios) - 1))
        return m
    m.value_at_risk = pyo.Var(within=pyo.NonNegativeReals)  # (13)
    m.shortfall = pyo.Var(m.scenarios, within=pyo.NonNegativeReals)
    m.tail = pyo.Constraint(
        m.scenarios, rule=lambda m, s: m.shortfall[s] >= m.value_at_risk - weighted(problem.output_mw[:, s])
    )  # (12)
    cvar = m.value_at_risk - pyo.quicksum(m.shortfall.values()) / (problem.alpha * len(m.scenarios))  # (11)
    m.risk = pyo.Objective(
        expr=(1 - problem.mean_weight) * cvar + problem.mean_weight * weighted(problem.mean_mw), sense=pyo.maximize
    )
    return m


def _add_demand(m: Any, demand: Demand, limit: float, output_mw: Callable[[int], Any], fleet_cost_usd: Any) -> None:
    """Serve the demand in each step, with one store, at the least annual cost."""
    store, hours, fresh = demand.store, demand.step_hours, set(demand.run_edges.tolist())
    m.store_mw, m.store_mwh = (pyo.Var(bounds=tuple(ends)) for ends in demand.store_range.T.tolist())
    if store.hours:
        m.duration = pyo.Constraint(expr=m.store_mwh == store.hours * m.store_mw)
    m.charge, m.discharge, m.stored, m.unserved = (pyo.Var(m.scenarios, within=pyo.NonNegativeReals) for _ in range(4))
    m.balance = pyo.Constraint(  # whatever is left over is curtailed
        m.scenarios,
        rule=lambda m, s: output_mw(s) + m.discharge[s] - m.charge[s] + m.unserved[s] >= float(demand.power_mw[s]),
    )
    m.carried = pyo.Constraint(
        m.scenarios,
        rule=lambda m, s: (
            m.stored[s]
            == (0 if s in fresh else m.stored[s - 1]) + hours * (store.efficiency * m.charge[s] - m.discharge[s])
        ),
    )
    m.charge_rating = pyo.Constraint(m.scenarios, rule=lambda m, s: m.charge[s] <= m.store_mw)
    m.discharge_rating = pyo.Constraint(m.scenarios, rule=lambda m, s: m.discharge[s] <= m.store_mw)
    m.energy_rating = pyo.Constraint(m.scenarios, rule=lambda m, s: m.stored[s] <= m.store_mwh)
    m.target = pyo.Constraint(
        range(len(demand.period_starts)),
        rule=lambda m, p: (
            hours * pyo.quicksum(m.unserved[s] for s in range(*demand.period_edges[p : p + 2]))
            <= limit * float(demand.energy_mwh[p])
        ),
    )
    store_cost_usd = store.annual_cost_usd_per_mw * m.store_mw + store.annual_cost_usd_per_mwh * m.store_mwh
    m.cost = pyo.Objective(expr=fleet_cost_usd + store_cost_usd)


def _add_radius(m: Any, problem: Problem) -> None:
    """Choose one centre for each technology, and keep its units within the radius of that centre."""
    near = [within_radius(problem, np.arange(sites.start, sites.stop)) for sites in problem.slices]
    m.is_centre = pyo.Var(m.sites, within=pyo.Binary)  # (10)
    m.one_centre = pyo.Constraint(
        m.technologies, rule=lambda m, e: sum(m.is_centre[int(i)] for i in np.flatnonzero(problem.technology == e)) == 1
    )  # (8)

    def collected(m: Any, i: int) -> Any:
        e = problem.technology[i]
        start = problem.slices[e].start
        is_near = near[e][i - start]
        if problem.units:
            return (
                sum(m.units[int(k)] for k in start + np.flatnonzero(is_near)) >= problem.units[e] * m.is_centre[i]
            )  # (7)
        # Where the model chooses how many units there are, none may stand outside.
        outside = sum(float(problem.rated_mw[k]) * m.units[int(k)] for k in start + np.flatnonzero(~is_near))
        return outside <= float(problem.totals[1][0]) * (1 - m.is_centre[i])

    m.radius = pyo.Constraint(m.sites, rule=collected)


def _add_filling_order(m: Any, problem: Problem) -> None:
    """A site's later tranche may be used only once the one before is full. Only variance would have it otherwise."""
    later = np.flatnonzero(np.diff(problem.site) == 0).astype(int) + 1
    m.is_used = pyo.Var(later.tolist(), within=pyo.Binary)
    m.opens = pyo.Constraint(later.tolist(), rule=lambda m, i: m.units[i] <= float(problem.caps[i]) * m.is_used[i])
    m.follows = pyo.Constraint(
        later.tolist(), rule=lambda m, i: m.units[i - 1] >= float(problem.max_units[i - 1]) * m.is_used[i]
    )
