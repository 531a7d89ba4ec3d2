"""The job that works out a technology's wakes, and stores them as tranches for dbt."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pipelines.common.turbines.curve import PLAUSIBLE_W_M2, Curve, curve_of_points, swept_area_m2
from pipelines.prepare import farms
from pipelines.prepare.built_in_wakes import stored_shares
from warehouse.errors import InputError
from warehouse.lake.jobs import Work
from warehouse.lake.results import Result
from warehouse.lake.tables import read_table, write_table
from warehouse.study.catalog import DeviceFigures, load_power_curve
from warehouse.study.schema import Study
from warehouse.study.technologies import DEFAULT_SPACING_DIAMETERS

Rows = list[dict[str, Any]]


def _stored(results: list[Result], table: str) -> Rows:
    return list(read_table([file for result in results for file in result.files(table)], table).to_pylist())


def _size(study: Study, name: str, own_curve: Rows, read: list[Result]) -> tuple[float, float]:
    """The turbine's rating in MW and its rotor's diameter in m: from the study, else its files, else its device."""
    technology = study.technologies[name]
    place = study.place("technologies", name, "wakes")
    if own_curve:  # another turbine than the device's, so the device's rotor is not its own
        own_mw = own_curve[0]["rated_mw"] or max(point["power_kw"] or 0 for point in own_curve) / 1000
        known: Mapping[str, Any] = own_curve[0] | {"rated_mw": own_mw}
    elif technology.device:
        known = DeviceFigures(technology)
    else:
        sites = _stored(read, "listed_sites")
        listed = [site["rated_mw"] for site in sites if site["technology"] in (None, name) and site["rated_mw"]]
        known = {"rated_mw": float(np.median(listed)) if listed else None}
    rated_mw = technology.rated_mw or known["rated_mw"] or DeviceFigures(technology).get("rated_mw")
    if not rated_mw:
        raise InputError(place, "wakes depend on the number of units, and their rating is not known", "Add `rated_mw`.")
    diameter_m = technology.rotor_diameter_m or known.get("rotor_diameter_m")
    if not diameter_m:
        raise InputError(place, "the turbine's rotor is not known", "Add `rotor_diameter_m` to the technology.")
    w_m2 = 1e6 * rated_mw / swept_area_m2(diameter_m)
    if not PLAUSIBLE_W_M2[0] <= w_m2 <= PLAUSIBLE_W_M2[1] / 2:
        problem = f"{rated_mw:g} MW on a rotor of {diameter_m:g} m is {w_m2:,.0f} W/m2, and turbines have 200 to 600"
        raise InputError(place, problem, "Give `rated_mw` and `rotor_diameter_m` for one turbine.")
    return rated_mw, diameter_m


def _modelled(
    power: Curve | None, thrust: Curve | None, size: tuple[float, float], spacing_diameters: float, sides: np.ndarray
) -> np.ndarray:
    """The shares by speed; or without a power curve, by output."""
    from pipelines.prepare.wake_model import generic_curves, tranche_shares

    generic_power, generic_thrust = generic_curves(*size)
    shares = tranche_shares(power or generic_power, thrust or generic_thrust, spacing_diameters, sides).by_speed()
    return shares if power else farms.by_output(generic_power, shares)


def model_wakes(study: Study, name: str, read: list[Result], work: Work) -> None:
    """`read` holds the technology's own turbine, if it has one; or its site list, if it has no device."""
    technology = study.technologies[name]
    own_curve = _stored(read, "power_curves")
    assert technology.wakes is not None
    size = _size(study, name, own_curve, read)
    points = own_curve or load_power_curve(technology.device or "")
    power = curve_of_points(points, "output_pu", "power_kw")
    thrust = curve_of_points(_stored(read, "thrust_curves") if own_curve else points, "thrust_coefficient")
    if power is None:
        work.note(
            "wakes_assumed",
            f"'{name}' has no wind speeds, so its wakes are a generic turbine's, in the steady wind that would give "
            "each step's output. They come on top of any wake loss that the series already have.",
        )
    elif thrust is None:
        work.note(
            "wakes_assumed", f"'{name}' has no thrust curve, so its wakes use that of a generic turbine of its size."
        )
    if technology.net_efficiency:
        work.note(
            "wakes_assumed",
            f"'{name}': `net_efficiency` is used as it is given, so it should leave out wakes within a site.",
        )
    most_units = max(technology.max_units_per_site or np.inf, 2)
    sides = farms.SIDES[: np.searchsorted(farms.SIDES**2, most_units) + 1]
    is_as_built_in = not (own_curve or technology.rated_mw or technology.rotor_diameter_m)
    is_default = is_as_built_in and technology.wakes.spacing_diameters == DEFAULT_SPACING_DIAMETERS
    stored = stored_shares(technology.device) if technology.device and is_default else None
    table = "wakes_by_speed" if power else "wakes_by_output"
    column = "speed_bin" if power else "output_bin"
    if stored:
        shares = stored.by_speed()[: len(sides) - 1]
    else:
        shares = _modelled(power, thrust, size, technology.wakes.spacing_diameters, sides)
    tranche, number = np.indices(shares.shape).reshape(2, -1)
    write_table(
        work.folder,
        table,
        {"technology": [name] * shares.size, "tranche": tranche + 1, column: number, "share": shares.ravel()},
    )
    befores = [0, *(sides[:-1] ** 2).tolist()]
    write_table(
        work.folder,
        "wake_tranches",
        [{"technology": name, "tranche": i, "units_before": units} for i, units in enumerate(befores)],
    )
