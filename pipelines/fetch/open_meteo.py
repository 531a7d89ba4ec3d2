"""ERA5 at points from Open-Meteo, which needs no key. Each answer is saved as a table of weather."""

import csv
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipelines.fetch.plan import Provider, Request, Selection
from warehouse.errors import InputError, RunError

if TYPE_CHECKING:
    from pipelines.fetch.transfer import Client

# Its names for what is asked, and the column that each becomes.
_HOURLY = {
    "wind": {"wind_speed_100m": "wind_speed_100m_m_s"},
    "wave": {"wave_height": "wave_height_m", "wave_peak_period": "peak_period_s"},
    "sun": {
        "shortwave_radiation": "global_irradiance_w_m2",
        "direct_radiation": "direct_irradiance_w_m2",
        "temperature_2m": "air_temperature_c",
    },
}


def _plan(selection: Selection) -> list[Request]:
    if "current" in selection.kinds:
        raise InputError(
            selection.place, "Open-Meteo has no long record of currents", "Use the dataset hycom for them."
        )
    requests = []
    for kind in sorted(selection.kinds):
        # Its defaults are km/h, the nearest land cell, and a blend of three models.
        fixed = {"hourly": ",".join(_HOURLY[kind]), "timezone": "GMT", "cell_selection": "nearest", "elevation": "nan"}
        fixed |= {"models": "era5_ocean"} if kind == "wave" else {"models": "era5", "wind_speed_unit": "ms"}
        url = (
            f"{selection.url.replace('archive-api', 'marine-api')}/v1/marine"
            if kind == "wave"
            else f"{selection.url}/v1/archive"
        )
        for latitude, longitude in selection.points():
            for first, last in selection.spans("year"):
                days, dates = (last - first).days + 1, {"start_date": str(first), "end_date": str(last)}
                query = {
                    "url": url,
                    "kind": kind,
                    "params": fixed | dates | {"latitude": latitude, "longitude": longitude},
                }
                requests.append(Request(f"{kind}-{first.year}", query, days * 24 * 35, _get, max(1, days / 14)))
    return requests


def _get(client: "Client", stem: Path, query: dict[str, Any]) -> list[Path]:
    answer, columns = client.json("GET", query["url"], params=query["params"]), _HOURLY[query["kind"]]
    hourly, params = answer.get("hourly", {}), query["params"]
    hours = 24 * ((datetime.fromisoformat(params["end_date"]) - datetime.fromisoformat(params["start_date"])).days + 1)
    if any(len(hourly.get(name, ())) != hours for name in ("time", *columns)):
        raise RunError(
            f"Open-Meteo's answer for {params['latitude']}, {params['longitude']} lacks some hours. Run again later."
        )
    if all(value is None for name in columns for value in hourly[name]):
        return []
    shift = timedelta(minutes=30 * (query["kind"] == "sun"))  # radiation is the mean of the hour before its stamp
    with (partial := stem.with_suffix(".part")).open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["time", "latitude", "longitude", *columns.values()])
        for time, *values in zip(*(hourly[name] for name in ("time", *columns)), strict=True):
            writer.writerow([datetime.fromisoformat(time) - shift, answer["latitude"], answer["longitude"], *values])
    return [partial.replace(stem.with_suffix(".csv"))]


PROVIDER = Provider(
    _plan, {60: 600, 3600: 5000, 86_400: 10_000}, "Open-Meteo's free tier is for non-commercial use only."
)
