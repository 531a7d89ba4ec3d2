"""Farms of growing size, and what each further turbine adds to one."""

from dataclasses import dataclass

import numpy as np

from pipelines.common.turbines.curve import Curve

SIDES = np.array([1, 2, 3, 5, 7, 10, 14])  # of the farms that are worked out; each ends a tranche
SPEEDS_M_S = (np.arange(601) + 0.5) / 20
_TYPICAL_MEAN_M_S = 9.0


@dataclass(frozen=True)
class Shares:
    """What each further turbine adds to a farm's output, over a lone turbine's.

    A tranche takes the farm from one square to the next.
    """

    speeds_m_s: np.ndarray
    by_tranche: np.ndarray  # (tranches after the first, speeds)

    def by_speed(self) -> np.ndarray:
        """(tranches, `SPEEDS_M_S`)."""
        shares = [np.interp(SPEEDS_M_S, self.speeds_m_s, own) for own in self.by_tranche]
        return np.reshape(shares, (-1, len(SPEEDS_M_S)))


def by_output(power: Curve, shares: np.ndarray) -> np.ndarray:
    """The shares at each of `SPEEDS_M_S`, by a lone turbine's output, from 0 to 100 per cent: (tranches, 101).

    Full output has many speeds, which are weighed by a Rayleigh distribution.
    """
    percent = 100 * np.interp(SPEEDS_M_S, power.wind_speed_m_s, power.values, left=0) / power.values.max()
    is_full = percent >= 99.5
    rising = (percent > 0) & (percent < 99.5)
    weights = is_full * SPEEDS_M_S * np.exp(-np.pi / 4 * (SPEEDS_M_S / _TYPICAL_MEAN_M_S) ** 2)
    below = [np.interp(np.arange(100), percent[rising], row[rising]) for row in shares]
    return np.column_stack([np.reshape(below, (-1, 100)), shares @ weights / weights.sum()])
