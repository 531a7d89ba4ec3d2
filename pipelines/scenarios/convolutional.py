"""The GAN of de Faria, de Queiroz and DeCarolis (Energy, 2023), which draws each day on its own.

A day is an image whose rows are latitudes, whose columns are longitudes and whose channels are technologies. Cells
without a site are masked. The paper's learns capacity factors less each site's mean, and its days are only clipped to
between 0 and 1. With corrections it learns normal scores instead, and its days then pass through `correction`.

Where the paper, the authors' code and the standard method differ:
- The learning rate is the code's 0.0002 for `paper`, since that gave their results. `narrow` has far fewer steps, and
  takes the 0.002 that the paper prints.
- The critic is updated several times for each update of the generator, as the method assumes. The code works out four
  updates, and applies the last.
- The gradient penalty is taken at a uniform point between a real and a generated day. The code's point is normal.
- Days are shuffled, so that a batch is not all of one season. The code takes them by date.
- One activation of the generator is connected, as the paper describes it. The code leaves it loose.
- The MMD in `scores` is the paper's: unbiased, with one kernel. The code's is biased, with four.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from pipelines.common.tensorflow import keras, tf
from pipelines.scenarios.components import Components
from pipelines.scenarios.correction import capacity_factors
from pipelines.scenarios.marginals import normal_scores
from pipelines.scenarios.scores import energy_distance
from pipelines.scenarios.wgan import Recipe, subseed, validation_days

_NOISE = 100
# (channels, stride), as published
_GENERATOR = [(512, 2), (512, 1), (256, 2), (256, 1), (256, 2), (128, 1)]
_CRITIC = [(64, 1), (128, 1), (128, 2), (256, 1), (256, 2), (512, 1), (512, 2)]
_NARROWING = {"paper": 1, "narrow": 16}
# Unrolled, since these networks round differently in a loop, which would change the scenarios that a seed gives.
_PAPER = Recipe(
    steps=88_400, batch=256, critic_steps=5, learning_rate=2e-4, penalty_weight=10, use_xla=False, is_unrolled=True
)
_RECIPES = {
    "paper": _PAPER,
    "narrow": replace(_PAPER, steps=2000, batch=16, critic_steps=2, learning_rate=2e-3, use_xla=True),
}


def generator_network(shape: tuple[int, ...], narrowing: int, seed: int) -> Any:
    """From noise to an image of `shape`, through three doublings in size. `narrowing` divides every width."""
    layers = keras.layers
    seeds = keras.random.SeedGenerator(seed)
    rows = math.ceil(shape[0] / 8)
    columns = math.ceil(shape[1] / 8)
    channels = 512 // narrowing

    def activated(values: Any) -> Any:
        return layers.LeakyReLU(0.2)(layers.BatchNormalization(momentum=0.9)(values))

    noise = keras.Input((_NOISE,))
    image = layers.Dense(rows * columns * channels, use_bias=False, kernel_initializer=_initializer(seeds))(noise)
    image = layers.Reshape((rows, columns, channels))(activated(image))
    for width, stride in _GENERATOR:
        layer = layers.Conv2DTranspose(
            width // narrowing, 3, stride, "same", use_bias=False, kernel_initializer=_initializer(seeds)
        )
        image = activated(layer(image))
    image = layers.Conv2DTranspose(shape[2], 3, 1, "same", kernel_initializer=_initializer(seeds))(image)
    spare = [8 * rows - shape[0], 8 * columns - shape[1]]
    margins = [(extra - extra // 2, extra // 2) for extra in spare]
    return keras.Model(noise, layers.Cropping2D(margins)(image))


def critic_network(shape: tuple[int, ...], narrowing: int, seed: int) -> Any:
    """From an image of `shape` to one score. `narrowing` divides every width."""
    layers = keras.layers
    seeds = keras.random.SeedGenerator(seed + 1)
    day = keras.Input(shape)
    image = day
    for width, stride in _CRITIC:
        layer = layers.Conv2D(width // narrowing, 3, stride, "same", kernel_initializer=_initializer(seeds))
        image = layers.LeakyReLU(0.2)(layer(image))
    flat = layers.Flatten()(image)
    return keras.Model(day, layers.Dense(1, kernel_initializer=_initializer(seeds))(flat))


def _initializer(seeds: Any) -> Any:
    return keras.initializers.GlorotUniform(int(keras.random.randint((), 0, 2**30, seed=seeds)))


class ConvolutionalGan:
    def __init__(
        self,
        history: np.ndarray,
        cells: np.ndarray,
        seed: int,
        preset: str,
        components: Components | None = None,
        is_corrected: bool = True,
    ) -> None:
        """`cells` is (3, sites): each site's row, column and channel."""
        self.recipe = _RECIPES[preset]
        self._history = history
        self._cells = (slice(None), *cells)
        shape = tuple(int(size) for size in cells.max(axis=1) + 1)
        self.generator = generator_network(shape, _NARROWING[preset], seed)
        self.critic = critic_network(shape, _NARROWING[preset], seed)
        self._is_corrected = is_corrected
        scores = normal_scores(history, np.zeros(len(history), int))
        self._values = scores if is_corrected else history - history.mean(axis=0)
        day_numbers = 2 * np.arange(len(history))  # no day follows another, since this network keeps no time
        self.components = components or Components.fit(scores, day_numbers)
        self._held = validation_days(len(history))
        # Sites are scattered into images a batch at a time, with one more column, of zeros, for the masked cells.
        site_at = np.full(shape, history.shape[1])
        site_at[tuple(cells)] = np.arange(history.shape[1])
        self._site_at = tf.constant(site_at)
        self._mask = tf.constant(site_at < history.shape[1], tf.float32)
        self._training = tf.constant(np.pad(self._values[~self._held], [(0, 0), (0, 1)]))

    def batch(self, seed: Any) -> tuple[Any, Any, Any]:
        days = tf.random.stateless_uniform([self.recipe.batch], subseed(seed, 0), 0, len(self._training), tf.int32)
        noise = tf.random.stateless_normal([self.recipe.batch, _NOISE], subseed(seed, 1))
        fake = self.generator(noise, training=True)
        real = tf.gather(tf.gather(self._training, days), self._site_at, axis=1)
        return real, fake * self._mask, None

    def judge(self, samples: Any, condition: Any) -> Any:
        return self.critic(samples)

    def scores(self, days: int, random: np.random.Generator) -> np.ndarray:
        """The network's own output as (days, sites), in the terms in which it has learned."""
        noise = random.standard_normal((days, _NOISE), np.float32)
        return np.concatenate(
            [np.asarray(self.generator(noise[i : i + 128]))[self._cells] for i in range(0, days, 128)]
        )

    def validation_error(self) -> float:
        """The energy distance between held-back days and generated ones, as an RMS over sites."""
        fake = self.scores(512, np.random.default_rng(0))
        distance = energy_distance(self._values[self._held], fake)
        return distance / np.sqrt(self._values.shape[1])

    def sample(self, days: int, random: np.random.Generator) -> np.ndarray:
        if not self._is_corrected:
            return np.clip(self.scores(days, random) + self._history.mean(axis=0), 0, 1)
        learned = self.scores(days, random) @ np.linalg.pinv(self.components.loadings)
        return capacity_factors(self.components, learned, self._history, None, random)
