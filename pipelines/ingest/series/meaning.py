"""What a variable's numbers mean: their unit, their level and their place in time.

Each is taken from the file, then the catalog, then the study's source. Only the study's entry for the variable itself
overrides the file, and then with a warning.
"""

import re
from dataclasses import replace

import numpy as np

from pipelines.ingest.formats.fields import Layer
from pipelines.ingest.formats.reading import Finding, Reading
from pipelines.ingest.series.candidate import Candidate
from pipelines.ingest.series.cell_methods import with_time_meaning
from pipelines.ingest.series.conversion import is_energy
from pipelines.ingest.series.segments import AIR_QUANTITIES, PRESSURES, TURBINE_TEMPERATURE, Meaning
from pipelines.ingest.units import conversion
from warehouse.errors import InputError, listed
from warehouse.study.catalog import load_catalog
from warehouse.study.sources import Source
from warehouse.text import plain


def describe(candidate: Candidate, reading: Reading) -> None:
    """Fill in its layers and its meaning, and list what it lacks and what had to be assumed."""
    try:
        layers = list(candidate.field.layers())
    except InputError as error:
        candidate.lacks.append(Finding(error.problem, error.remedy, {}, [error.place]))
        return
    source = reading.source
    stated = candidate.study_entry
    candidate.layers = _at_levels(candidate, layers, source)
    if candidate.layers:
        scale = stated.scale if stated and stated.scale else source.scale
        candidate.meaning = with_time_meaning(Meaning(_units(candidate, source), scale=scale), candidate, reading)


def _units(candidate: Candidate, source: Source) -> str:
    """Empty where none is known that can be converted."""
    quantity = candidate.quantity
    lake_units = load_catalog().quantities[quantity].units
    units = _stated_units(candidate, source) or _assumed_units(candidate)
    if not units:
        remedy = f"State them on the source, as in `units: {{{quantity}: {lake_units}}}`."
        candidate.lack("it has no units", remedy, units={quantity: "UNIT"})
        return ""
    if not _to_lake(units, quantity):
        mapping = f"`variables: {{{quantity}: {{name: {candidate.name}, units: {lake_units}}}}}`"
        remedy = f"Check that this is the {quantity}, or state its units as in {mapping}."
        candidate.lack(f"the unit '{units}' cannot be converted to {lake_units}", remedy)
        return ""
    return units


def _stated_units(candidate: Candidate, source: Source) -> str | None:
    """By the study's entry for the variable, the file, the source's `units`, or its own dataset in the catalog."""
    quantity = candidate.quantity
    in_file = candidate.field.units
    by_variable = candidate.study_entry.units if candidate.study_entry else None
    by_name = (units for name, units in source.units.items() if plain(name) == plain(candidate.name))
    by_study = by_variable or next(by_name, source.units.get(quantity))
    if by_study:
        if not _to_lake(in_file, quantity):
            return by_study
        units = by_variable or in_file
        if _to_lake(in_file, quantity) != _to_lake(by_study, quantity):
            conflict = f"'{candidate.name}' is in {in_file} by its file and in {by_study} by the study"
            candidate.assume("unit_assumed", f"{conflict}; {units} is used")
        return units
    if in_file:
        return in_file
    if candidate.catalog_entry and not candidate.is_from_other_dataset:
        return candidate.catalog_entry.units
    return None


def _assumed_units(candidate: Candidate) -> str | None:
    """With a warning: another dataset's for this name, W/m2 for `ghi`, or what the air's values show."""
    if candidate.quantity in ("air_temperature", TURBINE_TEMPERATURE):
        units = _temperature_units(candidate.layers[0])
    elif candidate.quantity in PRESSURES:
        # A bare `P` with values near 1,000 could as well be power.
        units = None if re.match(r"p(_|\d|$)", plain(candidate.name)) else _pressure_units(candidate.layers[0])
    elif candidate.catalog_entry and candidate.catalog_entry.units:
        units = candidate.catalog_entry.units
    elif plain(candidate.name) in ("ghi", "dni", "dhi"):
        units = "W/m2"  # the check against the sun confirms it
    else:
        units = None
    if units:
        problem = f"'{candidate.name}' has no unit, and is read as {units}"
        candidate.assume(
            "unit_assumed",
            problem,
            "`units` on the source confirms or changes that.",
            units={candidate.quantity: units},
        )
    return units


def _temperature_units(layer: Layer) -> str | None:
    """K or degC, from 50 rows spread over the record. None where the values could be Fahrenheit."""
    values = layer.read(np.unique(np.linspace(0, len(layer.times) - 1, 50).astype(int)))
    values = values[(values > -90) & (values < 340)]
    if not len(values):
        return None
    if np.median(values) > 180:
        return "K"
    return "degC" if values.max() < 50 else None


def _pressure_units(layer: Layer) -> str | None:
    """The one unit in which 50 rows spread over the record are a pressure that the ground can have."""
    values = layer.read(np.unique(np.linspace(0, len(layer.times) - 1, 50).astype(int)))
    typical = float(np.median(values[values > 0])) if (values > 0).any() else 0
    to_pa = {"Pa": 1, "hPa": 100, "kPa": 1000, "atm": 101_325}
    return next((units for units, factor in to_pa.items() if 50_000 <= typical * factor <= 110_000), None)


def _to_lake(units: str, quantity: str) -> tuple[float, float] | None:
    """The scale and offset to the lake's unit, or to its integral over seconds if `units` are of energy."""
    if not units:
        return None
    lake_units = load_catalog().quantities[quantity].units
    return conversion(units, f"{lake_units} * s" if is_energy(quantity, units) else lake_units)


def _at_levels(candidate: Candidate, layers: list[Layer], source: Source) -> list[Layer]:
    """Wind needs a height, a current may have a depth, and of anything else only the lowest level is kept."""
    layers = [replace(layer, level_m=candidate.field.level_m) if layer.level_m is None else layer for layer in layers]
    levels_m = sorted({layer.level_m for layer in layers if layer.level_m is not None})
    lowest_m = min(levels_m, default=None)
    if candidate.kind == "current":
        return layers
    if candidate.kind != "wind" or candidate.quantity in AIR_QUANTITIES:
        return [layer for layer in layers if layer.level_m in (None, lowest_m)]
    if len(levels_m) <= 1:
        height_m = _only_height_m(candidate, lowest_m, source)
        return [replace(layer, level_m=height_m) for layer in layers]
    chosen_m = _height_by_study_m(candidate, source)
    if chosen_m and chosen_m not in levels_m:
        problem = f"it has no level at {chosen_m:g} m, only at {listed(levels_m)}"
        candidate.lack(problem, "Correct or remove `height_m`.")
    return [layer for layer in layers if layer.level_m and chosen_m in (None, layer.level_m)]


def _height_by_study_m(candidate: Candidate, source: Source) -> float | None:
    """The source's own `height_m` does not apply to a variable whose height the catalog knows."""
    if candidate.study_entry and candidate.study_entry.height_m:
        return candidate.study_entry.height_m
    if candidate.catalog_entry and candidate.catalog_entry.height_m:
        return None
    return source.height_m


def _only_height_m(candidate: Candidate, in_file_m: float | None, source: Source) -> float | None:
    """The height of a wind that has one level or none."""
    by_variable_m = candidate.study_entry.height_m if candidate.study_entry else None
    by_catalog_m = candidate.catalog_entry.height_m if candidate.catalog_entry else None
    by_study_m = _height_by_study_m(candidate, source)
    # A CF file's one level may be a stray coordinate, which is why the study can overrule it.
    if by_study_m and (by_variable_m or source.dataset == "netcdf"):
        height_m: float | None = by_study_m
    else:
        height_m = in_file_m or by_catalog_m or by_study_m
    if by_study_m and in_file_m and by_study_m != in_file_m:
        conflict = f"'{candidate.name}' is at {in_file_m:g} m by its file and {by_study_m:g} m by the study"
        candidate.assume("height_assumed", f"{conflict}; that variable is taken to be at {height_m:g} m")
    elif candidate.field.height_warning and not by_catalog_m and not by_study_m:
        candidate.assume("height_assumed", candidate.field.height_warning)
    if not height_m:
        problem = "the file does not say at what height this wind is"
        candidate.lack(problem, "Add `height_m` to the source.", height_m="METRES")
        return None
    return float(height_m)
