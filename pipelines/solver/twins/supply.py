"""Meeting a demand in Pyomo. Every part may act as it likes, so this also checks how Offing runs them."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pyomo.environ as pyo

from pipelines.solver.problem import Problem
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.parts import Market, Sizes, Store, StoreSize
from pipelines.solver.twins.siting import weighted

if TYPE_CHECKING:
    from pipelines.solver.supply.dispatch import Guide


def add_supply(m: Any, problem: Problem, demand: Demand, most_unmet_share: float) -> None:
    """Serve the demand in each step, at the least annual cost in USD."""
    market = demand.market or Market(np.zeros(len(demand.power_mw)))
    m.stores = pyo.Block(range(len(demand.stores)), rule=lambda s, i: _add_store(s, demand, demand.stores[i]))
    m.backups = pyo.Block(range(len(demand.backups)), rule=lambda b, i: _add_backup(b, demand, i))
    m.bought = pyo.Var(m.scenarios, bounds=(0, market.buy_mw))
    m.sold = pyo.Var(m.scenarios, bounds=(0, market.sell_mw))
    m.unserved = pyo.Var(m.scenarios, bounds=(0, None if demand.may_go_unserved else 0))

    def unmet(step: int) -> Any:
        return sum(backup.made[step] for backup in m.backups.values()) + m.bought[step] + m.unserved[step]

    def balance(m: Any, step: int) -> Any:  # whatever is left over is curtailed
        output_mw = weighted(m, problem.output_mw[:, step])
        delivered_mw = sum(store.discharge[step] - store.charge[step] for store in m.stores.values())
        return output_mw + delivered_mw + unmet(step) - m.sold[step] >= float(demand.power_mw[step])

    def target(m: Any, period: int) -> Any:
        if most_unmet_share >= 1:  # the cheapest supply outright, which may buy more than its demand
            return pyo.Constraint.Skip
        steps = range(demand.period_edges[period], demand.period_edges[period + 1])
        unmet_mwh = demand.step_hours * pyo.quicksum(unmet(step) for step in steps)
        return unmet_mwh <= most_unmet_share * float(demand.energy_mwh[period])

    m.balance = pyo.Constraint(m.scenarios, rule=balance)
    m.target = pyo.Constraint(range(len(demand.period_starts)), rule=target)
    purchases = pyo.quicksum(float(usd) * m.bought[step] for step, usd in enumerate(market.purchase_usd_per_mwh))
    sales = pyo.quicksum(float(usd) * m.sold[step] for step, usd in enumerate(market.price_usd_per_mwh))
    parts_usd = sum(part.cost for part in (*m.stores.values(), *m.backups.values()))
    trade_usd = demand.hours_a_year * (purchases - sales)
    m.cost = pyo.Objective(expr=weighted(m, problem.annual_cost_usd) + parts_usd + trade_usd)


def _add_store(s: Any, demand: Demand, store: Store) -> None:
    steps = range(len(demand.power_mw))
    kept = demand.kept(store)
    most = demand.most(store)
    s.mw = pyo.Var(bounds=(store.least.mw, most.mw))
    s.mwh = pyo.Var(bounds=(store.least.mwh, most.mwh))
    s.charge_mw = pyo.Var(bounds=(store.least.charge_mw, most.charge_mw))
    if store.hours:
        s.duration = pyo.Constraint(expr=s.mwh == store.hours * s.mw)
    if not store.has_charge_rating:
        s.one_rating = pyo.Constraint(expr=s.charge_mw == s.mw)
    s.first = pyo.Var(bounds=(0, None if store.cyclic else 0))
    s.charge = pyo.Var(steps, within=pyo.NonNegativeReals)
    s.discharge = pyo.Var(steps, within=pyo.NonNegativeReals)
    s.stored = pyo.Var(steps, within=pyo.NonNegativeReals)

    def carried(s: Any, step: int) -> Any:
        before_mwh = s.stored[step - 1] if step else s.first
        gain_mw = store.efficiency * s.charge[step] - s.discharge[step] / store.discharge_efficiency
        return s.stored[step] == float(kept[step]) * before_mwh + demand.step_hours * gain_mw

    s.carried = pyo.Constraint(steps, rule=carried)
    s.charge_rating = pyo.Constraint(steps, rule=lambda s, step: s.charge[step] <= s.charge_mw)
    s.discharge_rating = pyo.Constraint(steps, rule=lambda s, step: s.discharge[step] <= s.mw)
    s.energy_rating = pyo.Constraint(steps, rule=lambda s, step: s.stored[step] <= s.mwh)
    if store.cyclic:
        last_steps = [period.stop - 1 for period in demand.periods]
        s.cycle = pyo.Constraint(last_steps, rule=lambda s, step: s.stored[step] == s.first)
    s.cost = pyo.Expression(expr=store.annual_cost_usd(StoreSize(s.mw, s.mwh, s.charge_mw)))


def _add_backup(b: Any, demand: Demand, number: int) -> None:
    backup = demand.backups[number]
    steps = range(len(demand.power_mw))
    b.mw = pyo.Var(bounds=(0, demand.most_mw) if backup.mw is None else (backup.mw, backup.mw))
    b.made = pyo.Var(steps, within=pyo.NonNegativeReals)
    b.rating = pyo.Constraint(steps, rule=lambda b, step: b.made[step] <= b.mw)
    running_usd = demand.hours_a_year * backup.usd_per_mwh * pyo.quicksum(b.made.values())
    b.cost = pyo.Expression(expr=backup.annual_cost_usd_per_mw * b.mw + running_usd)


def sizes_of(m: Any, demand: Demand) -> Sizes:
    stores = tuple(StoreSize(_value(s.mw), _value(s.mwh), _value(s.charge_mw)) for s in m.stores.values())
    return Sizes(stores, tuple(_value(backup.mw) for backup in m.backups.values()))


def guide_of(m: Any, demand: Demand) -> "Guide":
    from pipelines.solver.supply.dispatch import Guide

    stored_mwh = np.array([[_value(level) for level in store.stored.values()] for store in m.stores.values()])
    first_mwh = np.array([_value(store.first) for store in m.stores.values()])
    sold_mw = np.array([_value(sold) for sold in m.sold.values()])
    return Guide(stored_mwh.reshape(-1, len(demand.power_mw)), first_mwh, sold_mw)


def _value(variable: Any) -> float:
    return max(variable.value or 0.0, 0.0)
