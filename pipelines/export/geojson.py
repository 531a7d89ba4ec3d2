"""Sites, plans, collection circles and maps of capacity as GeoJSON."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import shapely
from shapely.affinity import translate

from pipelines.common.sphere import circle
from warehouse.database import Connection, rows
from warehouse.errors import InputError
from warehouse.workspace import replacing

_CHOSEN = "coalesce(frontier = $frontier, true) and coalesce(point = $point, true)"
_LAYERS = {
    "sites": "from sites",
    "plans": f"""
        select plans.*, technology, latitude, longitude, is_simulated
        from frontier_allocations as plans join sites using (site_id) where {_CHOSEN} order by all
    """,
    "collection_circles": f"""
        select centres.*, is_simulated from frontier_centres as centres join sites using (site_id)
        where {_CHOSEN} order by all
    """,
    "calibration_capacity": """
        select cells.*, is_simulated from calibration_capacity as cells join calibrations using (calibration)
        where share > 0 or true_share > 0 order by all
    """,
}


def _geometry(row: dict[str, Any]) -> dict[str, Any]:
    """A row as a GeoJSON point; or, if it has a radius, as the polygon of that circle."""
    if not row.get("radius_km"):
        return {"type": "Point", "coordinates": [row["longitude"], row["latitude"]]}
    north, east = circle(row["latitude"], row["longitude"], row["radius_km"])
    disc = shapely.make_valid(shapely.Polygon(zip(east, north, strict=True)))
    world = shapely.box(-180, -90, 180, 90)
    # RFC 7946 wants a shape cut at the antimeridian, and its ring anticlockwise.
    cut = shapely.union_all([translate(disc, turn) & world for turn in (0, 360, -360)])
    return dict(json.loads(shapely.to_geojson(shapely.orient_polygons(cut))))


def write_geojson(connection: Connection, frontier: str | None, point: int | None, folder: Path) -> Iterator[Path]:
    """Write and yield a file for each layer that has a row with coordinates."""
    is_empty = True
    for name, query in _LAYERS.items():
        found = rows(connection, query, {"frontier": frontier, "point": point} if _CHOSEN in query else ())
        features = [
            {"type": "Feature", "geometry": _geometry(row), "properties": row}
            for row in found
            if row["latitude"] is not None
        ]
        if features:
            file = folder / f"{name}.geojson"
            with replacing(file) as temporary:
                text = json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)
                temporary.write_text(text, "utf-8")
            is_empty = False
            yield file
    if is_empty:
        raise InputError("--format geojson", "no site has coordinates", "Add latitude and longitude to the site list.")
