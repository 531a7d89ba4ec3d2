"""A user's list of sites."""

from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.tabular.cells import coordinates, names, optional_names, within
from pipelines.ingest.tabular.tables import names_any, open_table
from warehouse.errors import InputError, listed
from warehouse.study.rules import SITE_COLUMNS, reader_of

SITE_ALIASES = ["site", "site_name", "station", "station_id", "id", "name"]
_DEGREES = ["", "_deg", "_degrees", "_dd"]
ALIASES = {
    "latitude": [
        name + unit + side for name in ("latitude", "lat") for unit in _DEGREES for side in ("", "_n", "_north", "_s")
    ],
    "longitude": [
        name + unit + side
        for name in ("longitude", "lon", "lng", "long")
        for unit in _DEGREES
        for side in ("", "_e", "_east", "_w")
    ],
    "technology": ["tech"],
    "max_units": ["max_units_per_site"],
}
_OF_SERIES_ONLY: dict[str, Any] = {"header_row": None, "footer_rows": 0, "drop_columns": [], "keep_rows": {}}
_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 360),
    "rated_mw": (1e-6, 10_000),
    "annual_cost_usd": (1e-6, 1e12),
    "max_units": (0, 1e9),
    "elevation_m": (-450, 7000),
    "depth_m": (-9000, 11_000),
    "distance_to_shore_km": (0, 20_000),
}


def read(file: Path, reading: Reading) -> dict[str, dict[str, Any]]:
    """Each site's figures by its id; a figure that is not given is absent."""
    stated = reading.source.columns
    style = reading.source.model_copy(update=_OF_SERIES_ONLY)
    table = open_table(file, style, reading.note, names_any([stated.get("site_id", "site_id"), *SITE_ALIASES]))
    columns = {"site_id": table.require("site_id", SITE_ALIASES)}
    for role in SITE_COLUMNS[1:]:
        found = table.require(role) if role in stated else table.find(role, ALIASES.get(role, []))
        columns |= {} if found is None else {role: found}
    elevation = table.find("elevation_m", ["altitude_m"]) if reader_of(reading.source) == "weather" else None
    if elevation is None and "elevation_m" in stated:
        table.require("elevation_m")
    unused = [name for i, name in enumerate(table.columns) if name and i not in columns.values()]
    if unused and reader_of(reading.source) == "capacity_factors":
        reading.note(
            "left_out",
            f"{file.name}: the columns {listed(unused)} are not used. A site list can have {listed(SITE_COLUMNS)}.",
        )
    batch = table.whole()
    remedy = "Correct it, or leave the cell empty."
    values: dict[str, list[Any]] = {}
    for role, i in columns.items():
        if role in ("latitude", "longitude"):
            values[role] = coordinates(batch, i, role).tolist()
        elif role == "zone":
            values[role] = optional_names(batch, i).to_list()
        else:
            values[role] = (
                within(batch, i, *_RANGES[role], remedy).tolist() if role in _RANGES else names(batch, i).to_list()
            )
    if elevation is not None:
        try:
            values["elevation_m"] = within(batch, elevation, *_RANGES["elevation_m"], remedy).tolist()
        except InputError as error:  # the sites are sound without it
            reading.note("left_out", f"{error.place}: {error.problem}, so the list's elevations are not used.")
    sites: dict[str, dict[str, Any]] = {}
    for row, site_id in enumerate(values["site_id"]):
        site = {role: cells[row] for role, cells in values.items() if role not in _RANGES or not np.isnan(cells[row])}
        if site.get("max_units", 0) % 1:
            raise InputError(
                batch.place(row, columns["max_units"]), f"{site['max_units']:g} is not a whole number", remedy
            )
        if ("latitude" in site) != ("longitude" in site):
            raise InputError(batch.place(row), "only one of latitude and longitude is given", "Give both.")
        if sites.setdefault(site_id, site) != site:
            raise InputError(
                batch.place(row), f"the site '{site_id}' is listed twice, differently", "Keep one of the rows."
            )
    return sites
