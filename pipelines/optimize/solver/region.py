"""The feasible region of a node's relaxation, in which units may be fractional and the radius is ignored.

What remains are limits on each site and the fleet's totals. A linear function is maximised over those by sorting, with
no solver, which is how every bound of the search is worked out.
"""

import numpy as np

from pipelines.optimize.solver.problem import Problem


class Region:
    """The plans with `lower` to `upper` units at each site that meet the totals.

    Its arrays cover only the open sites, those that may take a unit; `sites` says which they are. `cheapest` is the
    plan that is furthest within the LCOE limit, so if that one breaks it the region `is_empty`.
    """

    def __init__(self, problem: Problem, lower: np.ndarray, upper: np.ndarray, excess_mw: np.ndarray) -> None:
        self.problem = problem
        self.sites = np.flatnonzero(upper > 0)
        self.lower, self.upper, self.excess_mw = lower[self.sites], upper[self.sites], excess_mw[self.sites]
        self.group, self.size = problem.group[self.sites], problem.size[self.sites]
        self._room = (self.upper - self.lower) * self.size
        groups = len(problem.totals[0])
        used, room = (
            np.bincount(self.group, self.lower * self.size, groups),
            np.bincount(self.group, self._room, groups),
        )
        self._least, self._most = problem.totals[0] - used, problem.totals[1] - used
        self._before = np.cumsum(room) - room
        fits = bool((lower <= upper).all() and (self._least <= room + 1e-9).all() and (self._most >= -1e-9).all())
        self.cheapest = self.best(-self.excess_mw) if fits else self.lower
        self.is_empty = not fits or self.excess_mw @ self.cheapest > 0

    def best(self, weights: np.ndarray) -> np.ndarray:
        """The plan with the largest `weights @ plan`, whatever its LCOE: the best sites are filled first."""
        order = np.lexsort((-weights / self.size, self.group))
        room = self._room[order]
        wanted = (
            self._most
            if self.problem.total_mw is None
            else np.clip(self._room[weights > 0].sum(), self._least, self._most)
        )
        taken = np.minimum(np.maximum((self._before + wanted)[self.group] - np.cumsum(room) + room, 0), room)
        plan = self.lower.copy()
        plan[order] += taken / self.size[order]
        return plan

    def leading(self, weights: np.ndarray, extra: int) -> np.ndarray:
        """The sites that `best` would use, and the `extra` next best towards each total."""
        order = np.lexsort((-weights / self.size, self.group))
        room = self._room[order]
        is_spare = np.cumsum(room) - room >= (self._before + self._most)[self.group]
        spares = np.cumsum(is_spare)
        return order[spares - (spares - is_spare)[np.searchsorted(self.group, self.group)] <= extra]

    def to_all_sites(self, values: np.ndarray) -> np.ndarray:
        """Values of the open sites as an array over all sites, with zero at the others."""
        whole = np.zeros(len(self.problem.rated_mw))
        whole[self.sites] = values
        return whole
