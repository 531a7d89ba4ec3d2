"""The most of a demand that any plan meets, whatever it costs."""

import numpy as np

from pipelines.solver.measures.cuts import CutModel
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Plane
from pipelines.solver.supply.objective import LeastCost
from pipelines.solver.supply.one_store.design import STORE, UNITS, largest_store
from pipelines.solver.supply.one_store.greedy import Greedy, fleet_output_mw


class Served(CutModel):
    """The share of demand that is met in the worst period, with the largest store, times the mean demand in MW."""

    def __init__(self, problem: Problem[LeastCost]) -> None:
        super().__init__(problem)
        self._demand = problem.objective.demand
        self._mean_mw = float(self._demand.power_mw.mean())

    def _dispatch(self, plan: np.ndarray) -> Greedy:
        return Greedy.of(self._demand, fleet_output_mw(self.problem.output_mw, plan), largest_store(self._demand))

    def score(self, plan: np.ndarray) -> float:
        return self._mean_mw * (1 - float(self._dispatch(plan).unserved_shares.max()))

    def cut(self, plan: np.ndarray) -> Plane:
        dispatch = self._dispatch(plan)
        cut = dispatch.cut(int(dispatch.unserved_shares.argmax()), self.problem.output_mw)
        share_without_fleet = 1 + cut.constant + float(cut.weights[STORE] @ largest_store(self._demand))
        return Plane(self._mean_mw * cut.weights[UNITS], self._mean_mw * share_without_fleet)

    def gradient(self, plan: np.ndarray) -> np.ndarray:
        return self.cut(plan).weights
