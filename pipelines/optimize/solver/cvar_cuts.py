"""Maximising CVaR by cutting planes.

The published model (de Faria, de Queiroz and DeCarolis, Energy, 2023, equations 11 to 13) has a variable and a row for
every scenario. Here a few cuts take their place. A cut is each site's mean output, in MW per unit, over the worst
scenarios of some one plan. No plan does better on its own worst scenarios than on those, so `cut @ plan` bounds the
CVaR of every plan, and equals it for the plan that gave the cut.

A small LP, the master, maximises the least of the cuts so far. Its plan gives a new cut, and its duals point to sites
that it lacks, until its value is near enough to that of a real plan.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import highspy
import numpy as np

from pipelines.common.cvar import worst
from pipelines.optimize.solver.problem import Problem
from pipelines.optimize.solver.region import Region
from pipelines.optimize.solver.relaxation import Goal, Relaxed

_MAX_ROUNDS = 5000
_STEP = 0.4  # a cut is taken this far from the best plan towards the LP's, which stops the LP zigzagging


@dataclass(frozen=True)
class Start:
    """What one relaxation hands to the next: its tightest cuts, its weights on all sites, and the sites it used."""

    cuts: list[np.ndarray]
    weights: np.ndarray
    used: np.ndarray


class CutModel(ABC):
    """The relaxation of any measure that can give its value and gradient at a plan."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def gradient(self, plan: np.ndarray) -> np.ndarray:
        """The cut at this plan, in MW per unit at each site."""

    def relax(self, region: Region, start: Start | None, goal: Goal) -> Relaxed:
        """The best fractional plan of the region, by adding cuts and sites to the master until the goal is met."""
        if start is None:
            first = self.gradient(region.to_all_sites(region.best(self.problem.mean_mw[region.sites])))
            start = Start([first], first, np.array([], int))
        master = _Master(region, start)
        best_plan, best_mw = region.cheapest, -np.inf
        weights = np.mean(start.cuts, axis=0)[region.sites]
        bound_mw = float(weights @ region.best(weights))
        for _ in range(_MAX_ROUNDS):
            if (solution := master.solve()) is None:
                break
            plan, model_mw, priced = solution
            if (priced_mw := float(priced @ region.best(priced))) < bound_mw:
                weights, bound_mw = priced, priced_mw
            if goal.is_met(best_mw, bound_mw):
                break
            cuts = []
            for trial in [plan] if np.isinf(best_mw) else [best_plan + _STEP * (plan - best_plan), plan]:
                cut = self.gradient(region.to_all_sites(trial))
                if (trial_mw := float(cut[region.sites] @ trial)) > best_mw:
                    best_plan, best_mw = trial, trial_mw
                if cut[region.sites] @ plan < model_mw - 0.1 * goal.precision_mw:
                    cuts.append(cut)
            added = priced_mw > model_mw + 0.1 * goal.precision_mw and master.add_sites(region.leading(priced, 2))
            if goal.is_met(best_mw, bound_mw) or not (cuts or added):
                break
            master.add_cuts(cuts)
        whole = region.to_all_sites(best_plan)
        kept, guide = master.tight_cuts()
        return Relaxed(
            whole,
            best_mw,
            region.to_all_sites(weights),
            bound_mw,
            master.price(),
            Start(kept, guide, region.sites[master.used()]),
        )


class Cvar(CutModel):
    """The mean output over the worst `alpha` of scenarios, in MW, blended with the overall mean by `mean_weight`."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._by_scenario = np.ascontiguousarray(problem.output_mw.T)

    def value_mw(self, plan: np.ndarray) -> float:
        return self.problem.value_mw(plan)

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

    def after_moves(self, plan: np.ndarray, take: np.ndarray, give: np.ndarray) -> np.ndarray:
        return self.value_mw(plan) + self._weights[give] - self._weights[take]


def _solver() -> highspy.Highs:
    highs = highspy.Highs()
    options = {"output_flag": False, "presolve": "off", "solver": "simplex", "simplex_scale_strategy": 0}
    for name, value in (options | {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}).items():
        highs.setOptionValue(name, value)
    return highs


def _dense(block: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    """A dense block as HiGHS takes a sparse one: the count of entries, where each row starts, indices and values."""
    count, width = block.shape
    return (
        block.size,
        np.arange(0, block.size, width, dtype=np.int32),
        np.tile(np.arange(width, dtype=np.int32), count),
        block.ravel(),
    )


class _Master:
    """The LP "maximise z, with z <= cut @ plan for every cut", over the sites that look useful so far.

    Its first column is z, and the others are sites. Its rows are the totals, the LCOE limit and then the cuts. Output
    is divided by the mean rating of a unit, to keep the coefficients near 1.
    """

    def __init__(self, region: Region, start: Start) -> None:
        problem = region.problem
        self._region, self._highs, self._cuts = region, _solver(), list(start.cuts)
        self._unit_mw = float(problem.rated_mw.mean())
        least, most = problem.totals
        totals = (region.group == np.arange(len(least))[:, None]) * region.size
        self._fixed = len(least) + 1
        self._rows = np.vstack(
            [totals, region.excess_mw / self._unit_mw, *(cut[region.sites] / -self._unit_mw for cut in self._cuts)]
        )
        self._columns = np.array([], int)
        self._is_in = np.zeros(len(region.sites), bool)
        self._duals = np.append(np.zeros(self._fixed), np.full(len(self._cuts), 1 / len(self._cuts)))
        self._plan = region.cheapest
        count, none = len(self._rows), np.array([], np.int32)
        lower, upper = (
            np.append(least, np.full(count - len(least), -np.inf)),
            np.append(most, np.zeros(count - len(least))),
        )
        self._highs.addRows(count, lower, upper, 0, none, none, np.array([]))
        self._highs.addCol(
            -1.0,
            -np.inf,
            np.inf,
            len(self._cuts),
            np.arange(self._fixed, count, dtype=np.int32),
            np.ones(len(self._cuts)),
        )
        was_used = np.flatnonzero(np.isin(region.sites, start.used))
        self.add_sites(
            np.concatenate([np.flatnonzero(region.cheapest), was_used, region.leading(start.weights[region.sites], 4)])
        )

    def add_sites(self, sites: np.ndarray) -> bool:
        """Give these sites of the region a column. Returns whether any of them was new."""
        new = np.unique(sites[~self._is_in[sites]])
        if len(new):
            self._is_in[new], self._columns = True, np.append(self._columns, new)
            bounds = self._region.lower[new], self._region.upper[new]
            self._highs.addCols(len(new), np.zeros(len(new)), *bounds, *_dense(self._rows[:, new].T))
        return bool(len(new))

    def add_cuts(self, cuts: list[np.ndarray]) -> None:
        if len(self._cuts) > 60 + 2 * len(self._columns):
            self._drop_slack_cuts()
        if cuts:
            rows = np.array(cuts)[:, self._region.sites] / -self._unit_mw
            self._rows, self._cuts = np.vstack([self._rows, rows]), self._cuts + cuts
            self._duals = np.append(self._duals, np.zeros(len(cuts)))
            block = np.hstack([np.ones((len(cuts), 1)), rows[:, self._columns]])
            self._highs.addRows(len(cuts), np.full(len(cuts), -np.inf), np.zeros(len(cuts)), *_dense(block))

    def _tightest(self, count: int) -> np.ndarray:
        """The numbers of the cuts that bind, and of the `count` that are nearest to binding."""
        slack = -(self._rows[self._fixed :] @ self._plan)
        binds = self._duals[self._fixed :] > 0
        return np.sort(np.argsort(np.where(binds, -np.inf, slack), kind="stable")[: binds.sum() + count])

    def _drop_slack_cuts(self) -> None:
        kept = self._tightest(20 + len(self._columns) // 2)
        rows = np.append(np.arange(self._fixed), self._fixed + kept)
        dropped = np.setdiff1d(np.arange(len(self._rows)), rows).astype(np.int32)
        self._highs.deleteRows(len(dropped), dropped)
        self._rows, self._duals, self._cuts = self._rows[rows], self._duals[rows], [self._cuts[i] for i in kept]

    def solve(self) -> tuple[np.ndarray, float, np.ndarray] | None:
        """The LP's plan, its value in MW, and a weight for every site of the region; None if HiGHS fails.

        The weights are the cuts averaged by their duals, less the price of the LCOE row times that row. They cover the
        sites that have no column too, so they bound the whole region, and show which sites to add.
        """
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self._highs.clearSolver()
            self._highs.run()
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return None
        solution = self._highs.getSolution()
        values, duals = np.array(solution.col_value), np.maximum(-np.array(solution.row_dual), 0)
        duals[: self._fixed - 1] = 0
        self._duals = duals / duals[self._fixed :].sum()
        self._plan = np.zeros(len(self._is_in))
        self._plan[self._columns] = np.where(values[1:] > 1e-10, values[1:], 0)
        return self._plan, values[0] * self._unit_mw, self._duals @ self._rows * -self._unit_mw

    def price(self) -> float:
        """The dual of the LCOE row: the MW of objective that one more MW of `excess_mw` would buy."""
        return float(self._duals[self._fixed - 1])

    def used(self) -> np.ndarray:
        return np.flatnonzero(self._plan)

    def tight_cuts(self) -> tuple[list[np.ndarray], np.ndarray]:
        """Cuts worth handing on, and the weights that the duals give to sites in or out of the region."""
        binding = np.flatnonzero(self._duals[self._fixed :])
        guide = self._duals[self._fixed + binding] @ np.array([self._cuts[i] for i in binding])
        guide[self._region.sites] -= self.price() * self._region.excess_mw
        return [self._cuts[i] for i in self._tightest(10)], guide
