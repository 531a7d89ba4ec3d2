"""A demand on the steps of one set, as the solver takes it."""

from dataclasses import dataclass, replace

import numpy as np

from pipelines.core.series import Series
from pipelines.solver.supply.demand import Demand

BRIDGED_HOURS = 24  # a store keeps its charge across a gap of up to this
_SHORTEST_YEAR_HOURS = 30 * 24  # less of a year than this joins its neighbour
_GENERATED_YEAR_DAYS = 365


@dataclass(frozen=True)
class Load:
    steps: np.ndarray  # the scenarios that have a demand, and a price if they need one
    gaps_hours: np.ndarray  # missing before each of them
    demand: Demand


def load_on(series: Series, whole: Demand, is_each_year: bool) -> Load | None:
    """From a demand over all the steps, whose power and prices may be NaN. None if no step has both."""
    market = whole.market
    steps = np.flatnonzero(~np.isnan(whole.power_mw + (market.price_usd_per_mwh if market else 0)))
    if not len(steps):
        return None
    power_mw = whole.power_mw[steps]
    if market:
        market = replace(market, price_usd_per_mwh=market.price_usd_per_mwh[steps])
    times = series.times[steps]
    gaps_hours = np.append(0, np.diff(times).astype(int) - series.step_hours)
    period_starts = [0]
    if is_each_year:
        years = steps // _GENERATED_YEAR_DAYS if series.is_generated else times.astype("datetime64[Y]")
        period_starts = _year_starts(years, power_mw, series.step_hours)
    run_starts = [0, *np.flatnonzero(gaps_hours > BRIDGED_HOURS).tolist()]
    demand = replace(
        whole, power_mw=power_mw, market=market, period_starts=tuple(period_starts), run_starts=tuple(run_starts)
    )
    return Load(steps, gaps_hours, demand)


def _year_starts(years: np.ndarray, power_mw: np.ndarray, step_hours: int) -> list[int]:
    """The first step of each year. One that is very short, or has no demand, joins its neighbour."""
    starts = [0]
    for start in (np.flatnonzero(np.diff(years)) + 1).tolist():
        before_mw = power_mw[starts[-1] : start]
        after_mw = power_mw[start:]
        is_long = min(len(before_mw), len(after_mw)) * step_hours >= _SHORTEST_YEAR_HOURS
        if is_long and before_mw.any() and after_mw.any():
            starts.append(start)
    return starts
