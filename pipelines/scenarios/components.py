"""Principal components of the sites' normal scores, and a Gaussian process that has their memory.

Neighbouring sites share their weather, so a few patterns explain nearly all of it. A loading is one such pattern over
the sites, and its component is the pattern's strength on each day: scores = components @ loadings. The GAN learns the
leading components, starting from the Gaussian process and adding what is not Gaussian. Nothing here has a unit.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh
from scipy.signal import lfilter

_EXPLAINED = 0.997
_MAX_LEARNED = 64
_LAGS = 2


def principal_axes(centred: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Components of unit variance (days, rank) and their loadings (rank, sites), through the smaller Gram matrix."""
    days, sites = centred.shape
    gram = (centred.T @ centred if sites <= days else centred @ centred.T).astype(float)
    values, vectors = eigh(gram, driver="evd")
    kept = np.flatnonzero(values > max(values[-1] * 1e-6, 1e-12))[::-1]
    vectors = (vectors[:, kept] * np.sign(vectors[:, kept].sum(axis=0) + 1e-30)).astype(centred.dtype)
    components = centred @ vectors / np.sqrt(values[kept]).astype(centred.dtype) if sites <= days else vectors
    components *= np.float32(np.sqrt(days))
    return components, components.T @ centred / days


def matrix_power(covariance: np.ndarray, power: float) -> np.ndarray:
    """A covariance to any power, such as its root (0.5). Eigenvalues are kept just above zero."""
    values, vectors = np.linalg.eigh(covariance)
    floor = 1e-14 * values.max(initial=0) + 1e-30
    return vectors * np.maximum(values, floor) ** power @ vectors.T


@dataclass(frozen=True)
class Components:
    """History's principal components, split into the k that the GAN learns and the rest."""

    learned: np.ndarray  # (days, k): the leading components of history, which the GAN learns
    loadings: np.ndarray  # (k, sites)
    rest_loadings: np.ndarray  # the others, drawn as Gaussian noise so that no variance is lost
    rest_memory: np.ndarray  # their lag-1 autocorrelations
    transition: np.ndarray  # (lags x k, k): a vector autoregression of the learned ones
    shock: np.ndarray  # (k, k)

    @classmethod
    def fit(cls, scores: np.ndarray, day_numbers: np.ndarray) -> "Components":
        """From normal scores as (days, sites). `day_numbers` counts calendar days, so that gaps are known."""
        components, loadings = principal_axes(scores - scores.mean(axis=0))
        variances = (loadings.astype(float) ** 2).sum(axis=1)
        count = int(np.searchsorted(np.cumsum(variances), _EXPLAINED * variances.sum())) + 1
        count = min(count, _MAX_LEARNED, max(1, len(scores) // 20), len(variances))
        follows = np.flatnonzero(np.diff(day_numbers) == 1)
        rest = components[:, count:]
        memory = np.clip((rest[follows] * rest[follows + 1]).sum(axis=0) / max(len(follows), 1), 0, 0.99)
        learned = components[:, :count]
        transition, shock = _autoregression(learned, day_numbers)
        return cls(learned, loadings[:count], loadings[count:], memory, transition, shock)

    @property
    def spreads(self) -> np.ndarray:
        """The standard deviation that each learned component contributes, over all sites together."""
        return np.linalg.norm(self.loadings, axis=1)

    @property
    def axes(self) -> np.ndarray:
        """(k, sites): the learned loadings, each scaled to a length of one."""
        return self.loadings / self.spreads[:, None]

    def process(self, days: int, random: np.random.Generator) -> np.ndarray:
        """(days, k): one unbroken run of the autoregression."""
        count = self.shock.shape[0]
        warm_up = 300
        states = random.standard_normal((days + warm_up, count)) @ self.shock
        for day in range(_LAGS, len(states)):
            states[day] += states[day - _LAGS : day][::-1].ravel() @ self.transition
        return states[warm_up:].astype(np.float32)

    @staticmethod
    def recoloured(learned: np.ndarray) -> np.ndarray:
        """Generated components, corrected linearly to history's mean (zero) and covariance (the identity)."""
        learned = learned - learned.mean(axis=0)
        return learned @ matrix_power(learned.T.astype(float) @ learned / len(learned), -0.5).astype(np.float32)

    def rest_scores(self, days: int, random: np.random.Generator) -> np.ndarray:
        """(days, sites): what the components that are not learned add to each site's score."""
        scores = np.zeros((days, self.loadings.shape[1]), np.float32)
        for start in range(0, len(self.rest_memory), 512):
            memory = self.rest_memory[start : start + 512]
            noise = random.standard_normal((len(memory), days), np.float32)
            for row, rho in zip(noise, memory, strict=True):
                row[:] = lfilter([np.sqrt(1 - rho**2)], [1, -rho], row)
            scores += noise.T @ self.rest_loadings[start : start + 512]
        return scores


def _autoregression(series: np.ndarray, day_numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fit today = (yesterday, the day before) @ transition + noise @ shock. Returns those two matrices.

    The Yule-Walker equations with gaps filled by zeros always give a stable process, but one with too short a memory.
    So each covariance is rescaled to the pairs of days that exist, as far as the whole stays positive definite.
    """
    count = series.shape[1]
    at = day_numbers - day_numbers[0] + _LAGS
    padded = np.zeros((at[-1] + _LAGS + 1, count))
    present = np.zeros(at[-1] + _LAGS + 1)
    padded[at] = series
    present[at] = 1
    lagged = np.hstack([np.roll(padded, lag, axis=0) for lag in range(_LAGS + 1)])
    seen = np.stack([np.roll(present, lag) for lag in range(_LAGS + 1)])
    moments = lagged.T @ lagged
    pairs = np.kron(np.maximum(seen @ seen.T, 1), np.ones((count, count)))
    for trust in (1, 0.75, 0.5, 0.25, 0):
        covariance = moments * (trust / pairs + (1 - trust) / len(series)) + 1e-6 * np.eye(len(moments))
        if not count or np.linalg.eigvalsh(covariance)[0] > 0:
            break
    transition = np.linalg.solve(covariance[count:, count:], covariance[count:, :count])
    return transition, matrix_power(covariance[:count, :count] - covariance[:count, count:] @ transition, 0.5)
