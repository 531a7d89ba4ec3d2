"""Maximising a concave measure by cutting planes.

A cut is the measure's tangent at one plan: a slope for each site and a constant. It bounds the score of every plan, and
equals it for the plan that gave the cut. A small LP, the master, maximises the least of the cuts so far. Its plan gives
a new cut, and its duals point to sites that it lacks, until its score is near enough to that of a real plan.
"""

import numpy as np

from pipelines.solver.linear_programs import new_solver
from pipelines.solver.measures.master import Master, Start
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Plane
from pipelines.solver.search.region import Region
from pipelines.solver.search.relaxation import Goal, Relaxed
from pipelines.solver.search.rounding import LcoeMeasure

_MAX_ROUNDS = 5000
_STEP = 0.4  # a cut is taken this far from the best plan towards the LP's, which stops the LP zigzagging


class CutModel(LcoeMeasure):
    """The relaxation of any concave measure that can give its gradient at a plan."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._highs = new_solver()

    def cut(self, plan: np.ndarray) -> Plane:
        """The tangent at this plan. A measure that does not double when the fleet does must add its constant."""
        return Plane(self.gradient(plan))

    def relax(self, region: Region, limit: float, start: Start | None, goal: Goal) -> Relaxed:
        """The best fractional plan of the region, by adding cuts and sites to the master until the goal is met."""
        master = Master(region, start or self._first_start(region), self._highs)
        best_plan = region.inside
        best_score = -np.inf
        plane = master.plane()
        bound = region.most(plane)
        for _ in range(_MAX_ROUNDS):
            solution = master.solve()
            if solution is None:
                break
            plan, hoped_score = solution
            priced = master.plane()
            priced_bound = region.most(priced)
            if priced_bound < bound:
                plane = priced
                bound = priced_bound
            if goal.is_met(best_score, bound):
                break
            trials = [plan] if np.isinf(best_score) else [best_plan + _STEP * (plan - best_plan), plan]
            cuts = []
            for trial in trials:
                cut = self.cut(region.to_all_sites(trial))
                slopes = cut.weights[region.sites]
                trial_score = float(slopes @ trial) + cut.constant
                if trial_score > best_score:
                    best_plan = trial
                    best_score = trial_score
                if slopes @ plan + cut.constant < hoped_score - 0.1 * goal.precision:
                    cuts.append(cut)
            lacks_sites = priced_bound > hoped_score + 0.1 * goal.precision
            has_new_sites = lacks_sites and master.add_sites(region.leading(priced.weights, 2))
            if goal.is_met(best_score, bound) or not (cuts or has_new_sites):
                break
            master.add_cuts(cuts)
        whole = Plane(region.to_all_sites(plane.weights), plane.constant)
        return Relaxed(region.to_all_sites(best_plan), best_score, whole, bound, master.start())

    def _first_start(self, region: Region) -> Start:
        """From the tangent at the plan with the most energy."""
        plan = region.best(self.problem.mean_mw[region.sites])
        cut = self.cut(region.to_all_sites(plan))
        return Start([cut], cut.weights, np.array([], int))


class Linear(CutModel):
    """A plain weighted sum, which finds the cheapest plan."""

    def __init__(self, problem: Problem, weights: np.ndarray) -> None:
        super().__init__(problem)
        self._weights = weights

    def score(self, plan: np.ndarray) -> float:
        return float(self._weights @ plan)

    def gradient(self, plan: np.ndarray) -> np.ndarray:
        return self._weights
