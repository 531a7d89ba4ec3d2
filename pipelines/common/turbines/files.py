"""Which turbine a technology means, and how high its hub is. Downloads and ingest must agree on both."""

import re
from dataclasses import dataclass
from importlib import util
from pathlib import Path

import yaml

from pipelines.common.turbines.curve import STANDARD_AIR_KG_M3, Turbine
from pipelines.common.turbines.wasp import read_wasp
from pipelines.common.turbines.windio import read_windio
from warehouse.errors import InputError, import_extra, listed, suggest
from warehouse.study.catalog import DeviceFigures
from warehouse.study.schema import Study


@dataclass(frozen=True)
class ReferenceTurbine:
    """One of NREL's, from the package turbine-models."""

    curve_file: Path
    rated_mw: float | None
    hub_height_m: float | None
    rotor_diameter_m: float | None


def hub_height_m(study: Study, technology: str) -> float | None:
    """The study's hub height, else that of its `turbine` or `power_curve` file, else the device's; None without a hub.

    A calibration's curve has the height of its wind, which is not known until that is read. It gets the device's here.
    """
    settings = study.technologies[technology]
    at = ("technologies", technology)
    height_m = settings.hub_height_m
    if height_m is None and technology not in study.calibrated():
        file = study.one_file(*at, "power_curve")
        if file:
            turbines = read_turbine_file(file)
            if turbines:  # a table states no height
                height_m = choose(turbines, settings.turbine, file, study.place(*at, "turbine")).hub_height_m
        elif settings.turbine:
            height_m = reference_turbine(settings.turbine, study.place(*at, "turbine")).hub_height_m
    return height_m or DeviceFigures(settings).get("hub_height_m")


def read_turbine_file(file: Path) -> list[Turbine] | None:
    """The curves of a WAsP or a windIO file, known by its content; None for any other file."""
    if not file.is_file():
        return None
    return read_wasp(file) or read_windio(file)


def included_files(file: Path) -> list[Path]:
    """The other files from which a windIO file takes its turbines."""
    opened: list[Path] = []
    if file.is_file() and b"!include" in file.read_bytes():
        read_windio(file, opened)
    return list(dict.fromkeys(opened[1:]))


def choose(turbines: list[Turbine], wanted: str | None, file: Path, place: str) -> Turbine:
    """The curve that the key `turbine`, written at `place`, names: `NAME`, `table N` or `NAME table N`.

    Of one turbine's several tables, the default is the first of those nearest to standard air.
    """
    names = list(dict.fromkeys(turbine.name for turbine in turbines))
    if wanted is not None:
        found = [turbine for turbine in turbines if turbine.name == wanted]
        found = found or [turbine for turbine in turbines if _simple(wanted) in _spellings(turbine)]
        if not found:
            choices = [turbine.mode for turbine in turbines] if len(names) == 1 and len(turbines) > 1 else names
            remedy = suggest(wanted, choices) if len(turbines) > 1 else f"Remove the key: it holds only '{names[0]}'."
            raise InputError(place, f"there is no turbine '{wanted}' in {file.name}", remedy)
        turbines = found
        names = list(dict.fromkeys(turbine.name for turbine in found))
    if len(names) > 1:
        remedy = f"Choose one with `turbine: NAME` beside `power_curve`: {listed(names, 200)}."
        raise InputError(file, f"it holds {len(names)} turbines", remedy)
    if len({turbine.mode for turbine in turbines}) < len(turbines):
        raise InputError(file, f"it holds {len(turbines)} turbines named '{names[0]}'", "Rename all but one.")
    return min(turbines, key=_off_standard_air_kg_m3)


def _off_standard_air_kg_m3(turbine: Turbine) -> float:
    density_kg_m3 = turbine.air_density_kg_m3 or STANDARD_AIR_KG_M3
    return abs(density_kg_m3 - STANDARD_AIR_KG_M3)


def _simple(name: str) -> str:
    return re.sub(r"[\s:_-]+", "", name.casefold())


def _spellings(turbine: Turbine) -> set[str]:
    modes = [turbine.mode, turbine.mode.partition(" (")[0]]
    return {_simple(text) for text in [turbine.name, *modes, *(turbine.name + mode for mode in modes)] if text}


def reference_turbine(name: str, place: str) -> ReferenceTurbine:
    """The reference turbine that the key `turbine`, written at `place`, names."""
    # The package is found and not imported, which would bring in pandas.
    spec = util.find_spec("turbine_models") or import_extra("turbine_models", "turbines", place).__spec__
    folder = Path(str(spec.origin)).parent
    curves = {
        file.stem: file for kind in ("Offshore", "Onshore") for file in sorted((folder / "data" / kind).glob("*.csv"))
    }
    file = curves.get(name)
    if file is None:
        raise InputError(place, f"there is no turbine '{name}'", suggest(name, curves))
    sheet = folder / "specs" / file.parent.name / f"{file.stem}.yaml"
    stated = yaml.safe_load(sheet.read_text("utf-8")) if sheet.is_file() else {}
    rated_kw = _figure(stated.get("rated_power"))
    return ReferenceTurbine(
        curve_file=file,
        rated_mw=rated_kw / 1000 if rated_kw else None,
        hub_height_m=_figure(stated.get("hub_height")),
        rotor_diameter_m=_figure(stated.get("rotor_diameter")),
    )


def _figure(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) else None
