"""The default GAN, which keeps time.

Its noise is a Gaussian autoregression with history's memory. The generator sees today's state, the two days before
and the season, and adds what is not Gaussian; the critic judges runs of three days. The generator never feeds on
its own output, so it cannot drift however many years are drawn.
"""

from functools import cached_property
from typing import Any

import numpy as np

from pipelines.common.tensorflow import keras, tf
from pipelines.scenarios.components import Components
from pipelines.scenarios.correction import capacity_factors
from pipelines.scenarios.marginals import YEAR_DAYS, day_of_year, has_seasons, month_of, normal_scores
from pipelines.scenarios.scores import energy_distance
from pipelines.scenarios.wgan import Recipe, subseed, validation_days

_WINDOW_DAYS = 3
_DAYS_BEFORE = 2
_WIDTH = 128
_NOISE = 8
_STATES = 100_000
_SCALING = 0.6


def _perceptron(inputs: Any, outputs: int, seed: int, last: Any) -> Any:
    for layer in range(3):
        initializer = keras.initializers.HeUniform(seed + layer)
        inputs = keras.layers.Dense(_WIDTH, "leaky_relu", kernel_initializer=initializer)(inputs)
    return keras.layers.Dense(outputs, kernel_initializer=last)(inputs)


class TemporalGan:
    """A GAN of runs of days, on the principal components of history, which is (days, sites) of capacity factors."""

    # Twice the steps give the same scores and plans. XLA takes seconds to compile these networks, and gains nothing.
    recipe = Recipe(steps=1500, batch=128, critic_steps=4, learning_rate=1.5e-3, penalty_weight=1.0, use_xla=False)

    def __init__(self, history: np.ndarray, dates: np.ndarray, seed: int, components: Components | None = None) -> None:
        self._history = history
        self._dates = dates
        self._is_seasonal = has_seasons(dates)
        pools = month_of(dates) if self._is_seasonal else np.zeros(len(dates), int)
        self.components = components or Components.fit(normal_scores(history, pools), dates.astype(int))
        count = self.components.learned.shape[1]
        spreads = self.components.spreads
        # Between raw and whitened: the critic attends to the large patterns without being blind to the small.
        self._scale = ((spreads / spreads[0]) ** _SCALING).astype(np.float32)
        states = keras.Input((_DAYS_BEFORE + 1, count))
        season = keras.Input((2,))
        noise = keras.Input((_NOISE,))
        seen = keras.layers.Concatenate()([keras.layers.Flatten()(states * self._scale), season, noise])
        generated = states[:, -1] + _perceptron(seen, count, seed, "zeros")
        self.generator = keras.Model([states, season, noise], generated)
        window = keras.Input((_WINDOW_DAYS * count,))
        shown = keras.layers.Concatenate()([window, season])
        judged = _perceptron(shown, 1, seed + 10, keras.initializers.GlorotUniform(seed))
        self.critic = keras.Model([window, season], judged)
        self._held = validation_days(len(dates))
        self._seed = seed

    @cached_property
    def _states(self) -> np.ndarray:
        """The noise of training. A GAN that only draws has no use for it."""
        return self.components.process(_STATES, np.random.default_rng([self._seed, 1]))

    @cached_property
    def _tensors(self) -> list[Any]:
        return [tf.constant(array) for array in (self._states, *self._windows(~self._held))]

    def _season(self, days_of_year: np.ndarray) -> np.ndarray:
        """The sine and cosine of the time of year; zeros if history is too short to show seasons."""
        angle = 2 * np.pi * days_of_year / YEAR_DAYS
        season = np.stack([np.sin(angle), np.cos(angle)], axis=-1).astype(np.float32)
        return season if self._is_seasonal else np.zeros_like(season)

    def _windows(self, is_usable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Runs of usable days, scaled and flattened, with their seasons. With few such runs, gaps are ignored."""
        rows = np.arange(len(self._dates) - _WINDOW_DAYS + 1)[:, None] + np.arange(_WINDOW_DAYS)
        rows = rows[is_usable[rows].all(axis=1)]
        is_unbroken = np.ptp(self._dates[rows], axis=1).astype(int) < _WINDOW_DAYS
        if is_unbroken.mean() > 0.25:
            rows = rows[is_unbroken]
        windows = (self.components.learned[rows] * self._scale).reshape(len(rows), -1)
        seasons = self._season(day_of_year(self._dates[rows[:, 0]]))
        return windows, seasons

    def batch(self, seed: Any) -> tuple[Any, Any, Any]:
        """Real runs of three days, generated ones for the same seasons, and those seasons."""
        size = self.recipe.batch
        with tf.init_scope():  # so that the graph does not hold a copy for each use
            states, windows, seasons = self._tensors
        real = tf.random.stateless_uniform([size], subseed(seed, 0), 0, len(windows), tf.int32)
        first = tf.random.stateless_uniform(
            [size], subseed(seed, 1), 0, _STATES - _WINDOW_DAYS - _DAYS_BEFORE, tf.int32
        )
        days = tf.reshape(first[:, None] + tf.range(_WINDOW_DAYS), [-1, 1]) + tf.range(_DAYS_BEFORE + 1)
        season = tf.gather(seasons, real)
        noise = tf.random.stateless_normal([size * _WINDOW_DAYS, _NOISE], subseed(seed, 2))
        fake = self.generator([tf.gather(states, days), tf.repeat(season, _WINDOW_DAYS, axis=0), noise]) * self._scale
        return tf.gather(windows, real), tf.reshape(fake, [size, -1]), season

    def judge(self, samples: Any, condition: Any) -> Any:
        return self.critic([samples, condition])

    def _generate(self, states: np.ndarray, random: np.random.Generator) -> np.ndarray:
        """Components as (days, k), from a run of the autoregression that begins two days earlier."""
        days = len(states) - _DAYS_BEFORE
        seen = states[np.arange(days)[:, None] + np.arange(_DAYS_BEFORE + 1)]
        noise = random.standard_normal((days, _NOISE), np.float32)
        return np.asarray(self.generator([seen, self._season(np.arange(days) % YEAR_DAYS), noise]))

    def validation_error(self) -> float:
        """Energy distance between held-back runs of days and generated ones, on the same noise every time."""
        days = self._generate(self._states[: 10 * YEAR_DAYS + _DAYS_BEFORE], np.random.default_rng(0))
        scaled = self.components.recoloured(days) * self._scale
        rows = np.arange(0, len(days) - _WINDOW_DAYS, _WINDOW_DAYS)[:, None] + np.arange(_WINDOW_DAYS)
        fake = scaled[rows].reshape(len(rows), -1)
        real, _ = self._windows(self._held)
        return energy_distance(real, fake)

    def sample(self, days: int, random: np.random.Generator) -> np.ndarray:
        """Capacity factors as (days, sites), for whole years from 1 January."""
        learned = self._generate(self.components.process(days + _DAYS_BEFORE, random), random)
        return capacity_factors(self.components, learned, self._history, self._dates, random)
