"""What a supply may have beside its fleet: stores, backup plant and a market."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np


class StoreSize(NamedTuple):
    mw: float  # on what it delivers
    mwh: float
    charge_mw: float  # on what it draws


@dataclass(frozen=True)
class Store:
    """Its level is what it kept, plus `efficiency` times its charge, less its discharge over `discharge_efficiency`.

    A size that is None is chosen. Without a cost of its own, charging shares the rating of discharging.
    """

    annual_cost_usd_per_mw: float = 0.0
    annual_cost_usd_per_mwh: float = 0.0
    efficiency: float = 1.0
    mw: float | None = None
    mwh: float | None = None
    hours: float | None = None  # MWh over MW, where neither is given
    annual_cost_usd_per_charge_mw: float | None = None
    charge_mw: float | None = None
    discharge_efficiency: float = 1.0
    loss_per_hour: float = 0.0  # a share of its level
    cyclic: bool = False  # it ends each period as it began it, at a level that is chosen

    @property
    def has_charge_rating(self) -> bool:
        return self.annual_cost_usd_per_charge_mw is not None

    @property
    def is_plain(self) -> bool:
        """It starts empty, has one rating, and loses energy only as it charges."""
        return not (self.has_charge_rating or self.discharge_efficiency < 1 or self.loss_per_hour or self.cyclic)

    @property
    def least(self) -> StoreSize:
        mw = self.mw or 0.0
        return StoreSize(mw, self.mwh or 0.0, self.charge_mw or 0.0 if self.has_charge_rating else mw)

    def without_costs(self) -> "Store":
        per_charge_mw = 0.0 if self.has_charge_rating else None
        return replace(
            self, annual_cost_usd_per_mw=0.0, annual_cost_usd_per_mwh=0.0, annual_cost_usd_per_charge_mw=per_charge_mw
        )

    def annual_cost_usd(self, size: StoreSize) -> float:
        charging_usd = (self.annual_cost_usd_per_charge_mw or 0.0) * size.charge_mw
        return self.annual_cost_usd_per_mw * size.mw + self.annual_cost_usd_per_mwh * size.mwh + charging_usd

    def size_for(self, used: StoreSize) -> StoreSize:
        """The smallest size that allows these peaks, and keeps what is fixed."""
        mw = used.mw if self.has_charge_rating else max(used.mw, used.charge_mw)
        mwh = used.mwh
        if self.hours:
            mw = max(mw, mwh / self.hours)
            mwh = mw * self.hours
        mw = mw if self.mw is None else self.mw
        mwh = mwh if self.mwh is None else self.mwh
        charge_mw = used.charge_mw if self.charge_mw is None else self.charge_mw
        return StoreSize(mw, mwh, charge_mw if self.has_charge_rating else mw)


@dataclass(frozen=True)
class Backup:
    """Plant that runs at will. Its size is chosen, unless `mw` fixes it."""

    annual_cost_usd_per_mw: float
    usd_per_mwh: float
    mw: float | None = None


@dataclass(frozen=True, eq=False)
class Market:
    """A sale earns the price. A purchase costs the price plus the fee, and never less than zero."""

    price_usd_per_mwh: np.ndarray  # in each step
    buy_mw: float = 0.0
    sell_mw: float = 0.0
    fee_usd_per_mwh: float = 0.0

    @property
    def purchase_usd_per_mwh(self) -> np.ndarray:
        return np.maximum(self.price_usd_per_mwh + self.fee_usd_per_mwh, 0)


class Sizes(NamedTuple):
    """Of a supply's parts, in their order."""

    stores: tuple[StoreSize, ...] = ()
    backup_mw: tuple[float, ...] = ()
