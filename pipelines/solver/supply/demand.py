"""A demand to meet step by step, with the parts that may help."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from pipelines.solver.problem import HOURS_PER_YEAR
from pipelines.solver.supply.parts import Backup, Market, Sizes, Store, StoreSize

# The search needs an end to every size. No plan that anyone would build comes near this.
MOST_PEAKS = 100  # MW at one site without a cap, or of a part, over the peak of demand and sales


@dataclass(frozen=True, eq=False)
class Demand:
    """The target applies to each period on its own.

    A store that is not cyclic is empty at the start of each period, and of each run.
    """

    power_mw: np.ndarray  # in each scenario, which are in the order of time
    step_hours: float = 1.0
    stores: tuple[Store, ...] = ()
    period_starts: tuple[int, ...] = (0,)
    run_starts: tuple[int, ...] = (0,)
    backups: tuple[Backup, ...] = ()
    market: Market | None = None

    @property
    def is_plain(self) -> bool:
        """Whether it has one plain store at most, and nothing else."""
        return self.may_go_unserved and len(self.stores) <= 1 and all(store.is_plain for store in self.stores)

    @property
    def may_go_unserved(self) -> bool:
        return not (self.backups or self.market)

    @cached_property
    def period_edges(self) -> np.ndarray:
        return np.array([*self.period_starts, len(self.power_mw)])

    @cached_property
    def periods(self) -> list[slice]:
        return [slice(first, end) for first, end in pairwise(self.period_edges.tolist())]

    @cached_property
    def run_edges(self) -> np.ndarray:
        return np.union1d(self.period_edges, self.run_starts)

    @cached_property
    def energy_mwh(self) -> np.ndarray:
        """Of each period."""
        return self.step_hours * np.add.reduceat(self.power_mw, self.period_starts)

    @property
    def hours_a_year(self) -> float:
        """For how many hours of an average year each step stands."""
        return HOURS_PER_YEAR / len(self.power_mw)

    @cached_property
    def scale_mw(self) -> float:
        """The mean demand; or, of a plant that only sells, the most that it may sell."""
        return float(self.power_mw.mean()) or self._sell_mw

    @property
    def _sell_mw(self) -> float:
        return self.market.sell_mw if self.market else 0.0

    @cached_property
    def most_mw(self) -> float:
        return MOST_PEAKS * (float(self.power_mw.max()) + self._sell_mw)

    def most(self, store: Store) -> StoreSize:
        mw = self.most_mw if store.mw is None else store.mw
        all_mwh = float(self.energy_mwh.sum()) + self._sell_mw * self.step_hours * len(self.power_mw)
        mwh = all_mwh / store.discharge_efficiency if store.mwh is None else store.mwh
        if store.hours:
            mwh = store.hours * mw
        charge_mw = self.most_mw if store.charge_mw is None else store.charge_mw
        return StoreSize(mw, mwh, charge_mw if store.has_charge_rating else mw)

    @property
    def most_use_mw(self) -> float:
        """What demand, sales and charging can take in one step. To buy more is never of use."""
        charge_mw = sum(self.most(store).charge_mw for store in self.stores)
        return float(self.power_mw.max()) + self._sell_mw + charge_mw

    def kept(self, store: Store) -> np.ndarray:
        """The share of its level before each step that a store carries into it."""
        kept = np.full(len(self.power_mw), (1 - store.loss_per_hour) ** self.step_hours)
        if not store.cyclic:
            kept[self.run_edges[:-1]] = 0
        return kept

    def fixed_cost_usd(self, sizes: Sizes) -> float:
        """Of the parts, for a year."""
        stores_usd = [store.annual_cost_usd(size) for store, size in zip(self.stores, sizes.stores, strict=True)]
        backups_usd = [each.annual_cost_usd_per_mw * mw for each, mw in zip(self.backups, sizes.backup_mw, strict=True)]
        return sum(stores_usd) + sum(backups_usd)

    def with_sizes(self, sizes: Sizes) -> "Demand":
        """The same, with every part's size fixed."""
        stores = [
            replace(store, hours=None, **size._asdict()) for store, size in zip(self.stores, sizes.stores, strict=True)
        ]
        backups = [replace(backup, mw=mw) for backup, mw in zip(self.backups, sizes.backup_mw, strict=True)]
        return replace(self, stores=tuple(stores), backups=tuple(backups))

    def grown(self, sizes: Sizes, times: float) -> Sizes:
        """As far as they are not fixed."""
        pairs = zip(self.stores, sizes.stores, strict=True)
        stores = [store.size_for(StoreSize(*(times * np.array(size)))) for store, size in pairs]
        backup_mw = [
            times * mw if each.mw is None else mw for each, mw in zip(self.backups, sizes.backup_mw, strict=True)
        ]
        return Sizes(tuple(stores), tuple(backup_mw))
