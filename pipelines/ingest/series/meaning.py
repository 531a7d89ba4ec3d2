"""What a variable's numbers mean: by its file, then the catalog, then the study's source.

Only the study's entry for the variable itself overrides the file, and then with a warning.
"""

import dataclasses
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.formats.reading import Finding, Reading
from pipelines.ingest.series.conversion import is_energy
from pipelines.ingest.series.segments import Meaning, kind_of
from pipelines.ingest.tabular.spacing import DAY_S, steps_s
from pipelines.ingest.units import conversion
from warehouse.errors import InputError, listed
from warehouse.study.catalog import CatalogVariable, load_catalog
from warehouse.study.schema import Stamps, Variable
from warehouse.text import plain


@dataclass(eq=False)
class Candidate:
    """A field that is taken for a quantity, while its meaning is worked out."""

    file: Path
    field: Field
    quantity: str
    entry: CatalogVariable | None  # what the catalog knows of a variable of this name
    is_borrowed: bool  # the entry is another dataset's than the source's
    stated: Variable | None  # the study's entry for it
    layers: list[Layer]
    lacks: list[Finding]
    assumptions: list[Finding]
    meaning: Meaning = dataclasses.field(default_factory=Meaning)

    @property
    def levels_m(self) -> set[float | None]:
        return {layer.level_m for layer in self.layers}


def describe(candidate: Candidate, reading: Reading) -> None:
    """Fill in its layers and its meaning, and list what it lacks and what had to be assumed."""
    try:
        layers = list(candidate.field.layers())
    except InputError as error:
        candidate.lacks.append(Finding(error.problem, error.remedy, {}, [error.place]))
        return
    candidate.layers = _at_levels(candidate, layers, reading)
    if not candidate.layers:
        return
    stated = candidate.stated
    meaning = Meaning(_units(candidate, reading), scale=(stated and stated.scale) or reading.source.scale)
    candidate.meaning = _with_time(meaning, candidate, reading)


def _lack(candidate: Candidate, problem: str, remedy: str, **keys: object) -> None:
    candidate.lacks.append(Finding(problem, remedy, keys, [f"{candidate.file}, variable '{candidate.field.name}'"]))


def _assume(candidate: Candidate, problem: str, remedy: str = "", **keys: object) -> None:
    candidate.assumptions.append(Finding(problem, remedy, keys))


def _units(candidate: Candidate, reading: Reading) -> str:
    field, quantity, entry, stated = candidate.field, candidate.quantity, candidate.entry, candidate.stated
    lake_units, given = load_catalog().quantities[quantity].units, reading.source.units
    by_source = next((u for name, u in given.items() if plain(name) == plain(field.name)), given.get(quantity))
    by_catalog = entry.units if entry and not (candidate.is_borrowed and quantity == "air_temperature") else None
    by_study = (stated and stated.units) or by_source
    in_file = field.units if _to_lake(field.units, quantity) or not by_study else ""
    units = (stated and stated.units) or in_file or by_source or by_catalog
    if in_file and by_study and _to_lake(in_file, quantity) != _to_lake(by_study, quantity):
        _assume(
            candidate, f"'{field.name}' is in {in_file} by its file and in {by_study} by the study; {units} is used"
        )
    elif units and not (in_file or by_study) and candidate.is_borrowed:
        _assume_units(candidate, units)
    if not units and (units := _usual_units(candidate)):
        _assume_units(candidate, units)
    if not units:
        remedy = f"State them on the source, as in `units: {{{quantity}: {lake_units}}}`."
        _lack(candidate, "it has no units", remedy, units={quantity: "UNIT"})
    elif not _to_lake(units, quantity):
        mapping = f"`variables: {{{quantity}: {{name: {field.name}, units: {lake_units}}}}}`"
        remedy = f"Check that this is the {quantity}, or state its units as in {mapping}."
        _lack(candidate, f"the unit '{units}' cannot be converted to {lake_units}", remedy)
        return ""
    return units or ""


def _assume_units(candidate: Candidate, units: str) -> None:
    problem = f"'{candidate.field.name}' has no unit, and is read as {units}"
    _assume(candidate, problem, "`units` on the source confirms or changes that.", units={candidate.quantity: units})


def _to_lake(units: str, quantity: str) -> tuple[float, float] | None:
    lake_units = load_catalog().quantities[quantity].units
    return conversion(units, f"{lake_units} * s" if is_energy(quantity, units) else lake_units) if units else None


def _usual_units(candidate: Candidate) -> str | None:
    """Only where the values can confirm it: irradiance is checked against the sun, and kelvins stand out."""
    if plain(candidate.field.name) in ("ghi", "dni", "dhi"):
        return "W/m2"
    if candidate.quantity != "air_temperature":
        return None
    layer = candidate.layers[0]
    values = layer.read(np.unique(np.linspace(0, len(layer.times) - 1, 50).astype(int)))
    values = values[(values > -90) & (values < 340)]
    if not len(values):
        return None
    return "K" if np.median(values) > 180 else "degC" if values.max() < 50 else None


def _at_levels(candidate: Candidate, layers: list[Layer], reading: Reading) -> list[Layer]:
    """Wind needs a height, a current may have a depth, and a temperature is the lowest. Nothing else has a level."""
    field, entry, stated, source = candidate.field, candidate.entry, candidate.stated, reading.source
    layers = [replace(layer, level_m=field.level_m) if layer.level_m is None else layer for layer in layers]
    levels = sorted({layer.level_m for layer in layers if layer.level_m is not None})
    if (kind := kind_of(candidate.quantity)) != "wind":
        return layers if kind == "current" else [layer for layer in layers if layer.level_m in (None, *levels[:1])]
    by_catalog, for_variable = entry and entry.height_m, stated and stated.height_m
    by_study = for_variable or (None if by_catalog else source.height_m)
    if len(levels) > 1:
        if by_study and by_study not in levels:
            _lack(
                candidate,
                f"it has no level at {by_study:g} m, only at {listed(levels)}",
                "Correct or remove `height_m`.",
            )
        return [layer for layer in layers if layer.level_m and by_study in (None, layer.level_m)]
    in_file = next(iter(levels), None)
    # A CF file's one level may be a stray coordinate, which is why the study can overrule it.
    overrules = for_variable or source.dataset == "netcdf"
    height_m = (overrules and by_study) or in_file or by_catalog or by_study
    if by_study and in_file and by_study != in_file:
        _assume(
            candidate,
            f"'{field.name}' is at {in_file:g} m by its file and {by_study:g} m by the study; {height_m:g} m is used",
        )
    elif field.height_warning and not (by_catalog or by_study):
        _assume(candidate, field.height_warning)
    if not height_m:
        _lack(
            candidate,
            "the file does not say at what height this wind is",
            "Add `height_m` to the source.",
            height_m="METRES",
        )
    return [replace(layer, level_m=float(height_m) if height_m else None) for layer in layers]


def _with_time(meaning: Meaning, candidate: Candidate, reading: Reading) -> Meaning:
    field, entry, stated, layer = candidate.field, candidate.entry, candidate.stated, candidate.layers[0]
    holds_energy, step_s = (
        is_energy(candidate.quantity, meaning.units),
        max(steps_s(np.unique(layer.times[~np.isnat(layer.times)])), default=0),
    )
    is_off_step = bool(step_s) and bool(
        np.all(layer.times[:50].astype("datetime64[s]").astype("int64") % step_s == step_s // 2)
    )
    if entry and entry.method == "sum" and not holds_energy and is_off_step:
        entry = None  # somebody has already made rates of the sums, and moved them
    if (field.is_monthly_mean or step_s >= 7 * DAY_S) and kind_of(candidate.quantity) in reading.kinds - {"sun"}:
        problem = f"'{field.name}' has one value for a week or more, which hides the calm days and distorts the output"
        _assume(candidate, problem, "Use data that are daily or finer.")
    method, stamps = field.method, field.stamps
    if layer.bounds is not None:
        method = method if method in ("mean", "sum") else "sum" if holds_energy else "mean"
    elif entry and (method is None or (entry.method != "instant" and (method != "instant" or holds_energy))):
        method, stamps = method if method == "mean" else entry.method, stamps or entry.stamps
    interval_s = 3600 * entry.interval_hours if entry and entry.interval_hours else None
    if field.spans_step and layer.bounds is None:
        interval_s = None
    by_source = reading.source.stated_stamps
    if method == "instant" and by_source and step_s >= DAY_S:  # daily means keep the attributes of their hours
        method = None
    if method != "instant" and layer.bounds is None:
        stamps = stamps or by_source
    if stated and (stated.method or stated.stamps or stated.interval_hours):
        if layer.bounds is not None and (stated.stamps or stated.interval_hours):
            _assume(candidate, f"'{field.name}' has bounds in its file, which the study's word on its time replaces")
            candidate.layers = [replace(layer, bounds=None) for layer in candidate.layers]
        method = stated.method or (None if method == "instant" else method)
        stamps, interval_s = (
            stated.stamps or stamps,
            3600 * stated.interval_hours if stated.interval_hours else interval_s,
        )
        meaning = replace(meaning, is_stated=bool(stated.method or stated.interval_hours))
    meaning = replace(meaning, method=method, stamps=stamps, interval_s=interval_s)
    return _consistent(meaning, candidate, holds_energy, is_off_step)


def _consistent(meaning: Meaning, candidate: Candidate, holds_energy: bool, is_off_step: bool) -> Meaning:
    """A unit of energy makes a sum, and a place in an interval makes a mean."""
    method, has_bounds = meaning.method, candidate.layers[0].bounds is not None
    is_irradiance = "irradiance" in candidate.quantity
    if holds_energy and method in (None, "instant"):
        method = "sum"
    elif holds_energy and method == "mean" and not meaning.interval_s and has_bounds:
        problem = "it is a mean of sums, whose own interval is not stated"
        _lack(candidate, problem, "Give `interval_hours` and `stamps` for it under `variables`.")
    elif not holds_energy and method in ("sum", "running_sum") and meaning.units:
        if method == "running_sum" or not is_irradiance:
            remedy = "Correct its `units` or its `method` under `variables`."
            _lack(candidate, f"it is said to be a sum over time, but {meaning.units} is not the unit of one", remedy)
        method = "mean"
    elif method is None and meaning.stamps:
        method = "mean"
    stamps: Stamps | None = None if method == "instant" else meaning.stamps
    if stamps is None and not has_bounds and method not in ("instant", "running_sum"):
        stamps = None if method is None else "end" if method == "sum" and not is_off_step else "middle"
        is_cf_instant = method is None and not candidate.field.short_name  # CF's default, which is no guess
        if is_irradiance and not is_off_step and not is_cf_instant:
            reading_as = {
                "end": "a sum over the step before each stamp",
                "middle": "centred on its stamps",
                None: "instants",
            }
            remedy = "If it is not, set `stamps: start` or `end` on the source."
            _assume(candidate, f"its irradiance is read as {reading_as[stamps]}", remedy, stamps=stamps or "middle")
    return replace(meaning, method=method, stamps=stamps)
