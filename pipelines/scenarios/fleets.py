"""Trial fleets, on which generated days are compared with history, and the days that make up their CVaR.

An optimiser seeks out the fleet on which a scenario set is most hopeful, so random fleets are too easy a test. Most of
these fleets are firm ones, each optimised on history within a region of its own. They need no costs or coordinates.
A fleet is a row of shares that sum to one, so its output is a capacity factor.
"""

import numpy as np
from scipy.special import softmax

ALPHA = 0.05
_FEWEST_SITES = 8  # of a region
_MOST_RANDOM_SITES = 12
_ASCENT_STEPS = 12


def tail_weights(output: np.ndarray) -> np.ndarray:
    """Each day's weight in each fleet's CVaR. Both arrays are (fleets, days), and days that tie all count."""
    edge = max(round(ALPHA * output.shape[1]) - 1, 0)
    weights = (output <= np.partition(output, edge, axis=1)[:, edge, None]).astype(np.float32)
    weights /= weights.sum(axis=1, keepdims=True)
    return weights


class TrialFleets:
    """Draws fleets for a history of capacity factors, (days, sites)."""

    def __init__(self, history: np.ndarray) -> None:
        self._history = history
        standardised = (history - history.mean(axis=0)) / np.maximum(history.std(axis=0), 1e-6)
        # For each site, the place of every site in the order of their correlation with it.
        self._closeness = np.argsort(np.argsort(-standardised.T @ standardised, axis=1), axis=1)

    def draw(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Shares as (count, sites): a quarter of random fleets, and the rest firm ones."""
        return np.vstack([self._random(count // 4, random), self._firm(count - count // 4, random)])

    def _random(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Equal shares of a few sites, wherever they are."""
        order = np.argsort(random.random((count, len(self._closeness))), axis=1)
        is_used = order < random.integers(2, _MOST_RANDOM_SITES, (count, 1), endpoint=True)
        return (is_used / is_used.sum(axis=1, keepdims=True)).astype(np.float32)

    def _regions(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Which sites each fleet may use: those most like a random one.

        Every fourth fleet has a second region, as one of two technologies would.
        """
        sites = len(self._closeness)
        size = np.maximum(sites * random.random((count, 1)) ** 1.5, _FEWEST_SITES)
        first, second = self._closeness[random.integers(sites, size=(2, count))]
        is_open = first < size
        is_open[::4] |= (second < size / 2)[::4]
        return is_open

    def _firm(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Fleets that climb history's CVaR from random shares, by exponentiated gradient steps.

        Each climbs at its own pace, so some stay spread out, as they would under caps or a limit on cost.
        """
        is_open = self._regions(count, random)
        log_shares = np.where(is_open, random.standard_normal(is_open.shape, np.float32), -np.inf)
        pace = random.uniform(0.2, 1, (count, 1)).astype(np.float32)
        for _ in range(_ASCENT_STEPS):
            shares = softmax(log_shares, axis=1)
            on_poor_days = tail_weights(shares @ self._history.T) @ self._history
            gain = on_poor_days - (shares * on_poor_days).sum(axis=1, keepdims=True)
            typical_gain = np.sqrt(np.mean(gain**2, axis=1, where=is_open, keepdims=True))
            log_shares += pace * gain / (typical_gain + 1e-9)
        return softmax(log_shares, axis=1)
