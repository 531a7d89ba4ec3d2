"""Meeting a demand in Pyomo. The store may act as it likes, so this also checks the rule of `one_store.greedy`."""

from typing import Any

import pyomo.environ as pyo

from pipelines.solver.problem import Problem
from pipelines.solver.supply.demand import Demand
from pipelines.solver.twins.siting import weighted


def add_supply(m: Any, problem: Problem, demand: Demand, most_unserved_share: float) -> None:
    """Serve the demand in each step, with one store, at the least annual cost in USD."""
    store = demand.store
    hours = demand.step_hours
    starts_empty = set(demand.run_edges.tolist())
    m.store_mw = pyo.Var(bounds=(demand.least_store.mw, demand.most_store.mw))
    m.store_mwh = pyo.Var(bounds=(demand.least_store.mwh, demand.most_store.mwh))
    if store.hours:
        m.duration = pyo.Constraint(expr=m.store_mwh == store.hours * m.store_mw)
    m.charge = pyo.Var(m.scenarios, within=pyo.NonNegativeReals)
    m.discharge = pyo.Var(m.scenarios, within=pyo.NonNegativeReals)
    m.stored = pyo.Var(m.scenarios, within=pyo.NonNegativeReals)
    m.unserved = pyo.Var(m.scenarios, within=pyo.NonNegativeReals)

    def balance(m: Any, step: int) -> Any:  # whatever is left over is curtailed
        output_mw = weighted(m, problem.output_mw[:, step])
        return output_mw + m.discharge[step] - m.charge[step] + m.unserved[step] >= float(demand.power_mw[step])

    def carried(m: Any, step: int) -> Any:
        before_mwh = 0 if step in starts_empty else m.stored[step - 1]
        return m.stored[step] == before_mwh + hours * (store.efficiency * m.charge[step] - m.discharge[step])

    def target(m: Any, period: int) -> Any:
        steps = range(demand.period_edges[period], demand.period_edges[period + 1])
        unserved_mwh = hours * pyo.quicksum(m.unserved[step] for step in steps)
        return unserved_mwh <= most_unserved_share * float(demand.energy_mwh[period])

    m.balance = pyo.Constraint(m.scenarios, rule=balance)
    m.carried = pyo.Constraint(m.scenarios, rule=carried)
    m.charge_rating = pyo.Constraint(m.scenarios, rule=lambda m, step: m.charge[step] <= m.store_mw)
    m.discharge_rating = pyo.Constraint(m.scenarios, rule=lambda m, step: m.discharge[step] <= m.store_mw)
    m.energy_rating = pyo.Constraint(m.scenarios, rule=lambda m, step: m.stored[step] <= m.store_mwh)
    m.target = pyo.Constraint(range(len(demand.period_starts)), rule=target)
    store_cost_usd = store.annual_cost_usd_per_mw * m.store_mw + store.annual_cost_usd_per_mwh * m.store_mwh
    m.cost = pyo.Objective(expr=weighted(m, problem.annual_cost_usd) + store_cost_usd)
