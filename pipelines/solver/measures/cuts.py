"""Maximising a concave measure by cutting planes.

A cut is the measure's tangent at one plan: a slope for each site and a constant. It bounds the value of every plan, and
equals it for the plan that gave the cut. A small LP, the master, maximises the least of the cuts so far. Its plan gives
a new cut, and its duals point to sites that it lacks, until its value is near enough to that of a real plan.
"""

import numpy as np

from pipelines.solver.linear_programs import new_solver
from pipelines.solver.measures.master import Master, Start
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Bound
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

    def cut(self, plan: np.ndarray) -> Bound:
        """The tangent at this plan. A measure that does not double when the fleet does must add its constant."""
        return Bound(self.gradient(plan))

    def relax(self, region: Region, limit: float, start: Start | None, goal: Goal) -> Relaxed:
        """The best fractional plan of the region, by adding cuts and sites to the master until the goal is met."""
        if start is None:
            first = self.cut(region.to_all_sites(region.best(self.problem.mean_mw[region.sites])))
            start = Start([first], first.weights, np.array([], int))
        master = Master(region, start, self._highs)
        best_plan, best_mw = region.inside, -np.inf
        bound = master.bound()
        bound_mw = region.most(bound)
        for _ in range(_MAX_ROUNDS):
            if (solution := master.solve()) is None:
                break
            (plan, model_mw), priced = solution, master.bound()
            if (priced_mw := region.most(priced)) < bound_mw:
                bound, bound_mw = priced, priced_mw
            if goal.is_met(best_mw, bound_mw):
                break
            cuts = []
            for trial in [plan] if np.isinf(best_mw) else [best_plan + _STEP * (plan - best_plan), plan]:
                cut = self.cut(region.to_all_sites(trial))
                slopes = cut.weights[region.sites]
                if (trial_mw := float(slopes @ trial) + cut.constant_mw) > best_mw:
                    best_plan, best_mw = trial, trial_mw
                if slopes @ plan + cut.constant_mw < model_mw - 0.1 * goal.precision_mw:
                    cuts.append(cut)
            is_short = priced_mw > model_mw + 0.1 * goal.precision_mw
            added = is_short and master.add_sites(region.leading(priced.weights, 2))
            if goal.is_met(best_mw, bound_mw) or not (cuts or added):
                break
            master.add_cuts(cuts)
        whole = Bound(region.to_all_sites(bound.weights), bound.constant_mw)
        return Relaxed(region.to_all_sites(best_plan), best_mw, whole, bound_mw, master.start())
