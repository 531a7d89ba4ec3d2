"""One multilayer perceptron for all plants, which learns what to add to the seasonal autoregression's log flow."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pipelines.common.tensorflow import keras, tf
from pipelines.forecast.baselines import seasonal_ar
from pipelines.forecast.features import features
from pipelines.forecast.record import Record, targets

_WIDTH = 96
_EMBEDDING = 8
_DROPOUT = 0.2
_BATCH = 256
_ROUNDS = 40
_STEPS_PER_ROUND = 100
_CHECKED_SHARE = 0.2  # of the training weeks, the last, which choose how long to train
_SQUARED_WEIGHT = 0.5
Rows = tuple[np.ndarray, ...]  # inputs, plant, baseline's log flow, observed flow; flows over the plant's mean


def _network(inputs: int, plants: int, leads: int) -> Any:
    """Two hidden layers on the features and a learned vector for each plant. Untrained, it adds nothing."""
    known = keras.Input((inputs,))
    plant = keras.Input((), dtype="int32")
    embedded = keras.layers.Embedding(plants, _EMBEDDING)(plant)
    hidden = keras.layers.Concatenate()([known, embedded])
    for _ in range(2):
        hidden = keras.layers.Dropout(_DROPOUT)(keras.layers.Dense(_WIDTH, "gelu")(hidden))
    added = keras.layers.Dense(leads, kernel_initializer="zeros")(hidden)
    return keras.Model([known, plant], added)


def _loss(network: Any, rows: Rows, spread: Any, is_training: bool) -> Any:
    """The mean, over known flows, of the absolute error in log flow plus a softened squared error in flow.

    The first serves MAPE and the second Nash-Sutcliffe efficiency; alone, each spoils the other score. `spread` is the
    standard deviation of each plant's flow over its mean.
    """
    inputs, plant, baseline, observed = rows
    is_known = tf.math.is_finite(observed)
    log = baseline + network([inputs, plant], training=is_training)
    observed = tf.where(is_known, observed, 1.0)
    squared = ((tf.exp(tf.minimum(log, 8.0)) - observed) / tf.gather(spread, plant)[:, None]) ** 2
    error = tf.abs(log - tf.math.log(observed)) + _SQUARED_WEIGHT * 2 * (tf.sqrt(1 + squared) - 1)
    return tf.reduce_sum(tf.where(is_known, error, 0.0)) / tf.reduce_sum(tf.cast(is_known, "float32"))


class _Trainer:
    """Trains one network, again and again from the same start, so that its training step is compiled only once."""

    def __init__(self, inputs: int, leads: int, spread: np.ndarray, seed: int) -> None:
        keras.utils.set_random_seed(seed)
        self._spread = spread
        self._seed = seed
        self._network = _network(inputs, len(spread), leads)
        self._optimizer = keras.optimizers.AdamW(1e-3, weight_decay=0.05)
        self._optimizer.build(self._network.trainable_variables)
        self.averaged = keras.models.clone_model(self._network)  # holds a moving average of the network's weights
        self.averaged.set_weights(self._network.get_weights())
        state = [*self._network.variables, *self.averaged.variables, *self._optimizer.variables]
        self._start = [(variable, variable.numpy()) for variable in state]
        self._round = tf.function(self._one_round, jit_compile=True, autograph=False)

    def _one_round(self, batches: Rows) -> None:
        weights = self._network.trainable_variables

        def step(number: Any) -> list[Any]:
            with tf.GradientTape() as tape:
                loss = _loss(self._network, tuple(part[number] for part in batches), self._spread, True)
            gradients = [tf.convert_to_tensor(gradient) for gradient in tape.gradient(loss, weights)]
            self._optimizer.apply(gradients, weights)
            for mean, weight in zip(self.averaged.trainable_variables, weights, strict=True):
                mean.assign(0.99 * mean + 0.01 * weight)
            return [number + 1]

        tf.while_loop(lambda number: number < _STEPS_PER_ROUND, step, [tf.constant(0)], parallel_iterations=1)

    def train(self, rows: Rows, checks: Rows | None, rounds: int, done: Callable[[], None]) -> int:
        """Train from the start. Returns the round after which the averaged network did best on `checks`."""
        for variable, value in self._start:
            variable.assign(value)
        random = np.random.default_rng(self._seed)
        losses = []
        for number in range(rounds + 1):
            if number:
                drawn = random.integers(len(rows[0]), size=(_STEPS_PER_ROUND, _BATCH))
                self._round(tuple(tf.constant(part[drawn]) for part in rows))
            losses.append(float(_loss(self.averaged, checks, self._spread, False)) if checks else 0.0)
            done()
        return int(np.argmin(losses))


def mlp(record: Record, leads: int, seed: int, advance: Callable[[float], None] = lambda share: None) -> np.ndarray:
    """Flow in m3/s as (weeks, plants, leads), as the network forecasts it at the end of each week.

    It trains twice: first without the last fifth of the training weeks, which show how long to train, and then for that
    long on all of them.
    """
    inputs = features(record, leads)
    level = record.floor_m3_s * 100
    baseline = np.log((seasonal_ar(record, leads) + record.floor_m3_s[:, None]) / level[:, None]).astype(np.float32)
    scaled = (np.exp(record.log) / level)[: record.training_weeks].astype(np.float32)
    spread = np.maximum(np.nanstd(scaled, axis=0), 0.01)
    plants = np.broadcast_to(np.arange(len(level), dtype=np.int32), record.log.shape)
    counted = iter(range(1, 2 * _ROUNDS + 3))

    def rows(first: int, end: int) -> Rows:
        observed = targets(scaled[first:end], leads)
        kept = np.isfinite(scaled[first:end]) & np.isfinite(observed).any(axis=2)
        return inputs[first:end][kept], plants[first:end][kept], baseline[first:end][kept], observed[kept]

    def done() -> None:
        advance(next(counted) / (2 * _ROUNDS + 2))

    known = np.flatnonzero(np.isfinite(scaled).any(axis=1))
    split = known[int(len(known) * (1 - _CHECKED_SHARE))]
    trainer = _Trainer(inputs.shape[2], leads, spread, seed)
    rounds = trainer.train(rows(0, split), rows(split, len(scaled)), _ROUNDS, done)
    trainer.train(rows(0, len(scaled)), None, rounds, done)
    added = trainer.averaged.predict([inputs.reshape(-1, inputs.shape[2]), plants.ravel()], batch_size=8192, verbose=0)
    return record.to_flow(baseline + added.reshape(baseline.shape) + np.log(level)[:, None])
