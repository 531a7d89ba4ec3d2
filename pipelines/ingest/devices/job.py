"""The job that stores a technology's power curve or matrix, and its export cables."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from pipelines.common.turbines.curve import STANDARD_AIR_KG_M3, Turbine
from pipelines.common.turbines.files import choose, reference_turbine
from pipelines.ingest.devices.cables import read_cables
from pipelines.ingest.devices.columns import check_rating
from pipelines.ingest.devices.curves import read_curves
from pipelines.ingest.devices.matrices import read_matrix
from warehouse.errors import InputError, listed
from warehouse.lake.jobs import Work
from warehouse.lake.tables import write_table
from warehouse.notes import Warn
from warehouse.study.catalog import DeviceFigures
from warehouse.study.schema import Study
from warehouse.study.technologies import Technology

_LEAST_CUT_OUT_M_S = 20  # a curve that ends below it at full power has probably been cut short
_HIGHEST_RATED_CURRENT_M_S = 7
_DEPTHS = ("rotor_depth_m", "min_depth_m", "max_depth_m")


def read_device(study: Study, name: str, file: Path | None, cables: list[Path], work: Work) -> None:
    technology = study.technologies[name]
    table = "power_curves"
    columns = {}
    if technology.power_matrix and file:
        table = "power_matrices"
        columns = read_matrix(file, technology, work.note)
    elif technology.turbine or file:
        turbine = read_turbine(study, name, file, work.note)
        columns = _curve_columns(turbine)
        thrust = turbine.thrust_coefficient
        if thrust:
            points = {"wind_speed_m_s": thrust.wind_speed_m_s, "thrust_coefficient": thrust.values}
            write_table(work.folder, "thrust_curves", points | {"technology": [name] * len(thrust.values)})
    if technology.rated_mw and "power_kw" in columns:
        peak_mw = columns["power_kw"].max() / 1000
        if abs(peak_mw / technology.rated_mw - 1) > 0.1:
            effect = "The rating sets its cost and caps its output, but does not scale the file's power."
            work.note(
                "rating_differs",
                f"'{name}' is rated {technology.rated_mw:g} MW, and its file peaks at {peak_mw:g} MW. {effect}",
            )
    if columns:
        rows = len(next(iter(columns.values())))
        write_table(work.folder, table, columns | {"technology": [name] * rows})
    if cables:
        write_table(work.folder, "cables", [row | {"technology": name} for row in read_cables(cables, work.note)])


def read_turbine(study: Study, name: str, file: Path | None, note: Warn) -> Turbine:
    """A technology's turbine: from `file`, its `power_curve`; without one, the reference turbine that it names."""
    technology = study.technologies[name]
    place = study.place("technologies", name, "turbine")
    if file:
        turbines = read_curves(file, note)
        turbine = choose(turbines, technology.turbine, file, place)
        modes = [other.mode for other in turbines if other.name == turbine.name]
        if len(modes) > 1 and technology.turbine in (None, turbine.name):
            note(
                "choice_in_file",
                f"{file.name}: {turbine.mode} is used. Choose another with `turbine: table N`: {listed(modes, 40)}.",
            )
    else:
        reference = reference_turbine(str(technology.turbine), place)
        file = reference.curve_file
        (turbine,) = read_curves(file, note)
        turbine = replace(
            turbine,
            rated_mw=None if turbine.is_per_unit else reference.rated_mw,
            hub_height_m=reference.hub_height_m,
            rotor_diameter_m=reference.rotor_diameter_m,
        )
    if turbine.peak_mw:
        check_rating(turbine.peak_mw, technology.rated_mw, file)
    if DeviceFigures(technology)["kind"] == "current":
        _check_is_for_water(turbine, file)
        assumptions = [*turbine.notes, *_assumptions_in_water(turbine, technology)]
    else:
        assumptions = [*turbine.notes, *_assumptions(turbine, technology)]
    if assumptions:
        label = file.name if turbine.name == file.stem else f"{file.name}, {turbine.name}"
        if DeviceFigures(technology)["kind"] == "current":
            label = f"'{name}', {label}"
        note("turbine_assumed", f"{label}: {' '.join(assumptions)}")
    return turbine


def _check_is_for_water(turbine: Turbine, file: Path) -> None:
    rated_m_s = turbine.power.wind_speed_m_s[turbine.power.values.argmax()]
    if rated_m_s > _HIGHEST_RATED_CURRENT_M_S:
        problem = f"its power peaks at {rated_m_s:g} m/s, which is the speed of a wind and not of a current"
        raise InputError(file, problem, "Check that it is this device's curve, and end the speed's name in its unit.")


def _assumptions_in_water(turbine: Turbine, technology: Technology) -> Iterator[str]:
    """The built-in figures are those of a large turbine that is moored in the Gulf Stream."""
    if not technology.cut_out_m_s and turbine.power.values[-1] > 0:
        last_m_s = turbine.power.wind_speed_m_s[-1]
        yield f"It ends at {last_m_s:g} m/s, so output is zero above that. Set `cut_out_m_s` if it goes on."
    figures = DeviceFigures(technology)
    depths = [f"`{key}` {figures[key]:g}" for key in _DEPTHS if not technology.states(key)]
    if depths:
        yield f"It takes the depths of {technology.device} that the study does not give: {listed(depths)}."
    if not (technology.annual_cost_usd or technology.capex_usd_per_kw or technology.costs):
        yield f"It costs as much for each kW as {technology.device}. Set `capex_usd_per_kw` or `annual_cost_usd`."


def _assumptions(turbine: Turbine, technology: Technology) -> Iterator[str]:
    """What neither the file nor the study settles."""
    last_m_s = turbine.power.wind_speed_m_s[-1]
    last_power = turbine.power.values[-1]
    has_cut_out = technology.cut_out_m_s or turbine.states_cut_out
    if not has_cut_out and last_m_s < _LEAST_CUT_OUT_M_S and last_power > 0:
        yield f"It ends at {last_m_s:g} m/s, so output is zero above that. Set `cut_out_m_s` if it goes on."
    density_kg_m3 = turbine.air_density_kg_m3 or STANDARD_AIR_KG_M3
    if abs(density_kg_m3 - STANDARD_AIR_KG_M3) > 0.005 and not DeviceFigures(technology).get("air_density"):
        yield (
            f"Its curve is for air of {density_kg_m3:g} kg/m3, and is used as it is at every site. "
            "`air_density: true` carries it to each site's air."
        )
    if technology.hub_height_m is None and turbine.hub_height_m is None:
        device_m = DeviceFigures(technology)["hub_height_m"]
        yield f"It gives no one hub height, so the device's {device_m:g} m is used. Set `hub_height_m` for another."
    elif technology.hub_height_m is None and turbine.other_hub_heights_m:
        others = listed(f"{height_m:g}" for height_m in turbine.other_hub_heights_m)
        yield f"Its first hub height, {turbine.hub_height_m:g} m, is used. Set `hub_height_m` for another: {others}."


def _curve_columns(turbine: Turbine) -> dict[str, Any]:
    speeds_m_s = turbine.power.wind_speed_m_s
    return {
        "wind_speed_m_s": speeds_m_s,
        "output_pu" if turbine.is_per_unit else "power_kw": turbine.power.values,
        "rated_mw": [turbine.rated_mw] * len(speeds_m_s),
        "hub_height_m": [turbine.hub_height_m] * len(speeds_m_s),
        "rotor_diameter_m": [turbine.rotor_diameter_m] * len(speeds_m_s),
        "air_density_kg_m3": [turbine.air_density_kg_m3] * len(speeds_m_s),
    }
