"""A calibration on plain arrays: the fit, its predictions of what it has not seen, and the error of its map."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from sklearn.cluster import AgglomerativeClustering
from sklearn.model_selection import KFold

from pipelines.calibrate.allocation import Estimator
from pipelines.calibrate.curves import Family
from pipelines.calibrate.fitting import Fit, Sample, first_guess, fit_curve
from pipelines.calibrate.weather import Weather
from pipelines.common.sphere import unit_vectors

FOLDS = 5
EXTREME_SHARE = 0.1  # of the observations that count as calm, and as many as peak


@dataclass(frozen=True)
class Fold:
    """A fit that left some observations out, and what it predicts for them."""

    split: str
    number: int
    rows: np.ndarray  # that were left out
    fit: Fit
    predicted_pu: np.ndarray


@dataclass
class Problem:
    """The weather and the production of one calibration, and how to fit one to the other."""

    weather: Weather
    observed_pu: np.ndarray
    family: Family
    method: str
    shares: np.ndarray | None = None  # (cells,) or (steps, cells); None to estimate them
    harmonics: np.ndarray | None = None  # (observations, 2), of the time of year
    extremes_weight: float = 1.0
    seed: int = 0

    @cached_property
    def _known_design(self) -> np.ndarray:
        assert self.shares is not None
        return self.weather.through_map(self.shares)

    @property
    def _harmonics(self) -> np.ndarray:
        return np.zeros((len(self.observed_pu), 2)) if self.harmonics is None else self.harmonics

    def fit(self, rows: np.ndarray) -> Fit:
        """Fit to these observations alone. The calmest and the highest tenth count `extremes_weight` times."""
        rows = np.random.default_rng(self.seed).permutation(rows)
        observed = self.observed_pu[rows]
        calm, peak = np.quantile(observed, [EXTREME_SHARE, 1 - EXTREME_SHARE])
        weights = np.where((observed <= calm) | (observed >= peak), self.extremes_weight, 1.0)
        sample = Sample(rows, observed, np.sqrt(weights), self._harmonics[rows])
        if self.shares is not None:
            start = first_guess(self.family, self.weather.mean_m_s[rows], observed)
            return fit_curve(sample, self._known_design, self.family, start, self.method, self.seed)
        estimator = Estimator(self.weather, sample)
        return estimator.swarm(self.family, self.seed) if self.method == "swarm" else estimator.alternate(self.family)

    def predict(self, fit: Fit) -> np.ndarray:
        """The fit's output at every observation, per unit of capacity, and never above 1."""
        design = self._known_design if fit.shares is None else self.weather.through_map(fit.shares)
        return np.minimum(design @ self.family.output_pu(fit.parameters) * (1 + self._harmonics @ fit.season), 1)

    def cross_validate(self, rows: np.ndarray, advance: Callable[[float], None] = lambda share: None) -> list[Fold]:
        """Five shuffled folds, as in Bitetti (2018), and five consecutive blocks of time.

        Shuffling flatters a fit, since neighbouring hours are alike. Each fold is fitted from nothing, its map and
        penalty included.
        """
        splits = {"shuffle": KFold(FOLDS, shuffle=True, random_state=self.seed), "blocks": KFold(FOLDS)}
        folds: list[Fold] = []
        for name, split in splits.items():
            for number, (train, test) in enumerate(split.split(rows)):
                fit = self.fit(rows[train])
                folds.append(Fold(name, number, rows[test], fit, self.predict(fit)[rows[test]]))
                advance(len(folds) / (len(splits) * FOLDS))
        return folds


def clusters_of(latitude: np.ndarray, longitude: np.ndarray, count: int) -> np.ndarray:
    """The cluster of each cell, by Ward's method on position alone, so that it depends on neither map."""
    if len(latitude) <= count:
        return np.arange(len(latitude))
    return AgglomerativeClustering(count).fit_predict(unit_vectors(latitude, longitude))


def allocation_error(shares: np.ndarray, true_shares: np.ndarray, clusters: np.ndarray) -> float:
    """The difference between two maps, from 0 to 2: twice the share of capacity that is in the wrong cluster."""
    return float(np.abs(np.bincount(clusters, shares - true_shares)).sum())
