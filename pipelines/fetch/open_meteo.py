"""ERA5 at points from Open-Meteo, which needs no key. Each answer is saved as a table of weather.

The grids, the weight of a request and the answer on land follow the server's source, github.com/open-meteo/open-meteo
at ba13de1c: Era5Domain.swift, RegularGrid.swift, ForecastApiResult.swift and ForecastapiController.swift.
"""

import csv
import math
from datetime import datetime, timedelta
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipelines.fetch.plan import Provider, Request, Selection, era5_heights_m, one_per_cell
from warehouse.errors import RunError
from warehouse.lake.fingerprints import digest

if TYPE_CHECKING:
    from pipelines.fetch.transfer import Client

# Its name for each variable, and the column that it becomes.
_COLUMNS = {
    "wind_speed_10m": "wind_speed_10m_m_s",
    "wind_speed_100m": "wind_speed_100m_m_s",
    "wave_height": "wave_height_m",
    "wave_peak_period": "peak_period_s",
    "shortwave_radiation": "global_irradiance_w_m2",
    "direct_radiation": "direct_irradiance_w_m2",
    "temperature_2m": "air_temperature_c",
    "surface_pressure": "surface_pressure_hpa",
}
_CELL_DEG = {"wind": 0.25, "sun": 0.25, "wave": 0.5}
_NO_DATA = "No data is available for this location"


def _plan(selection: Selection) -> list[Request]:
    """A request for each kind of weather, cell and year, and for wind each height."""
    selection.require_kinds("Open-Meteo", _CELL_DEG)
    requests = []
    for kind in sorted(selection.kinds):
        # Its defaults are km/h, the nearest land cell, and a blend of three models.
        fixed: dict[str, Any] = {"timezone": "GMT", "cell_selection": "nearest", "elevation": "nan"}
        if kind == "wave":
            url = f"{selection.url.replace('archive-api', 'marine-api')}/v1/marine"
            fixed |= {"models": "era5_ocean"}
        else:
            url = f"{selection.url}/v1/archive"
            fixed |= {"models": "era5", "wind_speed_unit": "ms"}
        for variables, (latitude, longitude), (first, last) in product(
            _variable_groups(selection, kind), _points(selection, _CELL_DEG[kind]), selection.spans("year")
        ):
            params = fixed | {"hourly": ",".join(variables), "start_date": str(first), "end_date": str(last)}
            query = {"url": url, "kind": kind, "params": params | {"latitude": latitude, "longitude": longitude}}
            days = (last - first).days + 1
            requests.append(Request(f"{kind}-{first.year}", query, days * 24 * 35, _get, _calls(days, len(variables))))
    return requests


def _variable_groups(selection: Selection, kind: str) -> list[list[str]]:
    """The variables of each request. Heights go apart, so that a new turbine does not download the old one's again."""
    if kind == "wind":
        air = [["surface_pressure", "temperature_2m"]] if selection.needs_air else []
        return [[f"wind_speed_{height_m}m"] for height_m in era5_heights_m(selection.hub_heights_m)] + air
    if kind == "wave":
        return [["wave_height", "wave_peak_period"]]
    return [["shortwave_radiation", "direct_radiation", "temperature_2m"]]


def _calls(days: int, variable_count: int) -> float:
    """What a request for one point counts as. Two weeks of ten variables are one call."""
    return max(1, days / 14 * variable_count / 10)


def _points(selection: Selection, cell_deg: float) -> list[tuple[float, float]]:
    """The study's points, less those that would bring a cell twice or a cell outside the region."""

    def cell_of(degrees: float) -> float:
        # The server rounds halves up, and has no cell at 180 degrees east.
        return min(math.floor(degrees / cell_deg + 0.5) * cell_deg, 180 - cell_deg)

    def thinned(axis: list[float], low: float, high: float) -> list[float]:
        return one_per_cell([value for value in axis if low <= cell_of(value) <= high] or axis, cell_of)

    latitudes, longitudes = selection.axes()
    latitudes = thinned(latitudes, selection.south, selection.north)
    longitudes = thinned(longitudes, selection.west, selection.east)
    selection.require_few_requests(len(latitudes) * len(longitudes))
    return list(product(latitudes, longitudes))


def _get(client: "Client", stem: Path, query: dict[str, Any]) -> list[Path]:
    """Saves one point and year as CSV, at the cell's own position. Waves on land, or under ice all year, give none."""
    answer = _ask(client, stem.parent, query)
    if answer is None:
        return []
    hourly = answer.get("hourly", {})
    params = query["params"]
    variables = params["hourly"].split(",")
    span = datetime.fromisoformat(params["end_date"]) - datetime.fromisoformat(params["start_date"])
    hours = 24 * (span.days + 1)
    if any(len(hourly.get(name, ())) != hours for name in ("time", *variables)):
        raise RunError(
            f"Open-Meteo's answer for {params['latitude']}, {params['longitude']} lacks some hours. Run again later."
        )
    if all(value is None for name in variables for value in hourly[name]):
        return []
    # Radiation is the mean of the hour before its stamp.
    shift = timedelta(minutes=30 if query["kind"] == "sun" else 0)
    partial = stem.with_suffix(".part")
    with partial.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["time", "latitude", "longitude", *(_COLUMNS[name] for name in variables)])
        for time, *values in zip(*(hourly[name] for name in ("time", *variables)), strict=True):
            writer.writerow([datetime.fromisoformat(time) - shift, answer["latitude"], answer["longitude"], *values])
    return [partial.replace(stem.with_suffix(".csv"))]


def _ask(client: "Client", folder: Path, query: dict[str, Any]) -> dict[str, Any] | None:
    """The server's answer, or None for a cell that its model leaves out, as the wave model does land.

    Such a cell is marked in `folder`, so that its other years cost no calls.
    """
    from pipelines.fetch.transfer import Refused

    cell = [query["url"], *(query["params"][key] for key in ("models", "latitude", "longitude"))]
    mark = folder / f"{query['kind']}-{digest(cell)[:12]}.land"
    if mark.is_file():
        return None
    try:
        return client.json("GET", query["url"], params=query["params"])
    except Refused as refusal:
        if refusal.status != 400 or _NO_DATA not in refusal.reason:
            raise
    mark.touch()
    return None


PROVIDER = Provider(
    _plan, {60: 600, 3600: 5000, 86_400: 10_000}, "Open-Meteo's free tier is for non-commercial use only."
)
