"""How a supply's parts run in every step, and two ways to work that out for given sizes.

Both pass through the record one store at a time: a store takes in what is spare, and covers what is lacking. Backup
plant and the market then see to the rest, the cheapest first.

- `by_rule` does just that, and knows nothing of the future.
- `by_guide` also keeps each store between a floor and a ceiling, which it takes from the levels of a linear program.
  So it costs no more than that program's own flows, but balances exactly, and never empties a store for nothing.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.levels import Reservoir
from pipelines.solver.supply.parts import Market, Sizes, StoreSize

_ROUNDS = 2  # a later store may free what an earlier one had been giving it


class Guide(NamedTuple):
    """What a dispatch takes from a solved program."""

    stored_mwh: np.ndarray  # (stores, steps)
    first_mwh: np.ndarray  # (stores,)
    sold_mw: np.ndarray

    def times(self, growth: float) -> "Guide":
        return Guide(growth * self.stored_mwh, growth * self.first_mwh, self.sold_mw)


@dataclass(frozen=True, eq=False)
class Dispatch:
    demand: Demand
    first_mwh: np.ndarray  # (stores,): before the first step
    stored_mwh: np.ndarray  # (stores, steps): at the end of each step
    delivered_mw: np.ndarray  # (stores, steps): negative while it charges
    backup_mw: np.ndarray  # (backups, steps)
    bought_mw: np.ndarray
    sold_mw: np.ndarray
    unserved_mw: np.ndarray

    @property
    def guide(self) -> Guide:
        return Guide(self.stored_mwh, self.first_mwh, self.sold_mw)

    @cached_property
    def unmet_shares(self) -> np.ndarray:
        """Of each period's demand: what backup plant makes, what is bought, and what goes unserved."""
        demand = self.demand
        unmet_mw = self.backup_mw.sum(axis=0) + self.bought_mw + self.unserved_mw
        unmet_mwh = demand.step_hours * np.add.reduceat(unmet_mw, demand.period_starts)
        return unmet_mwh / np.where(demand.energy_mwh > 0, demand.energy_mwh, np.inf)

    def with_more_backup(self) -> "Dispatch":
        """With what is unserved made by backup plant that already runs, and whose size is free, if there is any."""
        backups = self.demand.backups
        free = [number for number, backup in enumerate(backups) if backup.mw is None and self.backup_mw[number].any()]
        if not free:
            return self
        backup_mw = self.backup_mw.copy()
        backup_mw[min(free, key=lambda number: backups[number].annual_cost_usd_per_mw)] += self.unserved_mw
        return replace(self, backup_mw=backup_mw, unserved_mw=np.zeros(len(self.unserved_mw)))

    @property
    def closes_cycles(self) -> bool:
        """Whether each cyclic store ends each period at its first level."""
        demand = self.demand
        is_cyclic = np.array([store.cyclic for store in demand.stores], bool)
        lacking_mwh = self.first_mwh[:, None] - self.stored_mwh[:, demand.period_edges[1:] - 1]
        return bool((lacking_mwh[is_cyclic] <= 1e-10 * demand.scale_mw).all())

    @cached_property
    def running_cost_usd(self) -> float:
        """Of fuel and purchases, less sales, in an average year."""
        demand = self.demand
        usd_an_hour = float(np.dot([backup.usd_per_mwh for backup in demand.backups], self.backup_mw.sum(axis=1)))
        if demand.market:
            usd_an_hour += float(demand.market.purchase_usd_per_mwh @ self.bought_mw)
            usd_an_hour -= float(demand.market.price_usd_per_mwh @ self.sold_mw)
        return demand.hours_a_year * usd_an_hour

    @cached_property
    def sizes(self) -> Sizes:
        """The smallest that allow it."""
        stores = []
        for store, stored_mwh, delivered_mw in zip(self.demand.stores, self.stored_mwh, self.delivered_mw, strict=True):
            peaks = StoreSize(max(0.0, delivered_mw.max()), stored_mwh.max(), max(0.0, -delivered_mw.min()))
            stores.append(store.size_for(peaks))
        pairs = zip(self.demand.backups, self.backup_mw, strict=True)
        return Sizes(tuple(stores), tuple(made_mw.max() if each.mw is None else each.mw for each, made_mw in pairs))


def by_rule(demand: Demand, output_mw: np.ndarray, sizes: Sizes, may_sell_backup: bool = False) -> Dispatch:
    """The most efficient store acts first. A cyclic one starts at the level to which the rule brings it back.

    What backup plant makes for sale counts against the share met, so it suits only a plan with no target.
    """
    spare_mw = output_mw - demand.power_mw
    offered_mw = np.zeros(len(spare_mw))
    if demand.market and not demand.power_mw.any():
        offered_mw = demand.market.sell_mw * _is_dear(demand.market, demand.step_hours)
    spare_mw = spare_mw - offered_mw
    reservoirs = _reservoirs(demand, sizes)
    first_mwh = np.zeros(len(reservoirs))
    stored_mwh, delivered_mw = np.zeros((2, len(reservoirs), len(spare_mw)))
    for number in _most_efficient_first(demand):
        first_mwh[number], stored_mwh[number], delivered_mw[number] = reservoirs[number].run_freely(-spare_mw)
        spare_mw += delivered_mw[number]
    rest = _trade(demand, sizes, spare_mw + offered_mw, np.full(len(spare_mw), np.inf if may_sell_backup else 0))
    return Dispatch(demand, first_mwh, stored_mwh, delivered_mw, *rest)


def by_guide(demand: Demand, output_mw: np.ndarray, sizes: Sizes, guide: Guide) -> Dispatch:
    sold_mw = guide.sold_mw * (demand.market.price_usd_per_mwh > 0) if demand.market else guide.sold_mw
    reservoirs = _reservoirs(demand, sizes)
    usable_mwh = np.array([size.mwh if min(size) > 0 else 0 for size in sizes.stores], float)
    first_mwh = np.clip(guide.first_mwh, 0, usable_mwh)
    stored_mwh = np.clip(guide.stored_mwh, 0, usable_mwh[:, None])
    delivered_mw = np.empty_like(stored_mwh)
    for number, reservoir in enumerate(reservoirs):
        delivered_mw[number] = reservoir.delivered_mw(first_mwh[number], stored_mwh[number])
    spare_mw = output_mw - demand.power_mw - sold_mw + delivered_mw.sum(axis=0)
    for number in _most_efficient_first(demand) * _ROUNDS:
        least_mw = delivered_mw[number] - np.maximum(spare_mw, 0)  # any less, and something else would have to run
        spare_mw -= delivered_mw[number]
        run = reservoirs[number].run_within(-spare_mw, least_mw, first_mwh[number], stored_mwh[number])
        stored_mwh[number], delivered_mw[number] = run
        spare_mw += delivered_mw[number]
    rest = _trade(demand, sizes, spare_mw + sold_mw, sold_mw)
    return Dispatch(demand, first_mwh, stored_mwh, delivered_mw, *rest)


def _reservoirs(demand: Demand, sizes: Sizes) -> list[Reservoir]:
    return [Reservoir(demand, store, size) for store, size in zip(demand.stores, sizes.stores, strict=True)]


def _most_efficient_first(demand: Demand) -> list[int]:
    round_trips = [store.efficiency * store.discharge_efficiency for store in demand.stores]
    return sorted(range(len(round_trips)), key=lambda number: -round_trips[number])


def _is_dear(market: Market, step_hours: float) -> np.ndarray:
    """Whether each price is above zero, and at least the mean of the day that it ends."""
    prices = market.price_usd_per_mwh
    day = np.ones(max(2, round(24 / step_hours)))
    means = np.convolve(prices, day)[: len(prices)] / np.minimum(np.arange(len(prices)) + 1, len(day))
    return (prices > 0) & (prices >= means * (1 - 1e-9))


def _trade(
    demand: Demand, sizes: Sizes, spare_mw: np.ndarray, for_sale_mw: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """What backup plant makes, and what is bought, sold and unserved, once the stores have acted.

    Plant that is cheaper than the price also runs to sell, until the sale reaches `for_sale_mw`.
    """
    market = demand.market or Market(np.zeros(len(spare_mw)))
    prices = market.price_usd_per_mwh
    purchase_prices = market.purchase_usd_per_mwh
    sold_mw = np.clip(spare_mw, 0, market.sell_mw) * (prices > 0)
    lacking_mw = np.maximum(-spare_mw, 0)
    bought_mw = np.zeros(len(spare_mw))
    backup_mw = np.zeros((len(demand.backups), len(spare_mw)))

    def buy(is_cheap: np.ndarray | bool) -> None:
        more_mw = np.minimum(lacking_mw, market.buy_mw - bought_mw) * is_cheap
        bought_mw[:] += more_mw
        lacking_mw[:] -= more_mw

    for number in np.argsort([backup.usd_per_mwh for backup in demand.backups]):
        cost = demand.backups[number].usd_per_mwh
        buy(purchase_prices < cost)
        backup_mw[number] = np.minimum(lacking_mw, sizes.backup_mw[number])
        lacking_mw -= backup_mw[number]
        wanted_mw = (np.minimum(for_sale_mw, market.sell_mw) - sold_mw) * (prices > cost)
        to_sell_mw = np.clip(wanted_mw, 0, sizes.backup_mw[number] - backup_mw[number])
        backup_mw[number] += to_sell_mw
        sold_mw += to_sell_mw
    buy(True)
    return backup_mw, bought_mw, sold_mw, lacking_mw
