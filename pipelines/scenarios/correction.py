"""From generated components to capacity factors, corrected towards history.

A GAN settles within several percent of history's tail rather than on it, and thirty drawn years add a few percent by
chance. An optimiser then finds the fleet for which the error is most hopeful. So the drawn days are moved, in rounds,
until three things agree with history when measured in capacity factors: the CVaR of trial fleets, the spread of yearly
means, and the covariance of sites. Only these statistics pull on a day; no real day does.

A day moves by its coordinates, which are its learned components, each times its spread.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

from pipelines.scenarios import years
from pipelines.scenarios.components import Components, matrix_power
from pipelines.scenarios.fleets import ALPHA, TrialFleets, tail_weights
from pipelines.scenarios.marginals import YEAR_DAYS, Marginals, generated_months, has_seasons, month_of, onto_history
from pipelines.statistics.cvar import cvar

_ROUNDS = 32
_SITES = 600  # the corrections are worked out on a sample of this many
_MOST_FLEETS = 256  # in each round
_FLEETS_A_SITE = 4
_DAMPING = 0.03
_LONGEST_MOVE = 0.5  # of a day in a round, as a share of a typical day's distance from the mean
_LAST_STEP = 0.3  # the tail's steps shrink to this share, so that the last fleets do not outweigh the others
# The shares of their errors that a round removes. Whole steps overshoot, since the corrections disturb one another.
_YEARS_STEP = 0.7
_COVARIANCE_STEP = 0.5


def capacity_factors(
    components: Components,
    learned: np.ndarray,
    history: np.ndarray,
    dates: np.ndarray | None,
    random: np.random.Generator,
) -> np.ndarray:
    """Corrected capacity factors as (days, sites), from generated components as (days, k).

    With the `dates` of history, the generated days are whole years from 1 January, and get its seasons and its good and
    bad years. Without, they are days in no order.
    """
    pools = np.zeros(len(learned), int)
    history_pools = np.zeros(len(history), int)
    if dates is not None and has_seasons(dates):
        pools = generated_months(len(learned))
        history_pools = month_of(dates)
    scores = components.rest_scores(len(learned), random)
    coordinates = components.recoloured(learned) * components.spreads
    some = np.unique(np.linspace(0, history.shape[1] - 1, _SITES).astype(int))
    real = history[:, some]
    rest = scores[:, some]
    axes = components.axes[:, some]
    marginals = Marginals(pools, real, history_pools)
    tail = _Tail(real, marginals.slopes(coordinates @ axes + rest), axes, components.spreads)
    # Capacity factors times this are on about the scale of coordinates, so an error in one is a step in the other.
    projection = np.linalg.pinv(axes, 1e-3) / np.maximum(real.std(axis=0), 0.2 * history.std(axis=0).mean())[:, None]
    covariance = _covariance(real @ projection)
    anomalies = None
    if dates is not None:
        real_anomalies = years.real_anomalies(real @ projection, dates)
        anomalies = years.draw_anomalies(real_anomalies, len(learned) // YEAR_DAYS, random)
    # A round's fleets depend only on history, so the next are drawn on another core. Each core gets one thread.
    with threadpool_limits(1), ThreadPoolExecutor(1) as ahead:
        coming = ahead.submit(tail.draw, random)
        for done, step in enumerate(np.minimum(np.linspace(2 - _LAST_STEP, _LAST_STEP, _ROUNDS), 1), 1):
            values = marginals.values(coordinates @ axes + rest)
            projected = values @ projection
            shares, wanted_cvar = coming.result()
            if done < _ROUNDS:
                coming = ahead.submit(tail.draw, random)
            coordinates += step * tail.move(values, shares, wanted_cvar)
            if anomalies is not None:
                lacking = anomalies - years.generated_anomalies(projected)
                coordinates += _YEARS_STEP * np.repeat(lacking, YEAR_DAYS, axis=0)
            transport = _transport(_covariance(projected), covariance).astype(np.float32)
            coordinates += _COVARIANCE_STEP * (coordinates @ transport - coordinates)
    scores += coordinates @ components.axes
    return onto_history(scores, pools, history, history_pools)


class _Tail:
    """Brings the CVaR of trial fleets to history's.

    `slopes` is (days, sites): the change in a capacity factor for a unit of its score. `axes` is (k, sites).
    """

    def __init__(self, history: np.ndarray, slopes: np.ndarray, axes: np.ndarray, spreads: np.ndarray) -> None:
        self._history = history
        self._slopes = slopes
        self._axes = axes
        self._fleets = TrialFleets(history)
        self._count = min(_MOST_FLEETS, _FLEETS_A_SITE * history.shape[1])
        self._ease = np.sqrt(spreads)  # large patterns move more readily, which keeps a day's map smooth
        self._longest = _LONGEST_MOVE * np.linalg.norm(spreads)

    def draw(self, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Some fleets, as (fleets, sites), and their CVaR on history."""
        shares = self._fleets.draw(self._count, random)
        return shares, cvar(shares @ self._history.T, ALPHA)

    def move(self, values: np.ndarray, shares: np.ndarray, wanted_cvar: np.ndarray) -> np.ndarray:
        """(days, k): the smallest move that removes the errors of some fleets, as one damped Gauss-Newton step.

        A fleet's CVaR depends only on its own poor days, so only those move. The fleets are new each time, or the
        days would fit them and no others.
        """
        output = shares @ values.T
        errors = cvar(output, ALPHA) - wanted_cvar
        weights = tail_weights(output)
        gradients = (shares * (weights @ self._slopes)) @ self._axes.T
        directions = gradients * self._ease
        # How far each fleet's CVaR follows a move that is meant for each other fleet.
        response = (weights @ weights.T).astype(float) * (directions @ gradients.T)
        response += np.diag(_DAMPING * np.diag(response) + 1e-12)
        amounts = np.linalg.solve(response, -errors).astype(np.float32)
        move = weights.T @ (amounts[:, None] * directions)
        # A fleet that stands still on its poor days hardly responds, and would ask for a move without bound.
        lengths = np.linalg.norm(move, axis=1, keepdims=True)
        return move * (self._longest / np.maximum(lengths, self._longest))


def _covariance(values: np.ndarray) -> np.ndarray:
    return np.atleast_2d(np.cov(values, rowvar=False))


def _transport(covariance: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The linear map that turns one covariance into another and moves points least."""
    floor = (1e-6 * np.trace(wanted) + 1e-20) * np.eye(len(wanted))
    root = matrix_power(covariance + floor, 0.5)
    inverse_root = matrix_power(covariance + floor, -0.5)
    return inverse_root @ matrix_power(root @ (wanted + floor) @ root, 0.5) @ inverse_root
