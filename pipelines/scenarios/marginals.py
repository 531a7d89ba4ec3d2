"""Each site's own distribution of capacity factors: taken out before learning, and put back afterwards.

Capacity factors pile up at zero and at full output, which a network imitates badly. So each is replaced by its normal
score, the standard normal quantile of its rank, and only the dependence between sites is learned. Generated scores go
back by rank onto the site's real values.

A pool is a set of days that are ranked together, usually one calendar month of all years, which keeps the seasons.
Arrays are (days, sites), and `pools` gives the pool of each day.
"""

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import rankdata

YEAR_DAYS = 365
POOL_YEARS = 30  # generated together, so that ranks are fine-grained however few years are asked for
_FEWEST_DAYS_IN_A_MONTH = 50
_SITES_AT_ONCE = 500


def month_of(days: np.ndarray) -> np.ndarray:
    """The month of each date, from 0 to 11."""
    return days.astype("datetime64[M]").astype(int) % 12


def day_of_year(days: np.ndarray) -> np.ndarray:
    """The day of each date, from 0 to 364. A leap year is squeezed into that range."""
    year = days.astype("datetime64[Y]")
    start = year.astype("datetime64[D]")
    end = (year + 1).astype("datetime64[D]")
    return (days - start).astype(int) * YEAR_DAYS // (end - start).astype(int)


def generated_months(days: int) -> np.ndarray:
    """The month, from 0 to 11, of each day in a run of 365-day years that begins on 1 January."""
    return month_of(np.datetime64("2001-01-01") + np.arange(days) % YEAR_DAYS)


def has_seasons(days: np.ndarray) -> bool:
    """Whether every month has days enough for a distribution of its own."""
    return bool(np.bincount(month_of(days), minlength=12).min() >= _FEWEST_DAYS_IN_A_MONTH)


def normal_scores(values: np.ndarray, pools: np.ndarray) -> np.ndarray:
    """Ranks within each pool of days, as normal quantiles. A constant site scores zero."""
    scores = np.empty(values.shape, np.float32)
    for pool in np.unique(pools):
        rows = pools == pool
        scores[rows] = ndtri((rankdata(values[rows], axis=0) - 0.5) / rows.sum())
    return scores


def _quantiles(history: np.ndarray, count: int) -> np.ndarray:
    """(sites, count): each site's values at `count` evenly spaced ranks, rising."""
    ordered = np.sort(history.T, axis=1)
    position = np.clip((np.arange(count) + 0.5) / count * len(history) - 0.5, 0, len(history) - 1)
    below = position.astype(int)
    part = position % 1
    quantiles = ordered[:, below] * (1 - part) + ordered[:, np.minimum(below + 1, len(history) - 1)] * part
    return quantiles.astype(history.dtype)


def _by_rank(scores: np.ndarray, rising: np.ndarray) -> np.ndarray:
    """(days, sites): the values of `rising`, which is (sites, days), in the order of the scores."""
    values = np.empty(rising.shape, rising.dtype)
    order = np.argsort(np.ascontiguousarray(scores.T), axis=1)
    order += np.arange(0, values.size, values.shape[1])[:, None]
    values.ravel()[order.ravel()] = rising.ravel()  # twice as fast as put_along_axis
    return values.T


def onto_history(scores: np.ndarray, pools: np.ndarray, history: np.ndarray, history_pools: np.ndarray) -> np.ndarray:
    """Replace each score, in place, by the historical quantile of its rank within its pool."""
    for pool in np.unique(pools):
        rows = np.flatnonzero(pools == pool)
        real = np.flatnonzero(history_pools == pool)
        for start in range(0, scores.shape[1], _SITES_AT_ONCE):
            sites = slice(start, start + _SITES_AT_ONCE)
            scores[rows, sites] = _by_rank(scores[rows, sites], _quantiles(history[real, sites], len(rows)))
    return scores


class Marginals:
    """`onto_history` for repeated use on the same days. It holds every quantile, so it suits a few hundred sites."""

    def __init__(self, pools: np.ndarray, history: np.ndarray, history_pools: np.ndarray) -> None:
        self._pools = [
            (np.flatnonzero(pools == pool), _quantiles(history[history_pools == pool], (pools == pool).sum()))
            for pool in np.unique(pools)
        ]

    def values(self, scores: np.ndarray) -> np.ndarray:
        """The capacity factor of each score."""
        values = np.empty_like(scores)
        for rows, quantiles in self._pools:
            values[rows] = _by_rank(scores[rows], quantiles)
        return values

    def slopes(self, scores: np.ndarray) -> np.ndarray:
        """The rise in each capacity factor from half a standard deviation below its score to half of one above."""
        slopes = np.empty_like(scores)
        for rows, quantiles in self._pools:
            normal = ndtri((np.arange(len(rows)) + 0.5) / len(rows))
            below = (ndtr(normal - 0.5) * len(rows)).astype(int)
            above = (ndtr(normal + 0.5) * len(rows)).astype(int)
            slopes[rows] = _by_rank(scores[rows], quantiles[:, above] - quantiles[:, below])
        return slopes
