"""Wind at many cells, arranged so that a region's output is a product of a matrix and a vector.

Output is linear in the map for a fixed curve, and linear in the curve's values for a fixed map: `through_curve(curve) @
shares` equals `through_map(shares) @ curve`. Fitting either one is then least squares.
"""

import numpy as np

from pipelines.calibrate.curves import SPEEDS_M_S, STEP_M_S

_BLOCK_VALUES = 500_000


class Weather:
    """Each wind speed, stored as the interval of `SPEEDS_M_S` that it falls in and how far along that it lies."""

    def __init__(self, speeds_m_s: np.ndarray, observation: np.ndarray | None = None) -> None:
        """`speeds_m_s` is (steps, cells). `observation` numbers the steps that one value of production covers."""
        steps, self.cells = speeds_m_s.shape
        self._observation = np.arange(steps) if observation is None else observation
        self._counts = np.bincount(self._observation)
        self.observations = len(self._counts)
        position = np.minimum(speeds_m_s, SPEEDS_M_S[-1] - 1e-3).astype(np.float32) / np.float32(STEP_M_S)
        self._bins = position.astype(np.int16)
        self._parts = position - self._bins
        self.top_m_s = float(np.quantile(speeds_m_s[:: max(1, speeds_m_s.size // _BLOCK_VALUES)], 0.998))
        self.mean_m_s = self._averaged(speeds_m_s.mean(axis=1, keepdims=True, dtype=float))[:, 0]

    def _averaged(self, values: np.ndarray) -> np.ndarray:
        """The mean over the weather steps of each observation, where production is coarser than the weather."""
        if self.observations == len(values):
            return values
        return np.add.reduceat(values, np.cumsum(self._counts) - self._counts) / self._counts[:, None]

    def through_curve(self, output_pu: np.ndarray) -> np.ndarray:
        """Each cell's output per unit of its capacity, as (observations, cells), under this curve."""
        rises = np.diff(output_pu)
        result = np.empty(self._bins.shape)
        block_steps = max(1, _BLOCK_VALUES // 10 // self.cells)
        for start in range(0, len(result), block_steps):
            rows = slice(start, start + block_steps)
            bins = self._bins[rows].astype(np.intp)
            result[rows] = output_pu.take(bins) + rises.take(bins) * self._parts[rows]
        return self._averaged(result)

    def through_map(self, shares: np.ndarray) -> np.ndarray:
        """The share of the fleet that meets each of `SPEEDS_M_S`, as (observations, speeds).

        A wind between two of those speeds is divided between them. `shares` is (cells,), or (steps, cells) for a fleet
        that grows.
        """
        used = np.flatnonzero(np.atleast_2d(shares).any(axis=0))
        weights = np.broadcast_to(shares, self._bins.shape)
        width = len(SPEEDS_M_S)
        result = np.empty((len(self._bins), width))
        block_steps = max(1, _BLOCK_VALUES // max(width, len(used)))
        for start in range(0, len(result), block_steps):
            rows = slice(start, start + block_steps)
            bins = self._bins[rows, used]
            weight = weights[rows, used]
            flat_bins = (bins + width * np.arange(len(bins))[:, None]).ravel()
            above = weight * self._parts[rows, used]
            counts = np.bincount(flat_bins, (weight - above).ravel(), len(bins) * width)
            result[rows] = (counts + np.bincount(flat_bins + 1, above.ravel(), len(counts))).reshape(-1, width)
        return self._averaged(result)
