"""Every bound of a program has a slack and a dual, whose product the method drives to zero.

There are millions of such pairs, and reading them is most of an iteration's time. So they lie in flat arrays, and each
loop here does in one pass what NumPy would do in several.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit

from pipelines.solver.banded.program import BandedProgram
from pipelines.solver.linear_programs import blocks

compiled = njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract", "arcp", "nsz"})


class Bounds(NamedTuple):
    """One number for each bound. All the others are views of `flat`."""

    flat: np.ndarray
    flow_lower: np.ndarray  # (flows, steps)
    flow_upper: np.ndarray  # (rated flows, steps)
    design_lower: np.ndarray  # of the free design variables
    design_upper: np.ndarray

    @classmethod
    def of(cls, program: BandedProgram, value: float = 0.0) -> "Bounds":
        flows, steps = program.flow_costs.shape
        free = len(program.free)
        parts = blocks(flows * steps, len(program.rating) * steps, free, free)
        flat = np.full(parts[-1].stop, value)
        flow_lower, flow_upper, design_lower, design_upper = (flat[part] for part in parts)
        return cls(flat, flow_lower.reshape(-1, steps), flow_upper.reshape(-1, steps), design_lower, design_upper)


@dataclass(frozen=True, eq=False)
class Pairs:
    slacks: Bounds  # that of a flow's lower bound is the flow itself
    duals: Bounds

    @classmethod
    def of(cls, program: BandedProgram) -> "Pairs":
        return cls(Bounds.of(program), Bounds.of(program))

    @property
    def flat(self) -> tuple[np.ndarray, np.ndarray]:
        return self.slacks.flat, self.duals.flat


@compiled
def change_duals(
    slacks: np.ndarray, duals: np.ndarray, pulls: np.ndarray, slack_changes: np.ndarray, dual_changes: np.ndarray
) -> tuple[float, float]:
    """Fill in the duals' changes. Returns the largest share of itself that any slack loses, and any dual."""
    slack_loss = 0.0
    dual_loss = 0.0
    for i in range(len(slacks)):
        lost = -slack_changes[i] / slacks[i]
        dual_changes[i] = pulls[i] + duals[i] * (lost - 1)
        slack_loss = max(slack_loss, lost)
        dual_loss = max(dual_loss, -dual_changes[i] / duals[i])
    return slack_loss, dual_loss


@compiled
def products_after(
    slacks: np.ndarray,
    duals: np.ndarray,
    slack_changes: np.ndarray,
    dual_changes: np.ndarray,
    primal_step: float,
    dual_step: float,
) -> float:
    """The sum of all products after such a step."""
    total = 0.0
    for i in range(len(slacks)):
        total += (slacks[i] + primal_step * slack_changes[i]) * (duals[i] + dual_step * dual_changes[i])
    return total


@compiled
def pull_to_path(
    slacks: np.ndarray,
    slack_changes: np.ndarray,
    dual_changes: np.ndarray,
    weights: np.ndarray,
    product: float,
    pulls: np.ndarray,
) -> None:
    """Aim each pair at its weight times `product`, less what the predicted changes would add (Mehrotra, 1992)."""
    for i in range(len(slacks)):
        pulls[i] = (product * weights[i] - slack_changes[i] * dual_changes[i]) / slacks[i]


@compiled
def pull_outliers(
    slacks: np.ndarray,
    duals: np.ndarray,
    slack_changes: np.ndarray,
    dual_changes: np.ndarray,
    primal_step: float,
    dual_step: float,
    weights: np.ndarray,
    product: float,
    pulls: np.ndarray,
) -> None:
    """Also pull back each pair that such a step would leave over ten times from its aim (Gondzio, 1996)."""
    for i in range(len(slacks)):
        aim = product * weights[i]
        reached = (slacks[i] + primal_step * slack_changes[i]) * (duals[i] + dual_step * dual_changes[i])
        wanted = min(max(reached, 0.1 * aim), 10 * aim)
        pulls[i] += max(wanted - reached, -10 * aim) / slacks[i]


@compiled
def move(values: np.ndarray, changes: np.ndarray, step: float, least_share: float) -> None:
    for i in range(len(values)):
        values[i] = max(values[i] + step * changes[i], least_share * values[i])
