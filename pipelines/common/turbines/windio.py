"""windIO's turbines (IEA Wind Task 37), versions 1 and 2: YAML, in m/s and W.

A plant's turbine has a `performance`, and stands alone or within a wind farm or a list of farms. A turbine's design
has an `assembly`.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from pipelines.common.turbines.curve import (
    PLAUSIBLE_W_M2,
    STANDARD_AIR_KG_M3,
    Curve,
    Turbine,
    curve_of,
    number,
    running_power_kw,
    swept_area_m2,
)
from warehouse.errors import InputError
from warehouse.text import first_bytes, open_text
from warehouse.yaml_limits import check_yaml

YAML_SUFFIXES = (".yaml", ".yml")
_KEYS = rb"""(?m)(^|[{,])\W{0,20}(performance|assembly|turbines|turbine_types|wind_farm)["']?\s*:"""
_STEP_M_S = 0.1  # of a curve that is worked out from a formula
_TYPICAL_CP = 0.45  # electrical, below rated speed
_LEAST_EFFICIENCY = 0.85  # that a drivetrain could have


@dataclass(frozen=True)
class _Include:
    path: str


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Leaves an included file unread until it is asked for, since a plant includes its weather too."""


_Loader.add_constructor("!include", lambda loader, node: _Include(str(loader.construct_scalar(node))))


@dataclass(frozen=True)
class _Node:
    """A value of a document, with where it was written. A key that is absent gives a node whose value is None."""

    value: Any
    file: Path
    keys: tuple[str, ...]
    opened: dict[Path, Any]  # the value of every file read so far, shared by all nodes

    @property
    def place(self) -> str:
        return f"{self.file} ({'.'.join(self.keys)})" if self.keys else str(self.file)

    def __bool__(self) -> bool:
        return self.value is not None

    def __getitem__(self, key: str) -> "_Node":
        return self._child(key, self.value.get(key) if isinstance(self.value, dict) else None)

    def children(self) -> list["_Node"]:
        if isinstance(self.value, list):
            return [self._child(i, value) for i, value in enumerate(self.value, 1)]
        return [self._child(*item) for item in self.value.items()] if isinstance(self.value, dict) else []

    def _child(self, key: object, value: Any) -> "_Node":
        node = _Node(value, self.file, (*self.keys, str(key)), self.opened)
        followed = set()
        while isinstance(node.value, _Include):
            file = node.file.parent / node.value.path.replace("\\", "/")
            if not file.is_file():
                remedy = "Put it there: the path is relative to the file that includes it."
                raise InputError(node.place, f"it includes {file}, which is not there", remedy)
            if file.resolve() in followed:
                raise InputError(node.place, f"{file.name} includes itself", "Remove that `!include`.")
            followed.add(file.resolve())
            node = _load(file, self.opened)
        return node

    def number(self, low: float, high: float, unit: str = "") -> float | None:
        return number(self.value, self.place, low, high, unit) if self else None

    def numbers(self, low: float, high: float, unit: str = "") -> list[float]:
        if not isinstance(self.value, list):
            raise InputError(self.place, "a list of numbers is missing here", "Add it, as in [3, 4, 5].")
        return [number(item.value, item.place, low, high, unit) for item in self.children()]


def _load(file: Path, opened: dict[Path, Any]) -> _Node:
    """A file is parsed once, however often it is included."""
    target = file.resolve()
    if target not in opened:
        opened[target] = _parse(file)
    return _Node(opened[target], file, (), opened)


def _parse(file: Path) -> Any:
    with open_text(file) as stream:
        text = stream.read()
    try:
        check_yaml(text, file, _Loader)
        return yaml.load(text, _Loader)
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{file}, line {mark.line + 1}" if mark else file,
            f"this is not valid YAML ({getattr(error, 'problem', error)})",
            "Correct it, or download it again.",
        ) from None


def read_windio(file: Path, opened: list[Path] | None = None) -> list[Turbine] | None:
    """The file's turbines; None if it is not windIO's. Each file that is read for them is added to `opened`."""
    is_named_yaml = file.suffix.lower() in YAML_SUFFIXES
    if not is_named_yaml and not re.search(_KEYS, first_bytes(file, 1_000_000)):
        return None
    try:
        root = _load(file, {})
    except InputError:
        if is_named_yaml:
            raise
        return None  # a table whose title looks like a key
    turbines = _turbines([root]) + _turbines_of_farms(root["wind_farm"] or root)
    if opened is not None:
        opened += root.opened
    return turbines or None


def _turbines(nodes: list[_Node]) -> list[Turbine]:
    plants = [_plant_turbine(node) for node in nodes if isinstance(node["performance"].value, dict)]
    designs = [_designed_turbine(node) for node in nodes if node["assembly"] and not node["performance"]]
    return plants + designs


def _turbines_of_farms(node: _Node) -> list[Turbine]:
    """Of one farm or a list of them. A turbine that farms share counts once, and namesakes take their farm's name."""
    farms = node.children() if isinstance(node.value, list) else [node]
    seen: set[int] = set()
    found: dict[tuple, tuple[str, Turbine]] = {}
    for position, farm in enumerate(farms, 1):
        if not _unseen([farm], seen):
            continue
        farm_name = str(farm["name"].value or f"farm {position}")
        for turbine in _turbines(_unseen([farm["turbines"], *farm["turbine_types"].children()], seen)):
            found.setdefault(_figures(turbine), (farm_name, turbine))
    names_and_farms = {(turbine.name, farm_name) for farm_name, turbine in found.values()}
    farms_by_name = Counter(name for name, _ in names_and_farms)
    return [
        replace(turbine, name=f"{turbine.name} ({farm_name})") if farms_by_name[turbine.name] > 1 else turbine
        for farm_name, turbine in found.values()
    ]


def _unseen(nodes: list[_Node], seen: set[int]) -> list[_Node]:
    """Without those that an alias or an `!include` merely repeats. The others are added to `seen`."""
    new = {id(node.value): node for node in nodes if id(node.value) not in seen}
    seen.update(new)
    return list(new.values())


def _figures(turbine: Turbine) -> tuple:
    """Equal for two copies of one turbine."""
    curves = [curve for curve in (turbine.power, turbine.thrust_coefficient) if curve]
    points = tuple((*curve.wind_speed_m_s, *curve.values) for curve in curves)
    return turbine.name, turbine.rated_mw, turbine.hub_height_m, turbine.rotor_diameter_m, points


def _curve(performance: _Node, quantity: str, low: float, high: float, unit: str = "") -> Curve | None:
    node = performance[f"{quantity}_curve"]
    if not node:
        return None
    speeds_m_s = node[f"{quantity}_wind_speeds"].numbers(0, 120, "m/s")
    return curve_of(speeds_m_s, node[f"{quantity}_values"].numbers(low, high, unit), node.place)


def _plant_turbine(node: _Node) -> Turbine:
    performance = node["performance"]
    name = str(node["name"].value or node.file.stem)
    diameter_m = node["rotor_diameter"].number(0.1, 500, "m")
    rated_w = performance["rated_power"].number(1, 1e8, "W")
    cut_in_m_s = performance["cutin_wind_speed"].number(0, 120, "m/s")
    cut_out_m_s = performance["cutout_wind_speed"].number(0, 120, "m/s")
    notes: list[str] = []
    power_w = _curve(performance, "power", -1e7, 1e8, "W")
    if power_w:
        power_w = _in_watts(power_w, diameter_m, notes)
        if performance["generator_efficiency"].number(0, 1) not in (None, 1):
            notes.append("Its power curve is taken as electrical, so `generator_efficiency` is not applied.")
    elif performance["Cp_curve"]:
        power_w, rated_w = _from_power_coefficient(performance, name, diameter_m, rated_w, notes)
    else:
        power_w = _from_rating(performance, rated_w, cut_in_m_s, cut_out_m_s, notes)
    power_kw = running_power_kw(power_w, cut_in_m_s, cut_out_m_s, diameter_m, performance.place)
    if rated_w and not 0.5 < power_kw.values.max() * 1000 / rated_w < 1.5:
        problem = f"{rated_w:g} W does not fit a curve that peaks at {power_kw.values.max() * 1000:g} W"
        raise InputError(performance["rated_power"].place, problem, "Give both in W.")
    return Turbine(
        name=name,
        format="windIO plant turbine",
        power=power_kw,
        rated_mw=rated_w / 1e6 if rated_w else None,
        hub_height_m=node["hub_height"].number(1, 1000, "m"),
        rotor_diameter_m=diameter_m,
        thrust_coefficient=_curve(performance, "Ct", -1, 10),
        states_cut_out=cut_out_m_s is not None,
        notes=tuple(notes),
    )


def _in_watts(power: Curve, diameter_m: float | None, notes: list[str]) -> Curve:
    """The schema gives `power_values` no unit, and files are shared in kW too. Only one unit can fit the rotor."""
    peak = power.values.max()
    if diameter_m is None or peak <= 1.05:  # which could be shares of the rating
        return power
    for unit, to_w in (("kW", 1e3), ("MW", 1e6)):
        if PLAUSIBLE_W_M2[0] <= peak * to_w / swept_area_m2(diameter_m) <= PLAUSIBLE_W_M2[1]:
            notes.append(f"Its power is read as {unit}, since a peak of {peak:g} W would not fit its rotor.")
            return Curve(power.wind_speed_m_s, power.values * to_w)
    return power


def _fine_speeds_m_s(*corners_m_s: float) -> np.ndarray:
    """Even steps from the least of these speeds to the greatest, and these too, to the 0.01 m/s of dbt's bins."""
    steps = np.arange(np.ceil(min(corners_m_s) / _STEP_M_S), max(corners_m_s) / _STEP_M_S) * _STEP_M_S
    return np.unique(np.round([*steps, *corners_m_s], 2))


def _wind_power_w(speeds_m_s: np.ndarray, diameter_m: float) -> np.ndarray:
    return 0.5 * STANDARD_AIR_KG_M3 * swept_area_m2(diameter_m) * speeds_m_s**3


def _rating_in_name_w(name: str) -> float | None:
    found = re.findall(r"(?<![\d.,])(\d+(?:\.\d+)?)[ _-]?([Mk])W(?![a-z])", name)
    if len(found) != 1:
        return None
    figure, prefix = found[0]
    return float(figure) * {"M": 1e6, "k": 1e3}[prefix]


def _from_power_coefficient(
    performance: _Node, name: str, diameter_m: float | None, rated_w: float | None, notes: list[str]
) -> tuple[Curve, float | None]:
    """Power in W, as efficiency x Cp x the power of standard air through the rotor, up to the rating; and the rating.

    A published Cp is usually the rotor's. So where a file states no efficiency, and its power levels off a little
    above the rating, the difference is taken as the drivetrain's loss at every speed.
    """
    cp = _curve(performance, "Cp", -0.5, 0.6)  # Betz's limit is 0.593
    assert cp
    if diameter_m is None:
        raise InputError(performance.place, "a Cp curve gives no power without the rotor", "Add `rotor_diameter`.")
    stated_efficiency = performance["generator_efficiency"].number(0.1, 1)
    efficiency = stated_efficiency or 1.0
    listed_w = efficiency * cp.values * _wind_power_w(cp.wind_speed_m_s, diameter_m)
    peak_w = float(listed_w.max())
    near_peak_m_s = cp.wind_speed_m_s[listed_w >= 0.8 * peak_w]
    # At a constant Cp, power gains that last fifth within 8% of the speed.
    is_level = peak_w <= 0 or near_peak_m_s[-1] > 1.15 * near_peak_m_s[0]
    notes.append(f"Its power is worked out from Cp and the rotor, assuming air of {STANDARD_AIR_KG_M3} kg/m3.")
    if rated_w is None:
        named_w = _rating_in_name_w(name)
        if named_w and named_w <= 1.02 * peak_w and (named_w >= _LEAST_EFFICIENCY * peak_w or not is_level):
            rated_w = named_w
            notes.append(f"It states no `rated_power`, so the {rated_w / 1e6:g} MW in its name is used.")
        elif is_level:
            notes.append(f"It states no `rated_power`, so its peak of {peak_w / 1e6:.4g} MW is used.")
        else:
            problem = f"the power from this Cp curve rises to {peak_w / 1e6:.4g} MW and never levels off"
            raise InputError(performance.place, problem, "Add `rated_power`, in W.")
    top_w = min(peak_w, rated_w or peak_w)
    if stated_efficiency is None and is_level and _LEAST_EFFICIENCY * peak_w <= top_w < 0.995 * peak_w:
        efficiency = top_w / peak_w
        notes.append(
            f"It states no `generator_efficiency`; {efficiency:.3f} is assumed, "
            f"which brings the rotor's {peak_w / 1e6:.4g} MW to the rating."
        )
    elif stated_efficiency is None:
        notes.append("It states no `generator_efficiency`, so Cp is taken as electrical.")
    speeds_m_s = _fine_speeds_m_s(*cp.wind_speed_m_s)
    power_w = efficiency * np.interp(speeds_m_s, cp.wind_speed_m_s, cp.values) * _wind_power_w(speeds_m_s, diameter_m)
    return Curve(speeds_m_s, np.minimum(power_w, top_w)), rated_w


def _from_rating(
    performance: _Node, rated_w: float | None, cut_in_m_s: float | None, cut_out_m_s: float | None, notes: list[str]
) -> Curve:
    """Power in W as rated x ((v - cut-in) / (rated speed - cut-in))^3, after the IEA Wind Task 37 case studies.

    In Rayleigh wind of 8 m/s, this understates the IEA 10 MW turbine by 27%.
    """
    rated_m_s = performance["rated_wind_speed"].number(0, 120, "m/s")
    if rated_w is None or rated_m_s is None or cut_in_m_s is None or cut_out_m_s is None:
        keys = ["rated_power", "rated_wind_speed", "cutin_wind_speed", "cutout_wind_speed"]
        missing = ", ".join(key for key in keys if not performance[key])
        problem = f"it has no `power_curve` or `Cp_curve`, and in their place it lacks {missing}"
        raise InputError(performance.place, problem, "Add a curve, or those keys.")
    if not cut_in_m_s < rated_m_s <= cut_out_m_s:
        raise InputError(performance.place, "the rated speed is not between cut-in and cut-out", "Correct them.")
    notes.append(
        f"It has no curve, so power is assumed to rise as the cube of the speed above {cut_in_m_s:g} m/s, to its "
        f"rating at {rated_m_s:g} m/s, as in the IEA Wind Task 37 case studies. A real turbine gives much more "
        "in light winds: use its own curve if you can."
    )
    speeds_m_s = _fine_speeds_m_s(cut_in_m_s, rated_m_s)
    share_of_ramp = np.clip((speeds_m_s - cut_in_m_s) / (rated_m_s - cut_in_m_s), 0, 1)
    return Curve(speeds_m_s, rated_w * share_of_ramp**3)


def _computed_points(outputs: _Node) -> tuple[list[float], list[float]]:
    """The speeds in m/s and electrical powers in W of the cases that state both."""
    speeds_m_s = []
    powers_w = []
    for case in outputs["cases"].children():
        power = case["integrated"]["electrical_power"]
        if not power:
            continue
        speed_m_s = case["configuration"]["wind_speed"].number(0, 120, "m/s")
        power_w = power.number(-1e7, 1e8, "W")
        if speed_m_s is not None and power_w is not None:
            speeds_m_s.append(speed_m_s)
            powers_w.append(power_w)
    return speeds_m_s, powers_w


def _designed_turbine(node: _Node) -> Turbine:
    """From the electrical power of its computed cases; without them, from a typical Cp up to its rating.

    In Rayleigh wind of 8 m/s, the second is within 1% of the IEA 15 MW turbine's own curve.
    """
    assembly = node["assembly"]
    control = node["control"]
    diameter_m = assembly["rotor_diameter"].number(0.1, 500, "m")
    rated_w = (assembly["rated_power"] or control["rated_power"]).number(1, 1e8, "W")
    cut_in_m_s = (assembly["cut_in_wind_speed"] or control["supervisory"]["Vin"]).number(0, 120, "m/s")
    cut_out_m_s = (assembly["cut_out_wind_speed"] or control["supervisory"]["Vout"]).number(0, 120, "m/s")
    case_speeds_m_s, case_powers_w = _computed_points(node["outputs"])
    notes = []
    if len(case_speeds_m_s) > 4:  # fewer are spot checks, not a curve
        power_w = curve_of(case_speeds_m_s, case_powers_w, node["outputs"].place)
    elif diameter_m and rated_w and cut_in_m_s is not None and cut_out_m_s:
        speeds_m_s = _fine_speeds_m_s(cut_in_m_s, cut_out_m_s)
        power_w = Curve(speeds_m_s, np.minimum(_TYPICAL_CP * _wind_power_w(speeds_m_s, diameter_m), rated_w))
        notes.append(
            f"It is a design with no power curve, so a Cp of {_TYPICAL_CP}, generator included, in air of "
            f"{STANDARD_AIR_KG_M3} kg/m3 is assumed up to its rating. Use its own curve if you can."
        )
    else:
        figures = {
            "rotor_diameter": diameter_m,
            "rated_power": rated_w,
            "cut_in_wind_speed": cut_in_m_s,
            "cut_out_wind_speed": cut_out_m_s,
        }
        missing = ", ".join(key for key, figure in figures.items() if figure is None)
        raise InputError(assembly.place, f"this design has no power curve, and lacks {missing}", "Add what it lacks.")
    return Turbine(
        name=str(node["name"].value or node.file.stem),
        format="windIO turbine design",
        power=running_power_kw(power_w, cut_in_m_s, cut_out_m_s, diameter_m, assembly.place),
        rated_mw=rated_w / 1e6 if rated_w else None,
        hub_height_m=assembly["hub_height"].number(1, 1000, "m"),
        rotor_diameter_m=diameter_m,
        states_cut_out=cut_out_m_s is not None,
        notes=tuple(notes),
    )
