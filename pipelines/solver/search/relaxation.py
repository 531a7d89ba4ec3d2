"""What the search asks of a measure: the part that solves the relaxations of one objective.

A relaxation is a node's problem with fractional units and no radius. It is convex, and its optimum bounds the node's.

Each measure is concave, so its tangent at any plan lies above it everywhere. A relaxation returns a mean of such
tangents, charged with a price for each row, as a `Plane`. The search works out every bound from that alone, so a
solver's tolerances can loosen a bound but never make it wrong.
"""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from pipelines.solver.plan import Plan
from pipelines.solver.rows import Plane, Rows
from pipelines.solver.search.region import Region


@dataclass(frozen=True)
class Goal:
    """When a relaxation has been solved well enough."""

    threshold: float  # a bound below this closes the node
    precision: float
    share: float = 0.0  # or to within this share of the bound's lead over the threshold

    def slack(self, bound: float) -> float:
        """That share of the bound's lead."""
        return self.share * (bound - self.threshold) if np.isfinite(self.threshold) else 0

    def is_met(self, score: float, bound: float) -> bool:
        """Whether the bound closes the node, or the relaxed plan's score is near enough to it."""
        return bound <= self.threshold or bound - score <= max(self.precision, self.slack(bound))


@dataclass(frozen=True)
class Relaxed:
    """A solved relaxation: its best plan, and the tangent that bounds all the others."""

    plan: np.ndarray  # over all sites; fractional, and blind to the radius
    score: float
    plane: Plane  # over all sites; only those of the region mean anything
    bound: float  # the most that it allows
    start: Any  # for a later solve nearby. Its `weights` say how good every site looks, in the region or not.


class Measure(Protocol):
    """A score to maximise, under a limit that tightens along the frontier."""

    scale: float  # about the size of a score, for tolerances

    def rows(self, limit: float) -> Rows:
        """The linear constraints under this limit. The first is the one that most often rules a disc out."""

    def relax(self, region: Region, limit: float, start: Any, goal: Goal) -> Relaxed:
        """The best plan of a region, as nearly as the goal needs."""

    def plan_near(self, relaxed: Relaxed, upper: np.ndarray, limit: float) -> Plan | None:
        """A true plan near a relaxed one, with at most `upper` units at each site; None if none is found."""
