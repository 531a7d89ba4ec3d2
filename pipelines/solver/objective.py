"""What a plan is judged by.

Each objective is in its own unit, such as MW or USD a year. The search always maximises, so it works on scores: a score
is the objective times its `sign`.
"""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from pipelines.solver.plan import Plan

if TYPE_CHECKING:
    from pipelines.solver.problem import Problem
    from pipelines.solver.search.relaxation import Measure

MAXIMISE = 1
MINIMISE = -1


class Objective(ABC):
    sign: ClassVar[int]
    # Whether less output can be better. A plan could then gain by using a site's later tranches before its first.
    gains_by_idling: ClassVar[bool] = False

    def scale_mw(self, problem: "Problem") -> float:
        """About the size of the fleet, for tolerances."""
        return problem.asked_mw

    def scale(self, problem: "Problem") -> float:
        """About the size of the objective, in its own unit."""
        return self.scale_mw(problem)

    @property
    def most_site_mw(self) -> float:
        """What one site could need at most, where the fleet has no total."""
        return np.inf

    def without_fixed_costs(self) -> "Objective":
        """With nothing for what is paid whatever the weather."""
        return self

    @abstractmethod
    def lcoe_limit_usd_per_mwh(self, limit: float) -> float:
        """What the frontier's limit asks of LCOE."""

    @abstractmethod
    def add_to_twin(self, model: Any, problem: "Problem", limit: float) -> None:
        """State the objective, and any rows of its own, in the Pyomo model of `twins.siting`."""

    def from_twin(self, value: float) -> float:
        """The objective, where that of the Pyomo model has this value."""
        return value

    @abstractmethod
    def plan_of_twin(self, model: Any, problem: "Problem", units: np.ndarray, limit: float) -> Plan | None:
        """The plan of a solved Pyomo model. None if it is no true plan."""


class LcoeObjective(Objective):
    """A figure of the fleet's output, in MW, that is traded against a limit on LCOE."""

    @abstractmethod
    def value_mw(self, problem: "Problem", units: np.ndarray) -> float:
        """The objective of a plan."""

    @abstractmethod
    def measure(self, problem: "Problem") -> "Measure":
        """What solves its relaxations."""

    def plan(self, problem: "Problem", units: np.ndarray) -> Plan:
        return Plan(units, self.sign * self.value_mw(problem, units), problem.lcoe_usd_per_mwh(units))

    def lcoe_limit_usd_per_mwh(self, limit: float) -> float:
        return limit

    def plan_of_twin(self, model: Any, problem: "Problem", units: np.ndarray, limit: float) -> Plan | None:
        plan = self.plan(problem, units)
        totals = np.bincount(problem.group, units * problem.size)
        if (totals < problem.totals.least - 1e-4).any() or plan.level > limit * (1 + 5e-7):
            return None
        # The other solver's own tolerance may put the plan a hair over its limit.
        return Plan(units, plan.score, min(plan.level, limit))
