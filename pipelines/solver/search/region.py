"""The feasible region of a node's relaxation, in which units may be fractional and the radius is ignored.

What remains are limits on each site, the fleet's totals and any rows. Leaving out the rows, a linear function is
maximised over those by sorting, with no solver. Rows enter at a price each, and so every bound of the search is worked
out by sorting too: any prices give a true bound, and a solver's duals only make it a tight one.
"""

import numpy as np

from pipelines.solver.linear_programs import blocks, dense, new_program, solved
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Plane, Rows


class Region:
    """The plans with `lower` to `upper` units at each site that meet the totals and keep the rows.

    Its arrays cover only the open sites, those that may take a unit; `sites` says which they are. `inside` is one of
    its plans, unless it is proven that there are none and the region `is_empty`. No plan's link costs less than
    `link_cost_usd` a year.
    """

    def __init__(
        self, problem: Problem, lower: np.ndarray, upper: np.ndarray, rows: Rows, link_cost_usd: float = 0.0
    ) -> None:
        self.problem = problem
        self.link_cost_usd = link_cost_usd
        self.sites = np.flatnonzero(upper > 0)
        self.lower = lower[self.sites]
        self.upper = upper[self.sites]
        self.rows = rows.at(self.sites)
        self.all_rows = rows
        self.group = problem.group[self.sites]
        self.size = problem.size[self.sites]
        self._room = (self.upper - self.lower) * self.size
        groups = len(problem.totals.least)
        used = np.bincount(self.group, self.lower * self.size, groups)
        room = np.bincount(self.group, self._room, groups)
        self._least = problem.totals.least - used
        self._most = problem.totals.most - used
        self._before = np.cumsum(room) - room
        fits = bool((lower <= upper).all() and (self._least <= room + 1e-9).all() and (self._most >= -1e-9).all())
        inside = self._find_inside() if fits else None
        self.inside = self.lower if inside is None else inside
        self.is_empty = inside is None

    def within(self, rows: Rows) -> "Region":
        """Its plans that keep these rows too."""
        lower = self.to_all_sites(self.lower)
        upper = self.to_all_sites(self.upper)
        return Region(self.problem, lower, upper, self.all_rows + rows, self.link_cost_usd)

    @property
    def total_rows(self) -> np.ndarray:
        """(totals, sites): what one unit adds to each total."""
        return (self.group == np.arange(len(self._least))[:, None]) * self.size

    def _find_inside(self) -> np.ndarray | None:
        """The plan furthest within the first row, or else the one furthest within them all."""
        rows = self.rows
        plan = self.best(-rows.matrix[0] if len(rows) else np.zeros(len(self.sites)))
        if len(rows) and rows.excess_mw(plan)[0] > 0:
            return None
        if rows.are_kept(plan):
            return plan
        least, most = self.problem.totals
        _, own_rows = blocks(len(least), len(rows))
        highs = new_program(np.append(least, np.full(len(rows), -np.inf)), np.append(most, rows.most_mw))
        columns = np.vstack([self.total_rows, rows.matrix]).T
        highs.addCols(len(self.sites), np.zeros(len(self.sites)), self.lower, self.upper, *dense(columns))
        excess = np.append(np.zeros(len(least)), np.full(len(rows), -1.0))  # the most by which any row is broken
        highs.addCols(1, np.ones(1), np.zeros(1), np.full(1, np.inf), *dense(excess[None]))
        solution = solved(highs)
        if solution is None:
            return plan
        prices = np.maximum(solution.row_duals[own_rows], 0)
        # If even the plan that does best on this sum of rows breaks it, no plan keeps them all (Farkas's lemma).
        if prices @ rows.excess_mw(self.best(-prices @ rows.matrix)) > 1e-9:
            return None
        return np.clip(solution.columns[: len(self.sites)], self.lower, self.upper)

    def is_same(self, other: "Region") -> bool:
        ours = (self.sites, self.lower, self.upper, self.rows.matrix, self.rows.most_mw)
        theirs = (other.sites, other.lower, other.upper, other.rows.matrix, other.rows.most_mw)
        return all(map(np.array_equal, ours, theirs))

    def holds(self, plan: np.ndarray) -> bool:
        """Whether a plan, given over all sites, is one of the region's."""
        units = plan[self.sites]
        (least, most) = self.problem.totals
        totals = self.total_rows @ units
        return bool(
            np.count_nonzero(units) == np.count_nonzero(plan)
            and ((self.lower - 1e-9 <= units) & (units <= self.upper + 1e-9)).all()
            and ((least - 1e-7 <= totals) & (totals <= most + 1e-7)).all()
            and self.rows.are_kept(units)
        )

    def nearest(self, plan: np.ndarray) -> np.ndarray:
        """The region's plan that takes the fewest MW of change from this one, by choice at no further site."""
        units = np.clip(plan[self.sites], self.lower, self.upper)
        if self.holds(self.to_all_sites(units)):
            return self.to_all_sites(units)
        least, most = self.problem.totals
        matrix = np.vstack([self.total_rows, self.rows.matrix])
        row_lower = np.append(least, np.full(len(self.rows), -np.inf)) - matrix @ units
        highs = new_program(row_lower, np.append(most, self.rows.most_mw) - matrix @ units)
        costs = self.problem.rated_mw[self.sites] * np.where(units > 0, 1, 1000)
        highs.addCols(len(units), costs, 0 * units, self.upper - units, *dense(matrix.T))
        highs.addCols(len(units), costs, 0 * units, units - self.lower, *dense(-matrix.T))
        solution = solved(highs)
        if solution is None:
            return self.to_all_sites(self.inside)
        added, taken = solution.columns.reshape(2, -1)
        return self.to_all_sites(np.clip(units + added - taken, self.lower, self.upper))

    def most(self, plane: Plane) -> float:
        """The highest that a plane, given over the open sites, is at any plan."""
        return plane.at(self.best(plane.weights))

    def best(self, weights: np.ndarray) -> np.ndarray:
        """The plan with the largest `weights @ plan`, whatever the rows say: the best sites are filled first."""
        order = np.lexsort((-weights / self.size, self.group))
        room = self._room[order]
        wanted = self._most if self.problem.units else np.clip(self._room[weights > 0].sum(), self._least, self._most)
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
