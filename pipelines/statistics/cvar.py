"""Conditional value at risk (CVaR): the mean output over the worst `alpha` share of equally likely scenarios.

It has the unit of the output, and more is better. Where `alpha` times the number of scenarios is not whole, the
scenario at the tail's edge counts in part. That makes it equal to the linear program of Rockafellar and Uryasev
(Journal of Risk, 2000), which de Faria, de Queiroz and DeCarolis (Energy, 2023) use as their equations 11 to 13.
"""

import math

import numpy as np


def worst(output: np.ndarray, alpha: float) -> tuple[np.ndarray, np.ndarray]:
    """The indices of the scenarios in the tail of one series, and their weights in the CVaR, which sum to one."""
    size = alpha * len(output)
    count = max(1, min(len(output), math.ceil(size - 1e-9)))
    weights = np.full(count, 1 / size)
    weights[-1] = 1 - (count - 1) / size
    return np.argpartition(output, count - 1)[:count], weights


def cvar(output: np.ndarray, alpha: float) -> np.ndarray:
    """The CVaR of each series along the last axis."""
    size = alpha * output.shape[-1]
    count = max(1, min(output.shape[-1], math.ceil(size - 1e-9)))
    tail = np.partition(output, count - 1, axis=-1)[..., :count]
    return (tail[..., :-1].sum(axis=-1) + (size - count + 1) * tail[..., -1]) / size
