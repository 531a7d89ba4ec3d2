"""Weather files of any format: recognising each by its content, and its variables by name."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.formats.recognise import fields_of, unpacked
from pipelines.ingest.series.slabs import RECIPES, Points, Reading, Slab
from pipelines.ingest.series.units import conversion
from warehouse.catalog import CatalogVariable, load_catalog
from warehouse.errors import InputError, listed, suggest

_HALF_HOUR = np.timedelta64(30, "m")


def read(files: list[Path], reading: Reading) -> list[Slab]:
    slabs: list[Slab] = []
    held: dict[Path, list[str]] = {}
    unused: dict[Path, np.ndarray] = {}
    shared: dict[str, Points] = {}
    is_hour_ending = False
    for file, origin in unpacked(files, reading):
        with fields_of(file, reading) as fields:
            held[file] = list(dict.fromkeys(field.name for field in fields))
            chosen = _choose(fields, reading)
            is_hour_ending |= any(_ends_its_hour(field, entry) for field, entry in chosen)
            found = [slab for field, entry in chosen for slab in _slabs(file, field, entry, reading)]
            if not found:
                unused[file] = _any_times(fields)
        for slab in found:
            slab.points, slab.origin = shared.setdefault(slab.points.digest, slab.points), origin
        slabs += found
    _check_complete(slabs, held, reading)
    _check_unused(slabs, unused, held, reading)
    for slab in slabs:
        # A sum over the hour before its stamp belongs at that hour's middle, and the temperature goes with it.
        if is_hour_ending and load_catalog().quantities[slab.quantity].kind == "sun":
            slab.times = slab.times - _HALF_HOUR
    return slabs


def _any_times(fields: list[Field]) -> np.ndarray:
    for field in fields:
        try:
            return next(iter(field.layers())).times
        except (InputError, StopIteration):
            continue
    return np.array([], "datetime64[us]")


def _choose(fields: list[Field], reading: Reading) -> list[tuple[Field, CatalogVariable]]:
    """What the study maps; and, for a kind that it leaves open, what can be recognised."""
    quantities, mapped = load_catalog().quantities, reading.source.variables
    closed = {kind for kind, recipes in RECIPES.items() if kind != "sun" and any(r <= set(mapped) for r in recipes)}
    chosen = []
    for field in fields:
        entry = _recognised(field, reading.source.dataset)
        stated = [CatalogVariable(quantity=q, **v.model_dump()) for q, v in mapped.items() if v.name == field.name]
        if stated:
            known = entry if entry and entry.quantity == stated[0].quantity else stated[0]
            entry = known.model_copy(update=stated[0].model_dump(exclude_none=True, exclude={"hour_ending"}))
        elif entry and (entry.quantity in mapped or quantities[entry.quantity].kind in closed):
            continue
        if entry and (not reading.kinds or quantities[entry.quantity].kind in reading.kinds):
            chosen.append((field, entry))
    return chosen


def _recognised(field: Field, dataset: str) -> CatalogVariable | None:
    catalog = load_catalog()
    if field.quantity:
        return CatalogVariable(quantity=field.quantity, name=field.name)
    standard = next((q for q, entry in catalog.quantities.items() if field.standard_name in entry.standard_names), None)
    for name in (dataset, *catalog.datasets):
        for entry in catalog.datasets[name].variables:
            # Another dataset's name counts only if the file's standard name does not say that it is something else.
            if entry.name == field.name and (name == dataset or standard in (None, entry.quantity)):
                return entry
    return CatalogVariable(quantity=standard, name=field.name) if standard else None


def _ends_its_hour(field: Field, entry: CatalogVariable) -> bool:
    return entry.hour_ending or ("irradiance" in entry.quantity and (entry.units or field.units).startswith("J"))


def _slabs(file: Path, field: Field, entry: CatalogVariable, reading: Reading) -> Iterator[Slab]:
    place, quantity = f"{file}, variable '{field.name}'", load_catalog().quantities[entry.quantity]
    mapping = f"`variables: {{{entry.quantity}: {{name: {field.name}, units: {quantity.units}}}}}`"
    is_stated = entry.quantity in reading.source.variables
    if not (units := (entry.units or field.units) if is_stated else (field.units or entry.units)):
        raise InputError(place, "it has no units", f"State them on the source, as in {mapping}.")
    remedy = f"Check that this is the {entry.quantity}, or state its units as in {mapping}."
    is_sum = "irradiance" in entry.quantity and units.startswith("J")
    scale, offset = conversion(units, f"{quantity.units} * hour" if is_sum else quantity.units, place, remedy)
    missing = np.array(reading.source.missing_values, np.float32)
    for layer in _at_levels(list(field.layers()), entry, quantity.kind, place, reading):

        def read(rows: np.ndarray, layer: Layer = layer) -> np.ndarray:
            values = np.array(layer.read(rows), np.float32)
            if len(missing):
                values[np.isin(values, missing)] = np.nan
            return values if (scale, offset) == (1, 0) else values * np.float32(scale) + np.float32(offset)

        yield Slab(file, field.name, entry.quantity, layer.level_m, layer.points, layer.times, read, layer.yields)


def _at_levels(layers: list[Layer], entry: CatalogVariable, kind: str, place: str, reading: Reading) -> list[Layer]:
    """Wind needs a height, a current may have a depth, and nothing else has a level."""
    levels = sorted({layer.level_m for layer in layers if layer.level_m is not None})
    if kind != "wind":
        return layers if kind == "current" else [replace(layer, level_m=None) for layer in layers]
    mapped = reading.source.variables.get(entry.quantity)
    stated = (mapped and mapped.height_m) or (None if entry.height_m else reading.source.height_m)
    if len(levels) > 1:
        if stated and stated not in levels:
            problem = f"it has no level at {stated:g} m, only at {listed(levels)}"
            raise InputError(place, problem, "Correct or remove `height_m`.")
        return [layer for layer in layers if layer.level_m and stated in (None, layer.level_m)]
    in_file = next(iter(levels), None)
    if stated and in_file and stated != in_file:
        if not (mapped and mapped.height_m) and reading.source.dataset != "netcdf":
            return layers  # the source's height is for variables that state none
        reading.note(
            f"'{entry.name}' is at {in_file:g} m by its file, but at {stated:g} m by the study, which is used."
        )
    if not (height_m := stated or entry.height_m or in_file):
        raise InputError(place, "the file does not say at what height this wind is", "Add `height_m` to the source.")
    return [replace(layer, level_m=float(height_m)) for layer in layers]


def _check_complete(slabs: list[Slab], held: dict[Path, list[str]], reading: Reading) -> None:
    quantities, found = load_catalog().quantities, {slab.quantity for slab in slabs}
    names, file = list(dict.fromkeys(name for names in held.values() for name in names)), next(iter(held))
    for quantity, variable in reading.source.variables.items():
        if variable.name not in names:
            problem = f"there is no variable '{variable.name}', which {reading.place} maps to {quantity}"
            raise InputError(file, problem, suggest(variable.name, names))
    for kind in sorted(reading.kinds or {quantities[quantity].kind for quantity in found} or {"wind"}):
        if not any(recipe <= found for recipe in RECIPES[kind]):
            lacking = sorted(max(RECIPES[kind], key=lambda recipe: len(recipe & found)) - found)
            remedy = (
                f"Map it on the source, as in `variables: {{{lacking[0]}: NAME}}`; the variables are {listed(names)}."
            )
            raise InputError(
                file, f"no variable is recognised as {' and '.join(lacking)}, which {kind} power needs", remedy
            )
    seen: dict[tuple, str] = {}
    for slab in slabs:
        first = seen.setdefault((slab.file, slab.quantity, slab.level_m, slab.points.digest), slab.variable)
        if first != slab.variable:
            remedy = f"Choose one on the source, as in `variables: {{{slab.quantity}: {first}}}`."
            raise InputError(slab.file, f"both '{first}' and '{slab.variable}' could be the {slab.quantity}", remedy)


def _check_unused(
    slabs: list[Slab], unused: dict[Path, np.ndarray], held: dict[Path, list[str]], reading: Reading
) -> None:
    """Beside files for the same months, one holds other variables; alone in its months, it would leave a hole."""
    covered = np.unique(np.concatenate([slab.times for slab in slabs]).astype("datetime64[M]"))
    for file, stamps in unused.items():
        if not np.isin(stamps.astype("datetime64[M]"), covered).all():
            problem = f"it lacks '{slabs[0].variable}', which the other files have; it holds {listed(held[file])}"
            raise InputError(file, problem, "Rename the variable in this file, or leave the file out of `path`.")
    if loose := [file.name for file in unused if not file.is_relative_to(reading.scratch)]:
        reading.note(f"Nothing that the study needs is in {listed(loose, 3)}.")
