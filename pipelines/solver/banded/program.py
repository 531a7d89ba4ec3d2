"""A linear program with flows in every step, and a few design variables that touch every step.

    minimise    sum(flow_costs * flows) + design_costs @ design
    subject to  in each step:   into_rows @ flows + what is carried in + what the design gives = (wanted, 0, 0, ...)
                for each total: totals @ design - the counted flows of its period = total_wanted
                0 <= flows <= per_rating * design[rating]
                lower <= design <= upper

A step's first row is its balance. Each further row is a store's, whose level is the flow of the same number, less one.
The rated flows come first. The others have no upper bound, and enter the balance alone.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

BALANCE = 0
STORES = slice(1, None)


class RowValues(NamedTuple):
    """One number for each row, such as its price or its sum."""

    steps: np.ndarray  # (steps, rows of a step)
    totals: np.ndarray

    def plus(self, other: "RowValues", times: float = 1.0) -> "RowValues":
        return RowValues(self.steps + times * other.steps, self.totals + times * other.totals)


@dataclass(frozen=True, eq=False)
class BandedProgram:
    into_rows: np.ndarray  # (rows of a step, flows)
    kept: np.ndarray  # (stores, steps): the share of the level before that is carried into each step
    wanted: np.ndarray  # (steps,)
    flow_costs: np.ndarray  # (flows, steps)
    rating: np.ndarray  # of each rated flow: the number of a design variable
    per_rating: np.ndarray
    series: np.ndarray  # (sites, steps): what each of the first design variables gives to the balance
    into_stores: sparse.coo_array  # (rows of all steps, design): what the design gives to any other row
    design_costs: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    totals: np.ndarray  # (totals, design)
    total_wanted: np.ndarray
    counted: np.ndarray  # (flows,): 1 or 0. A counted flow enters the balance alone, and at 1.
    periods: list[slice]  # the steps that count towards each of the first totals

    @cached_property
    def free(self) -> np.ndarray:
        """The design variables that are not fixed."""
        return np.flatnonzero(self.lower < self.upper)

    @property
    def sites(self) -> slice:
        return slice(len(self.series))

    @property
    def rated(self) -> slice:
        return slice(len(self.rating))

    @property
    def levels(self) -> slice:
        return slice(len(self.kept))

    def flow_sums(self, flows: np.ndarray) -> RowValues:
        """What these flows add to each row."""
        steps = flows.T @ self.into_rows.T
        for store, kept in enumerate(self.kept):
            steps[1:, 1 + store] += kept[1:] * flows[store, :-1]
        totals = np.zeros(len(self.totals))
        for number, period in enumerate(self.periods):
            totals[number] = -flows[self.counted > 0, period].sum()
        return RowValues(steps, totals)

    def residuals(self, flows: np.ndarray, design: np.ndarray) -> RowValues:
        """What each row still lacks."""
        sums = self.flow_sums(flows)
        steps = -sums.steps - (self.into_stores @ design).reshape(sums.steps.shape)
        steps[:, BALANCE] += self.wanted - design[self.sites] @ self.series
        return RowValues(steps, self.total_wanted - sums.totals - self.totals @ design)

    def flow_worth(self, prices: RowValues, out: np.ndarray | None = None) -> np.ndarray:
        """(flows, steps): what one more of each flow earns at these prices."""
        worth = np.matmul(self.into_rows.T, prices.steps.T, out=out)
        for store, kept in enumerate(self.kept):
            worth[store, :-1] += kept[1:] * prices.steps[1:, 1 + store]
        for number, period in enumerate(self.periods):
            worth[self.counted > 0, period] -= prices.totals[number]
        return worth

    def design_worth(self, prices: RowValues) -> np.ndarray:
        """What one more of each design variable earns in the rows at these prices."""
        worth = self.into_stores.T @ prices.steps.ravel() + prices.totals @ self.totals
        worth[self.sites] += self.series @ np.ascontiguousarray(prices.steps[:, BALANCE])
        return worth

    def bounding_prices(self, prices: RowValues) -> RowValues:
        """The nearest prices at which no flow without an upper bound makes a profit."""
        totals = prices.totals.copy()
        totals[: len(self.periods)] = np.maximum(totals[: len(self.periods)], 0)
        premium = np.zeros(len(self.wanted))
        for number, period in enumerate(self.periods):
            premium[period] = totals[number]
        steps = prices.steps.copy()
        for flow in range(len(self.rating), len(self.flow_costs)):
            sign = self.into_rows[BALANCE, flow]
            cost = self.flow_costs[flow] + self.counted[flow] * premium
            steps[:, BALANCE] = sign * np.minimum(sign * steps[:, BALANCE], cost)
        return RowValues(steps, totals)

    def priced_costs(self, prices: RowValues) -> tuple[np.ndarray, float]:
        """A slope for each design variable and a constant, which no solution's cost is below (the Lagrangian).

        Every row is paid for at its price, and every rated flow that then makes a profit runs at its rating. That is a
        bound at any `bounding_prices`, however they were found.
        """
        losses = self.flow_costs[self.rated] - self.flow_worth(prices)[self.rated]
        per_design = self.per_rating * np.minimum(losses, 0).sum(axis=1)
        slopes = self.design_costs - self.design_worth(prices) + np.bincount(self.rating, per_design, len(self.lower))
        return slopes, float(prices.steps[:, BALANCE] @ self.wanted + prices.totals @ self.total_wanted)
