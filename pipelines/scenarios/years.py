"""Good and bad years. A process with a memory of days gives them only by chance, so they are drawn from history's.

A year's anomaly is how far its mean lies from the usual for its months, in every column of an array of (days, columns).
"""

import numpy as np

from pipelines.scenarios.marginals import YEAR_DAYS, month_of

_FEWEST_YEARS = 5  # the spread of fewer says less than chance does
_FEWEST_DAYS_IN_A_YEAR = 300


def real_anomalies(values: np.ndarray, dates: np.ndarray) -> np.ndarray:
    """(years, columns): the anomaly of each calendar year that is nearly whole."""
    months = month_of(dates)
    years = dates.astype("datetime64[Y]")
    unusual = values.astype(float)
    for month in np.unique(months):
        unusual[months == month] -= unusual[months == month].mean(axis=0)
    whole = [year for year in np.unique(years) if (years == year).sum() >= _FEWEST_DAYS_IN_A_YEAR]
    return np.array([unusual[years == year].mean(axis=0) for year in whole])


def generated_anomalies(values: np.ndarray) -> np.ndarray:
    """(years, columns): the anomaly of each generated year. The days must make whole years."""
    means = values.reshape(-1, YEAR_DAYS, values.shape[1]).mean(axis=1)
    return means - means.mean(axis=0)


def draw_anomalies(real: np.ndarray, years: int, random: np.random.Generator) -> np.ndarray | None:
    """(years, columns) of new anomalies, or None if there are too few years, real or new, to have a spread.

    Each is a random blend of the real ones, and may be worse than any of them. The blends are orthogonal, which gives
    the new years exactly the sample covariance of the real ones, so every fleet has the spread of yearly energy
    that it had in history. Of more real years than new ones, only the leading patterns fit.
    """
    if min(len(real), years) < _FEWEST_YEARS:
        return None
    _, sizes, patterns = np.linalg.svd(real - real.mean(axis=0), full_matrices=False)
    patterns = (sizes[:, None] * patterns)[: years - 1] / np.sqrt(len(real) - 1)
    noise = random.standard_normal((years, len(patterns)))
    left, _, right = np.linalg.svd(noise - noise.mean(axis=0), full_matrices=False)
    return np.sqrt(years - 1) * left @ right @ patterns
