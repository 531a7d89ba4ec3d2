"""Particle swarm optimisation (Bitetti, 2018, equations 2.19 and 2.20), which SciPy lacks.

Each particle is a trial solution with a velocity. At every move it keeps part of that velocity, and is pulled by random
amounts towards the best place that it has seen and the best that any particle has seen.
"""

from collections.abc import Callable

import numpy as np

PARTICLES = 20
_INERTIA = 0.6
_PULL = 1.5
_MOST_ITERATIONS = 200
_PATIENCE = 8


def minimise(
    cost: Callable[[np.ndarray], float], bounds: np.ndarray, random: np.random.Generator, tolerance: float
) -> tuple[np.ndarray, int]:
    """The position of least cost within `bounds`, which is (parameters, 2), and the iterations taken.

    It stops when the best cost has fallen by less than the share `tolerance` in `_PATIENCE` iterations.
    """
    low, high = bounds.T
    positions = random.uniform(low, high, (PARTICLES, len(low)))
    velocities = random.uniform(low - high, high - low, positions.shape) / 10
    own_best = positions.copy()
    own_costs = np.array([cost(position) for position in positions])
    records = [own_costs.min()]
    while len(records) <= _MOST_ITERATIONS:
        own_pull, social_pull = _PULL * random.random((2, *positions.shape))
        swarm_best = own_best[own_costs.argmin()]
        velocities = _INERTIA * velocities + own_pull * (own_best - positions) + social_pull * (swarm_best - positions)
        positions = positions + velocities
        # Particles that stuck to a wall would all end there, since a regional curve's height is often near its bound.
        is_outside = (positions < low) | (positions > high)
        positions = np.clip(positions, low, high)
        velocities = np.where(is_outside, -velocities / 2, velocities)
        costs = np.array([cost(position) for position in positions])
        is_better = costs < own_costs
        own_best[is_better] = positions[is_better]
        own_costs[is_better] = costs[is_better]
        records.append(own_costs.min())
        if len(records) > _PATIENCE and records[-1 - _PATIENCE] - records[-1] <= tolerance * abs(records[-1]):
            break
    return own_best[own_costs.argmin()], len(records) - 1
