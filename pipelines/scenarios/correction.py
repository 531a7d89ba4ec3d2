"""From generated components to capacity factors, with three small corrections towards history.

A GAN settles within a few percent of the tail rather than on it, and an optimiser finds the direction in which it is
most hopeful. So poor days are given the mean and covariance of history's poor days. Mapping scores to capacity factors
bends their correlations, which a linear map restores. Last, one number, how far sites spread out on poor days, removes
the bias in the CVaR of random fleets.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import expit

from pipelines.scenarios.components import Components, matrix_power
from pipelines.scenarios.scores import fleet_cvar_errors

_ROUNDS = 4
_MOST_SPREAD = 0.2  # as a logarithm
_SITES = 600  # the corrections are worked out on a sample of this many


def capacity_factors(
    components: Components,
    learned: np.ndarray,
    history: np.ndarray,
    finish: Callable[[np.ndarray, np.ndarray], np.ndarray],
    random: np.random.Generator,
) -> np.ndarray:
    """Capacity factors as (days, sites), from generated components as (days, k), with all three corrections.

    `finish(scores, history)` maps the normal scores of some sites onto those sites' history, in place.
    """
    scores = components.rest_scores(len(learned), random)
    coordinates, axes = (
        components.recoloured(_like_poor_days(components, learned)) * components.spreads,
        components.loadings / components.spreads[:, None],
    )
    some = np.unique(np.linspace(0, history.shape[1] - 1, _SITES).astype(int))
    real, rest = history[:, some], scores[:, some]
    weights = (
        np.linalg.pinv(axes[:, some], 1e-3) / np.maximum(real.std(axis=0), 0.2 * history.std(axis=0).mean())[:, None]
    )
    wanted = np.atleast_2d(np.cov(real @ weights, rowvar=False))

    def trial(spread: float) -> np.ndarray:
        return finish(_spread_out(coordinates @ axes[:, some] + rest, spread), real)

    spread, slope = 0.0, _bias(trial(0.1), real) - _bias(values := trial(0), real)
    for _ in range(_ROUNDS):
        coordinates = coordinates @ _transport(np.atleast_2d(np.cov(values @ weights, rowvar=False)), wanted).astype(
            np.float32
        )
        values = trial(spread)
        if slope > 0.002:
            spread = float(np.clip(spread - 0.1 * _bias(values, real) / slope, -_MOST_SPREAD, _MOST_SPREAD))
            values = trial(spread)
    scores += coordinates @ axes
    return finish(_spread_out(scores, spread), history)


def _like_poor_days(components: Components, learned: np.ndarray) -> np.ndarray:
    """Move the generated poor days to the mean and covariance of history's.

    A day counts as poor, by a smooth weight, when the sites' mean score is more than a standard deviation below usual.
    """
    spreads, level = components.spreads, components.loadings.mean(axis=1)
    level = level / (np.linalg.norm(level) or 1)

    def poor_days(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        weights, scaled = expit(-4 * (values @ level + 1)), values * spreads
        mean = weights @ scaled / weights.sum()
        return weights[:, None], mean, ((scaled - mean).T * weights) @ (scaled - mean) / weights.sum()

    learned, (_, real_mean, real_covariance) = components.recoloured(learned), poor_days(components.learned)
    for _ in range(2):
        weights, mean, covariance = poor_days(learned)
        moved = ((learned * spreads - mean) @ _transport(covariance, real_covariance) + real_mean) / spreads
        learned = (learned + weights * (moved - learned)).astype(np.float32)
    return learned


def _bias(values: np.ndarray, real: np.ndarray) -> float:
    """The median relative error in the CVaR of random fleets. It is positive if `values` are too hopeful."""
    errors = fleet_cvar_errors(values, real, seed=1)  # other fleets than those that are scored
    return float(np.median(errors)) if len(errors) else 0.0


def _spread_out(scores: np.ndarray, spread: float) -> np.ndarray:
    """On poor days, scale each site's distance from that day's mean score by up to exp(spread), in place."""
    level = scores.mean(axis=1, keepdims=True)
    scores -= level
    scores *= np.exp(spread * expit(-3 * (level / (level.std() or 1) + 0.8)))
    scores += level
    return scores


def _transport(covariance: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The linear map that turns one covariance into another and moves points least."""
    floor = (1e-6 * np.trace(wanted) + 1e-20) * np.eye(len(wanted))
    root, inverse_root = matrix_power(covariance + floor, 0.5), matrix_power(covariance + floor, -0.5)
    return inverse_root @ matrix_power(root @ (wanted + floor) @ root, 0.5) @ inverse_root
