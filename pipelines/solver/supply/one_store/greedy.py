"""Running one store through the record, and what a further MW or MWh would be worth.

The fleet serves demand first. A surplus charges the store, and a deficit draws on it. With one store, doing both as
early as possible leaves the least energy unserved, so one pass forwards is an optimal dispatch. One pass backwards
prices every step, which gives the duals of that linear program without solving it. Each step depends on the one before,
so these loops are compiled.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from pipelines.solver.rows import Plane
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.one_store.design import PlainSize, design_of, the_store

# What held the store back in a step.
_CHARGED_ALL, _CHARGED_AT_RATING, _FILLED, _COVERED_ALL, _DREW_AT_RATING, _EMPTIED = range(6)
_SKIPPED_STEPS = 16  # unpriced steps between two priced ones are skipped only if there are this many


@dataclass(frozen=True, eq=False)
class Greedy:
    demand: Demand
    stored_mwh: np.ndarray  # at the end of each step
    unserved_mw: np.ndarray
    outcome: np.ndarray

    @classmethod
    def of(cls, demand: Demand, output_mw: np.ndarray, store: PlainSize) -> "Greedy":
        """For a fleet's output in each step."""
        stored_mwh, unserved_mw, outcome = _forwards(
            output_mw,
            demand.power_mw,
            demand.run_edges,
            float(store.mw),
            float(store.mwh),
            float(the_store(demand).efficiency),
            float(demand.step_hours),
        )
        return cls(demand, stored_mwh, unserved_mw, outcome)

    @property
    def unserved_shares(self) -> np.ndarray:
        """Of each period's demand."""
        demand = self.demand
        return demand.step_hours * np.add.reduceat(self.unserved_mw, demand.period_starts) / demand.energy_mwh

    def _priced(self, period: int) -> tuple[np.ndarray, np.ndarray, float, float]:
        demand = self.demand
        first, end = demand.period_edges[period : period + 2]
        edges = demand.run_edges[(first <= demand.run_edges) & (demand.run_edges <= end)]
        return _backwards(self.outcome, edges, float(the_store(demand).efficiency))

    def unserved_of_more(self, period: int) -> np.ndarray:
        """The share of a further MWh of demand, in each of the period's steps, that would go unserved."""
        return self._priced(period)[0][self.demand.periods[period]]

    def cut(self, period: int, unit_output_mw: np.ndarray) -> Plane:
        """A plane over all designs that lies above minus the period's unserved share, and touches it at this one."""
        demand = self.demand
        prices, spans, per_mw, per_mwh = self._priced(period)
        share_per_mw = demand.step_hours / demand.energy_mwh[period]
        per_unit = _priced_sums(unit_output_mw, prices, spans)
        weights = share_per_mw * design_of(per_unit, np.array([per_mw, per_mwh / demand.step_hours]))
        unserved_with_nothing = share_per_mw * float(_priced_sums(demand.power_mw[None], prices, spans)[0])
        return Plane(weights, -unserved_with_nothing)


@njit(cache=True)
def _forwards(
    output_mw: np.ndarray,
    demand_mw: np.ndarray,
    edges: np.ndarray,
    mw: float,
    mwh: float,
    efficiency: float,
    hours: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    steps = len(demand_mw)
    stored_mwh = np.empty(steps)
    unserved_mw = np.zeros(steps)
    outcome = np.empty(steps, np.int8)
    for run in range(len(edges) - 1):
        level_mwh = 0.0
        for step in range(edges[run], edges[run + 1]):
            surplus_mw = output_mw[step] - demand_mw[step]
            if surplus_mw >= 0:
                outcome[step] = _CHARGED_ALL if surplus_mw < mw else _CHARGED_AT_RATING
                level_mwh += min(surplus_mw, mw) * efficiency * hours
                if level_mwh >= mwh:
                    outcome[step] = _FILLED
                    level_mwh = mwh
            else:
                outcome[step] = _COVERED_ALL if -surplus_mw <= mw else _DREW_AT_RATING
                drawn_mw = min(-surplus_mw, mw)
                if drawn_mw * hours > level_mwh:
                    outcome[step] = _EMPTIED
                    drawn_mw = level_mwh / hours
                    level_mwh = 0.0
                else:
                    level_mwh -= drawn_mw * hours
                unserved_mw[step] = -surplus_mw - drawn_mw
            stored_mwh[step] = level_mwh
    return stored_mwh, unserved_mw, outcome


@njit(cache=True)
def _backwards(
    outcome: np.ndarray, edges: np.ndarray, efficiency: float
) -> tuple[np.ndarray, np.ndarray, float, float]:
    """The unserved energy that a further MWh in each step would save, and the spans outside which that is zero.

    Also what a further MW of rating would save for each hour of a step, and what a further MWh of store would.
    A stored MWh is worth 1 if the store next runs empty, and 0 if it next fills.
    """
    prices = np.zeros(len(outcome))
    spans = np.empty((len(outcome) // _SKIPPED_STEPS + 1, 2), np.int64)
    count = 0
    per_mw = 0.0
    per_mwh = 0.0
    for run in range(len(edges) - 2, -1, -1):
        worth = 0.0
        for step in range(edges[run + 1] - 1, edges[run] - 1, -1):
            if outcome[step] == _CHARGED_ALL:
                prices[step] = efficiency * worth
            elif outcome[step] == _CHARGED_AT_RATING:
                per_mw += efficiency * worth
            elif outcome[step] == _FILLED:
                per_mwh = per_mwh + worth
                worth = 0.0
            elif outcome[step] == _COVERED_ALL:
                prices[step] = worth
            elif outcome[step] == _DREW_AT_RATING:
                prices[step] = 1.0
                per_mw = per_mw + 1 - worth
            else:
                prices[step] = 1.0
                worth = 1.0
            if prices[step] > 0:
                if count == 0 or spans[count - 1, 0] - step > _SKIPPED_STEPS:
                    spans[count, 1] = step + 1
                    count = count + 1
                spans[count - 1, 0] = step
    return prices, spans[:count][::-1].copy(), per_mw, per_mwh


@njit(cache=True, fastmath={"reassoc", "contract"})
def _priced_sums(series: np.ndarray, prices: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """`series @ prices`, reading only the spans. At a high share met, those are a small part of the record.

    It mostly waits on memory, so it reads four rows at once. The last row is repeated to make up a four.
    """
    last = len(series) - 1
    sums = np.zeros(len(series) + 3)
    for row in range(0, len(series), 4):
        for first, end in spans:
            weights = prices[first:end]
            a = series[row, first:end]
            b = series[min(row + 1, last), first:end]
            c = series[min(row + 2, last), first:end]
            d = series[min(row + 3, last), first:end]
            sum_a = sum_b = sum_c = sum_d = 0.0
            for i in range(len(weights)):
                sum_a += a[i] * weights[i]
                sum_b += b[i] * weights[i]
                sum_c += c[i] * weights[i]
                sum_d += d[i] * weights[i]
            sums[row] += sum_a
            sums[row + 1] += sum_b
            sums[row + 2] += sum_c
            sums[row + 3] += sum_d
    return sums[: len(series)]


@njit(cache=True, fastmath={"contract"})
def fleet_output_mw(unit_output_mw: np.ndarray, plan: np.ndarray) -> np.ndarray:
    """`plan @ unit_output_mw`, reading only the sites that are used, and copying none."""
    output_mw = np.zeros(unit_output_mw.shape[1])
    for site in np.flatnonzero(plan):
        units = plan[site]
        series = unit_output_mw[site]
        for step in range(len(output_mw)):
            output_mw[step] += units * series[step]
    return output_mw
