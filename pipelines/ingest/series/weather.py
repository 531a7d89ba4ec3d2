"""Weather files of any format, from what each holds to segments in the lake's units."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.fields import Field
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.recognise import contents_of, unpacked
from pipelines.ingest.series import air
from pipelines.ingest.series.candidate import Candidate
from pipelines.ingest.series.choice import NOT_NEEDED, NOT_RECOGNISED, Choice, is_named
from pipelines.ingest.series.conversion import converted
from pipelines.ingest.series.merging import grouped
from pipelines.ingest.series.near_grids import on_shared_points
from pipelines.ingest.series.resampling import cooling_wind, on_one_axis
from pipelines.ingest.series.segments import AIR_QUANTITIES, REQUIRED_QUANTITIES, Segment, is_enough, kind_of
from pipelines.ingest.series.sunlight import check_sunlight
from pipelines.ingest.series.typical_years import as_one_year
from warehouse.errors import InputError, listed, suggest
from warehouse.study.catalog import load_catalog


@dataclass
class Survey:
    """What some files hold. What they lack is left with the `Reading`."""

    formats: dict[Path, str] = field(default_factory=dict)
    segments: list[Segment] = field(default_factory=list)
    unused: dict[str, str] = field(default_factory=dict)  # each variable, with the reason
    fields: dict[Path, list[Field]] = field(default_factory=dict)  # without their values
    quantities: set[str] = field(default_factory=set)  # those recognised, whether or not they lack something
    air: list[Segment] = field(default_factory=list)  # pressure and temperature, which then join `segments`
    pressure_samples: list[Segment] = field(default_factory=list)  # unconverted, where the study needs no air
    sampled_files: int = 0

    @property
    def kinds(self) -> set[str]:
        """Those for which it has all that a device needs."""
        return {kind for kind in REQUIRED_QUANTITIES if is_enough(kind, self.quantities)}


def read(files: list[Path], reading: Reading) -> tuple[list[Segment], list[Segment]]:
    """The segments to store, and those from which to sample the pressure."""
    found = survey(files, reading)
    segments = [] if reading.lacks else on_common_axes(found, reading)
    reading.conclude()
    return segments, found.pressure_samples


def on_common_axes(found: Survey, reading: Reading) -> list[Segment]:
    """Ready to be stored: only the kinds that the study needs, each on one time axis."""
    kinds = reading.kinds or found.kinds
    segments = [segment for segment in found.segments if segment.quantity not in AIR_QUANTITIES]
    of_air = air.beside_wind([segment for segment in found.segments if segment.quantity in AIR_QUANTITIES], segments)
    if "sun" in kinds:
        segments += cooling_wind(segments)
    segments += of_air
    return on_one_axis([segment for segment in segments if kind_of(segment.quantity) in kinds], reading)


def survey(files: list[Path], reading: Reading) -> Survey:
    """Read every file, check that together they hold what the study needs, and convert their values."""
    found = Survey()
    layouts: dict[str, Points] = {}  # so that files with the same points share them
    unused_files: dict[Path, np.ndarray] = {}  # those that give nothing, with their times
    for file, origin in unpacked(files, reading):
        try:
            segments = _read_file(file, found, unused_files, reading)
        except InputError:
            if file == origin or file.suffix.lower() not in (".txt", ".md", ".html", ".pdf", ".json", ".xml", ""):
                raise
            unused_files[file] = np.array([], "datetime64[us]")
            reading.assume(
                "left_out", origin, f"its member {file.name} is no weather that Offing can read, and is left out"
            )
            continue
        for segment in segments:
            points = layouts.setdefault(segment.points.digest, segment.points)
            destination = found.air if segment.quantity in AIR_QUANTITIES else found.segments
            destination.append(replace(segment, points=points, inputs=(origin,)))
    _check_names(found, files[0], reading)
    _check_quantities(found, next(iter(found.fields), files[0]), reading)
    if not reading.lacks:
        _check_components(found, "wind", reading)
        _check_components(found, "current", reading)
    _check_unused_files(found, unused_files, reading)
    _check_stamps(found.segments, reading)
    segments = on_shared_points(found.segments + found.air, reading)
    found.segments = as_one_year(converted(segments, reading), reading)
    check_sunlight(found.segments, reading)
    return found


def _read_file(file: Path, found: Survey, unused_files: dict[Path, np.ndarray], reading: Reading) -> list[Segment]:
    with contents_of(file, reading) as contents:
        found.formats[file] = contents.format
        found.fields[file] = [replace(field, layers=tuple) for field in contents.fields]
        choice = Choice(file, contents.fields, reading)
        of_air = air.choose_air(file, contents.fields, reading) if reading.needs_air else []
        if "wind" in reading.kinds and not reading.needs_air:
            _sample_pressure(file, contents.fields, found, reading)
        if not choice.candidates and not of_air:
            unused_files[file] = _any_times(contents.fields)
    used = {candidate.name for candidate in of_air}
    found.unused |= {name: reason for name, reason in choice.unused.items() if name not in used}
    if choice.passed_over:
        remedy = "`variables` on the source can choose one."
        reading.assume("choice_in_file", file, f"not used: {listed(choice.passed_over, 6)}", remedy)
    found.quantities |= {candidate.quantity for candidate in choice.candidates}
    for candidate in choice.candidates + of_air:
        for lack in candidate.lacks:
            reading.lack(lack.place, lack.problem, lack.remedy, **lack.keys)
        for assumed in candidate.assumptions:
            reading.assume(assumed.code, file, assumed.problem, assumed.remedy, **assumed.keys)
    segments = [segment for candidate in choice.candidates for segment in _segments(candidate, reading)]
    for candidate in of_air:
        segments += air.as_air(candidate, _segments(candidate, reading))
    return segments


def _sample_pressure(file: Path, fields: list[Field], found: Survey, reading: Reading) -> None:
    if found.sampled_files >= air.MOST_SAMPLED_FILES:
        return
    candidate = air.pressure_to_sample(file, fields, reading)
    if candidate:
        found.sampled_files += 1
        found.pressure_samples += air.as_air(candidate, _segments(candidate, reading))


def _segments(candidate: Candidate, reading: Reading) -> list[Segment]:
    site_id = reading.site_ids.get(candidate.file)
    found = []
    has_levels = kind_of(candidate.quantity) in ("wind", "current") and candidate.quantity not in AIR_QUANTITIES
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
            north = site.get("latitude", points.latitude[0])
            east = site.get("longitude", points.longitude[0])
            points = Points(np.array([north]), np.array([east]), [site_id], elevations_m=points.elevations_m)
        found.append(
            Segment(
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


def _check_quantities(found: Survey, file: Path, reading: Reading) -> None:
    """Each kind that the study needs must have its quantities. Without a study, any one kind will do."""
    names = dict.fromkeys(field.name for fields in found.fields.values() for field in fields)
    left_out = [(name, why) for name, why in found.unused.items() if why not in (NOT_RECOGNISED, NOT_NEEDED)]
    reasons = "".join(f" '{name}' is not used: {why}." for name, why in left_out[:3])
    begun_kinds = {kind_of(quantity) for quantity in found.quantities if quantity != "air_temperature"}
    needed_kinds = reading.kinds or found.kinds or begun_kinds
    for kind in sorted((needed_kinds or {"wind"}) - found.kinds):
        nearest = max(REQUIRED_QUANTITIES[kind], key=lambda required: len(required & found.quantities))
        lacking = sorted(nearest - found.quantities)
        if needed_kinds:
            problem = f"no variable is recognised as {' and '.join(lacking)}, which {kind} power needs"
        else:
            problem = "none of its variables is recognised as wind, waves, currents or sunlight"
        mapping = f"`variables: {{{lacking[0]}: NAME}}`"
        remedy = f"Map it on the source, as in {mapping}; the variables are {listed(names, 30)}.{reasons}"
        reading.lack(file, problem, remedy, variables={lacking[0]: "NAME"})


def _check_components(found: Survey, kind: str, reading: Reading) -> None:
    """A level with only one component is left out with a warning, or refused if no level is whole."""
    if reading.kinds and kind not in reading.kinds:
        return
    of_kind = [segment for segment in found.segments if kind_of(segment.quantity) == kind]
    levels = grouped(of_kind, lambda segment: segment.level_m)
    halves = [level[-1] for level in levels if not is_enough(kind, {segment.quantity for segment in level})]
    is_needed = kind in reading.kinds or found.kinds == {kind}
    report = reading.lack if is_needed and len(halves) == len(levels) else partial(reading.assume, "left_out")
    for segment in halves:
        problem = f"'{segment.variable}' cannot be used without the other component at its level"
        report(segment.file, problem, "Download both.")


def _check_unused_files(found: Survey, unused_files: dict[Path, np.ndarray], reading: Reading) -> None:
    """Beside files for the same months, one holds other variables; alone in its months, it would leave a hole."""
    if not found.segments or not unused_files:
        return
    covered = np.unique(np.concatenate([segment.times for segment in found.segments]).astype("datetime64[M]"))
    for file, stamps in unused_files.items():
        has_own_months = not np.isin(stamps.astype("datetime64[M]"), covered).all()
        site_id = reading.site_ids.get(file)
        has_own_site = len(stamps) > 0 and site_id is not None and not _has_site(found, site_id)
        if has_own_months or has_own_site:
            held = listed(field.name for field in found.fields[file])
            problem = f"it lacks '{found.segments[0].variable}', which the other files have; it holds {held}"
            reading.lack(file, problem, "Rename the variable in this file, or leave the file out of `path`.")
        elif not file.is_relative_to(reading.scratch):
            reading.assume("left_out", file, "nothing that the study needs is in it")


def _has_site(found: Survey, site_id: str) -> bool:
    return any(segment.points.stations == [site_id] for segment in found.segments)


def _check_stamps(segments: list[Segment], reading: Reading) -> None:
    """The source's `stamps` are for files that do not say. Where none bears them out, the user should know."""
    stated = reading.source.stated_stamps
    if not stated or not segments:
        return
    if not any(stated in (segment.meaning.stamps, _stamps_by_bounds(segment)) for segment in segments):
        problem = f"the file or its dataset says what its stamps mean, so `stamps: {stated}` is not used"
        reading.assume("key_not_used", segments[0].file, problem, "`stamps` under `variables` overrides that.")


def _stamps_by_bounds(segment: Segment) -> str | None:
    if segment.bounds is None:
        return None
    return {segment.bounds[0, 0]: "start", segment.bounds[0, 1]: "end"}.get(segment.times[0], "middle")
