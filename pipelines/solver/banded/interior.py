"""The iterations of a primal-dual interior point method. Its caller judges each point, and decides when to stop.

Each takes Mehrotra's step (SIAM J. Optimization, 1992) with one of Gondzio's correctors (Comput. Optim. Appl., 1996).
In a long record a few hours decide the design, and on the usual central path their slacks are so small that every step
is short. So each bound has a weight on the path, which grows with its hour's price and with its own dual. A short dual
step is also doubled, and the few duals that limited it are held back. The next iteration makes up for that.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pipelines.solver.banded.newton import Newton, Point
from pipelines.solver.banded.pairs import Bounds, compiled, move, products_after, pull_outliers, pull_to_path
from pipelines.solver.banded.program import BALANCE, BandedProgram
from pipelines.solver.banded.starts import design_weight

_MOST_ITERATIONS = 300
_TO_BOUNDARY = 0.99
_LONG_STEP = 0.9  # needs no corrector
_HOPED_GAIN = 0.3  # in the length of a step, from one corrector
_MOST_LENGTHENING = 20  # a direction that allows next to no step is wild, and must not be followed far
_HELD_SHARE = 0.3  # of itself, at which a dual is held that a lengthened step would take lower
_WEIGHT = 20.0  # of a mean price, and of a mean dual


@dataclass(frozen=True)
class Iterate:
    point: Point  # the next iteration overwrites it
    cost: float
    gap: float  # the sum of all products, which is the cost's distance from its bound once every row holds
    unsettled: float  # the share of the first point's errors in the rows that is left
    is_last: bool


def iterates(program: BandedProgram, point: Point) -> Iterator[Iterate]:
    """At least one. They end if the arithmetic gives out."""
    stepper = _Stepper(program, point)
    slacks, duals = point.pairs.flat
    unsettled = 1.0
    for number in range(1, _MOST_ITERATIONS + 1):
        with np.errstate(all="ignore"):
            step = stepper.step()
            gap = float(slacks @ duals)
        unsettled *= 1 - step
        cost = float(np.vdot(program.flow_costs, point.flows) + program.design_costs @ point.design)
        is_last = step == 0 or number == _MOST_ITERATIONS
        yield Iterate(point, cost, gap, unsettled, is_last)
        if is_last:
            return


class _Stepper:
    """Moves one point. Its large arrays are made once."""

    def __init__(self, program: BandedProgram, point: Point) -> None:
        self._point = point
        self._newton = Newton(program)
        self._pulls = Bounds.of(program)
        self._direction = Point.zero(program)
        self._trial = Point.zero(program)
        self._weights = Bounds.of(program, 1.0)
        self._weights.design_lower[:] = design_weight(program)
        self._weights.design_upper[:] = design_weight(program)
        if point.prices.steps.any():  # it has come some way already, and its weights with it
            for _ in range(4):
                self._reweigh()

    def step(self) -> float:
        """Returns the shorter of the primal and the dual step, which is 0 if none can be taken."""
        point = self._point
        slacks, duals = point.pairs.flat
        self._newton.factor(point)
        product = self._predict()
        pull_to_path(slacks, *self._direction.pairs.flat, self._weights.flat, product, self._pulls.flat)
        steps = self._correct(self._solve(self._direction), product)
        direction = self._direction
        if not np.isfinite(products_after(slacks, duals, *direction.pairs.flat, *steps)):
            return 0.0
        primal_step, dual_step = steps
        least_share = 0.0
        if dual_step < _LONG_STEP:
            dual_step = min(2 * dual_step + 0.1, _MOST_LENGTHENING * dual_step, 1)
            least_share = _HELD_SHARE
        move(slacks, direction.pairs.slacks.flat, primal_step, 0.0)
        move(duals, direction.pairs.duals.flat, dual_step, least_share)
        point.design = point.design + primal_step * direction.design
        point.prices = point.prices.plus(direction.prices, dual_step)
        return float(steps.min())

    def _solve(self, direction: Point) -> np.ndarray:
        """The primal and the dual step that the direction for the pulls allows."""
        return np.minimum(_TO_BOUNDARY * np.array(self._newton.solve(self._pulls, direction)), 1)

    def _predict(self) -> float:
        """Head straight for the optimum. The further that gets, the smaller the product to aim at. Returns that."""
        slacks, duals = self._point.pairs.flat
        self._pulls.flat[:] = 0
        steps = self._solve(self._direction)
        gap = slacks @ duals
        centring = min(products_after(slacks, duals, *self._direction.pairs.flat, *steps) / gap, 1) ** 3
        self._reweigh()
        return float(centring * gap / self._weights.flat.sum())

    def _correct(self, steps: np.ndarray, product: float) -> np.ndarray:
        """Pull back the pairs that keep the step short, if that makes it longer."""
        if steps.min() > _LONG_STEP:
            return steps
        pairs = self._point.pairs.flat
        hoped = np.minimum(steps + _HOPED_GAIN, 1)
        pull_outliers(*pairs, *self._direction.pairs.flat, *hoped, self._weights.flat, product, self._pulls.flat)
        longer = self._solve(self._trial)
        if not longer.sum() > steps.sum():
            return steps
        self._direction, self._trial = self._trial, self._direction
        return longer

    def _reweigh(self) -> None:
        prices = np.abs(self._point.prices.steps[:, BALANCE])
        of_steps = 1 + _WEIGHT * prices / max(prices.mean(), 1e-300)
        _blend(self._weights.flow_lower, self._point.pairs.duals.flow_lower, of_steps)
        _blend(self._weights.flow_upper, self._point.pairs.duals.flow_upper, of_steps)


@compiled
def _blend(weights: np.ndarray, duals: np.ndarray, of_steps: np.ndarray) -> None:
    """Move each weight halfway, by ratio, to what its step and its dual call for."""
    for flow in range(len(weights)):
        per_dual = _WEIGHT / duals[flow].mean()
        for step in range(len(of_steps)):
            weights[flow, step] = np.sqrt(weights[flow, step] * (of_steps[step] + per_dual * duals[flow, step]))
