"""Running one store through the record. Each step depends on the one before, so the loops are compiled."""

from typing import NamedTuple

import numpy as np
from numba import njit

from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.parts import Store, StoreSize

_HALVINGS = 44  # of the range in which a cyclic store's first level is sought


class _Physics(NamedTuple):
    kept: np.ndarray
    mwh_per_charge_mw: float  # gained in a step
    mwh_per_discharge_mw: float  # lost in a step
    charge_mw: float
    mw: float
    mwh: float


class Reservoir:
    """A store of a given size. Power is what it delivers, so a charge is negative."""

    def __init__(self, demand: Demand, store: Store, size: StoreSize) -> None:
        self._is_cyclic = store.cyclic
        self._last_steps = demand.period_edges[1:] - 1
        self._physics = _Physics(
            demand.kept(store),
            float(demand.step_hours * store.efficiency),
            float(demand.step_hours / store.discharge_efficiency),
            float(size.charge_mw),
            float(size.mw),
            float(size.mwh),
        )

    def delivered_mw(self, first_mwh: float, stored_mwh: np.ndarray) -> np.ndarray:
        """What it must deliver in each step to pass through these levels, as far as its ratings allow."""
        physics = self._physics
        lost_mwh = physics.kept * np.append(first_mwh, stored_mwh[:-1]) - stored_mwh
        mwh_per_mw = np.where(lost_mwh > 0, physics.mwh_per_discharge_mw, physics.mwh_per_charge_mw)
        return np.clip(lost_mwh / mwh_per_mw, -physics.charge_mw, physics.mw)

    def run_freely(self, wanted_mw: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """Its first level, its levels, and what it delivers, if it does what is wanted whenever it can."""
        floor_mwh = np.zeros(len(wanted_mw))
        ceiling_mwh = np.full(len(wanted_mw), self._physics.mwh)
        low_mwh = 0.0
        high_mwh = self._physics.mwh
        for _ in range(_HALVINGS if self._is_cyclic else 0):
            middle_mwh = (low_mwh + high_mwh) / 2
            stored_mwh, _ = _run(self._physics, wanted_mw, middle_mwh, floor_mwh, ceiling_mwh)
            if stored_mwh[-1] >= middle_mwh:
                low_mwh = middle_mwh
            else:
                high_mwh = middle_mwh
        return low_mwh, *_run(self._physics, wanted_mw, low_mwh, floor_mwh, ceiling_mwh)

    def run_within(
        self, wanted_mw: np.ndarray, least_mw: np.ndarray, first_mwh: float, enough_mwh: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Its levels and what it delivers, if it holds back enough to deliver `least_mw` and close its cycle.

        `enough_mwh` are levels that are known to allow that.
        """
        is_closing = np.zeros(len(wanted_mw), bool)
        is_closing[self._last_steps] = self._is_cyclic
        floor_mwh, ceiling_mwh = _floor_and_ceiling(self._physics, least_mw, is_closing, first_mwh, enough_mwh)
        return _run(self._physics, wanted_mw, first_mwh, floor_mwh, ceiling_mwh)


@njit(cache=True, nogil=True)
def _lost_mwh(physics: _Physics, delivered_mw: float) -> float:
    within_mw = min(max(delivered_mw, -physics.charge_mw), physics.mw)
    return within_mw * (physics.mwh_per_discharge_mw if within_mw > 0 else physics.mwh_per_charge_mw)


@njit(cache=True, nogil=True)
def _floor_and_ceiling(
    physics: _Physics, least_mw: np.ndarray, is_closing: np.ndarray, first_mwh: float, enough_mwh: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The least level after each step from which it can deliver all that follows, and the most that it can use up."""
    floor_mwh = np.zeros(len(least_mw))
    ceiling_mwh = np.full(len(least_mw), physics.mwh)
    for step in range(len(least_mw) - 1, -1, -1):
        if is_closing[step]:
            floor_mwh[step] = first_mwh
            ceiling_mwh[step] = first_mwh
        if step > 0 and physics.kept[step] > 0:
            lost_mwh = _lost_mwh(physics, least_mw[step])
            needed_mwh = min((floor_mwh[step] + lost_mwh) / physics.kept[step], physics.mwh)
            floor_mwh[step - 1] = max(min(needed_mwh, enough_mwh[step - 1]), 0)  # or a leak would magnify rounding
            ceiling_mwh[step - 1] = min((ceiling_mwh[step] + max(lost_mwh, 0)) / physics.kept[step], physics.mwh)
    return floor_mwh, ceiling_mwh


@njit(cache=True, nogil=True)
def _run(
    physics: _Physics, wanted_mw: np.ndarray, first_mwh: float, floor_mwh: np.ndarray, ceiling_mwh: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    stored_mwh = np.empty(len(wanted_mw))
    delivered_mw = np.empty(len(wanted_mw))
    most_gain_mwh = physics.charge_mw * physics.mwh_per_charge_mw
    most_loss_mwh = physics.mw * physics.mwh_per_discharge_mw
    level_mwh = first_mwh
    for step in range(len(wanted_mw)):
        kept_mwh = physics.kept[step] * level_mwh
        wanted_mwh = kept_mwh - _lost_mwh(physics, wanted_mw[step])
        level_mwh = min(max(wanted_mwh, floor_mwh[step]), ceiling_mwh[step])
        level_mwh = min(max(level_mwh, kept_mwh - most_loss_mwh), kept_mwh + most_gain_mwh)
        stored_mwh[step] = level_mwh
        if level_mwh == wanted_mwh:  # spares a rounding error, which would show as a trickle from something else
            delivered_mw[step] = min(max(wanted_mw[step], -physics.charge_mw), physics.mw)
        elif level_mwh < kept_mwh:
            delivered_mw[step] = (kept_mwh - level_mwh) / physics.mwh_per_discharge_mw
        else:
            delivered_mw[step] = (kept_mwh - level_mwh) / physics.mwh_per_charge_mw
    return stored_mwh, delivered_mw
