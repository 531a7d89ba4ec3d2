"""Conditional value at risk on arrays: the mean over the worst `alpha` share, the boundary scenario counted in part."""

import math

import numpy as np


def worst(output: np.ndarray, alpha: float) -> tuple[np.ndarray, np.ndarray]:
    """The scenarios in the tail of one series, and weights that sum to one."""
    size = alpha * len(output)
    count = max(1, min(len(output), math.ceil(size - 1e-9)))
    weights = np.full(count, 1 / size)
    weights[-1] = 1 - (count - 1) / size
    return np.argpartition(output, count - 1)[:count], weights


def cvar(output: np.ndarray, alpha: float) -> np.ndarray:
    """Of each series along the last axis."""
    size = alpha * output.shape[-1]
    count = max(1, min(output.shape[-1], math.ceil(size - 1e-9)))
    tail = np.partition(output, count - 1, axis=-1)[..., :count]
    return (tail[..., :-1].sum(axis=-1) + (size - count + 1) * tail[..., -1]) / size
