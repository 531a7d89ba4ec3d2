"""CVaR as an objective, maximised by cutting planes.

The published model (de Faria, de Queiroz and DeCarolis, Energy, 2023, equations 11 to 13) has a variable and a row for
every scenario. Here a few cuts take their place. A cut is each site's mean output, in MW per unit, over the worst
scenarios of some one plan. No plan does better on its own worst scenarios than on those, so `cut @ plan` bounds the
CVaR of every plan, and equals it for the plan that gave the cut.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipelines.solver.measures.cuts import CutModel
from pipelines.solver.measures.delivered import Delivered, delivered_value_mw
from pipelines.solver.measures.tail_sum import TailSum
from pipelines.solver.objective import MAXIMISE, LcoeObjective
from pipelines.solver.problem import Problem
from pipelines.statistics.cvar import cvar, worst


@dataclass(frozen=True)
class FirmOutput(LcoeObjective):
    """The mean output over the worst `alpha` of scenarios, in MW, blended with the overall mean by `mean_weight`."""

    alpha: float = 0.05
    mean_weight: float = 0.0
    sign = MAXIMISE

    def value_mw(self, problem: Problem, units: np.ndarray) -> float:
        if problem.link:
            return float(
                delivered_value_mw(problem, problem.delivered_mw(units)[None], self.alpha, self.mean_weight)[0]
            )
        cvar_mw = cvar(problem.series_mw(units), self.alpha)
        return float((1 - self.mean_weight) * cvar_mw + self.mean_weight * (problem.mean_mw @ units))

    def measure(self, problem: Problem) -> CutModel:
        kind = Delivered if problem.link else Cvar
        return kind(problem, self.alpha, self.mean_weight)

    def add_to_twin(self, model: Any, problem: Problem, limit: float) -> None:
        from pipelines.solver.twins.risks import add_cvar

        add_cvar(model, problem, self.alpha, self.mean_weight)


class Cvar(CutModel):
    def __init__(self, problem: Problem, alpha: float, mean_weight: float) -> None:
        super().__init__(problem)
        self._alpha = alpha
        self._mean_weight = mean_weight
        self._tail_sum = TailSum(problem.output_mw)

    def gradient(self, plan: np.ndarray) -> np.ndarray:
        tail, shares = worst(self.problem.series_mw(plan), self._alpha)
        tail_mw = self._tail_sum.weighted(tail, shares)
        if not self._mean_weight:
            return tail_mw
        return tail_mw + self._mean_weight * (self.problem.mean_mw - tail_mw)

    def after_moves(self, plan: np.ndarray, take: np.ndarray, give: np.ndarray) -> np.ndarray:
        """The objective in MW after each move of one unit from `take` to `give`, judged on the poorer scenarios."""
        output_mw = self.problem.output_mw
        mean_mw = self.problem.mean_mw
        series_mw = self.problem.series_mw(plan)
        tail, shares = worst(series_mw, self._alpha)
        # Moving one unit reorders only the scenarios near the tail's edge.
        near, _ = worst(series_mw, min(1, 1.5 * self._alpha + 30 / len(series_mw)))
        moved_mw = series_mw[near] + output_mw[np.ix_(give, near)] - output_mw[np.ix_(take, near)]
        tails_mw = np.partition(moved_mw, len(tail) - 1, axis=1)[:, : len(tail)] @ shares
        means_mw = mean_mw @ plan + mean_mw[give] - mean_mw[take]
        return tails_mw + self._mean_weight * (means_mw - tails_mw)
