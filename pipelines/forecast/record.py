"""Past flow and rain as arrays, and the regressions that all the forecasts share.

Flows are skewed and differ in size between plants, so models work on their logarithm. Every statistic is taken from the
training weeks alone, so that nothing leaks from the weeks on which a forecast is judged.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

_FLOOR = 0.01  # of a plant's mean, added before taking logs so that a dry week has one
_WEEKS_PER_YEAR = 365.25 / 7


@dataclass(frozen=True)
class Record:
    """Flow at each plant and rain at each station. Weeks follow each other without a break; a missing value is NaN."""

    flow_m3_s: np.ndarray  # (weeks, plants)
    daily_flow_m3_s: np.ndarray  # (weeks, 7, plants)
    rain_mm: np.ndarray  # (weeks, stations), a day
    daily_rain_mm: np.ndarray  # (weeks, 7, stations)
    training_weeks: int  # the first so many

    @cached_property
    def floor_m3_s(self) -> np.ndarray:
        """What is added to each plant's flow before its logarithm is taken, so that a dry week has one."""
        return _FLOOR * np.maximum(np.nanmean(np.abs(self.flow_m3_s[: self.training_weeks]), axis=0), 1e-6)

    def to_log(self, flow_m3_s: np.ndarray) -> np.ndarray:
        return np.log(np.maximum(flow_m3_s, 0) + self.floor_m3_s)

    def to_flow(self, log: np.ndarray) -> np.ndarray:
        """The inverse of `to_log`, for forecasts as (weeks, plants, leads). It gives m3/s."""
        return np.maximum(np.exp(log) - self.floor_m3_s[:, None], 0)

    @cached_property
    def log(self) -> np.ndarray:
        return self.to_log(self.flow_m3_s)

    def seasonal(self, values: np.ndarray, ahead: int = 0) -> np.ndarray:
        """The usual value of each column at the time of year `ahead` weeks after each week, from two harmonics."""
        fitted = regress(harmonics(self.training_weeks)[:, None], values[: self.training_weeks, :, None])
        return harmonics(len(values), ahead) @ fitted[..., 0].T


def harmonics(weeks: int, ahead: int = 0) -> np.ndarray:
    """(weeks, 5): a constant, and the year's first two harmonics."""
    angle = 2 * np.pi * (np.arange(weeks) + ahead) / _WEEKS_PER_YEAR
    return np.stack([np.ones(weeks), np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)], axis=1)


def shifted(values: np.ndarray, back: int) -> np.ndarray:
    """Each week's value of `back` weeks before. Negative looks ahead, which only a target may do."""
    weeks = np.arange(len(values)) - back
    moved = values[np.clip(weeks, 0, len(values) - 1)]
    moved[(weeks < 0) | (weeks >= len(values))] = np.nan
    return moved


def targets(values: np.ndarray, leads: int) -> np.ndarray:
    """What each week should forecast, as (weeks, plants, leads): the values 1 to `leads` weeks later.

    Beyond the end they are NaN, so given the training weeks alone it cannot look past them.
    """
    return np.stack([shifted(values, -lead) for lead in range(1, leads + 1)], axis=2)


def regress(inputs: np.ndarray, outputs: np.ndarray) -> np.ndarray:
    """Least squares for each column and output, over its known weeks.

    From (weeks, columns or 1, inputs) and (weeks, columns, outputs) to (columns, inputs, outputs).
    """
    inputs = np.broadcast_to(inputs, (*outputs.shape[:2], inputs.shape[2]))
    fitted = np.zeros((outputs.shape[1], inputs.shape[2], outputs.shape[2]))
    for column, output in np.ndindex(outputs.shape[1:]):
        x = inputs[:, column]
        y = outputs[:, column, output]
        known = np.isfinite(y) & np.isfinite(x).all(axis=1)
        fitted[column, :, output] = np.linalg.lstsq(x[known], y[known], rcond=1e-6)[0]
    return fitted


def recent(values: np.ndarray, count: int) -> np.ndarray:
    """(weeks, columns, count): this week and those before it. A gap takes the week that follows it."""
    lags = [values]
    for back in range(1, count):
        earlier = shifted(values, back)
        lags.append(np.where(np.isnan(earlier), lags[-1], earlier))
    return np.stack(lags, axis=2)
