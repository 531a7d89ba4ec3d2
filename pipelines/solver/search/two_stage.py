"""The two-stage method of de Faria's dissertation (North Carolina State University).

Its Model II picks one square of centres for each technology, which gives the bound. Model I, the full model, then runs
on the sites that those squares reach. The gap between the two may stay open.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipelines.solver.discs import discs_of, squares_of, without_contained
from pipelines.solver.plan import Plan
from pipelines.solver.search.node_solver import NodeSolver
from pipelines.solver.search.nodes import open_sites
from pipelines.solver.search.tree import Answer, Search, Stop


class TwoStage:
    def __init__(self, node_solver: NodeSolver, squares_deg: Sequence[float], max_nodes: float) -> None:
        problem = node_solver.problem
        self.plans: list[Plan] = []
        self._model_one = replace(node_solver, gap=node_solver.gap / 2)  # each stage gets half of the gap
        self._squares = [
            without_contained(squares_of(problem, discs, square_deg))
            for discs, square_deg in zip(discs_of(problem), squares_deg, strict=True)
        ]
        self._model_two = Search(replace(self._model_one, discs=self._squares), max_nodes=max_nodes)

    def solve(self, limit: float, should_stop: Stop) -> Answer:
        first = self._model_two.solve(limit, should_stop)
        if first.plan is None:
            return first
        chosen = [np.array([square]) for square in first.plan.discs]
        caps = open_sites(self._squares, chosen, self._model_one.problem.caps)
        second = Search(self._model_one, caps=caps).solve(limit, should_stop)
        bound = first.bound
        if second.bound == -np.inf:  # no true disc in those squares keeps the limit
            second = Search(self._model_one).solve(limit, should_stop)
            bound = min(bound, second.bound)
        if second.plan:
            self.plans.append(second.plan)
        return Answer(second.plan, bound, first.is_finished and second.is_finished)
