"""Weather files of any format, from what each holds to slabs in the lake's units."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.fields import Field
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.recognise import contents_of, unpacked
from pipelines.ingest.series.choice import NOT_NEEDED, NOT_RECOGNISED, Choice, is_named
from pipelines.ingest.series.conversion import converted
from pipelines.ingest.series.meaning import Candidate
from pipelines.ingest.series.one_axis import cooling_wind, on_one_axis
from pipelines.ingest.series.slabs import RECIPES, Slab, kind_of
from pipelines.ingest.series.sunlight import check_sunlight
from pipelines.ingest.series.typical_years import as_one_year
from warehouse.errors import InputError, listed, suggest
from warehouse.study.catalog import load_catalog


@dataclass
class Survey:
    """What some files hold. What they lack is left with the `Reading`."""

    formats: dict[Path, str] = field(default_factory=dict)
    slabs: list[Slab] = field(default_factory=list)
    unused: dict[str, str] = field(default_factory=dict)  # each variable, with the reason
    fields: dict[Path, list[Field]] = field(default_factory=dict)  # without their values
    quantities: set[str] = field(default_factory=set)  # those recognised, whether or not they lack something

    @property
    def kinds(self) -> set[str]:
        """Those for which it has all that a device needs."""
        return {kind for kind, recipes in RECIPES.items() if any(recipe <= self.quantities for recipe in recipes)}


def read(files: list[Path], reading: Reading) -> list[Slab]:
    found = survey(files, reading)
    slabs = [] if reading.lacks else on_common_axes(found, reading)
    reading.conclude()
    return slabs


def on_common_axes(found: Survey, reading: Reading) -> list[Slab]:
    """Ready to be stored: only the kinds that the study needs, each on one time axis."""
    kinds = reading.kinds or found.kinds
    slabs = found.slabs + (cooling_wind(found.slabs) if "sun" in kinds else [])
    return on_one_axis([slab for slab in slabs if kind_of(slab.quantity) in kinds], reading)


def survey(files: list[Path], reading: Reading) -> Survey:
    found, layouts, idle = Survey(), dict[str, Points](), dict[Path, np.ndarray]()
    for file, origin in unpacked(files, reading):
        try:
            slabs = _read_file(file, found, idle, reading)
        except InputError:
            if file == origin or file.suffix.lower() not in (".txt", ".md", ".html", ".pdf", ".json", ".xml", ""):
                raise
            idle[file] = np.array([], "datetime64[us]")
            reading.assume(origin, f"its member {file.name} is no weather that Offing can read, and is left out")
            continue
        for slab in slabs:
            found.slabs.append(
                replace(slab, points=layouts.setdefault(slab.points.digest, slab.points), inputs=(origin,))
            )
    _check_names(found, files[0], reading)
    _check_complete(found, files[0], reading)
    _check_idle(found, idle, reading)
    _check_stamps(found.slabs, reading)
    found.slabs = as_one_year(converted(found.slabs, reading), reading)
    check_sunlight(found.slabs, reading)
    return found


def _read_file(file: Path, found: Survey, idle: dict[Path, np.ndarray], reading: Reading) -> list[Slab]:
    with contents_of(file, reading) as contents:
        found.formats[file], found.fields[file] = contents.format, [replace(f, layers=tuple) for f in contents.fields]
        choice = Choice(file, contents.fields, reading)
        if not choice.candidates:
            idle[file] = _any_times(contents.fields)
    found.unused |= choice.unused
    if choice.passed_over:
        remedy = "`variables` on the source can choose one."
        reading.assume(file, f"not used: {listed(choice.passed_over, 6)}", remedy)
    for candidate in choice.candidates:
        found.quantities.add(candidate.quantity)
        for lack in candidate.lacks:
            reading.lack(lack.place, lack.problem, lack.remedy, **lack.keys)
        for assumed in candidate.assumptions:
            reading.assume(file, assumed.problem, assumed.remedy, **assumed.keys)
    return [slab for candidate in choice.candidates for slab in _slabs(candidate, reading)]


def _slabs(candidate: Candidate, reading: Reading) -> list[Slab]:
    site_id, found = reading.site_ids.get(candidate.file), []
    has_levels = kind_of(candidate.quantity) in ("wind", "current")
    for layer in candidate.layers:
        points = layer.points
        if site_id and len(points) > 1:
            reading.lack(
                candidate.file,
                f"it holds {len(points):,} places, and not one site",
                "Use * in its path in place of {site_id}.",
            )
        elif site_id:
            site = (reading.sites or {}).get(site_id, {})
            north, east = site.get("latitude", points.latitude[0]), site.get("longitude", points.longitude[0])
            points = Points(np.array([north]), np.array([east]), [site_id])
        found.append(
            Slab(
                candidate.file,
                candidate.field.name,
                candidate.quantity,
                layer.level_m if has_levels else None,
                points,
                layer.times,
                layer.read,
                candidate.meaning,
                layer.is_provisional,
                layer.bounds,
                layer.forecast_starts,
            )
        )
    return found


def _any_times(fields: list[Field]) -> np.ndarray:
    for candidate in fields:
        try:
            return next(iter(candidate.layers())).times
        except (InputError, StopIteration):
            continue
    return np.array([], "datetime64[us]")


def _check_names(found: Survey, file: Path, reading: Reading) -> None:
    """Every variable that the study names must be there."""
    fields = {field.name: field for fields in found.fields.values() for field in fields}
    for quantity, variable in reading.source.variables.items():
        if not any(is_named(field, variable.name) for field in fields.values()):
            problem = f"there is no variable '{variable.name}', which {reading.place} maps to {quantity}"
            reading.lack(file, problem, suggest(variable.name, fields))
            found.quantities.add(quantity)
    quantities = load_catalog().quantities
    for name in reading.source.units:
        if name not in quantities and not any(is_named(field, name) for field in fields.values()):
            reading.lack(
                file,
                f"there is no variable or quantity '{name}', which `units` names",
                suggest(name, [*fields, *quantities]),
            )


def _check_complete(found: Survey, named: Path, reading: Reading) -> None:
    file, names = (
        next(iter(found.fields), named),
        list(dict.fromkeys(f.name for fs in found.fields.values() for f in fs)),
    )
    reasons = [
        f" '{name}' is not used: {why}."
        for name, why in found.unused.items()
        if why not in (NOT_RECOGNISED, NOT_NEEDED)
    ]
    partial = {kind_of(quantity) for quantity in found.quantities if quantity != "air_temperature"}
    for kind in sorted((reading.kinds or found.kinds or partial or {"wind"}) - found.kinds):
        lacking = sorted(max(RECIPES[kind], key=lambda recipe: len(recipe & found.quantities)) - found.quantities)
        remedy = (
            f"Map it on the source, as in `variables: {{{lacking[0]}: NAME}}`; the variables are {listed(names, 30)}."
        )
        problem = f"no variable is recognised as {' and '.join(lacking)}, which {kind} power needs"
        if not reading.kinds and not partial:
            problem = "none of its variables is recognised as wind, waves, currents or sunlight"
        reading.lack(file, problem, remedy + "".join(reasons[:3]), variables={lacking[0]: "NAME"})
    for kind in ("wind", "current") if not reading.lacks else ():
        by_level: dict[float | None, dict[str, Slab]] = {}
        for slab in (
            slab for slab in found.slabs if kind_of(slab.quantity) == kind and kind in (reading.kinds or RECIPES)
        ):
            by_level.setdefault(slab.level_m, {})[slab.quantity] = slab
        halves = [
            next(iter(held.values())) for held in by_level.values() if not any(r <= set(held) for r in RECIPES[kind])
        ]
        is_needed = reading.kinds or found.kinds == {kind}
        for slab in halves:
            report = reading.lack if len(halves) == len(by_level) and is_needed else reading.assume
            report(
                slab.file,
                f"'{slab.variable}' cannot be used without the other component at its level",
                "Download both.",
            )


def _check_idle(found: Survey, idle: dict[Path, np.ndarray], reading: Reading) -> None:
    """Beside files for the same months, one holds other variables; alone in its months, it would leave a hole."""
    if not found.slabs or not idle:
        return
    covered = np.unique(np.concatenate([slab.times for slab in found.slabs]).astype("datetime64[M]"))
    for file, stamps in idle.items():
        if not np.isin(stamps.astype("datetime64[M]"), covered).all() or (
            len(stamps) and file in reading.site_ids and not _has_site(found, reading.site_ids[file])
        ):
            held = listed(field.name for field in found.fields[file])
            problem = f"it lacks '{found.slabs[0].variable}', which the other files have; it holds {held}"
            reading.lack(file, problem, "Rename the variable in this file, or leave the file out of `path`.")
        elif not file.is_relative_to(reading.scratch):
            reading.assume(file, "nothing that the study needs is in it")


def _has_site(found: Survey, site_id: str) -> bool:
    return any(slab.points.stations == [site_id] for slab in found.slabs)


def _check_stamps(slabs: list[Slab], reading: Reading) -> None:
    """The source's `stamps` are for files that do not say. Where none bears them out, the user should know."""
    stated = reading.source.stated_stamps
    if (
        stated
        and slabs
        and not any(slab.meaning.stamps == stated or _stamps_by_bounds(slab) == stated for slab in slabs)
    ):
        problem = f"the file or its dataset says what its stamps mean, so `stamps: {stated}` is not used"
        reading.assume(slabs[0].file, problem, "`stamps` under `variables` overrides that.")


def _stamps_by_bounds(slab: Slab) -> str | None:
    if slab.bounds is None:
        return None
    return {slab.bounds[0, 0]: "start", slab.bounds[0, 1]: "end"}.get(slab.times[0], "middle")
