"""Newton's equations at one point of an interior point method, solved through the program's shape.

Each flow is eliminated with its two bounds. That leaves a banded matrix on the step rows, bordered by one column for
each free design variable and each total. Eliminating the band leaves a small dense system on the border.

A bound's *pull* is the product that its pair is aimed at, over its slack.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from pipelines.solver.banded.band import Band
from pipelines.solver.banded.pairs import Bounds, Pairs, change_duals, compiled
from pipelines.solver.banded.program import BALANCE, BandedProgram, RowValues


@dataclass(eq=False)
class Point:
    """A point of the method, or a direction from one."""

    pairs: Pairs
    design: np.ndarray
    prices: RowValues

    @classmethod
    def zero(cls, program: BandedProgram) -> "Point":
        step_prices = np.zeros((len(program.wanted), len(program.into_rows)))
        return cls(Pairs.of(program), np.zeros(len(program.lower)), RowValues(step_prices, 0 * program.total_wanted))

    @property
    def flows(self) -> np.ndarray:
        return self.pairs.slacks.flow_lower


class Newton:
    """Call `factor` at each point, and then `solve` for any pulls. Its large arrays are made once."""

    def __init__(self, program: BandedProgram) -> None:
        self._program = program
        self._ease = np.empty_like(program.flow_costs)  # how far each flow moves for a unit of profit
        self._follows = np.empty_like(program.flow_costs[program.rated])  # the share of its rating's move that it makes
        self._losses = np.empty_like(program.flow_costs)  # of each flow at the point's prices
        self._worth = np.empty_like(program.flow_costs)
        design_count = len(program.lower)
        self._totals = slice(design_count, None)  # of the border, which starts with the design
        self._unknowns = np.append(program.free, design_count + np.arange(len(program.totals)))
        in_steps = np.intersect1d(np.union1d(program.rating, program.into_stores.col), program.free)
        self._others = np.append(in_steps, design_count + np.arange(len(program.periods)))  # columns besides the sites'
        self._in_steps = np.append(np.arange(len(program.series)), self._others)
        self._columns = np.empty((len(self._others), len(program.wanted) * len(program.into_rows)))

    def factor(self, point: Point) -> None:
        program = self._program
        self._point = point
        self._residuals = program.residuals(point.flows, point.design)
        np.subtract(program.flow_costs, program.flow_worth(point.prices, self._losses), out=self._losses)
        self._design_losses = program.design_costs - program.design_worth(point.prices)
        stiffness = _weigh(point.pairs.slacks, point.pairs.duals, self._ease, self._follows)
        self._band = Band.of(program, self._ease)
        self._fill_columns()
        border = self._corner(stiffness)
        border[np.ix_(self._in_steps, self._in_steps)] += self._band.gram(program.series, self._columns)
        self._dense = _DenseSystem(border[np.ix_(self._unknowns, self._unknowns)], len(program.free))

    def _fill_columns(self) -> None:
        """What a change of each rating, first level or period's price adds to the step rows, through the flows too."""
        program = self._program
        self._columns[:] = 0
        for number, column in zip(self._others, self._columns, strict=True):
            by_step = column.reshape(len(program.wanted), -1)
            if number >= self._totals.start:
                period = program.periods[number - self._totals.start]
                by_step[period, BALANCE] = -program.counted @ self._ease[:, period]
                continue
            is_own = program.into_stores.col == number
            np.add.at(column, program.into_stores.row[is_own], program.into_stores.data[is_own])
            for flow in np.flatnonzero(program.rating == number):
                moves = program.per_rating[flow] * self._follows[flow]
                for row in np.flatnonzero(program.into_rows[:, flow]):
                    by_step[:, row] += program.into_rows[row, flow] * moves
                if flow < len(program.kept):
                    by_step[1:, 1 + flow] += program.kept[flow, 1:] * moves[:-1]

    def _corner(self, stiffness: np.ndarray) -> np.ndarray:
        """The border's own block, before the band is eliminated."""
        program = self._program
        slacks = self._point.pairs.slacks
        duals = self._point.pairs.duals
        design_count = len(program.lower)
        diagonal = np.zeros(design_count + len(program.totals))
        np.add.at(diagonal, program.rating, program.per_rating**2 * stiffness)
        diagonal[program.free] += duals.design_lower / slacks.design_lower + duals.design_upper / slacks.design_upper
        totals = program.totals.copy()
        for number, period in enumerate(program.periods):
            diagonal[design_count + number] = -program.counted @ self._ease[:, period].sum(axis=1)
            followed = program.counted[program.rated] * program.per_rating * self._follows[:, period].sum(axis=1)
            np.subtract.at(totals[number], program.rating, followed)
        corner = np.diag(diagonal)
        corner[self._totals, :design_count] = -totals
        corner[:design_count, self._totals] = -totals.T
        return corner

    def solve(self, pulls: Bounds, direction: Point) -> tuple[float, float]:
        """Fill in the direction. Returns the primal and the dual step at which it meets a bound, or 1 / tiny."""
        program = self._program
        changes = direction.pairs.slacks
        on_ratings = _push(pulls, self._losses, self._ease, self._follows, changes.flow_lower)
        lacking = self._residuals.plus(program.flow_sums(changes.flow_lower), -1)
        forces = np.append(-self._design_losses, -lacking.totals)
        np.add.at(forces, program.rating, program.per_rating * on_ratings)
        forces[program.free] += pulls.design_lower - pulls.design_upper
        border, step_prices = self._solve_bordered(lacking.steps, forces)
        direction.design = border[: self._totals.start]
        direction.prices = RowValues(step_prices, border[self._totals])

        rating_changes = program.per_rating * direction.design[program.rating]
        _respond(program.flow_worth(direction.prices, self._worth), self._ease, self._follows, rating_changes, changes)
        changes.design_lower[:] = direction.design[program.free]
        changes.design_upper[:] = -direction.design[program.free]
        slack_loss, dual_loss = change_duals(*self._point.pairs.flat, pulls.flat, *direction.pairs.flat)
        return 1 / max(slack_loss, 1e-9), 1 / max(dual_loss, 1e-9)

    def _solve_bordered(self, lacking: np.ndarray, forces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The changes of the border's unknowns, and of the steps' prices."""
        program = self._program
        unbordered = self._band.solve(lacking)
        forces[program.sites] += program.series @ np.ascontiguousarray(unbordered[:, BALANCE])
        forces[self._others] += self._columns @ unbordered.ravel()
        border = np.zeros(len(forces))
        border[self._unknowns] = self._dense.solve(forces[self._unknowns])
        left = lacking - (border[self._others] @ self._columns).reshape(lacking.shape)
        left[:, BALANCE] -= border[program.sites] @ program.series
        return border, self._band.solve(left)


class _DenseSystem:
    """A symmetric system with a positive first block and a negative second, scaled so that neither swamps the other."""

    def __init__(self, matrix: np.ndarray, positive: int) -> None:
        diagonal = np.abs(matrix.diagonal())
        diagonal[positive:] += matrix[positive:, :positive] ** 2 @ (1 / diagonal[:positive])
        self._scales = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1))
        signs = np.where(np.arange(len(matrix)) < positive, 1, -1)
        scaled = self._scales[:, None] * matrix * self._scales + np.diag(1e-14 * signs)  # twin sites make it singular
        self._factors = lapack.dgetrf(scaled)[:2] if len(matrix) else None

    def solve(self, forces: np.ndarray) -> np.ndarray:
        if self._factors is None:
            return forces
        return self._scales * lapack.dgetrs(*self._factors, self._scales * forces)[0]


@compiled
def _weigh(slacks: Bounds, duals: Bounds, ease: np.ndarray, follows: np.ndarray) -> np.ndarray:
    """Fill in `ease` and `follows`. Returns how much each rated flow's bounds resist a change of its rating."""
    stiffness = np.zeros(len(follows))
    for flow in range(len(follows)):
        total = 0.0
        for step in range(ease.shape[1]):
            below = duals.flow_lower[flow, step] / slacks.flow_lower[flow, step]
            above = duals.flow_upper[flow, step] / slacks.flow_upper[flow, step]
            own_ease = 1 / (below + above)
            ease[flow, step] = own_ease
            follows[flow, step] = above * own_ease
            total += below * above * own_ease
        stiffness[flow] = total
    for flow in range(len(follows), len(ease)):
        for step in range(ease.shape[1]):
            ease[flow, step] = slacks.flow_lower[flow, step] / duals.flow_lower[flow, step]
    return stiffness


@compiled
def _push(pulls: Bounds, losses: np.ndarray, ease: np.ndarray, follows: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """Fill in how the flows would change if prices and design did not. Returns each one's force on its rating."""
    on_ratings = np.zeros(len(follows))
    for flow in range(len(follows)):
        total = 0.0
        for step in range(ease.shape[1]):
            force = pulls.flow_lower[flow, step] - pulls.flow_upper[flow, step] - losses[flow, step]
            changes[flow, step] = ease[flow, step] * force
            total += pulls.flow_upper[flow, step] + follows[flow, step] * force
        on_ratings[flow] = total
    for flow in range(len(follows), len(ease)):
        for step in range(ease.shape[1]):
            changes[flow, step] = ease[flow, step] * (pulls.flow_lower[flow, step] - losses[flow, step])
    return on_ratings


@compiled
def _respond(
    worth: np.ndarray, ease: np.ndarray, follows: np.ndarray, rating_changes: np.ndarray, changes: Bounds
) -> None:
    """Add to the flows' changes what the changes of their worth and of their ratings bring about."""
    for flow in range(len(follows)):
        rating_change = rating_changes[flow]
        for step in range(ease.shape[1]):
            change = changes.flow_lower[flow, step]
            change += ease[flow, step] * worth[flow, step] + follows[flow, step] * rating_change
            changes.flow_lower[flow, step] = change
            changes.flow_upper[flow, step] = rating_change - change
    for flow in range(len(follows), len(ease)):
        for step in range(ease.shape[1]):
            changes.flow_lower[flow, step] += ease[flow, step] * worth[flow, step]
