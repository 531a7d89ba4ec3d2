"""The job that finds the zone of each series, from a study's named polygons."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pyproj
import shapely

from pipelines.common.layers import ShapeFile
from pipelines.common.points import placed_series, places_of
from pipelines.common.shapes import points_in, read_layer
from pipelines.ingest.geography.union import areas_in_degrees, joined
from pipelines.ingest.geography.zone_sites import write_zone_sites
from pipelines.ingest.tabular.table import as_seen
from warehouse.errors import InputError, listed, suggest
from warehouse.lake.jobs import Work
from warehouse.lake.results import Result
from warehouse.lake.tables import write_table
from warehouse.notes import Warn, ignore
from warehouse.study.schema import Study

_NamedAreas = tuple[np.ndarray, list[str], pyproj.CRS]  # a file's polygons in order, their names and projection


def assign_zones(study: Study, files: list[ShapeFile], results: list[Result], work: Work) -> None:
    """A point in several zones, or on the edge between two, takes the one that comes first in the files."""
    series = placed_series(results)
    points, inverse = np.unique(np.stack(places_of(series)), axis=1, return_inverse=True)
    holders: list[list[str]] = [[] for _ in range(points.shape[1])]
    zones: list[str] = []
    named = [_named_areas(study, file, work.note) for file in files]
    for areas, names, crs in named:
        zones += names
        for point, area in sorted(points_in(areas, crs, *points).T.tolist()):
            if names[area] not in holders[point]:
                holders[point].append(names[area])
    zones = list(dict.fromkeys(zones))
    first = [holders[point][0] if holders[point] else None for point in inverse.ravel()]
    write_table(work.folder, "series_zones", {"series_id": series["series_id"].to_numpy(), "zone": first})
    if study.has_zone_sites:
        write_zone_sites(_by_name(named), work)
    else:
        _note_coverage(zones, holders, work.note)
        write_table(work.folder, "zones", {"zone": zones})


def zone_shapes(study: Study, files: list[ShapeFile]) -> dict[str, shapely.Geometry]:
    """The ground of each zone, in degrees."""
    return _by_name([_named_areas(study, file, ignore) for file in files])


def _by_name(named: list[_NamedAreas]) -> dict[str, shapely.Geometry]:
    parts = defaultdict(list)
    for areas, names, crs in named:
        for name, area in zip(names, areas_in_degrees(areas, crs), strict=True):
            parts[name].append(area)
    return {name: joined(areas) for name, areas in parts.items()}


def _named_areas(study: Study, shapes: ShapeFile, note: Warn) -> _NamedAreas:
    file = shapes.path
    geometries, crs, fields = read_layer(shapes)
    parts, features = shapely.get_parts(geometries, return_index=True)
    parts, within_part = shapely.get_parts(parts, return_index=True)  # a collection may hold a multipolygon
    is_area = (shapely.get_dimensions(parts) == 2) & ~shapely.is_empty(parts)
    features = features[within_part][is_area]
    if not len(features):
        raise InputError(file, "it holds only lines or points, which enclose nothing", "Draw the zones as polygons.")
    left_out = len(geometries) - len(set(features))
    if left_out:
        note(
            "left_out", f"{file.name}: {left_out} of its {len(geometries)} features are not polygons, and make no zone."
        )
    field = _naming_field(study, file, list(fields))
    names = [_name(value) for value in fields[field][features]]
    if "" in names:
        place = f"{file}, feature {features[names.index('')] + 1}"
        raise InputError(place, f"its field '{field}' is empty", "Name the polygon, or remove it.")
    return parts[is_area], names, crs


def _naming_field(study: Study, file: Path, fields: list[str]) -> str:
    assert study.zones
    wanted = study.zones.name
    if not fields:
        remedy = "Give each polygon a field with its name. A shapefile keeps its fields in the .dbf beside it."
        raise InputError(file, "its polygons have no fields to name them by", remedy)
    if wanted is None:
        remedy = f"Add the field of {file.name} that names each zone: one of {listed(fields, 40)}."
        raise InputError(study.place("zones"), "the key 'name' is missing", remedy)
    for field in fields:
        if as_seen(field) == as_seen(wanted):
            return field
    raise InputError(study.place("zones", "name"), f"{file.name} has no field '{wanted}'", suggest(wanted, fields))


def _name(value: object) -> str:
    """A field's value as a study would write it: 7 and not 7.0. Empty where it has none."""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None else as_seen(str(value))


def _note_coverage(zones: list[str], holders: list[list[str]], note: Warn) -> None:
    shared = [names for names in holders if len(names) > 1]
    if shared:
        pairs = listed(dict.fromkeys(f"'{names[0]}' over '{names[1]}'" for names in shared), 5)
        note(
            "zones_in_doubt",
            f"{len(shared):,} points lie in more than one zone, and take the first in the file: {pairs}.",
        )
    taken = {names[0] for names in holders if names}
    empty = [zone for zone in zones if zone not in taken]
    if holders and not taken:
        note(
            "zones_in_doubt",
            "No site lies in any of the zones. Check their projection, and that they cover the study's region.",
        )
    elif holders and empty:
        note("left_out", f"{len(empty):,} of the {len(zones):,} zones hold no site: {listed(empty, 6)}.")
