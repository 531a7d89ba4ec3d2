"""The power curve that best explains production, for a given map of capacity, after Bitetti (2018).

The fit is weighted least squares. A `design` is the matrix of `Weather.through_map`, so that the modelled output is
`design @ curve`. That is multiplied by a seasonal factor, one sine wave a year, which the thesis does not have.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize
from scipy.special import expit

from pipelines.calibrate import swarm
from pipelines.calibrate.curves import Family

_HOPS = 15
_SMOOTHING = 1e-5
_SEASON_ROUNDS = 4
_MOST_SWING = 0.5


@dataclass(frozen=True)
class Fit:
    """A fitted curve's parameters and seasonal factor; and the map and its LASSO penalty, if it was estimated."""

    parameters: np.ndarray
    season: np.ndarray  # output is the curve's times 1 + harmonics @ season
    iterations: int
    shares: np.ndarray | None = None  # of each cell, where they were estimated
    penalty: float | None = None


@dataclass(frozen=True)
class SquaredError:
    """The mean squared error as a quadratic in the curve's values. It costs the same for any length of record."""

    gram: np.ndarray
    moments: np.ndarray
    constant: float

    @classmethod
    def of(cls, design: np.ndarray, target: np.ndarray) -> "SquaredError":
        """The error of `design @ curve` against `target`. Speeds above any that occur are left out."""
        last_met = np.flatnonzero(design.any(axis=0)).max(initial=0)
        met = design[:, : last_met + 1]
        return cls(met.T @ met / len(target), met.T @ target / len(target), target @ target / len(target))

    def cost(self, parameters: np.ndarray, family: Family) -> tuple[float, np.ndarray]:
        """The error of the curve with these parameters, and its gradient by them.

        It is relative to the error of predicting zero, so that tolerances hold at any scale.
        """
        output, jacobian = family.evaluate(parameters)
        output = output[: len(self.moments)]
        jacobian = jacobian[: len(self.moments)]
        pull = self.gram @ output - self.moments
        scale = max(self.constant, 1e-12)
        error = float(output @ (pull - self.moments) + self.constant) / scale
        gradient = 2 * pull @ jacobian / scale
        return error, gradient


@dataclass(frozen=True)
class Sample:
    """The observations that a fit may see."""

    rows: np.ndarray
    observed_pu: np.ndarray
    root_weights: np.ndarray  # of their weights
    harmonics: np.ndarray  # (rows, 2), of the time of year; zeros for a fit without seasons

    @property
    def target(self) -> np.ndarray:
        """The observed output, weighted as `weighted` weights the model's."""
        return self.observed_pu * self.root_weights

    def weighted(self, values: np.ndarray, season: np.ndarray) -> np.ndarray:
        """This sample's rows of a matrix, each times its seasonal factor and the root of its weight."""
        values = values[self.rows]
        values *= (self.root_weights * (1 + self.harmonics @ season))[:, None]
        return values

    def squares(self, design: np.ndarray, season: np.ndarray) -> SquaredError:
        return SquaredError.of(self.weighted(design, season), self.target)

    def season_of(self, output_pu: np.ndarray) -> np.ndarray:
        """The cosine and sine terms of the seasonal factor that best turns this output into the observed."""
        plain = self.root_weights * output_pu[self.rows]
        terms = np.column_stack([plain, plain[:, None] * self.harmonics])
        level, *swing = np.linalg.lstsq(terms, self.target)[0]
        return np.clip(np.array(swing) / max(level, 1e-9), -_MOST_SWING, _MOST_SWING)


def first_guess(family: Family, mean_m_s: np.ndarray, observed_pu: np.ndarray) -> np.ndarray:
    """Parameters to start from: a sigmoid fitted to output against the region's mean wind, by Levenberg-Marquardt."""
    if family.start is None:
        return np.zeros(len(family.names))

    def residuals(sigmoid: np.ndarray) -> np.ndarray:
        height, centre, width = sigmoid
        return height * expit((mean_m_s - centre) / width) - observed_pu

    def jacobian(sigmoid: np.ndarray) -> np.ndarray:
        height, centre, width = sigmoid
        rise = expit((mean_m_s - centre) / width)
        slope = height * rise * (1 - rise) / width
        return np.stack([rise, -slope, -slope * (mean_m_s - centre) / width], axis=1)

    start = [observed_pu.max(), mean_m_s.mean(), max(mean_m_s.std() / 2, 0.2)]
    found = optimize.least_squares(residuals, start, jacobian, method="lm")
    sigmoid = np.clip(found.x, *family.bounds[:3].T)
    return family.settle(np.clip(family.start(*sigmoid), *family.bounds.T))


def _local_search(family: Family) -> dict:
    """Arguments for SciPy's `minimize`: L-BFGS-B, or SLSQP for a family that has constraints."""
    settings = {"args": (family,), "jac": True, "bounds": family.bounds}
    if family.constraints is None:
        return settings | {"method": "L-BFGS-B", "options": {"ftol": 1e-13, "gtol": 1e-9}}
    constraints = optimize.LinearConstraint(*family.constraints)
    return settings | {"method": "SLSQP", "constraints": constraints, "options": {"ftol": 1e-13, "maxiter": 300}}


def descend(squares: SquaredError, family: Family, start: np.ndarray) -> np.ndarray:
    """The parameters at the nearest minimum of the error, downhill from `start`."""
    if family.is_linear:
        return _rises(squares, family, start)
    return family.settle(optimize.minimize(squares.cost, start, **_local_search(family)).x)


def _rises(squares: SquaredError, family: Family, start: np.ndarray) -> np.ndarray:
    """The free-form curve of least error: rises that are not negative and add up to at most 1.

    This is non-negative least squares. A light penalty on bends settles the segments that the wind seldom visits.
    """
    _, jacobian = family.evaluate(start)
    ramps = jacobian[: len(squares.moments)]
    count = len(start)
    bends = np.diff(np.eye(count), axis=0)
    gram = ramps.T @ squares.gram @ ramps + _SMOOTHING * (bends.T @ bends + 0.01 * np.eye(count))
    root = np.linalg.cholesky(gram)
    # The last unknown is what the curve leaves below 1, and the last row holds the sum there.
    design = np.block([[root.T, np.zeros((count, 1))], [np.full((1, count + 1), 1e3)]])
    target = np.append(np.linalg.solve(root, ramps.T @ squares.moments), 1e3)
    rises, _ = optimize.nnls(design, target, maxiter=1000)
    return rises[:-1] / max(1, rises[:-1].sum())


def refine(sample: Sample, design: np.ndarray, family: Family, start: np.ndarray, season: np.ndarray) -> Fit:
    """Fit the curve and the seasonal factor in turn, downhill from a start."""
    parameters = descend(sample.squares(design, season), family, start)
    if not sample.harmonics.any():
        return Fit(parameters, season, 1)
    for _ in range(_SEASON_ROUNDS):
        season = sample.season_of(design @ family.output_pu(parameters))
        parameters = descend(sample.squares(design, season), family, parameters)
    return Fit(parameters, season, 1)


def fit_curve(sample: Sample, design: np.ndarray, family: Family, start: np.ndarray, method: str, seed: int) -> Fit:
    """The best curve for a known map, by a global search: a particle swarm, or else basin hopping.

    Basin hopping jumps to random parameters nearby and descends from each, to escape a local minimum.
    """
    near = refine(sample, design, family, start, np.zeros(2))
    if family.is_linear:
        return near
    random = np.random.default_rng(seed)
    low, high = family.bounds.T
    squares = sample.squares(design, near.season)
    if method == "swarm":
        best, iterations = swarm.minimise(lambda p: squares.cost(p, family)[0], family.bounds, random, 1e-6)
        return Fit(descend(squares, family, family.settle(best)), near.season, iterations)

    def hop(parameters: np.ndarray) -> np.ndarray:
        return family.settle(np.clip(parameters + random.normal(0, (high - low) / 8), low, high))

    found = optimize.basinhopping(
        squares.cost, near.parameters, _HOPS, 1e-3, minimizer_kwargs=_local_search(family), take_step=hop, rng=random
    )
    return Fit(family.settle(found.x), near.season, found.nit)
