"""Training a Wasserstein GAN with gradient penalty (Gulrajani et al., 2017), whatever its networks.

A generator turns noise into samples. A critic learns to score real samples above generated ones, while a penalty keeps
the length of its gradient near 1; the difference in its mean scores then estimates the Wasserstein distance between the
two. The generator learns to shrink that difference.
"""

import json
import math
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from pipelines.common.tensorflow import keras, tf
from pipelines.scenarios.components import Components
from warehouse.errors import RunError

_CHECKPOINTS = 20
_FEWEST_COMPILED_STEPS = 100  # for fewer, compiling with XLA takes longer than it saves
_VALIDATION_BLOCK_DAYS = 21
_VALIDATION_SLACK = 1.25  # over the lowest validation error, which wanders by up to a tenth in a sound run


@dataclass(frozen=True)
class Recipe:
    """How to train. Each of the `steps` updates the critic `critic_steps` times, and then the generator once."""

    steps: int
    batch: int
    critic_steps: int
    learning_rate: float
    penalty_weight: float
    use_xla: bool = True
    is_unrolled: bool = False  # whether the graph has a copy of the critic's update for each time, or a loop


class Gan(Protocol):
    generator: Any
    critic: Any
    recipe: Recipe
    components: Components

    def batch(self, seed: Any) -> tuple[Any, Any, Any]:
        """Real samples, generated ones, and what both are conditioned on."""

    def judge(self, samples: Any, condition: Any) -> Any:
        """The critic's score of each sample."""

    def validation_error(self) -> float:
        """How far the generator is from days that `batch` never gives."""

    def sample(self, days: int, random: np.random.Generator) -> np.ndarray:
        """Capacity factors, (days, sites)."""


def validation_days(days: int) -> np.ndarray:
    """Which days to keep from training: every eighth block of three weeks.

    Blocks cover all seasons, and leave few of these days with a near copy next to them in training.
    """
    block_days = min(_VALIDATION_BLOCK_DAYS, max(days // 8, 1))
    return np.arange(days) // block_days % 8 == 3


def subseed(seed: Any, number: Any) -> Any:
    """A seed of its own for each `number` under 16, for TensorFlow's stateless random functions."""
    return tf.stack([seed[0], seed[1] * 16 + number])


class Trainer:
    """Trains a GAN, with checkpoints.

    Every random draw follows from the seed and the step, so a resumed run ends as an unbroken one does.
    """

    def __init__(self, gan: Gan, seed: int, steps: int) -> None:
        self._gan = gan
        self._seed = seed
        self._steps = steps
        rate = keras.optimizers.schedules.CosineDecay
        self._optimizers = [
            keras.optimizers.Adam(rate(gan.recipe.learning_rate, steps * updates, alpha=0.1), beta_1=0.5, beta_2=0.9)
            for updates in (1, gan.recipe.critic_steps)
        ]
        for optimizer, network in zip(self._optimizers, (gan.generator, gan.critic), strict=True):
            optimizer.build(network.trainable_variables)
        self._average = [tf.Variable(weight) for weight in gan.generator.get_weights()]
        is_compiled = gan.recipe.use_xla and steps >= _FEWEST_COMPILED_STEPS
        self._step = tf.function(self._one_step, jit_compile=is_compiled, autograph=False)

    @property
    def _state(self) -> list[Any]:
        networks = [*self._gan.generator.weights, *self._gan.critic.weights]
        return [*networks, *self._average, *(v for optimizer in self._optimizers for v in optimizer.variables)]

    def _critic_step(self, seed: Any) -> Any:
        """Update the critic on one batch. Returns its loss and its gradient penalty."""
        gan = self._gan
        real, fake, condition = gan.batch(subseed(seed, 0))
        share = tf.random.stateless_uniform([gan.recipe.batch] + [1] * (len(real.shape) - 1), subseed(seed, 1))
        between = real + share * (fake - real)
        with tf.GradientTape() as tape:
            with tf.GradientTape() as inner:
                inner.watch(between)
                judged = gan.judge(between, condition)
            slope = tf.reshape(inner.gradient(judged, between), [gan.recipe.batch, -1])
            penalty = tf.reduce_mean((tf.sqrt(tf.reduce_sum(slope**2, axis=1) + 1e-12) - 1) ** 2)
            loss = tf.reduce_mean(gan.judge(fake, condition) - gan.judge(real, condition))
            total = loss + gan.recipe.penalty_weight * penalty
        self._optimizers[1].apply(tape.gradient(total, gan.critic.trainable_variables))
        return tf.stack([loss, penalty])

    def _critic_steps(self, seed: Any) -> Any:
        """All of one step's updates of the critic. Returns the sums of their losses and penalties."""
        count = self._gan.recipe.critic_steps
        if self._gan.recipe.is_unrolled:
            return sum(self._critic_step(subseed(seed, update)) for update in range(1, count + 1))
        # A loop is traced and compiled only once, which halves the wait for the first step.
        _, totals = tf.while_loop(
            lambda update, _: update <= count,
            lambda update, totals: (update + 1, totals + self._critic_step(subseed(seed, update))),
            (tf.constant(1, tf.int64), tf.zeros(2)),
            parallel_iterations=1,
        )
        return totals

    def _one_step(self, step: Any) -> Any:
        """Update both networks. Returns the critic's loss, the generator's loss and the gradient penalty."""
        gan = self._gan
        seed = tf.stack([tf.constant(self._seed, tf.int64), step])
        critic = self._critic_steps(seed) / gan.recipe.critic_steps
        with tf.GradientTape() as tape:
            _, fake, condition = gan.batch(subseed(subseed(seed, 0), 0))
            loss = -tf.reduce_mean(gan.judge(fake, condition))
        self._optimizers[0].apply(tape.gradient(loss, gan.generator.trainable_variables))
        # The players circle their equilibrium; an average of the generator's weights sits nearer to it.
        pull = tf.maximum(10 / self._steps, 5 / (tf.cast(step, tf.float32) + 5))
        for average, weight in zip(self._average, gan.generator.weights, strict=True):
            average.assign_add(tf.minimum(pull, 1) * (weight - average))
        return tf.stack([critic[0], loss, critic[1]])

    def train(self, checkpoint: Path, advance: Callable[[float], None]) -> list[dict[str, Any]]:
        """Leaves the generator with the chosen checkpoint's averaged weights, and returns a row for each checkpoint."""
        generator = self._gan.generator
        history, best = self._resume(checkpoint)
        done = history[-1]["step"] if history else 0
        stops = {math.ceil(self._steps * i / _CHECKPOINTS) for i in range(1, _CHECKPOINTS + 1)}
        for stop in sorted(stop for stop in stops if stop > done):
            losses = []
            for step in range(done, stop):
                losses.append(self._step(tf.constant(step, tf.int64)).numpy())
                advance((step + 1) / self._steps)
            if not np.isfinite(losses).all():
                raise RunError("The GAN's training diverged. Try another `seed`.")
            current = generator.get_weights()
            averaged = [average.numpy() for average in self._average]
            generator.set_weights(averaged)
            names = ("critic_loss", "generator_loss", "gradient_penalty")
            row = dict(zip(names, np.mean(losses, axis=0).tolist(), strict=True))
            history.append(row | {"step": stop, "validation_error": self._gan.validation_error()})
            done = stop
            generator.set_weights(current)
            if _chosen(history) is history[-1]:
                best = averaged
            self._save(checkpoint, history, best)
        generator.set_weights(best)
        return [row | {"is_chosen": row is _chosen(history)} for row in history]

    def _save(self, checkpoint: Path, history: list[dict[str, Any]], best: list[np.ndarray]) -> None:
        checkpoint.parent.mkdir(parents=True, exist_ok=True)
        partial = checkpoint.with_suffix(".part")
        with partial.open("wb") as file:
            np.savez(file, json.dumps(history), *(variable.numpy() for variable in self._state), *best)
        partial.replace(checkpoint)

    def _resume(self, checkpoint: Path) -> tuple[list[dict[str, Any]], list[np.ndarray]]:
        """Load a checkpoint, if there is a sound one. Returns its rows, and the best weights so far."""
        try:
            with np.load(checkpoint) as saved:
                history, *arrays = saved.values()
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            return [], []
        for variable, value in zip(self._state, arrays, strict=False):
            variable.assign(value)
        return json.loads(str(history)), arrays[len(self._state) :]


def _chosen(history: list[dict[str, Any]]) -> dict[str, Any]:
    """The latest checkpoint that is not clearly worse than the best.

    The validation error is mostly the chance of which days were held back. It shows a run that goes astray, but its
    very lowest point is often an early one, before the generator has learned the tail.
    """
    lowest = min(row["validation_error"] for row in history)
    return next(row for row in reversed(history) if row["validation_error"] <= _VALIDATION_SLACK * lowest)
