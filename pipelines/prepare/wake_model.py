"""How much a farm loses to its own wakes, by PyWake.

The model is that of Jensen (1983) and Katic and others (1986), with the wake's spread that is usual offshore. The farm
is a square grid, and the wind comes equally from all directions.
"""

import numpy as np
from py_wake.literature.noj import Jensen_1983
from py_wake.site import UniformSite
from py_wake.utils.generic_power_ct_curves import standard_power_ct_curve
from py_wake.wind_turbines import WindTurbine
from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

from pipelines.common.turbines.curve import Curve
from pipelines.prepare.farms import Shares

_WAKE_SPREAD = 0.04
_DIRECTIONS_DEG = np.arange(0.5, 45)  # a square looks the same from each eighth of the compass
_MODELLED_M_S = np.arange(0.25, 30.1, 0.25)


def generic_curves(rated_mw: float, rotor_diameter_m: float) -> tuple[Curve, Curve]:
    """The power, as a share of the rating, and the thrust coefficient of a typical turbine of this size."""
    speeds_m_s, power_kw, thrust = standard_power_ct_curve(
        1000 * rated_mw, rotor_diameter_m, wsp_lst=np.arange(3, 30.1, 0.1)
    )
    return Curve(speeds_m_s, power_kw / power_kw.max()), Curve(speeds_m_s, thrust)


def tranche_shares(power: Curve, thrust: Curve, spacing_diameters: float, sides: np.ndarray) -> Shares:
    """Of the square farms with these numbers of turbines along a side."""
    grid_m_s = np.arange(0, 30.2, 0.05)
    output = np.interp(grid_m_s, power.wind_speed_m_s, power.values, left=0)
    running_thrust = np.where(output > 0, np.interp(grid_m_s, thrust.wind_speed_m_s, thrust.values), 0)
    # Lengths are in rotor diameters, on which alone this model depends.
    turbine = WindTurbine("turbine", 1.0, 1.0, PowerCtTabular(grid_m_s, output, "W", np.clip(running_thrust, 0, 1)))
    model = Jensen_1983(UniformSite(), turbine, k=_WAKE_SPREAD)
    alone = np.interp(_MODELLED_M_S, grid_m_s, output)
    # Once even the slowest wake is above the rated speed there is no loss, which spares half of the work.
    rated_m_s = _MODELLED_M_S[np.argmax(alone >= 0.99 * alone.max())]
    is_modelled = (alone > 0) & (2 * rated_m_s > _MODELLED_M_S)
    speeds_m_s = _MODELLED_M_S[is_modelled]
    farms = []
    for side in sides:
        east, north = np.indices((side, side)).reshape(2, -1) * spacing_diameters
        flow = model(east, north, wd=_DIRECTIONS_DEG, ws=speeds_m_s)
        farms.append(flow.Power.sum("wt").mean("wd").to_numpy() / alone[is_modelled])
    added = np.diff(farms, axis=0) / np.diff(sides**2)[:, None]
    # The solver's proof needs each tranche to add no more than the one before.
    return Shares(speeds_m_s, np.minimum.accumulate(np.clip(added, 0, 1), axis=0))
