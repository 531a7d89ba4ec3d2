"""The objective of a supply: the least annual cost, in USD, of the fleet and its store."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipelines.solver.objective import MINIMISE, Objective
from pipelines.solver.plan import Plan
from pipelines.solver.problem import HOURS_PER_YEAR, Problem
from pipelines.solver.supply.demand import Demand, StoreSize

USUAL_USD_PER_MW_YEAR = 100.0 * HOURS_PER_YEAR  # of demand. It only sets the scale of tolerances and of the LP.


@dataclass(frozen=True, eq=False)
class SupplyPlan(Plan):
    store: StoreSize = StoreSize(0.0, 0.0)  # noqa: RUF009


@dataclass(frozen=True)
class LeastCost(Objective):
    """Its frontier limits the share of the demand that goes unserved. The fleet needs no total."""

    demand: Demand
    sign = MINIMISE

    def scale_mw(self, problem: Problem) -> float:
        return float(self.demand.power_mw.mean())

    def scale(self, problem: Problem) -> float:
        return USUAL_USD_PER_MW_YEAR * self.scale_mw(problem)

    @property
    def most_site_mw(self) -> float:
        return self.demand.most_mw

    def annual_cost_usd(self, problem: Problem, units: np.ndarray, store: StoreSize) -> float:
        return float(problem.annual_cost_usd @ units) + self.demand.store.annual_cost_usd(store)

    def plan(self, problem: Problem, units: np.ndarray, store: StoreSize, unserved_share: float) -> SupplyPlan:
        score = self.sign * self.annual_cost_usd(problem, units, store)
        return SupplyPlan(units, score, unserved_share, store=store)

    def lcoe_limit_usd_per_mwh(self, limit: float) -> float:
        return np.inf

    def add_to_twin(self, model: Any, problem: Problem, limit: float) -> None:
        from pipelines.solver.twins.supply import add_supply

        add_supply(model, problem, self.demand, limit)

    def plan_of_twin(self, model: Any, problem: Problem, units: np.ndarray, limit: float) -> SupplyPlan:
        store = StoreSize(model.store_mw.value or 0.0, model.store_mwh.value or 0.0)
        return self.plan(problem, units, store, limit)
