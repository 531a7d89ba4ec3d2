"""Generators of scenarios that need no training, and that a GAN has to beat.

Each takes history's capacity factors as (days, sites), and gives `days` new ones in the same shape.
"""

import numpy as np

from pipelines.scenarios.components import principal_axes
from pipelines.scenarios.marginals import YEAR_DAYS, day_of_year, normal_scores, onto_history

_SEASON_DAYS = 15


def _correlated_normals(values: np.ndarray, days: int, random: np.random.Generator) -> np.ndarray:
    """Independent Gaussian days with zero mean and the covariance of `values`."""
    _, loadings = principal_axes((values - values.mean(axis=0)).astype(np.float32))
    return random.standard_normal((days, len(loadings)), np.float32) @ loadings


def gaussian(history: np.ndarray, days: int, random: np.random.Generator) -> np.ndarray:
    """Gaussian days with history's mean and covariance, each site clipped to the range that it has had.

    This is the baseline of de Faria, de Queiroz and DeCarolis (Energy, 2023).
    """
    values = _correlated_normals(history, days, random)
    values += history.mean(axis=0)
    return np.clip(values, history.min(axis=0), history.max(axis=0), out=values)


def copula(history: np.ndarray, days: int, random: np.random.Generator) -> np.ndarray:
    """Independent days with Gaussian dependence and each site's own distribution."""
    pools = np.zeros(len(history), int)
    scores = _correlated_normals(normal_scores(history, pools), days, random)
    return onto_history(scores, np.zeros(days, int), history, pools)


def bootstrap(
    history: np.ndarray, dates: np.ndarray, days: int, block_days: int, random: np.random.Generator
) -> np.ndarray:
    """Runs of up to `block_days` real days, each from about the same time of a random year. No run spans a gap."""
    season = day_of_year(dates)
    numbers = dates.astype(int)
    rows: list[int] = []
    # How many days follow each without a gap, itself included.
    ends = np.append(np.flatnonzero(np.diff(numbers) != 1), len(numbers) - 1)
    run = ends[np.searchsorted(ends, np.arange(len(numbers)))] - np.arange(len(numbers)) + 1
    while len(rows) < days:
        apart = np.abs((season - len(rows) + YEAR_DAYS // 2) % YEAR_DAYS - YEAR_DAYS // 2)
        start = random.choice(np.flatnonzero(apart <= apart.min() + _SEASON_DAYS))
        rows += range(start, start + min(block_days, run[start]))
    return history[rows[:days]]
