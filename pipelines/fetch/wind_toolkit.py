"""WIND Toolkit CSV: one point and one year a call."""

import os
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipelines.fetch.plan import Provider, Request, Selection
from warehouse.errors import InputError

if TYPE_CHECKING:
    from pipelines.fetch.transfer import Client

_HEIGHTS_M = (10, 40, 60, 80, 100, 120, 140, 160, 200)


def _plan(selection: Selection) -> list[Request]:
    """A request for each point and year, with the wind at the level nearest each hub."""
    selection.require_kinds("the WIND Toolkit", ["wind"])
    if selection.start.year < 2007 or selection.end.year > 2014:
        raise InputError(selection.place, "the WIND Toolkit covers 2007 to 2014", "Change the period, or use era5.")
    latitudes, longitudes = selection.axes()
    selection.require_few_requests(len(latitudes) * len(longitudes))
    heights_m = sorted(set(map(_nearest_height_m, selection.hub_heights_m)))
    attributes = ",".join(f"windspeed_{height_m}m" for height_m in heights_m)
    if selection.needs_air:
        attributes += ",pressure_100m,temperature_100m"
    # Its defaults are local time and no 29 February.
    fixed = {"attributes": attributes, "interval": 60, "utc": "true", "leap_day": "true"}
    return [
        Request(
            str(year),
            {"url": selection.url, "params": fixed | {"names": year, "wkt": f"POINT({longitude} {latitude})"}},
            2e5,
            _get,
        )
        for latitude, longitude in product(latitudes, longitudes)
        for year in range(selection.start.year, selection.end.year + 1)
    ]


def _nearest_height_m(hub_height_m: float) -> int:
    """The lower of the two, for a hub halfway between levels."""
    return min(_HEIGHTS_M, key=lambda height_m: abs(height_m - hub_height_m))


def _is_whole(file: Path) -> bool:
    """Whether it runs to a complete row for the year's last hour."""
    lines = file.read_bytes().splitlines()
    return (
        len(lines) > 8760
        and lines[-1].split(b",")[1:4] == [b"12", b"31", b"23"]
        and lines[-1].count(b",") == lines[-2].count(b",")
    )


def _get(client: "Client", stem: Path, query: dict[str, Any]) -> list[Path]:
    """Saves the CSV as it comes. The key is added only here, since the query names the file."""
    from pipelines.fetch.transfer import Refused

    key, email = (os.environ.get(name, "").strip() for name in ("NREL_API_KEY", "NREL_API_EMAIL"))
    if not key or not email:
        remedy = "Sign up at developer.nlr.gov, and set NREL_API_KEY and NREL_API_EMAIL."
        raise InputError("the dataset wind_toolkit_csv", "it needs a key and an e-mail address", remedy)
    params = query["params"] | {"api_key": client.secret(key), "email": client.secret(email)}
    try:
        return [client.download(query["url"], stem.with_suffix(".csv"), _is_whole, params)]
    except Refused as refusal:
        if refusal.status == 400 and "no data" in refusal.reason.lower():  # a point beyond its grid
            return []
        raise


PROVIDER = Provider(_plan, {1: 1, 86_400: 10_000})
