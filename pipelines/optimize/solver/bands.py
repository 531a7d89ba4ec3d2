"""How far a plan's true CVaR could be from what one record of weather shows, by a block bootstrap.

Calm days come in spells, and some years are calmer than others, so days cannot be resampled one by one. Whole years are
drawn with replacement instead, and the spread of the CVaR over those draws stands for its error.
"""

import numpy as np
from scipy.special import ndtri, stdtrit

from pipelines.common.cvar import cvar

RESAMPLES = 500
_FEWEST_YEARS = 5


def cvar_errors_mw(output_mw: np.ndarray, alpha: float, steps_per_day: int, random: np.random.Generator) -> np.ndarray:
    """Each resample's CVaR less the record's own, as (plans, resamples), from output as (plans, steps).

    A record of under five years is cut into months. One of under five steps gives NaN.
    """
    steps = output_mw.shape[1]
    years = round(steps / steps_per_day / 365.25)
    blocks = years if years >= _FEWEST_YEARS else min(steps, max(8, round(steps / steps_per_day / 30.4)))
    if blocks < _FEWEST_YEARS:  # a handful of steps says nothing of its own error
        return np.full((len(output_mw), RESAMPLES), np.nan)
    block_of = np.arange(steps) * blocks // steps
    counts = random.multinomial(blocks, np.full(blocks, 1 / blocks), RESAMPLES).astype(np.float32)
    sizes = alpha * (counts @ np.bincount(block_of))[:, None]
    errors = (
        np.array([_resampled(series, block_of, counts, sizes) for series in output_mw])
        - cvar(output_mw, alpha)[:, None]
    )
    # Resampling n blocks understates the spread, which is itself known only from those n.
    return errors * np.sqrt(blocks / (blocks - 1)) * stdtrit(blocks - 1, 0.95) / ndtri(0.95)


def _resampled(series: np.ndarray, block_of: np.ndarray, counts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """One plan's CVaR in each resample, without building the resamples.

    `counts` is how often each resample draws each block, and `sizes` how many steps its tail has. The series is sorted
    once, and each tail is filled from the lowest steps, each counted as often as its block was drawn.
    """
    order, depth = np.argsort(series), int(2 * sizes.max()) + 1
    while (
        depth < len(series)
        and (counts @ np.bincount(block_of[order[:depth]], minlength=counts.shape[1]) < sizes[:, 0]).any()
    ):
        depth *= 2
    lowest = order[:depth]
    filled = np.minimum(np.cumsum(counts[:, block_of[lowest]], axis=1), sizes)
    return np.diff(filled, axis=1, prepend=0) @ series[lowest] / sizes[:, 0]


def band_mw(output_mw: np.ndarray, alpha: float, errors_mw: np.ndarray) -> np.ndarray:
    """The 5th and 95th percentiles of each plan's CVaR, as (2, plans), widened if need be to hold the estimate."""
    low, high = np.percentile(errors_mw, [5, 95], axis=1)
    rounding_mw = 1e-9 * output_mw.max(axis=1)
    return np.maximum(
        cvar(output_mw, alpha) + np.array([np.minimum(low, -rounding_mw), np.maximum(high, rounding_mw)]), 0
    )
