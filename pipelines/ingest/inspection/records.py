"""Summaries of what is not a series at points: timed records, plants, flow and rain, rasters and coasts."""

from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.formats import site_list
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.inspection.summary import Summary, VariableSummary, duration, places, span
from pipelines.ingest.tabular.tables import open_table
from pipelines.ingest.tabular.time_columns import is_time_header, is_time_part
from warehouse.errors import InputError, import_extra, listed
from warehouse.notes import ignore
from warehouse.study.sources import Source
from warehouse.text import plain

_ONLY_PLACES = (["x", "y"], ["lat", "lon"], ["lat", "long"], ["lat", "lng"], ["latitude", "longitude"])


def _timed(rows: pl.DataFrame, column: str, units: str, zone: str, summary: Summary) -> None:
    values = rows[column].to_numpy()
    if np.isnan(values).all():
        raise InputError(summary.files[0], "every value is missing", "Check the file, `columns` and `missing_values`.")
    summary.span = (rows["time"].to_numpy().min(), rows["time"].to_numpy().max())
    summary.facts |= {
        "span": span(rows["time"].to_numpy(), zone),
        "step": listed(map(duration, rows["step_s"].unique().sort())),
    }
    is_known = ~np.isnan(values)
    mean = f"{np.average(values[is_known], weights=rows['step_s'].to_numpy()[is_known]):,.5g} {units}"
    missing = f"{np.isnan(values).mean():.1%}"
    summary.variables = [
        VariableSummary(column, summary.facts["format"], units, "", "over the step from its stamp", mean, missing)
    ]


def summarise_production(files: list[Path], reading: Reading, summary: Summary) -> None:
    from pipelines.ingest.records import production

    rows = production.read(files, reading)
    summary.facts |= {"format": "production", "read from": listed(rows["column"].unique().sort())}
    _timed(rows, "power_mw", "MW", " UTC", summary)
    _store_for_checks("production", rows, "power_mw", reading, summary)


def _store_for_checks(kind: str, rows: pl.DataFrame, column: str, reading: Reading, summary: Summary) -> None:
    from pipelines.ingest.records import timed_power

    rows = timed_power.between(reading.day_offset_s, rows, summary.period.start, summary.period.end)
    if summary.sample and rows[column].count():
        timed_power.store(reading.name, kind, rows, summary.sample)


def summarise_demand(files: list[Path], reading: Reading, summary: Summary) -> None:
    from pipelines.ingest.records import demand

    rows = demand.read(files, reading)
    summary.facts |= {"format": "demand", "read from": listed(rows["column"].unique().sort())}
    _timed(rows, "power_mw", "MW", " UTC", summary)
    peak = rows.drop_nulls("power_mw").sort("power_mw").row(-1, named=True)
    summary.facts["peak"] = f"{peak['power_mw']:,.6g} MW at {peak['time']:%Y-%m-%d %H:%M} UTC"
    if reading.source.annual_energy_mwh:
        summary.facts["scaled"] = f"by a run, to {reading.source.annual_energy_mwh:,.6g} MWh a year; not here"
    summary.mean_mw = float(np.nanmean(rows["power_mw"].to_numpy()))
    demand.check_signs(rows)
    _store_for_checks("demand", rows, "power_mw", reading, summary)


def summarise_prices(files: list[Path], reading: Reading, summary: Summary) -> None:
    from pipelines.ingest.records import prices, timed_power

    rows = prices.read(files, reading)
    summary.facts |= {"format": "prices", "read from": listed(rows["column"].unique().sort())}
    _timed(rows, timed_power.PRICE, "$/MWh", " UTC", summary)
    values = rows[timed_power.PRICE].drop_nulls().to_numpy()
    summary.facts["range"] = f"{values.min():,.2f} to {values.max():,.2f} $/MWh; {np.mean(values < 0):.1%} are negative"
    _store_for_checks("prices", rows, timed_power.PRICE, reading, summary)


def summarise_hydrology(files: list[Path], source: Source, site_ids: dict[Path, str], summary: Summary) -> None:
    from pipelines.ingest.records import hydrology

    rows = hydrology.read(files, source, site_ids, summary.note)
    names = rows["station"].unique(maintain_order=True).to_list()
    summary.facts |= {"format": source.dataset, "places": f"{len(names):,} ({listed(names, 5)})"}
    if names:
        _timed(rows, "value", "mm" if source.dataset == "rainfall" else "m3/s", "", summary)


def summarise_plants(files: list[Path], source: Source, summary: Summary) -> None:
    from pipelines.ingest.records import plants

    parts = [plants.read(file, source, summary.note) for file in files]

    def joined(column: str) -> np.ndarray:
        return np.concatenate([part.get(column, np.full(len(part["capacity_mw"]), np.nan)) for part in parts])

    north = joined("latitude")
    east = joined("longitude")
    capacity_mw = joined("capacity_mw")
    summary.facts |= {"format": "plants", "places": places(north, east, []), "capacity": f"{capacity_mw.sum():,.1f} MW"}


def summarise_raster(file: Path, summary: Summary) -> tuple[float, float]:
    """Returns the least and the greatest value, of a thinned copy."""
    rasterio = import_extra("rasterio", "geotiff", file)
    with rasterio.open(file.resolve()) as grid:
        shape = (min(grid.height, 500), min(grid.width, 500))
        values = np.ma.masked_invalid(grid.read(1, out_shape=shape, masked=True)) * grid.scales[0] + grid.offsets[0]
        summary.facts |= {"format": f"GeoTIFF in {grid.crs}", "places": f"{grid.height:,} x {grid.width:,} cells"}
        summary.facts["bounds"] = "west {:g}, south {:g}, east {:g}, north {:g}".format(*grid.bounds)
    if not values.count():
        return np.nan, np.nan
    summary.facts["values"] = f"{values.min():.4g} to {values.max():.4g}, with a mean of {values.mean():.4g} (sampled)"
    return float(values.min()), float(values.max())


def summarise_bathymetry(files: list[Path], source: Source, summary: Summary) -> None:
    """At every half degree of the globe that it covers, since a grid is never read whole."""
    from pipelines.ingest.geography.bathymetry import depths_m

    north, east = np.meshgrid(np.arange(-89.5, 90, 0.5), np.arange(-180, 180, 0.5))
    north = north.ravel()
    east = east.ravel()
    found = depths_m(files, source, north, east)
    summary.facts["format"] = "bathymetry"
    is_known = ~np.isnan(found)
    if is_known.any():
        summary.facts["sampled at"] = places(north[is_known], east[is_known], [])
        summary.facts["depths"] = f"{found[is_known].min():.0f} to {found[is_known].max():.0f} m, positive down"


def summarise_coastline(files: list[Path], source: Source, summary: Summary) -> None:
    from pipelines.ingest.geography.coastline import vertices_of

    north, east = np.hstack([vertices_of(file, source, summary.note) for file in files])
    summary.facts |= {"format": "coastline", "vertices": places(north, east, [])}


def summarise_listing(file: Path, summary: Summary) -> str | None:
    """`sites`, `plants` or `coastline`, if a table has no times and is one of those."""
    source = Source(dataset="table")
    try:
        table = open_table(file, source, ignore, partial(is_time_header, source))
        first = next(table.batches())
        if table.find("capacity_mw") is None and any(is_time_part(first, i) for i in first.cells):
            return None
        has_places = all(table.find(axis, site_list.ALIASES[axis]) is not None for axis in ("latitude", "longitude"))
    except InputError:
        return None
    if sorted(map(plain, table.columns)) in _ONLY_PLACES:
        summarise_coastline([file], source, summary)
        return "coastline"
    if table.find("capacity_mw") is not None:
        summarise_plants([file], source, summary)
        return "plants"
    if not (has_places or table.find("site_id") is not None) or table.find("site_id", site_list.SITE_ALIASES) is None:
        return None
    sites = site_list.read(file, Reading(source, "the source", set(), file.parent, summary.note))
    north = np.array([site.get("latitude", np.nan) for site in sites.values()])
    east = np.array([site.get("longitude", np.nan) for site in sites.values()])
    summary.facts = {"format": "a list of sites", "places": places(north, east, list(sites))}
    return "sites"
