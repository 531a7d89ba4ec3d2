"""The nodes of the branch and bound: what they hold, how they are bounded, and how they are split.

A node stands for all plans that take each collection's disc from a given set, and keep each site's units between two
limits. A collection is a technology, or with one hub the whole fleet. A bound is a score that none of those plans can
exceed. Once a disc's bound is no higher than the threshold (the best plan so far, plus the gap) the disc is closed;
until then it is alive.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipelines.solver.discs import Discs
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Plane, Rows


@dataclass(frozen=True, eq=False)
class Node:
    """The candidate discs of each collection, and the least (`lower`) and most (`upper`) units at each site.

    `start` is what the last relaxation left behind, from which the next one begins.
    """

    discs: tuple[np.ndarray, ...]
    # For each disc, a bound on the node's plans that use it. It holds for every tighter limit too.
    bounds: tuple[np.ndarray, ...]
    lower: np.ndarray
    upper: np.ndarray
    rows: Rows  # of its own, from branching
    start: Any = None

    @property
    def bound(self) -> float:
        """The bound on the whole node. A plan needs a disc of every collection, so the tightest one holds."""
        return float(min(bounds.max(initial=-np.inf) for bounds in self.bounds))

    @property
    def is_split_by_units(self) -> bool:
        return bool(len(self.rows))

    def alive(self, threshold: float) -> list[np.ndarray]:
        """For each collection, the discs whose bound is above the threshold."""
        return [discs[bounds > threshold] for discs, bounds in zip(self.discs, self.bounds, strict=True)]

    def tightened(self, threshold: float, alive_bounds: list[np.ndarray]) -> "Node":
        """A copy with new bounds, `alive_bounds`, for the discs that are alive.

        Those were proven only for plans whose other discs are alive too. A plan that pairs a living disc with a closed
        one of another collection is still bounded only by the closed one, so no new bound may go below that.
        """
        closed_bounds = [bounds[bounds <= threshold].max(initial=-np.inf) for bounds in self.bounds]
        tighter = []
        for collection, (bounds, proven) in enumerate(zip(self.bounds, alive_bounds, strict=True)):
            others_bound = max([-np.inf, *closed_bounds[:collection], *closed_bounds[collection + 1 :]])
            is_alive = bounds > threshold
            tighter.append(bounds.copy())
            tighter[-1][is_alive] = np.minimum(bounds[is_alive], np.maximum(proven, others_bound))
        return replace(self, bounds=tuple(tighter))

    def only(self, collection: int, kept: np.ndarray) -> "Node":
        """A copy in which one collection has only the discs marked in `kept`."""

        def pick(arrays: tuple[np.ndarray, ...]) -> tuple[np.ndarray, ...]:
            return tuple(array[kept] if i == collection else array for i, array in enumerate(arrays))

        return replace(self, discs=pick(self.discs), bounds=pick(self.bounds))


def open_sites(all_discs: list[Discs], chosen: list[np.ndarray], upper: np.ndarray) -> np.ndarray:
    """The most units at each site: `upper` within the chosen discs, and zero outside them."""
    return upper * np.concatenate([discs.reach(some) for discs, some in zip(all_discs, chosen, strict=True)])


def disc_bounds(
    problem: Problem,
    all_discs: list[Discs],
    chosen: list[np.ndarray],
    plane: Plane,
    lower: np.ndarray,
    upper: np.ndarray,
) -> list[np.ndarray]:
    """For each collection and each of its chosen discs, the most that `plane` allows plans that use that disc.

    A weighted sum splits into one part for each collection, so a disc's bound is its own best part plus the best part
    of each other collection. One relaxation thus bounds every disc, and most are closed without ever being solved.

    A total in MW ties the technologies together. It is moved into the weights at a price per MW (a Lagrange
    multiplier).
    """
    weights = plane.weights
    base = float(weights @ lower) + plane.constant
    room = upper - lower
    gains = []
    if not problem.units:
        price = _marginal_price(problem, weights, lower, room)
        (least_mw,), (most_mw,) = problem.totals
        total_mw = most_mw if price > 0 else least_mw
        base += price * (total_mw - lower @ problem.size)
    for discs, some in zip(all_discs, chosen, strict=True):
        sites = discs.sites
        if problem.units:
            gain = _best_totals(problem, discs, some, weights, lower, room)
        else:
            gain = discs.sums(some, room[sites] * np.maximum(weights[sites] - price * problem.size[sites], 0))
        required = np.flatnonzero(lower[sites])
        if len(required):
            gain[~discs.holds[np.ix_(required, some)].all(axis=0)] = -np.inf
        gains.append(gain)
    best = [gain.max() for gain in gains]
    return [gain + base + sum(best[:i] + best[i + 1 :]) for i, gain in enumerate(gains)]


def _best_totals(
    problem: Problem, discs: Discs, chosen: np.ndarray, weights: np.ndarray, lower: np.ndarray, room: np.ndarray
) -> np.ndarray:
    """For each chosen disc, the most that its collection's technologies gain by the units that they still lack."""
    sites = discs.sites
    technologies = problem.technology[sites]
    gain = np.zeros(len(chosen))
    for technology in range(technologies[0], technologies[-1] + 1):
        lacking = problem.units[technology] - lower[problem.slices[technology]].sum()
        gain += discs.best_totals(chosen, weights[sites], room[sites] * (technologies == technology), lacking)
    return gain


def _marginal_price(problem: Problem, weights: np.ndarray, lower: np.ndarray, room: np.ndarray) -> float:
    """The weight per MW of the last site needed to reach the total. Any price gives a bound; this gives a good one."""
    order = np.flatnonzero(room > 0)
    if not len(order):
        return 0.0
    order = order[np.argsort(-weights[order] / problem.size[order])]
    filled_mw = np.cumsum(room[order] * problem.size[order]) + lower @ problem.size
    last = order[np.minimum(np.searchsorted(filled_mw, np.concatenate(problem.totals)), len(order) - 1)]
    at_least, at_most = weights[last] / problem.size[last]
    return float(at_most if at_most > 0 else min(at_least, 0))


def held_by_discs(discs: Discs, chosen: np.ndarray, mass: np.ndarray) -> np.ndarray:
    """The sum of `mass` (a plan's units or MW at each site) within each chosen disc of one collection."""
    used = np.flatnonzero(mass[discs.sites])
    return mass[discs.sites][used] @ discs.holds[np.ix_(used, chosen)]
