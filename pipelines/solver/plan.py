"""A plan as the solver holds it."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Plan:
    """Units at each site that keep every constraint, with the disc that each collection uses."""

    units: np.ndarray
    score: float  # its objective times that objective's sign, so that more is better
    level: float  # of what the frontier limits: LCOE in USD per MWh, or the share of demand that is not met
    discs: tuple[int, ...] = ()
    start: Any = None  # for a relaxation nearby
