"""A wind turbine as a file describes it, whatever the file's format."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from warehouse.errors import InputError

STANDARD_AIR_KG_M3 = 1.225
PLAUSIBLE_W_M2 = (20, 3000)  # of rated power over swept area, which is 200 to 600 for nearly all turbines


@dataclass(frozen=True, eq=False)
class Curve:
    """Values at ascending wind speeds, linear between them."""

    wind_speed_m_s: np.ndarray
    values: np.ndarray

    def between(self, first_m_s: float | None, last_m_s: float | None) -> "Curve":
        """From a cut-in to a cut-out. The last value holds up to a cut-out that is beyond the last point."""
        speeds = self.wind_speed_m_s
        first_m_s = max(first_m_s or 0, speeds[0])
        last_m_s = last_m_s or speeds[-1]
        inner_m_s = speeds[(speeds > first_m_s) & (speeds < last_m_s)]
        kept = np.array([first_m_s, *inner_m_s, last_m_s])
        return Curve(kept, np.interp(kept, speeds, self.values))


@dataclass(frozen=True, eq=False)
class Turbine:
    """One power curve, zero outside its speeds, and what its file says beside it. What it does not say is None."""

    name: str
    format: str
    power: Curve
    is_per_unit: bool = False  # whether `power` is in shares of the rating; otherwise it is in kW
    mode: str = ""  # tells apart several curves of one turbine
    rated_mw: float | None = None
    hub_height_m: float | None = None
    other_hub_heights_m: tuple[float, ...] = ()
    rotor_diameter_m: float | None = None
    thrust_coefficient: Curve | None = None
    air_density_kg_m3: float | None = None
    states_cut_out: bool = False
    notes: tuple[str, ...] = ()  # what was assumed in reading it

    @property
    def peak_mw(self) -> float | None:
        return None if self.is_per_unit else float(self.power.values.max()) / 1000


def swept_area_m2(rotor_diameter_m: float) -> float:
    return math.pi * rotor_diameter_m**2 / 4


def number(value: Any, place: str, low: float, high: float, unit: str = "") -> float:
    """A figure of a file, written as a number or as text, which must be within limits."""
    remedy = f"Give a plain number{' in ' + unit if unit else ''}, with a decimal point."
    if value is None:
        raise InputError(place, "the value is missing", remedy)
    try:
        found = float(str(value))
    except ValueError:
        raise InputError(place, f"'{str(value)[:60]}' is not a number", remedy) from None
    if not low <= found <= high:
        raise InputError(place, f"{found:g} is not between {low:g} and {high:g}", remedy)
    return found


def curve_of(speeds_m_s: list[float], values: list[float], place: str) -> Curve:
    """Points in the order of their speeds. A speed that is listed twice in a row is a step, 0.01 m/s wide."""
    if len(speeds_m_s) != len(values):
        problem = f"it has {len(speeds_m_s)} speeds and {len(values)} values"
        raise InputError(place, problem, "Give one value for each speed.")
    if len(set(speeds_m_s)) < 2:
        raise InputError(place, "a curve needs at least two points", "Add the others.")
    points: dict[float, float] = {}
    for i, (speed, value) in enumerate(zip(speeds_m_s, values, strict=True)):
        if points.get(speed, value) == value:
            points[speed] = value
        elif speeds_m_s[i - 1] == speed and speeds_m_s.count(speed) == 2:
            points[speed + 0.01] = value
        else:
            raise InputError(place, f"{speed:g} m/s is listed with different values", "Keep one of them.")
    speeds = sorted(points)
    return Curve(np.array(speeds), np.array([points[speed] for speed in speeds]))


def running_power_kw(
    power_w: Curve, cut_in_m_s: float | None, cut_out_m_s: float | None, rotor_diameter_m: float | None, place: str
) -> Curve:
    """A curve in W as one in kW from cut-in to cut-out, checked against the size of its rotor."""
    first_m_s = max(cut_in_m_s or 0, power_w.wind_speed_m_s[0])
    last_m_s = cut_out_m_s or power_w.wind_speed_m_s[-1]
    if first_m_s >= last_m_s:
        raise InputError(place, "the cut-in speed is not below the cut-out", "Correct them.")
    running = power_w.between(cut_in_m_s, cut_out_m_s)
    peak_w = float(running.values.max())
    if peak_w <= 0:
        raise InputError(place, "the power is zero throughout", "Check the file.")
    if running.values.min() < -0.05 * peak_w:  # a turbine draws a little power while it idles
        raise InputError(place, f"a power of {running.values.min():g} W is negative", "Correct it.")
    if rotor_diameter_m:
        area_m2 = swept_area_m2(rotor_diameter_m)
        least_w = PLAUSIBLE_W_M2[0] * area_m2
        most_w = PLAUSIBLE_W_M2[1] * area_m2
    else:
        least_w = 3e4
        most_w = 1e8
    if not least_w <= peak_w <= most_w:
        rotor = f"for a rotor of {rotor_diameter_m:g} m" if rotor_diameter_m else "without a rotor to bear it out"
        remedy = "Give power in W, as the format asks, and the rotor's diameter in m."
        raise InputError(place, f"a peak of {peak_w:g} W is not plausible {rotor}", remedy)
    return Curve(running.wind_speed_m_s, np.maximum(running.values, 0) / 1000)


def curve_of_points(points: list[dict[str, Any]], *columns: str) -> Curve | None:
    """From the first of these columns that the points have."""
    for column in columns:
        found = sorted(
            (float(point["wind_speed_m_s"]), float(point[column]))
            for point in points
            if point.get(column) not in (None, "")
        )
        if found:
            return Curve(*np.array(found).T)
    return None
