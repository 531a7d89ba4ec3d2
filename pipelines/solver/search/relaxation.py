"""What the search asks of a risk measure.

A relaxation is a node's problem with fractional units and no radius. It is convex, and its optimum bounds the node's.

Each measure is concave, so its tangent at any plan lies above it everywhere. A relaxation returns a mean of such
tangents, charged with a price for each row, as a `Bound`. The search works out every bound from that alone, so a
solver's tolerances can loosen a bound but never make it wrong.
"""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from pipelines.solver.rows import Bound, Rows
from pipelines.solver.search.region import Region


@dataclass(frozen=True)
class Goal:
    """When a relaxation has been solved well enough."""

    threshold_mw: float  # a bound below this closes the node
    precision_mw: float
    share: float = 0.0  # or to within this share of the bound's lead over the threshold

    def is_met(self, value_mw: float, bound_mw: float) -> bool:
        """Whether the bound closes the node, or the relaxed plan's value is near enough to it."""
        lead_mw = self.share * (bound_mw - self.threshold_mw) if np.isfinite(self.threshold_mw) else 0
        return bound_mw <= self.threshold_mw or bound_mw - value_mw <= max(self.precision_mw, lead_mw)


@dataclass(frozen=True)
class Relaxed:
    """A solved relaxation: its best plan, and the tangent that bounds all the others."""

    plan: np.ndarray  # over all sites; fractional, and blind to the radius
    value_mw: float
    bound: Bound  # over all sites; only those of the region mean anything
    bound_mw: float  # the most that it allows
    start: Any  # for a later solve nearby. Its `weights` say how good every site looks, in the region or not.


@dataclass(frozen=True, eq=False)
class Plan:
    """Units at each site that keep every constraint, with the disc that each technology uses."""

    units: np.ndarray
    value_mw: float
    level: float  # of what the frontier limits: LCOE in USD per MWh, or the share of demand that is not met
    discs: tuple[int, ...] = ()
    start: Any = None
    store: tuple[float, float] = (0.0, 0.0)  # MW and MWh


class Measure(Protocol):
    """An objective to maximise, in MW, under a limit that tightens along the frontier."""

    def rows(self, limit: float) -> Rows:
        """The linear constraints under this limit. The first is the one that most often rules a disc out."""

    def relax(self, region: Region, limit: float, start: Any, goal: Goal) -> Relaxed:
        """The best plan of a region, as nearly as the goal needs."""

    def plan_near(self, relaxed: Relaxed, upper: np.ndarray, limit: float) -> Plan | None:
        """A true plan near a relaxed one, with at most `upper` units at each site; None if none is found."""
