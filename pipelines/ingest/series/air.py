"""The pressure and temperature that give the wind its density. They are stored beside it, on its time axis.

A study that does not correct for density reads none of this but a few values of pressure, by which it can warn.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from pipelines.ingest.formats.fields import Field
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series.candidate import Candidate
from pipelines.ingest.series.choice import recognised
from pipelines.ingest.series.meaning import describe
from pipelines.ingest.series.segments import PRESSURES, TURBINE_TEMPERATURE, Segment, kind_of
from pipelines.ingest.units import conversion
from warehouse.errors import InputError
from warehouse.study.catalog import load_catalog
from warehouse.text import binary_kind

_TEMPERATURES = (TURBINE_TEMPERATURE, "air_temperature")
_TYPICAL_HUB_M = 120
_SCREEN_HEIGHT_M = 2.0  # of a thermometer whose height is not stated
MOST_SAMPLED_FILES = 8
_MOST_SAMPLED_BYTES = 5_000_000  # of a table, a column of which must be parsed whole
_SAMPLED_STEPS = 5


def choose_air(file: Path, fields: list[Field], reading: Reading) -> list[Candidate]:
    """A file's best pressure and best temperature. One that cannot be read gives way to the next, with a warning."""
    chosen = []
    for quantities in (PRESSURES, _TEMPERATURES):
        for candidate in _ranked(file, fields, quantities, reading):
            describe(candidate, reading)
            if candidate.study_entry or not candidate.lacks:  # what the study names must be readable
                chosen.append(candidate)
                break
            lack = candidate.lacks[0]
            reading.assume(
                "left_out", file, f"'{candidate.name}' is not used for the air's density: {lack.problem}", lack.remedy
            )
    return chosen


def _ranked(file: Path, fields: list[Field], quantities: tuple[str, ...], reading: Reading) -> list[Candidate]:
    """What the study names, then pressure on the spot before that at sea level, then the nearest to a hub."""
    found = [recognised(file, field, reading.source) for field in fields]
    wanted = [candidate for candidate in found if candidate and candidate.quantity in quantities]
    usable = [candidate for candidate in wanted if candidate.study_entry or not candidate.field.unusable]

    def rank(candidate: Candidate) -> tuple[bool, int, float, bool]:
        from_hub_m = abs((candidate.field.level_m or 0) - _TYPICAL_HUB_M)
        return not candidate.study_entry, quantities.index(candidate.quantity), from_hub_m, candidate.is_fallback

    return sorted(usable, key=rank)


def as_air(candidate: Candidate, segments: list[Segment]) -> list[Segment]:
    """A chosen candidate's segments, with the height above the ground at which they were measured."""
    is_pressure = candidate.quantity in PRESSURES
    stated_m = candidate.study_entry.height_m if candidate.study_entry else None
    height_m = stated_m or candidate.lowest_level_m or (0.0 if is_pressure else _SCREEN_HEIGHT_M)
    quantity = candidate.quantity if is_pressure else TURBINE_TEMPERATURE
    return [replace(segment, quantity=quantity, sensor_height_m=height_m) for segment in segments]


def beside_wind(air: list[Segment], others: list[Segment]) -> list[Segment]:
    """A copy of the air for each level of wind at its points, or for every level if the wind has other points."""
    if any(segment.quantity == "air_pressure" for segment in air):
        air = [segment for segment in air if segment.quantity != "sea_level_pressure"]
    levels_m: dict[str, set[float | None]] = {}
    for segment in others:
        if kind_of(segment.quantity) == "wind":
            levels_m.setdefault(segment.points.digest, set()).add(segment.level_m)
    every_level_m = set().union(*levels_m.values())
    return [
        replace(segment, level_m=level_m)
        for segment in air
        for level_m in sorted(levels_m.get(segment.points.digest, every_level_m), key=lambda level: level or 0)
    ]


def pressure_to_sample(file: Path, fields: list[Field], reading: Reading) -> Candidate | None:
    """The file's pressure on the spot, if it is cheap to read. Nothing that is wrong with it reaches the user."""
    ranked = _ranked(file, fields, ("air_pressure",), reading)
    if not ranked or _is_large_table(file):
        return None
    lacks = dict(reading.lacks)
    assumptions = dict(reading.assumptions)
    try:
        describe(ranked[0], reading)
    except InputError:
        return None
    finally:
        reading.lacks = lacks
        reading.assumptions = assumptions
    return None if ranked[0].lacks else ranked[0]


def _is_large_table(file: Path) -> bool:
    is_array = file.is_dir() or binary_kind(file) in ("NetCDF", "NetCDF or HDF5", "GRIB")
    return not is_array and file.stat().st_size > _MOST_SAMPLED_BYTES


def sampled_pressures_pa(samples: list[Segment]) -> dict[str, tuple[float, float | None]]:
    """By each point's key: the median of a few possible values spread over a file, and their sensor's height."""
    low_pa, high_pa = load_catalog().quantities["air_pressure"].range
    found: dict[str, tuple[float, float | None]] = {}
    last_by_layout = {segment.points.digest: segment for segment in samples if len(segment.times)}
    for segment in last_by_layout.values():
        rows = np.unique(np.linspace(0, len(segment.times) - 1, _SAMPLED_STEPS).astype(int))
        to_pa, _ = conversion(segment.meaning.units, "Pa") or (np.nan, 0)
        try:
            values_pa = segment.read(rows) * to_pa * segment.meaning.scale
        except InputError:
            continue
        is_possible = (values_pa >= low_pa) & (values_pa <= high_pa)
        possible_pa = np.ma.array(values_pa, mask=~is_possible)
        medians_pa = np.ma.median(possible_pa, axis=0).filled(np.nan).tolist()
        found |= {key: (pa, segment.sensor_height_m) for key, pa in zip(segment.points.keys, medians_pa, strict=True)}
    return found
