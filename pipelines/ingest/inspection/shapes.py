"""Inspecting a loose vector file, and telling whether it holds zones such as leases, plants or a coastline."""

import re

import numpy as np
import shapely

from pipelines.common.layers import Layer, ShapeFile
from pipelines.common.shapes import Shapes, opened_layers, read_layer
from pipelines.ingest.geography.edges import check_edges
from pipelines.ingest.inspection.entries import path_pattern, source_entry
from pipelines.ingest.inspection.summary import Summary, places
from warehouse.errors import listed
from warehouse.text import plain

_COAST = r"coast|shore(?<!offshore)(?<!onshore)|(^|_)land(_|$)|countr|gshh|admin"
_LEASE = r"lease|licen[cs]e|concession|(^|_)weas?(_|$)|(wind|planning|energy|call|search)_?(area|zone|site)"
# The likeliest field to name a zone comes first.
_NAMING_FIELDS = (r"lease_?(num\w*|no|id|name)?", r"(\w+_?)?name(_\w+)?|zone|site|area", r"(\w+_)?id|label|title")


def inspect_shapes(summary: Summary) -> None:
    (file,) = summary.files
    with opened_layers(file) as layers:
        names = [layer.name for layer in layers]
    layer = max(layers, key=_likeness_to_leases).name if len(layers) > 1 else None
    shapes = ShapeFile(file, layer)
    geometries, crs, fields = read_layer(shapes)
    geometries = geometries[~shapely.is_missing(geometries)]
    north, east, _ = Shapes.read(shapes).vertices()
    kinds = listed(sorted({geometry.geom_type for geometry in geometries}))
    summary.facts["format"] = f"a vector file in {crs.name}"
    if layer:
        summary.facts["layers"] = listed(names, 30)
        others = listed([name for name in names if name != layer], 30)
        summary.warn(f"{file.name} has {len(names)} layers, and {layer} is taken. The others are {others}.")
    summary.facts |= {
        "shapes": f"{len(geometries):,}: {kinds}",
        "vertices": places(north, east, []),
        "fields": listed(fields, 30),
    }
    summary.checks += check_edges([shapes])
    path = path_pattern(summary.files)
    title = plain(f"{file.stem} {layer or names[0]}")
    dimensions = shapely.get_dimensions(geometries).max()
    is_lease = dimensions == 2 and re.search(_LEASE, plain(" ".join([title, *fields])))
    if not is_lease and dimensions != 1 and any(re.search(r"capacity|(^|_)mw(_|$)", plain(field)) for field in fields):
        summary.entry = source_entry(dataset="plants", path=path)
    elif dimensions < 2 or (re.search(_COAST, title) and not is_lease) or not fields:
        summary.entry = source_entry(dataset="coastline", path=path)
        if not re.search(_COAST, title):
            summary.warn(
                f"{file.name} is taken for a coastline. If sites must keep away from it, list it under `exclusions`."
            )
    else:
        zones = {"path": path, "layer": layer, "name": _naming_field(fields, summary), "as_sites": bool(is_lease)}
        summary.entry = {"zones": {key: value for key, value in zones.items() if value}}
        summary.positions = np.column_stack([north, east])[:: max(1, len(north) // 500)]
        if not is_lease:
            summary.warn(
                f"{file.name} is taken for zones. `as_sites: true` makes each a site. If sites must keep out of them, "
                "list the file under `exclusions` instead."
            )


def _likeness_to_leases(layer: Layer) -> list[bool]:
    """BOEM's geodatabase has its wind leases both whole, as outlines, and block by block."""
    name = plain(layer.name)
    return [
        "Polygon" in layer.geometry_type,
        *(bool(re.search(word, name)) for word in ("wind", "lease", _LEASE, "outline")),
    ]


def _naming_field(fields: dict[str, np.ndarray], summary: Summary) -> str:
    """The likeliest by its own name of the fields that every shape has; else the text with the most values."""
    texts = {field: [str(value).strip() for value in values] for field, values in fields.items()}
    whole = [field for field in fields if not {"", "None", "nan"} & set(texts[field])]
    for pattern in _NAMING_FIELDS:
        for field in whole:
            if re.fullmatch(pattern, plain(field)):
                return field
    worded = [field for field in whole if fields[field].dtype == object]
    if not worded:
        summary.lacks.append(f"{summary.title}: give `name` the field that names each zone, of {listed(fields, 30)}.")
        return "NAME"
    field = max(worded, key=lambda field: len(set(texts[field])))
    summary.warn(f"{summary.title}: the zones are named by the field {field}, which is a guess.")
    return field
