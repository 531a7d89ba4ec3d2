"""Estimating the map of capacity together with the curve, from production alone (Bitetti, 2018, section 2.6).

For a fixed curve, production is a weighted sum of the cells' outputs, and the weights are the map. Neighbouring cells
have nearly the same wind, so plain least squares cannot tell them apart. The LASSO adds a penalty on the sum of the
weights, which leaves most cells empty, as most really are.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize
from scipy.linalg import lapack

from pipelines.calibrate import swarm
from pipelines.calibrate.curves import SIGMOID, Family
from pipelines.calibrate.fitting import Fit, Sample, SquaredError, descend, first_guess, refine
from pipelines.calibrate.weather import Weather

_FOLDS = 5
_PENALTIES = np.geomspace(1e-1, 1e-4, 19)  # as shares of the least that leaves every cell empty
_ENTERING = 30
_MOST_ROUNDS = 30
_TOLERANCE = 1e-3


def lasso_path(gram: np.ndarray, moments: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    """The non-negative LASSO for each of some falling penalties, as (cells, penalties).

    Each is the x >= 0 that minimises x'Gx / 2 - m'x + penalty * sum(x). G is the mean product of each pair of cells'
    outputs, and m that of each cell's output with production. Starting from the last solution, it adds the cells that
    would lower the cost and solves on those alone, until none is left.
    """
    # Exact, by NNLS on the few cells that could help. scikit-learn's LARS is not, once it must stay positive.
    path = np.zeros((len(gram), len(penalties)))
    sizes = np.zeros(len(gram))
    jitter = 1e-10 * gram.diagonal().max()  # cells may have the same wind
    for i, penalty in enumerate(penalties):
        for attempt in range(len(gram)):
            is_tried = sizes > 0
            gains = moments - penalty - sizes[is_tried] @ gram[is_tried]
            gains[is_tried] = 0
            best = (-gains).argsort()[:_ENTERING]
            entering = best[gains[best] > 10 * jitter]
            is_tried[entering] = True
            if not is_tried.any() or (attempt > 0 and not len(entering)):
                break
            cells = is_tried.nonzero()[0]
            sizes[cells] = _nonnegative_minimum(gram[cells[:, None], cells], moments[cells] - penalty, jitter)
        path[:, i] = sizes
    return path


def _nonnegative_minimum(gram: np.ndarray, moments: np.ndarray, jitter: float) -> np.ndarray:
    """The x >= 0 that minimises x'(G + jitter)x / 2 - m'x, as least squares on the Cholesky factor. Overwrites G."""
    gram.flat[:: len(gram) + 1] += jitter
    # LAPACK is called directly, since on matrices this small SciPy's checks take longer than the work.
    root, failure = lapack.dpotrf(gram)
    if failure:
        raise np.linalg.LinAlgError("The cells' Gram matrix is not positive definite.")
    target, _ = lapack.dtrtrs(root, moments, trans=1)
    return optimize.nnls(root, target, maxiter=30 * len(gram))[0]


@dataclass(frozen=True)
class Map:
    """Each cell's share of capacity, as the LASSO found it for one curve."""

    shares: np.ndarray
    penalty: float
    error: float  # mean square, on the folds that chose the penalty
    outputs: np.ndarray  # (observations, cells in use)


class Estimator:
    """Fits a curve and a map to one sample of production."""

    def __init__(self, weather: Weather, sample: Sample) -> None:
        """The sample's rows are in random order, so that runs of them are the folds that choose the penalty."""
        self._weather = weather
        self._sample = sample

    def locate(self, output_pu: np.ndarray, season: np.ndarray) -> Map:
        """The map for this curve and seasonal factor, with the LASSO penalty that predicts left-out folds best."""
        outputs = self._sample.weighted(self._weather.through_curve(output_pu), season)
        target = self._sample.target
        count = len(target)
        folds = list(zip(np.array_split(outputs, _FOLDS), np.array_split(target, _FOLDS), strict=True))
        grams = [fold_outputs.T @ fold_outputs for fold_outputs, _ in folds]
        moments = [fold_target @ fold_outputs for fold_outputs, fold_target in folds]
        gram = sum(grams[1:], grams[0])
        moment = sum(moments[1:], moments[0])
        penalties = _PENALTIES * max(moment.max() / count, 1e-12)
        errors = np.zeros(len(_PENALTIES))
        for (left_outputs, left_target), left_gram, left_moment in zip(folds, grams, moments, strict=True):
            size = count - len(left_target)
            path = lasso_path((gram - left_gram) / size, (moment - left_moment) / size, penalties)
            errors += ((left_outputs @ path - left_target[:, None]) ** 2).sum(axis=0) / count
        best = int(errors.argmin())
        sizes = lasso_path(gram / count, moment / count, penalties[: best + 1])[:, -1]
        shares = sizes / sizes.sum() if sizes.any() else np.full(len(sizes), 1 / len(sizes))
        return Map(shares, float(penalties[best]), float(errors[best]), outputs[:, shares > 0])

    def _from_even_map(self, family: Family) -> Fit:
        """The best curve if every cell had the same capacity."""
        design = self._weather.through_map(np.full(self._weather.cells, 1 / self._weather.cells))
        start = first_guess(family, self._weather.mean_m_s[self._sample.rows], self._sample.observed_pu)
        return refine(self._sample, design, family, start, np.zeros(2))

    def _next_curve(self, family: Family, fit: Fit, found: Map) -> Fit:
        """A better curve for this map, fitted as if capacity could shift among the cells in use.

        Any error that such a shift could explain is projected out. With the map held still, curve and map would each
        make up for the other's faults, and improve only slowly.
        """
        sample = self._sample
        design = self._weather.through_map(found.shares)
        shifts = np.linalg.qr(found.outputs[:, 1:] - found.outputs[:, :1])[0]

        def unexplained(values: np.ndarray) -> np.ndarray:
            return values - shifts @ (shifts.T @ values)

        seen = unexplained(sample.weighted(design, fit.season))
        target = unexplained(sample.target)
        season = sample.season_of(design @ family.output_pu(fit.parameters))
        parameters = descend(SquaredError.of(seen, target), family, fit.parameters)
        return Fit(parameters, season, fit.iterations + 1)

    def _finish(self, family: Family, fit: Fit, found: Map) -> Fit:
        """Fit the curve once more to the final map, which also undoes the LASSO's shrinkage."""
        design = self._weather.through_map(found.shares)
        last = refine(self._sample, design, family, fit.parameters, fit.season)
        return replace(last, iterations=fit.iterations, shares=found.shares, penalty=found.penalty)

    def alternate(self, family: Family) -> Fit:
        """The heuristic of section 2.6.2: from an even map, the best curve and the best map in turn."""
        if family.is_linear:  # a free curve would bend to a wrong map, so a sigmoid finds the map first
            rough = self.alternate(SIGMOID)
            assert rough.shares is not None
            design = self._weather.through_map(rough.shares)
            fit = refine(self._sample, design, family, np.zeros(len(family.names)), rough.season)
        else:
            fit = self._from_even_map(family)
        found = self.locate(family.output_pu(fit.parameters), fit.season)
        while fit.iterations < _MOST_ROUNDS:
            trial = self._next_curve(family, fit, found)
            moved = self.locate(family.output_pu(trial.parameters), trial.season)
            if moved.error >= found.error:
                break
            gain = 1 - moved.error / found.error
            fit = trial
            found = moved
            if gain < _TOLERANCE:
                break
        return self._finish(family, fit, found)

    def swarm(self, family: Family, seed: int) -> Fit:
        """The particle swarm of section 2.6.1: each particle is a curve, judged with its own best map.

        Particles have no height, since the map's weights can take any scale.
        """
        season = self._from_even_map(family).season

        def curve(shape: np.ndarray) -> np.ndarray:
            return family.settle(np.append(1.0, shape))

        def best_map(shape: np.ndarray) -> Map:
            return self.locate(family.output_pu(curve(shape)), season)

        random = np.random.default_rng(seed)
        shape, iterations = swarm.minimise(lambda shape: best_map(shape).error, family.bounds[1:], random, _TOLERANCE)
        return self._finish(family, Fit(curve(shape), season, iterations), best_map(shape))
