"""Families of power curves, after Bitetti (2018).

A curve is held as its output, per unit of capacity, at each of `SPEEDS_M_S`. A family gives those values for any
parameters, with their derivatives by each parameter (the Jacobian), which the fit needs.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

# Between these speeds a curve is linear, here as in dbt, so the curve that is scored is the one that is published.
STEP_M_S = 0.1
SPEEDS_M_S = np.arange(501) / 10
_FREE_SEGMENTS = 20
_MARGIN_M_S = 1e-3

Values = tuple[np.ndarray, np.ndarray]  # (speeds,) and (speeds, parameters)


@dataclass(frozen=True)
class Family:
    """One shape of curve: its parameters, their limits, and how to evaluate it."""

    names: tuple[str, ...]
    bounds: np.ndarray  # (parameters, 2)
    evaluate: Callable[[np.ndarray], Values]
    start: Callable[[float, float, float], list[float]] | None = None  # from a sigmoid's parameters
    constraints: tuple[np.ndarray, np.ndarray] | None = None  # matrix @ parameters >= limits
    settle: Callable[[np.ndarray], np.ndarray] = lambda parameters: parameters  # onto the constraints

    @property
    def is_linear(self) -> bool:
        """Whether output is linear in the parameters, so that a fit is convex and needs no first guess."""
        return self.start is None

    def output_pu(self, parameters: np.ndarray) -> np.ndarray:
        return self.evaluate(parameters)[0]


def _sigmoid(parameters: np.ndarray) -> Values:
    """Bitetti's equation 2.8: height / (1 + exp((centre - speed) / width)), with the centre and width in m/s."""
    height, centre, width = parameters
    rise = expit((SPEEDS_M_S - centre) / width)
    slope = height * rise * (1 - rise) / width
    return height * rise, np.stack([rise, -slope, -slope * (SPEEDS_M_S - centre) / width], axis=1)


def _sigmoid_cut_out(parameters: np.ndarray) -> Values:
    """Bitetti's equation 2.7: the sigmoid times a falling one, for turbines that stop in storms."""
    output, jacobian = _sigmoid(parameters[:3])
    centre, width = parameters[3:]
    fall = expit((centre - SPEEDS_M_S) / width)
    slope = output * fall * (1 - fall) / width
    return output * fall, np.column_stack([jacobian * fall[:, None], slope, slope * (SPEEDS_M_S - centre) / width])


def _settle_knee(parameters: np.ndarray) -> np.ndarray:
    """Move the knee into the range in which the piecewise curve is defined, up to two widths below the centre."""
    height, centre, width, knee = parameters
    return np.array([height, centre, width, np.clip(knee, centre - 2 * width + _MARGIN_M_S, centre)])


def _piecewise(parameters: np.ndarray) -> Values:
    """Bitetti's equation 2.9: an exponential up to the knee, a straight line to the centre, and a sigmoid above.

    The exponential has the factor that joins it smoothly to the line; the printed one is negative.
    """
    height, centre, width, knee = _settle_knee(parameters)
    output, jacobian = _sigmoid(np.array([height, centre, width]))
    jacobian = np.column_stack([jacobian, np.zeros(len(output))])
    slope = height / (4 * width)

    middle = (knee <= SPEEDS_M_S) & (centre >= SPEEDS_M_S)
    off = SPEEDS_M_S[middle] - centre
    shape = off / (4 * width) + 0.5
    output[middle] = height * shape
    jacobian[middle, :3] = np.column_stack([shape, np.full(len(off), -slope), -slope * off / width])

    low = knee > SPEEDS_M_S
    reach = knee - centre + 2 * width
    exponent = (SPEEDS_M_S[low] - knee) / reach
    shape = reach / (4 * width) * np.exp(exponent)
    by_reach = slope * np.exp(exponent) * (1 - exponent)
    output[low] = height * shape
    jacobian[low] = np.column_stack(
        [shape, -by_reach, 2 * by_reach - height * shape / width, -slope * np.exp(exponent) * exponent]
    )
    return output, jacobian


_NAMES = ("height_pu", "centre_m_s", "width_m_s")
_BOUNDS = [(0.01, 1.0), (1.0, 25.0), (0.2, 8.0)]
SIGMOID = Family(_NAMES, np.array(_BOUNDS), _sigmoid, lambda *sigmoid: list(sigmoid))
_FAMILIES = {
    "sigmoid": SIGMOID,
    "sigmoid_cut_out": Family(
        (*_NAMES, "cut_out_m_s", "cut_out_width_m_s"),
        np.array([*_BOUNDS, (8.0, 50.0), (0.2, 8.0)]),
        _sigmoid_cut_out,
        lambda height, centre, width: [height, centre, width, centre + 7 * width, width],
    ),
    "piecewise": Family(
        (*_NAMES, "knee_m_s"),
        np.array([*_BOUNDS, (0.0, 25.0)]),
        _piecewise,
        lambda height, centre, width: [height, centre, width, centre - width],
        (np.array([[0.0, 1, 0, -1], [0, -1, 2, 1]]), np.array([0, _MARGIN_M_S])),
        _settle_knee,
    ),
}


def family(name: str, top_m_s: float) -> Family:
    """The family of this name.

    `monotone` is free-form: from zero it rises by any amount in each of 20 equal segments up to `top_m_s`.
    """
    if name != "monotone":
        return _FAMILIES[name]
    length = max(1, np.ceil(top_m_s / _FREE_SEGMENTS / STEP_M_S)) * STEP_M_S
    starts = np.arange(_FREE_SEGMENTS) * length
    ramps = np.clip((SPEEDS_M_S[:, None] - starts) / length, 0, 1)
    names = tuple(f"rise_from_{start:.1f}_m_s" for start in starts)
    return Family(names, np.tile([0.0, 1.0], (len(starts), 1)), lambda rises: (ramps @ rises, ramps))
