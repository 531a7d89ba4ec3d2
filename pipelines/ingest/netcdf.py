"""The reader of CF-style NetCDF: grids and stations, in one file or many."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from pipelines.ingest import cf
from pipelines.ingest.slabs import RECIPES, Points, Reading, Slab
from pipelines.ingest.times import Clock
from pipelines.ingest.units import factor
from warehouse.catalog import CatalogVariable, load_catalog
from warehouse.errors import InputError, listed, suggest


def read(files: list[Path], reading: Reading) -> list[Slab]:
    slabs: list[Slab] = []
    held: dict[Path, list[str]] = {}
    unused: dict[Path, np.ndarray] = {}
    shared: dict[str, Points] = {}
    for file in files:
        cf.check_whole(file)
        with cf.open_netcdf(file) as dataset:
            held[file] = [str(name) for name in dataset.data_vars]
            found = [
                slab for variable in _variables(dataset, reading) for slab in _slabs(file, dataset, variable, reading)
            ]
            if not found:
                times = [t for name in held[file] if (t := cf.find_time(dataset, dataset[name])) is not None]
                unused[file] = cf.decode_time(times[0], file) if times else np.array([], "datetime64[us]")
        for slab in found:
            slab.points = shared.setdefault(slab.points.digest, slab.points)
        slabs += found
    _check_complete(slabs, held, reading)
    covered = np.unique(np.concatenate([slab.times for slab in slabs]).astype("datetime64[M]"))
    for file, stamps in unused.items():
        # Beside files for the same months it holds other variables; alone in its months, it would leave a hole.
        if not np.isin(stamps.astype("datetime64[M]"), covered).all():
            problem = f"it lacks '{slabs[0].variable}', which the other files have; it holds {listed(held[file])}"
            raise InputError(file, problem, "Rename the variable in this file, or leave the file out of `path`.")
    if unused:
        reading.note(f"Nothing that the study needs is in {listed((file.name for file in unused), 3)}.")
    return slabs


def _variables(dataset: xr.Dataset, reading: Reading) -> list[CatalogVariable]:
    """What the study maps; and, for a kind that it leaves open, what the catalog or a standard name identifies."""
    catalog, mapped = load_catalog(), reading.source.variables
    closed = {kind for kind, recipes in RECIPES.items() if any(recipe <= set(mapped) for recipe in recipes)}
    entries = [catalog.datasets[reading.source.dataset], *catalog.datasets.values()]
    known = [
        variable
        for entry in entries
        for variable in entry.variables
        if entry is entries[0] or (variable.name in dataset and not _contradicts(dataset[variable.name], variable))
    ]
    known += [
        CatalogVariable(quantity=quantity, name=str(name))
        for name, variable in dataset.data_vars.items()
        for quantity, entry in catalog.quantities.items()
        if cf.attribute(variable, "standard_name") in entry.standard_names
    ]
    candidates = [CatalogVariable(quantity=quantity, **variable.model_dump()) for quantity, variable in mapped.items()]
    candidates += [v for v in known if v.quantity not in mapped and catalog.quantities[v.quantity].kind not in closed]
    chosen: dict[str, CatalogVariable] = {}
    for variable in candidates:
        if variable.name in dataset.variables and (
            not reading.kinds or catalog.quantities[variable.quantity].kind in reading.kinds
        ):
            first = chosen.setdefault(variable.name, variable)
            chosen[variable.name] = first.model_copy(update={"units": first.units or variable.units})
    return list(chosen.values())


def _contradicts(variable: xr.DataArray, entry: CatalogVariable) -> bool:
    """Another dataset's name for a quantity counts only if the file's standard name does not say otherwise."""
    stated = cf.attribute(variable, "standard_name")
    return stated not in ("", "unknown", *load_catalog().quantities[entry.quantity].standard_names)


def _slabs(file: Path, dataset: xr.Dataset, entry: CatalogVariable, reading: Reading) -> Iterator[Slab]:
    variable, place = dataset[entry.name], f"{file}, variable '{entry.name}'"
    quantity, source = load_catalog().quantities[entry.quantity], reading.source
    mapping = f"`variables: {{{entry.quantity}: {{name: {entry.name}, units: {quantity.units}}}}}`"
    stated = cf.attribute(variable, "units") or cf.attribute(variable, "unit")
    if not (units := entry.units or stated):
        raise InputError(place, "it has no units", f"State them on the source, as in {mapping}.")
    scale = factor(
        units, quantity.units, place, f"Check that this is the {entry.quantity}, or state its units as in {mapping}."
    )
    if (time := cf.find_time(dataset, variable)) is None:
        raise InputError(place, "it has no time axis", "Give the time variable units such as 'hours since 2000-01-01'.")
    times = Clock(source.timezone).to_utc(cf.decode_time(time, file))
    points, dims = cf.find_points(dataset, variable, time.dims, source, file)
    for level_m, at_level in _levels(dataset, entry, (*time.dims, *dims), reading, file):
        others = {dim: size for dim, size in variable.sizes.items() if dim not in (*time.dims, *dims, *at_level)}
        for dim, size in others.items():
            if size > 1 and dim != "expver":
                raise InputError(
                    place,
                    f"its axis '{dim}' ({size} long) is not time, place or level",
                    "Select one value of it in the file.",
                )
        # ERA5's final version, 1, comes before its preliminary one, 5.
        for rank, version in enumerate(np.argsort(dataset["expver"].values) if "expver" in others else [0]):
            at = at_level | {dim: int(version) if dim == "expver" else 0 for dim in others}
            loader = _loader(file, entry.name, at, time.dims, dims, scale, source.missing_values)
            yield Slab(file, entry.name, entry.quantity, level_m, points, times, loader, yields=rank > 0)


def _levels(
    dataset: xr.Dataset, entry: CatalogVariable, used: tuple, reading: Reading, file: Path
) -> list[tuple[float | None, dict]]:
    """Each level of a variable in metres, and the index that selects it."""
    variable, kind = dataset[entry.name], load_catalog().quantities[entry.quantity].kind
    place = f"{file}, variable '{entry.name}'"
    if kind == "wave":
        return [(None, {})]
    mapped = reading.source.variables.get(entry.quantity)
    stated = None
    if kind == "wind":  # the source's height is for variables whose own is not known from the catalog
        stated = (mapped and mapped.height_m) or (None if entry.height_m else reading.source.height_m)
    try:
        dim, levels = cf.find_levels(dataset, variable, used, file) or (None, np.array([]))
    except InputError:
        if stated is None:
            raise
        dim, levels = None, np.array([])
    if len(levels) > 1:
        chosen = [
            (float(m), {dim: i}) for i, m in enumerate(levels) if stated in (None, m) and (m > 0 or kind != "wind")
        ]
        if not chosen:
            raise InputError(
                place, f"it has no level at {stated} m, only at {listed(levels)}", "Correct or remove `height_m`."
            )
        return list(chosen)
    if kind == "current":
        return [(float(levels[0]) if len(levels) else None, {})]
    in_file = (
        entry.height_m if not mapped and entry.height_m else cf.height_in_words(variable) or next(iter(levels), None)
    )
    if stated and in_file and stated != in_file:
        reading.note(
            f"'{entry.name}' is at {in_file:g} m by its file, but is taken to be at {stated:g} m as the study says."
        )
    if not (height_m := stated or in_file):
        raise InputError(place, "the file does not say at what height this wind is", "Add `height_m` to the source.")
    return [(float(height_m), {})]


def _loader(
    file: Path, name: str, at: dict, time_dims: tuple, dims: tuple, scale: float, missing: list[float]
) -> Callable[[np.ndarray], np.ndarray]:
    def load(rows: np.ndarray) -> np.ndarray:
        is_run = rows[-1] - rows[0] < 2 * len(rows)
        selection: dict[Any, Any] = {dim: slice(rows[0], rows[-1] + 1) if is_run else rows for dim in time_dims}
        with cf.open_netcdf(file) as dataset:
            variable = dataset.variables[name]
            try:
                block = variable.isel(at | selection).load().transpose(*time_dims, *dims).values
            except (OSError, RuntimeError) as error:
                raise InputError(file, f"'{name}' is damaged ({error})", "Download or copy the file again.") from None
            block = block.reshape(block.shape[0] if time_dims else 1, -1).astype(np.float32)
            block = block[rows - rows[0]] if is_run and len(block) > len(rows) else block
            low, high = _valid_range(variable)
        block[
            (block < low) | (block > high) | (np.isin(block, np.array(missing, np.float32)) if missing else False)
        ] = np.nan
        return block if scale == 1 else block * np.float32(scale)

    return load


def _valid_range(variable: xr.Variable) -> tuple[float, float]:
    """CF counts values outside it as missing, as it does the library's own fill of 9.97e36."""
    attrs, encoding = variable.attrs, variable.encoding
    limits = attrs.get("valid_range", (attrs.get("valid_min"), attrs.get("valid_max")))
    scale, offset = float(encoding.get("scale_factor", 1)), float(encoding.get("add_offset", 0))
    unpacked = [-9e36, 9e36]
    for i, limit in enumerate(limits if np.shape(limits) == (2,) and scale > 0 else ()):
        if isinstance(limit, np.number | int | float):
            value = float(limit) * scale + offset if isinstance(limit, np.integer | int) else float(limit)
            unpacked[i] = value + (2 * i - 1) * 1e-6 * abs(value)
    return unpacked[0], unpacked[1]


def _check_complete(slabs: list[Slab], held: dict[Path, list[str]], reading: Reading) -> None:
    quantities, found = load_catalog().quantities, {slab.quantity for slab in slabs}
    names = list(dict.fromkeys(name for names in held.values() for name in names))
    file = next(iter(held))
    for quantity, variable in reading.source.variables.items():
        if variable.name not in names and quantity not in found:
            raise InputError(
                file,
                f"there is no variable '{variable.name}', which {reading.place} maps to {quantity}",
                suggest(variable.name, names),
            )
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
