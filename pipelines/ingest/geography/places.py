"""What maps and shapes say about a study's points: depth, distance to shore and exclusions."""

from pathlib import Path

import numpy as np

from pipelines.common.layers import ShapeFile
from pipelines.common.points import all_places, places_of
from warehouse.errors import InputError
from warehouse.lake.jobs import Work
from warehouse.lake.results import Result
from warehouse.lake.tables import TableWriter, write_table
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study


def locate(study: Study, files: dict[str, list[Path]], results: list[Result], work: Work) -> None:
    from pipelines.ingest.geography.bathymetry import depths_m
    from pipelines.ingest.geography.coastline import distances_km, outline

    series = all_places(results)
    points, inverse = np.unique(np.stack(places_of(series)), axis=1, return_inverse=True)
    depth_m = np.full(points.shape[1], np.nan)
    distance_km = np.full(points.shape[1], np.nan)
    for name, paths in files.items():
        source = study.sources[name]
        if reader_of(source) == "coastline":
            distance_km = np.fmin(distance_km, distances_km(paths, source, points[0], points[1], work.note))
            if len(series):
                coast = outline(paths, source, points[0], points[1])
                with TableWriter(work.folder, "coastline", str(list(files).index(name))) as writer:
                    writer.write(coast | {"source": [name] * len(coast["line"])})
        else:
            depth_m = np.where(np.isnan(depth_m), depths_m(paths, source, points[0], points[1]), depth_m)
    if len(distance_km) and distance_km.min() > 1000:
        work.note(
            "coast_is_far",
            f"The nearest coast is {distance_km.min():,.0f} km from any site. Are latitude and longitude swapped?",
        )
    columns = {"depth_m": depth_m[inverse.ravel()], "distance_to_shore_km": distance_km[inverse.ravel()]}
    write_table(work.folder, "locations", columns | {"series_id": series["series_id"].to_numpy()})


def measure_exclusion(study: Study, name: str, files: list[ShapeFile], results: list[Result], work: Work) -> None:
    """How far each series is outside an exclusion's shapes; negative inside. dbt applies the buffer."""
    import shapely

    from pipelines.common.shapes import Shapes
    from pipelines.ingest.geography.union import union_of

    series = all_places(results)
    exclusion = study.exclusions[name]
    points, inverse = np.unique(np.stack(places_of(series)), axis=1, return_inverse=True)
    layers = [Shapes.read(file) for file in files]
    if exclusion.buffer_sign <= 0 and not any(shapely.area(shapes.areas).any() for shapes in layers):
        remedy = "Make `buffer_km` more than 0." if exclusion.states("buffer_km") else "Add `buffer_km`."
        raise InputError(
            study.place("exclusions", name), "its files hold only lines or points, which enclose nothing", remedy
        )
    if exclusion.buffer_sign < 0:  # an edge that lies within another polygon, or against one, is nothing to shrink from
        layers = [union_of(layers)]
    outside_km = np.full(points.shape[1], np.inf)
    for shapes in layers:
        edge_km = shapes.distances_km(*points) if exclusion.buffer_sign else 1.0
        outside_km = np.minimum(outside_km, np.where(shapes.contain(*points), -edge_km, edge_km))
    columns = {"series_id": series["series_id"].to_numpy(), "outside_km": outside_km[inverse.ravel()]}
    write_table(work.folder, "exclusion_distances", columns | {"exclusion": [name] * len(series)})
