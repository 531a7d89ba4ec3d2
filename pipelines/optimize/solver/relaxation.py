"""What the search asks of a risk measure.

Each measure is concave and scales with the fleet, so any of its gradients g has value(y) <= g.y for every plan y.
A relaxation returns such weights, less a price on the LCOE row. The search works out every bound from the weights
alone, so a solver's tolerances can loosen a bound but never make it wrong.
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
        lead_mw = self.share * (bound_mw - self.threshold_mw) if np.isfinite(self.threshold_mw) else 0
        return bound_mw <= self.threshold_mw or bound_mw - value_mw <= max(self.precision_mw, lead_mw)


@dataclass(frozen=True)
class Relaxed:
    plan: np.ndarray  # over all sites; fractional, and blind to the radius
    value_mw: float
    weights: np.ndarray  # over all sites; only those of the region mean anything
    bound_mw: float
    price: float  # of the LCOE row
    start: Any  # for a later solve nearby


class Measure(Protocol):
    def relax(self, region: Region, start: Any, goal: Goal) -> Relaxed:
        """The best plan of a region, as nearly as the goal needs."""

    def value_mw(self, plan: np.ndarray) -> float: ...

    def gradient(self, plan: np.ndarray) -> np.ndarray: ...

    def after_moves(self, plan: np.ndarray, take: np.ndarray, give: np.ndarray) -> np.ndarray:
        """Estimates of the value after moving one unit from each site of `take` to its partner in `give`."""
