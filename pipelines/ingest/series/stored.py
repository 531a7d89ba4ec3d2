"""A source's Zarr stores, read back as one lazy dataset.

Each store holds one kind of weather at one group of places for one year. Every store is flattened to a list of places
and joined over years, then over groups, then over kinds. The places get their shape back at the end.
"""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pipelines.ingest.formats.points import Points
from warehouse.database import open_published, rows
from warehouse.errors import InputError, RunError, listed
from warehouse.study.catalog import load_catalog
from warehouse.workspace import Workspace, folder_name, read_json

_SOURCES = """
    select source, dataset, is_simulated, licence, citation, run_id
    from sources
    left join runs on runs.step = 'ingest' and runs.name = sources.source and runs.is_current
    order by source
"""
_ATTRIBUTES = {
    "time": {"long_name": "time, UTC"},
    "level_m": {"long_name": "height of wind, or depth of a current", "units": "m"},
    "latitude": {"units": "degrees_north"},
    "longitude": {"units": "degrees_east"},
}


@dataclass(frozen=True)
class _Store:
    kind: str
    points: Points
    values: xr.Dataset  # (time, level_m, point)


def published_weather(workspace: Workspace, source: str, kind: str | None) -> xr.Dataset:
    """The series of a source that the published warehouse was built from: of one kind, or of all."""
    about = _published_source(workspace, source)
    paths = _store_paths(workspace.lake / "ingest" / folder_name(source) / str(about["run_id"]), source)
    kinds = sorted({_kind_of(path) for path in paths})
    if kind is not None and kind not in kinds:
        raise InputError("kind", f"no '{kind}' was read from the source '{source}'", f"Use one of: {listed(kinds)}.")
    weather = _joined([_open(path) for path in paths if kind in (None, _kind_of(path))])
    for name, attributes in _ATTRIBUTES.items():
        if name in weather.coords:
            weather[name].attrs = dict(attributes)
    # NetCDF has neither booleans nor nulls, and the dataset should be fit to save.
    weather.attrs = {key: about[key] for key in ("source", "dataset", "run_id", "licence", "citation") if about[key]}
    weather.attrs["simulated"] = int(about["is_simulated"])
    return weather.drop_encoding()


def _published_source(workspace: Workspace, source: str) -> dict[str, Any]:
    with open_published(workspace) as connection:
        sources = rows(connection, _SOURCES)
    about = next((row for row in sources if row["source"] == source), None)
    if about and _has_series(about):
        return about
    if about:
        problem = f"'{source}' holds {about['dataset']}, and no weather"
    else:
        problem = f"the published study has no source '{source}'"
    names = [row["source"] for row in sources if _has_series(row)]
    raise InputError("source", problem, f"The sources with weather are: {listed(names, 40)}.")


def _has_series(source: dict[str, Any]) -> bool:
    return load_catalog().datasets[source["dataset"]].reader in ("weather", "capacity_factors")


def _store_paths(folder: Path, source: str) -> list[Path]:
    """All of a result's stores, in order of kind and year."""
    paths = sorted((folder / "zarr").glob("*.zarr"))
    manifest = read_json(folder / "manifest.json") or {}
    written = sum(manifest.get("facts", {}).get("partitions", {}).values())
    if not paths or len(paths) < written:
        problem = f"{'some of ' if paths else ''}the weather of '{source}' is missing; it is kept only in the lake"
        raise InputError(folder, problem, _how_to_restore(folder))
    return paths


def _how_to_restore(folder: Path) -> str:
    return (
        "Copy lake/ along with warehouse.duckdb, "
        f"or delete what is left of lake/ingest/{folder.parent.name} and run the study again."
    )


def _kind_of(path: Path) -> str:
    return path.name.partition("-")[0]


def _open(path: Path) -> _Store:
    try:
        stored = xr.open_zarr(path, consolidated=False)
        latitude = stored["latitude"].to_numpy()
        longitude = stored["longitude"].to_numpy()
    except (OSError, ValueError, KeyError) as error:
        raise InputError(path, f"it cannot be read ({error})", _how_to_restore(path.parents[1])) from None
    grid = latitude.shape if latitude.ndim > 1 else None
    points = Points(latitude.ravel(), longitude.ravel(), stored.attrs.get("stations"), grid)
    values = xr.Dataset(coords={"time": stored["time"], "level_m": stored["level_m"]})
    for name, variable in stored.data_vars.items():
        blocks = variable.data.map_blocks(_unless_pruned, path, meta=np.empty((0,) * variable.ndim, variable.dtype))
        flat = blocks.reshape(*variable.shape[:2], len(points))
        values[name] = xr.Variable(("time", "level_m", "point"), flat, variable.attrs)
    return _Store(_kind_of(path), points, values)


def _unless_pruned(block: np.ndarray, path: Path) -> np.ndarray:
    """Zarr reads a deleted chunk as NaN, which would pass for a gap in the weather."""
    if not path.is_dir():
        raise RunError(f"{path}: it was pruned or moved after it was opened. Call weather() again.")
    return block


def _joined(stores: list[_Store]) -> xr.Dataset:
    layouts = {store.points.digest: store.points for store in stores}
    places = _places(list(layouts.values()))
    years: dict[tuple[str, str], list[xr.Dataset]] = defaultdict(list)
    for store in stores:
        years[store.kind, store.points.digest].append(store.values)
    groups: dict[str, list[xr.Dataset]] = defaultdict(list)
    for (kind, digest), parts in years.items():
        group = xr.concat(parts, "time", data_vars="all", join="outer")
        groups[kind].append(group.assign_coords(point=places.index.get_indexer(layouts[digest].keys)))
    kinds = [
        _without_empty_level(xr.concat(parts, "point", data_vars="all", join="outer")) for parts in groups.values()
    ]
    # Kinds share no variable, so there are no values to compare.
    flat = xr.merge(kinds, join="outer", compat="override")
    return _shaped(flat, places, list(layouts.values()))


def _places(layouts: list[Points]) -> pd.DataFrame:
    """One row for each distinct place, by its key."""
    tables = [
        pd.DataFrame(
            {"latitude": points.latitude, "longitude": points.longitude, "station": points.stations or ""}, points.keys
        )
        for points in layouts
    ]
    places = pd.concat(tables)
    return places[~places.index.duplicated()]


def _without_empty_level(values: xr.Dataset) -> xr.Dataset:
    """Sun and waves have no level."""
    return values.squeeze("level_m", drop=True) if values["level_m"].isnull().all() else values


def _shaped(flat: xr.Dataset, places: pd.DataFrame, layouts: list[Points]) -> xr.Dataset:
    """`flat` numbers its points by their rows in `places`."""
    if all(points.grid and not points.stations for points in layouts):
        cells = _regular_cells(places)
        if cells is not None:
            axes = {
                "latitude": places["latitude"].to_numpy()[cells[:, 0]],
                "longitude": places["longitude"].to_numpy()[cells[0]],
            }
            return _on_grid(flat, cells, ("latitude", "longitude")).assign_coords(axes)
        shape = layouts[0].grid or ()
        if len(layouts) == 1 and len(shape) == 2:
            cells = np.arange(len(places)).reshape(shape)
            positions = {name: (("y", "x"), places[name].to_numpy()[cells]) for name in ("latitude", "longitude")}
            return _on_grid(flat, cells, ("y", "x")).assign_coords(positions)
    return _as_list(flat, places)


def _regular_cells(places: pd.DataFrame) -> np.ndarray | None:
    """(latitude, longitude), both ascending: the row of each place, if the places fill such a grid."""
    latitudes, row = np.unique(places["latitude"].round(4), return_inverse=True)
    longitudes, column = np.unique(places["longitude"].round(4), return_inverse=True)
    if len(latitudes) * len(longitudes) != len(places):
        return None
    return np.lexsort((column, row)).reshape(len(latitudes), len(longitudes))


def _on_grid(flat: xr.Dataset, cells: np.ndarray, dims: tuple[str, str]) -> xr.Dataset:
    in_order = flat.reindex(point=cells.ravel()).chunk(point=-1, time="auto")  # however many tiles there are
    gridded = in_order.drop_dims("point")
    for name, variable in in_order.data_vars.items():
        values = variable.data.reshape(*variable.shape[:-1], *cells.shape)
        gridded[name] = xr.Variable((*variable.dims[:-1], *dims), values, variable.attrs)
    return gridded


def _as_list(flat: xr.Dataset, places: pd.DataFrame) -> xr.Dataset:
    """In order of name and then of position, since the order of the stores means nothing."""
    ordered = places.reset_index(drop=True).sort_values(["station", "latitude", "longitude"])
    values = flat.reindex(point=ordered.index.to_numpy()).drop_vars("point")
    values = values.assign_coords({name: ("point", ordered[name].to_numpy()) for name in ("latitude", "longitude")})
    if (ordered["station"] == "").all():
        return values
    return values.assign_coords(station=("point", ordered["station"].to_numpy(str))).set_xindex("station")
