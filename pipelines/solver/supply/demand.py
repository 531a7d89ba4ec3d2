"""A demand to meet step by step, and the one store that may help."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

# The search needs an end to every size. No plan that anyone would build comes near this.
MOST_PEAKS = 100  # MW at one site without a cap, or of the store, over the peak of demand


class StoreSize(NamedTuple):
    mw: float
    mwh: float


@dataclass(frozen=True)
class Store:
    """It loses its energy on charging, and has one MW rating for both ways. A size that is None is chosen."""

    annual_cost_usd_per_mw: float = 0.0
    annual_cost_usd_per_mwh: float = 0.0
    efficiency: float = 1.0
    mw: float | None = None
    mwh: float | None = None
    hours: float | None = None  # MWh over MW, where neither is given

    @property
    def unit_costs_usd(self) -> np.ndarray:
        """Of a MW and of a MWh, for a year."""
        return np.array([self.annual_cost_usd_per_mw, self.annual_cost_usd_per_mwh])

    def annual_cost_usd(self, size: StoreSize) -> float:
        return self.annual_cost_usd_per_mw * size.mw + self.annual_cost_usd_per_mwh * size.mwh


NO_STORE = Store(mw=0.0, mwh=0.0)


@dataclass(frozen=True, eq=False)
class Demand:
    """The target applies to each period on its own. The store is empty at the start of each period, and of each run."""

    power_mw: np.ndarray  # in each scenario, which are in the order of time
    step_hours: float = 1.0
    store: Store = NO_STORE
    period_starts: tuple[int, ...] = (0,)
    run_starts: tuple[int, ...] = (0,)

    @cached_property
    def period_edges(self) -> np.ndarray:
        return np.array([*self.period_starts, len(self.power_mw)])

    @cached_property
    def run_edges(self) -> np.ndarray:
        return np.union1d(self.period_edges, self.run_starts)

    @cached_property
    def energy_mwh(self) -> np.ndarray:
        """Of each period."""
        return self.step_hours * np.add.reduceat(self.power_mw, self.period_starts)

    @cached_property
    def most_mw(self) -> float:
        return MOST_PEAKS * float(self.power_mw.max())

    @cached_property
    def least_store(self) -> StoreSize:
        return StoreSize(self.store.mw or 0.0, self.store.mwh or 0.0)

    @cached_property
    def most_store(self) -> StoreSize:
        store = self.store
        if store.hours is not None:
            return StoreSize(self.most_mw, store.hours * self.most_mw)
        mw = self.most_mw if store.mw is None else store.mw
        mwh = float(self.energy_mwh.sum()) if store.mwh is None else store.mwh
        return StoreSize(mw, mwh)
