"""CVaR as a measure, maximised by cutting planes.

The published model (de Faria, de Queiroz and DeCarolis, Energy, 2023, equations 11 to 13) has a variable and a row for
every scenario. Here a few cuts take their place. A cut is each site's mean output, in MW per unit, over the worst
scenarios of some one plan. No plan does better on its own worst scenarios than on those, so `cut @ plan` bounds the
CVaR of every plan, and equals it for the plan that gave the cut.
"""

import numpy as np

from pipelines.solver.measures.cuts import CutModel
from pipelines.solver.problem import Problem
from pipelines.statistics.cvar import worst


class Cvar(CutModel):
    """The mean output over the worst `alpha` of scenarios, in MW, blended with the overall mean by `mean_weight`."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._by_scenario = np.ascontiguousarray(problem.output_mw.T)

    def gradient(self, plan: np.ndarray) -> np.ndarray:
        problem = self.problem
        tail, shares = worst(problem.series_mw(plan), problem.alpha)
        cut = shares @ self._by_scenario[tail]
        return cut + problem.mean_weight * (problem.mean_mw - cut) if problem.mean_weight else cut

    def after_moves(self, plan: np.ndarray, take: np.ndarray, give: np.ndarray) -> np.ndarray:
        """The value in MW after each move of one unit from `take` to `give`, judged on the poorer scenarios."""
        problem, series = self.problem, self.problem.series_mw(plan)
        tail, shares = worst(series, problem.alpha)
        # Moving one unit reorders only the scenarios near the tail's edge.
        near, _ = worst(series, min(1, 1.5 * problem.alpha + 30 / len(series)))
        moved = series[near] + problem.output_mw[np.ix_(give, near)] - problem.output_mw[np.ix_(take, near)]
        tails = np.partition(moved, len(tail) - 1, axis=1)[:, : len(tail)] @ shares
        means = problem.mean_mw @ plan + problem.mean_mw[give] - problem.mean_mw[take]
        return tails + problem.mean_weight * (means - tails)


class Linear(CutModel):
    """A plain weighted sum, which finds the cheapest plan."""

    def __init__(self, problem: Problem, weights: np.ndarray) -> None:
        super().__init__(problem)
        self._weights = weights

    def value_mw(self, plan: np.ndarray) -> float:
        return float(self._weights @ plan)

    def gradient(self, plan: np.ndarray) -> np.ndarray:
        return self._weights
