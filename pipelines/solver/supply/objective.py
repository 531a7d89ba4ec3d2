"""The objective of a supply: the least annual cost, in USD, of all its parts, less its sales."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pipelines.solver.objective import MINIMISE, Objective
from pipelines.solver.plan import Plan
from pipelines.solver.problem import HOURS_PER_YEAR, Problem
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.parts import Sizes

if TYPE_CHECKING:
    from pipelines.solver.supply.dispatch import Dispatch

# These only set the scale of tolerances and of the LPs.
USUAL_USD_PER_MWH = 100.0
USUAL_USD_PER_MW_YEAR = USUAL_USD_PER_MWH * HOURS_PER_YEAR  # of demand


@dataclass(frozen=True, eq=False)
class SupplyPlan(Plan):
    sizes: Sizes = Sizes()  # noqa: RUF009
    dispatch: "Dispatch | None" = None  # None if `dispatch.by_rule` is the best


@dataclass(frozen=True)
class LeastCost(Objective):
    """Its frontier limits the share of the demand that the fleet does not meet. The fleet needs no total."""

    demand: Demand
    sign = MINIMISE

    def scale_mw(self, problem: Problem) -> float:
        return self.demand.scale_mw

    def scale(self, problem: Problem) -> float:
        return USUAL_USD_PER_MW_YEAR * self.scale_mw(problem)

    @property
    def most_site_mw(self) -> float:
        return self.demand.most_mw

    def without_fixed_costs(self) -> "LeastCost":
        stores = [store.without_costs() for store in self.demand.stores]
        backups = [replace(backup, annual_cost_usd_per_mw=0.0) for backup in self.demand.backups]
        return LeastCost(replace(self.demand, stores=tuple(stores), backups=tuple(backups)))

    def fixed_cost_usd(self, problem: Problem, units: np.ndarray, sizes: Sizes) -> float:
        """For a year."""
        return float(problem.annual_cost_usd @ units) + self.demand.fixed_cost_usd(sizes)

    def plan(self, problem: Problem, units: np.ndarray, dispatch: "Dispatch", limit: float) -> SupplyPlan:
        """That which is run like this, and so keeps the limit. Its parts are no larger than that needs."""
        cost_usd = self.fixed_cost_usd(problem, units, dispatch.sizes) + dispatch.running_cost_usd
        unmet_share = min(float(dispatch.unmet_shares.max()), limit)
        return SupplyPlan(units, self.sign * cost_usd, unmet_share, sizes=dispatch.sizes, dispatch=dispatch)

    def lcoe_limit_usd_per_mwh(self, limit: float) -> float:
        return np.inf

    def add_to_twin(self, model: Any, problem: Problem, limit: float) -> None:
        from pipelines.solver.twins.supply import add_supply

        add_supply(model, problem, self.demand, limit)

    def plan_of_twin(self, model: Any, problem: Problem, units: np.ndarray, limit: float) -> SupplyPlan:
        from pipelines.solver.supply.dispatch import by_guide
        from pipelines.solver.twins.supply import guide_of, sizes_of

        demand = self.demand
        dispatch = by_guide(demand, problem.series_mw(units), sizes_of(model, demand), guide_of(model, demand))
        return self.plan(problem, units, dispatch, limit)
