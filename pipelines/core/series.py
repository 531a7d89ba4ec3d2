"""A set of scenarios: every site's output, and any demand and prices, on the same steps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pipelines.core.sites import Tranche


@dataclass(frozen=True, eq=False)
class Series:
    """Its values are read when they are asked for, since a whole set can take gigabytes."""

    name: str
    times: np.ndarray  # datetime64[h]: when each step begins, in the zone of the days. Generated days follow on.
    step_hours: int
    capacity_factors: Callable[[Sequence[Tranche]], np.ndarray]  # as a new array of (tranches, steps)
    demand_mw: Callable[[str], np.ndarray]  # of a source, in each step; NaN where it has none
    price_usd_per_mwh: Callable[[str], np.ndarray]  # likewise
    is_generated: bool = False

    def __len__(self) -> int:
        return len(self.times)

    @property
    def days(self) -> np.ndarray:
        """The date of each step."""
        return self.times.astype("datetime64[D]")
