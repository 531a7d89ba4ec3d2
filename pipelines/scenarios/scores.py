"""Scores of a scenario set against real days, where they need linear algebra; dbt works out the others.

Arrays are capacity factors as (days, sites), so a day is a point with one coordinate for each site.
"""

import numpy as np

from pipelines.scenarios.baselines import gaussian
from pipelines.statistics.cvar import cvar

RESAMPLES = 1000
_SAMPLE_DAYS = 365
_POOL_DAYS = 3650
_FLEETS = 200
_FLEET_SITES = 8
_ALPHA = 0.05
_APART_DAYS = 15


def _thinned(values: np.ndarray) -> np.ndarray:
    """At most `_POOL_DAYS` evenly spaced days, since a matrix of distances grows with the square of their number."""
    return values[np.linspace(0, len(values) - 1, min(len(values), _POOL_DAYS)).round().astype(int)]


def squared_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The squared Euclidean distance from each day of `first` (rows) to each of `second` (columns).

    Both are centred first, which keeps single precision accurate.
    """
    centre = second.mean(axis=0)
    first = (first - centre).astype(np.float32, copy=False)
    second = (second - centre).astype(np.float32, copy=False)
    squares = first @ (-2 * second.T)
    squares += (first**2).sum(axis=1)[:, None]
    squares += (second**2).sum(axis=1)
    return np.maximum(squares, 0, out=squares)


def energy_distance(real: np.ndarray, fake: np.ndarray) -> float:
    """Twice the mean distance between the two samples, less the mean distance within each.

    It is zero when they have the same distribution, and needs no bandwidth to be chosen.
    """

    def mean_distance(first: np.ndarray, second: np.ndarray) -> float:
        squares = squared_distances(first, second)
        return float(np.sqrt(squares, out=squares).mean(dtype=float))

    return max(2 * mean_distance(real, fake) - (mean_distance(real, real) + mean_distance(fake, fake)), 0.0)


class Mmd:
    """The squared maximum mean discrepancy (MMD) of other days from these real ones (Gretton and others, 2012).

    A Gaussian kernel says how alike two days are, from 0 to 1. The MMD is the mean likeness within each of two sets,
    less twice that between them, and is near zero if they have one distribution. The estimate is the unbiased one, and
    the kernel's sigma is half the median distance between real days. De Faria, de Queiroz and DeCarolis (Energy, 2023)
    judge their GAN by the MMD.
    """

    def __init__(self, real: np.ndarray) -> None:
        self._real = _thinned(real)
        squares = squared_distances(self._real[::3], self._real[::3])
        self._two_sigma_squared = float(np.median(squares[squares > 1e-9])) / 2 if (squares > 1e-9).any() else 1.0
        self._real_kernel = self._kernel(self._real)

    def _kernel(self, first: np.ndarray, second: np.ndarray | None = None) -> np.ndarray:
        """The likeness of each pair of days. Within one set, a day's likeness to itself is left out as zero."""
        kernel = squared_distances(first, first if second is None else second)
        kernel /= np.float32(-self._two_sigma_squared)
        np.exp(kernel, out=kernel)
        if second is None:
            np.fill_diagonal(kernel, 0)
        return kernel

    def whole(self, other: np.ndarray) -> float:
        """The MMD between all the real days and all of `other`, each thinned if it is long."""
        other = _thinned(other)

        def mean_within(kernel: np.ndarray) -> float:
            return kernel.sum(dtype=float) / (len(kernel) * (len(kernel) - 1))

        within = mean_within(self._real_kernel) + mean_within(self._kernel(other))
        return float(within - 2 * self._kernel(self._real, other).mean(dtype=float))

    def resampled(self, synthetic: np.ndarray, normal: np.ndarray) -> dict[str, np.ndarray]:
        """MMDs between random samples of up to 365 days, keyed by the pair of sets that they come from.

        `normal` holds the Gaussian baseline's days. Two samples of one set share no day, so `real_real` shows what
        chance alone gives.
        """
        synthetic = _thinned(synthetic)
        normal = _thinned(normal)
        random = np.random.default_rng(0)
        size = min(_SAMPLE_DAYS, len(self._real) // 2, len(synthetic) // 2)

        def mean_within(sums: np.ndarray, days: np.ndarray) -> np.ndarray:
            return (sums * days).sum(axis=1, dtype=float) / (size * (size - 1))

        def two_samples(kernel: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            """Which days the first holds, the mean kernel within it, and the MMD between the two."""
            order = np.tile(np.arange(len(kernel), dtype=np.int16), (RESAMPLES, 1))
            random.permuted(order, axis=1, out=order)
            first = (order < size).astype(np.float32)
            second = (order >= len(kernel) - size).astype(np.float32)
            sums = first @ kernel
            within_first = mean_within(sums, first)
            within_second = mean_within(second @ kernel, second)
            across = (sums * second).sum(axis=1, dtype=float) / size**2
            return first, within_first, within_first + within_second - 2 * across

        real_days, real_within, real_real = two_samples(self._real_kernel)
        found = {"real_real": real_real}
        for name, values in (("synthetic", synthetic), ("gaussian", normal)):
            days, within, own_mmds = two_samples(self._kernel(values))
            found[f"{name}_{name}"] = own_mmds
            across = (real_days @ self._kernel(self._real, values) * days).sum(axis=1, dtype=float) / size**2
            found[f"real_{name}"] = real_within + within - 2 * across
        del found["gaussian_gaussian"]
        return found


def covariance_error(values: np.ndarray, real: np.ndarray) -> float:
    """The Frobenius norm of the error in the sites' covariance, over that of the real covariance.

    It takes a block of sites at a time, so that no whole covariance is held.
    """

    def factor(days: np.ndarray) -> np.ndarray:
        centred = (days - days.mean(axis=0)).astype(np.float32, copy=False)
        centred /= np.float32(np.sqrt(len(days) - 1))
        return centred

    ours = factor(values)
    theirs = factor(real)
    error = size = 0.0
    for start in range(0, real.shape[1], 1000):
        block = theirs[:, start : start + 1000].T @ theirs
        error += float(((ours[:, start : start + 1000].T @ ours - block) ** 2).sum(dtype=float))
        size += float((block**2).sum(dtype=float))
    return float(np.sqrt(error / size)) if size > 1e-20 else np.nan


def cross_technology_error(values: np.ndarray, real: np.ndarray, technology: np.ndarray) -> float:
    """The largest error in the correlation between two technologies' mean outputs."""
    kinds = np.unique(technology)
    if len(kinds) < 2:
        return np.nan

    def correlations(days: np.ndarray) -> np.ndarray:
        return np.corrcoef([days[:, technology == kind].mean(axis=1) for kind in kinds])

    with np.errstate(invalid="ignore", divide="ignore"):
        ours = correlations(values)
        theirs = correlations(real)
    return float(np.nan_to_num(np.abs(ours - theirs)).max())


def fleet_cvar_errors(values: np.ndarray, real: np.ndarray, seed: int = 0) -> np.ndarray:
    """Relative error in the 5% CVaR of random fleets of eight equal sites; of half the sites where there are few."""
    random = np.random.default_rng(seed)
    sites = real.shape[1]
    fleets = [random.choice(sites, min(_FLEET_SITES, (sites + 1) // 2), replace=False) for _ in range(_FLEETS)]
    used, positions = np.unique(fleets, return_inverse=True)
    shares = np.zeros((_FLEETS, len(used)), np.float32)
    np.put_along_axis(shares, positions.reshape(_FLEETS, -1), 1 / len(fleets[0]), axis=1)
    ours = cvar(shares @ values[:, used].T, _ALPHA).astype(float)
    theirs = cvar(shares @ real[:, used].T, _ALPHA).astype(float)
    return ours[theirs > 1e-6] / theirs[theirs > 1e-6] - 1


def nearest_day_distance(values: np.ndarray, history: np.ndarray, dates: np.ndarray | None = None) -> float:
    """Median distance to the nearest day of history, as RMS over sites. With `dates`, the values are history itself."""
    rows = _thinned(np.arange(len(values)))
    squares = squared_distances(values[rows], history)
    if dates is not None:
        for row, date in zip(squares, dates[rows], strict=True):
            row[np.abs(dates - date).astype(int) <= _APART_DAYS] = np.inf
    nearest = history[squares.argmin(axis=1)]
    return float(np.median(np.sqrt(((values[rows] - nearest) ** 2).mean(axis=1))))


def score(
    values: np.ndarray, real: np.ndarray, technology: np.ndarray
) -> tuple[dict[str, float], dict[str, np.ndarray]]:
    """The metrics of a set against a real one, and the resampled MMDs."""
    mmd = Mmd(real)
    errors = fleet_cvar_errors(values, real)
    resamples = mmd.resampled(values, gaussian(real, _POOL_DAYS, np.random.default_rng(0)))
    metrics = {
        "covariance_error": covariance_error(values, real),
        "cross_technology_correlation_error": cross_technology_error(values, real, technology),
        "fleet_cvar_bias": float(np.median(errors)) if len(errors) else np.nan,
        "fleet_cvar_error": float(np.median(np.abs(errors))) if len(errors) else np.nan,
        "mmd": mmd.whole(values),
        "mmd_real_real_p05": float(np.quantile(resamples["real_real"], 0.05)),
        "mmd_real_real_p95": float(np.quantile(resamples["real_real"], 0.95)),
    }
    return metrics | {f"mmd_{pair}": float(np.median(mmds)) for pair, mmds in resamples.items()}, resamples
