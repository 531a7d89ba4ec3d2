"""What the search asks of a risk measure.

A relaxation is a node's problem with fractional units and no radius. It is convex, and its optimum bounds the node's.

Each measure is concave, and doubles when the fleet does. So any of its gradients g, taken at any plan, has value(y) <=
g @ y for every plan y. A relaxation returns a mean of such gradients, less a price times the LCOE constraint, as
`weights`. The search works out every bound from those weights alone, so a solver's tolerances can loosen a bound but
never make it wrong.
"""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from pipelines.optimize.solver.region import Region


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
    """A solved relaxation: its best plan, and the weights that bound all the others."""

    plan: np.ndarray  # over all sites; fractional, and blind to the radius
    value_mw: float
    weights: np.ndarray  # over all sites; only those of the region mean anything
    bound_mw: float
    price: float  # of the LCOE row
    start: Any  # for a later solve nearby


class Measure(Protocol):
    """An objective to maximise, in MW."""

    def relax(self, region: Region, start: Any, goal: Goal) -> Relaxed:
        """The best plan of a region, as nearly as the goal needs."""

    def value_mw(self, plan: np.ndarray) -> float:
        """The objective of a plan."""

    def gradient(self, plan: np.ndarray) -> np.ndarray:
        """The objective's gain, in MW, per extra unit at each site."""

    def after_moves(self, plan: np.ndarray, take: np.ndarray, give: np.ndarray) -> np.ndarray:
        """Estimates of the value after moving one unit from each site of `take` to its partner in `give`."""
