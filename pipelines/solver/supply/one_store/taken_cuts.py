"""The cuts that one search took, for another to go on from.

A cut depends on the weather, the demand and the store's losses, and on no cost. So it holds at any costs.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from pipelines.solver.rows import Plane

MOST_VALUES = 500_000  # of all the weights that are kept
_CUTS_FOR_A_LIMIT = 100  # more did not shorten the search


@dataclass(frozen=True, eq=False, kw_only=True)
class Cut(Plane):
    """A plane above minus one period's unserved share."""

    design: np.ndarray  # at which it was taken
    period: int


def as_arrays(cuts: Collection[Cut]) -> dict[str, np.ndarray]:
    if not cuts:
        return {}
    return {
        "weights": np.array([cut.weights for cut in cuts]),
        "constants": np.array([cut.constant for cut in cuts]),
        "designs": np.array([cut.design for cut in cuts]),
        "periods": np.array([cut.period for cut in cuts]),
    }


def cuts_near(arrays: Mapping[str, np.ndarray], limit: float) -> list[Cut]:
    """Those that were taken where the unserved share was nearest to the limit, the nearest first."""
    if not arrays:
        return []
    weights = arrays["weights"]
    constants = arrays["constants"]
    designs = arrays["designs"]
    unserved_shares = -((weights * designs).sum(axis=1) + constants)
    distances = np.abs(np.log(np.maximum(unserved_shares, 1e-9) / max(limit, 1e-9)))
    nearest = np.argsort(distances, kind="stable")[:_CUTS_FOR_A_LIMIT]
    return [Cut(weights[i], float(constants[i]), design=designs[i], period=int(arrays["periods"][i])) for i in nearest]
