"""The linear program of a supply.

    minimise    the annual cost of the sites and of each part's ratings, plus fuel and purchases, less sales
    subject to  in each step:    output + discharge + backup + bought + unserved = demand + charge + sold + curtailed
                for each store:  level = kept * last level + hours * (efficiency * charge - discharge / out efficiency)
                in each period:  backup + bought + unserved <= most_unmet_share * demand
                each flow is within its rating, and the fleet keeps its totals and rows

One more flow, `lacking`, meets any demand at a penalty. So the program always has a solution, and always has prices.
Flows are in MW and cost USD per MWh, and each annual cost is shared among the steps to match.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipelines.solver.banded.builder import Builder, Flow, Size
from pipelines.solver.banded.interior import Iterate
from pipelines.solver.banded.newton import Point
from pipelines.solver.banded.program import BALANCE, RowValues
from pipelines.solver.banded.starts import first_point
from pipelines.solver.problem import HOURS_PER_YEAR
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.dispatch import Guide
from pipelines.solver.supply.many_parts.choice import Choice
from pipelines.solver.supply.objective import USUAL_USD_PER_MW_YEAR, USUAL_USD_PER_MWH
from pipelines.solver.supply.parts import Backup, Market, Sizes, Store, StoreSize

_ROUNDING = 1e-15


@dataclass(frozen=True)
class Terms:
    most_unmet_share: float  # 1 or more sets no limit
    lacking_usd_per_mwh: float
    excess_usd_per_mwh: float | None = None  # at which more may go unmet, if it may
    is_costed: bool = True  # or else only those two penalties count
    spare_mw: float = 0  # to be supplied in each step, beyond the demand


class Prices(NamedTuple):
    """A bound on the annual cost of any supply.

    That is `constant_usd`, plus its fleet's cost, less what its output earns, plus what it pays for exceeding each row.
    """

    usd_per_mw: np.ndarray  # of output in each step, for a year
    row_usd_per_mw: np.ndarray
    constant_usd: float


class _StoreVariables(NamedTuple):
    mw: Size
    mwh: Size
    charge_mw: Size
    level: int | None  # the number of its flow; None if it can do nothing
    first_mwh: Size | None


class SupplyProgram:
    def __init__(self, demand: Demand, choice: Choice, terms: Terms) -> None:
        self.demand = demand
        self._terms = terms
        self._is_limited = terms.most_unmet_share < 1
        usual_cost = USUAL_USD_PER_MWH * demand.scale_mw * len(demand.power_mw)
        wanted_mw = demand.power_mw + terms.spare_mw - choice.fixed_mw
        self._builder = Builder(wanted_mw, choice.output_mw, usual_cost)
        self._add_sites(choice)
        if self._is_limited:
            self._add_limit()
        self._add_fleet_rows(choice)
        self._stores = [self._add_store(store) for store in demand.stores]
        self._backup_mw = [self._add_backup(backup) for backup in demand.backups]
        self._sold = self._add_market(demand.market) if demand.market else None
        if demand.may_go_unserved and self._is_limited:
            self._add_unmet(0.0, None)
        self._builder.flow(Flow(into_balance=-1))  # curtailed
        self._lacking = self._builder.flow(Flow(into_balance=1, cost=terms.lacking_usd_per_mwh))
        self.banded = self._builder.program()
        self.guess = self._builder.guess

    def _size(self, annual_cost_usd: float, least: float, most: float, guess: float) -> Size:
        cost = self._terms.is_costed * annual_cost_usd / self.demand.hours_a_year
        return self._builder.size(cost, least, most, guess)

    def _add_sites(self, choice: Choice) -> None:
        mean_mw = choice.output_mw.mean(axis=1)
        guess = 1.5 * self.demand.scale_mw / (mean_mw.sum() or 1.0)
        for annual_cost_usd, most_units in zip(choice.annual_cost_usd, choice.most_units, strict=True):
            self._size(annual_cost_usd, 0, most_units, guess)

    def _add_limit(self) -> None:
        terms = self._terms
        power_mw = self.demand.power_mw
        excess_share = None
        if terms.excess_usd_per_mwh is not None:
            excess_share = self._builder.size(terms.excess_usd_per_mwh * power_mw.sum(), 0, 1000, 0.5)
        for period in self.demand.periods:
            total_mw = float(power_mw[period].sum())
            excess = excess_share and Size(excess_share.number, total_mw)
            self._builder.budget(period, terms.most_unmet_share * total_mw, excess)

    def _add_fleet_rows(self, choice: Choice) -> None:
        most_worth = self._terms.lacking_usd_per_mwh * choice.output_mw.sum(axis=1)
        most_worth += choice.annual_cost_usd / self.demand.hours_a_year

        def add(row: np.ndarray, least: float, most: float) -> int:
            penalty = 10 * np.max(most_worth[row != 0] / np.abs(row[row != 0]), initial=0)
            return self._builder.total(dict(enumerate(row)), least, most, penalty)

        self._totals = [add(row, *ends) for row, ends in zip(choice.total_rows, choice.total_ranges, strict=True)]
        self._rows = [add(-row, -mw, np.inf) for row, mw in zip(choice.rows.matrix, choice.rows.most_mw, strict=True)]

    def _add_store(self, store: Store) -> _StoreVariables:
        demand = self.demand
        builder = self._builder
        least = store.least
        most = demand.most(store)
        cost_per_mw = store.annual_cost_usd_per_mw + (store.hours or 0) * store.annual_cost_usd_per_mwh
        mw = self._size(cost_per_mw, least.mw, most.mw, demand.scale_mw)
        if store.hours:
            mwh = Size(mw.number, store.hours)
        else:
            hours = np.clip(0.1 * USUAL_USD_PER_MW_YEAR / (store.annual_cost_usd_per_mwh + 1), 2, HOURS_PER_YEAR / 12)
            mwh = self._size(store.annual_cost_usd_per_mwh, least.mwh, most.mwh, hours * demand.scale_mw)
        charge_mw = mw
        if store.annual_cost_usd_per_charge_mw is not None:
            charge_mw = self._size(
                store.annual_cost_usd_per_charge_mw, least.charge_mw, most.charge_mw, demand.scale_mw
            )
        if min(most) == 0:
            return _StoreVariables(mw, mwh, charge_mw, None, None)

        first_mwh = None
        if store.cyclic:
            first_mwh = builder.size(0, 0, most.mwh, mwh.of(builder.guess) / 2)
            builder.total({mwh.number: mwh.times, first_mwh.number: -1}, 0)
        level = builder.store(mwh, demand.kept(store), first_mwh, demand.periods)
        gained_mwh = demand.step_hours * store.efficiency
        lost_mwh = demand.step_hours / store.discharge_efficiency
        builder.flow(Flow(into_balance=-1, rating=charge_mw, store=level, into_store=gained_mwh))
        builder.flow(Flow(into_balance=1, rating=mw, store=level, into_store=-lost_mwh))
        return _StoreVariables(mw, mwh, charge_mw, level, first_mwh)

    def _add_backup(self, backup: Backup) -> Size:
        most_mw = self.demand.most_mw if backup.mw is None else backup.mw
        mw = self._size(backup.annual_cost_usd_per_mw, backup.mw or 0, most_mw, self.demand.scale_mw)
        if most_mw > 0:
            self._add_unmet(backup.usd_per_mwh, mw)
        return mw

    def _add_market(self, market: Market) -> Flow | None:
        """Returns what is sold."""
        if market.buy_mw > 0:
            self._add_unmet(market.purchase_usd_per_mwh, self._fixed(min(market.buy_mw, self.demand.most_use_mw)))
        if market.sell_mw == 0:
            return None
        cost = -market.price_usd_per_mwh * self._terms.is_costed
        return self._builder.flow(Flow(into_balance=-1, cost=cost, rating=self._fixed(market.sell_mw)))

    def _fixed(self, mw: float) -> Size:
        return self._builder.size(0, mw, mw, 0)

    def _add_unmet(self, usd_per_mwh: float | np.ndarray, rating: Size | None) -> None:
        """A flow that counts against the share met."""
        if self._terms.most_unmet_share > 0 or self._terms.excess_usd_per_mwh is not None:
            cost = usd_per_mwh * self._terms.is_costed
            self._builder.flow(Flow(into_balance=1, cost=cost, rating=rating, is_counted=True))

    def first_point(self) -> Point:
        surplus_mw = -float(self.banded.wanted.mean())  # what is already built may dwarf the demand
        return first_point(self.banded, self.guess, max(self.demand.scale_mw, surplus_mw), USUAL_USD_PER_MWH)

    def sizes(self, design: np.ndarray) -> Sizes:
        stores = []
        for store, own in zip(self.demand.stores, self._stores, strict=True):
            size = StoreSize(own.mw.of(design), own.mwh.of(design), own.charge_mw.of(design))
            stores.append(size if min(size) > 0 else store.least)  # it needs all three to do anything
        return Sizes(tuple(stores), tuple(mw.of(design) for mw in self._backup_mw))

    def guide(self, iterate: Iterate) -> Guide:
        point = iterate.point
        steps = len(self.demand.power_mw)
        stored_mwh = np.zeros((len(self._stores), steps))
        first_mwh = np.zeros(len(self._stores))
        for number, own in enumerate(self._stores):
            if own.level is not None:
                stored_mwh[number] = point.flows[own.level]
            if own.first_mwh:
                first_mwh[number] = own.first_mwh.of(point.design)
                stored_mwh[number, self.demand.period_edges[1:] - 1] = first_mwh[number]  # more is not carried on
        sold_mw = point.flows[self._builder.number_of(self._sold)].copy() if self._sold else np.zeros(steps)
        return Guide(stored_mwh, first_mwh, sold_mw)

    def penalty_usd(self, iterate: Iterate) -> float:
        """For what is lacking, a year."""
        lacking_mw = iterate.point.flows[self._builder.number_of(self._lacking)]
        return self.demand.hours_a_year * self._terms.lacking_usd_per_mwh * float(lacking_mw.sum())

    def prices(self, iterate: Iterate) -> Prices:
        """They give a true bound, however far the iterate is from the optimum."""
        banded = self.banded
        prices = banded.bounding_prices(iterate.point.prices)
        row_prices = np.maximum(prices.totals[self._rows], 0)
        prices.totals[self._totals + self._rows] = 0  # the search deals with the fleet
        slopes, constant = banded.priced_costs(prices)
        of_parts = np.minimum(slopes * banded.lower, slopes * banded.upper)[banded.sites.stop :].sum()
        step_prices = np.ascontiguousarray(prices.steps[:, BALANCE])
        constant += of_parts + step_prices @ (self.demand.power_mw - banded.wanted)
        constant -= _ROUNDING * self._turnover(prices, row_prices)
        hours = self.demand.hours_a_year
        return Prices(hours * step_prices, hours * row_prices, hours * float(constant))

    def _turnover(self, prices: RowValues, row_prices: np.ndarray) -> float:
        """About the size of the terms of a bound. Wild prices must not prove anything by rounding."""
        in_steps = np.abs(prices.steps).sum() + row_prices.sum()
        return float(in_steps * self.demand.most_mw + np.abs(prices.totals) @ np.abs(self.banded.total_wanted))

    def marginal_usd_per_mwh(self, prices: RowValues) -> np.ndarray:
        """What a further MWh of demand in each step would cost. It also lets a little more go unmet."""
        marginal = prices.steps[:, BALANCE].copy()
        for period, premium in zip(self.banded.periods, prices.totals, strict=False):
            marginal[period] -= premium * self._terms.most_unmet_share
        return np.maximum(marginal, 0)
