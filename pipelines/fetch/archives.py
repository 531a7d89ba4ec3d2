"""Providers that serve plain files to anyone: WAVEWATCH III, HYCOM, ETOPO1 and Natural Earth."""

from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipelines.fetch.plan import Provider, Request, Selection
from warehouse.errors import InputError

if TYPE_CHECKING:
    from pipelines.fetch.transfer import Client

# Where experiments overlap, the later one is taken: (first day, path, whether longitudes run from 0 to 360).
_HYCOM = [
    (date(1994, 1, 1), "GLBv0.08/expt_53.X/data/{year}", False),
    (date(2016, 1, 1), "GLBv0.08/expt_56.3", False),
    (date(2016, 5, 2), "GLBv0.08/expt_57.2", False),
    (date(2017, 2, 1), "GLBv0.08/expt_92.8/uv3z", True),
    (date(2017, 6, 1), "GLBv0.08/expt_57.7", False),
    (date(2017, 10, 1), "GLBv0.08/expt_92.9/uv3z", True),
    (date(2018, 1, 2), "GLBv0.08/expt_93.0/uv3z", True),
    (date(2018, 12, 5), "GLBy0.08/expt_93.0/uv3z/{year}", True),
]
_HYCOM_END = date(2024, 9, 4)
_HYCOM_DAYS = 8


def _get(client: "Client", stem: Path, query: dict[str, Any]) -> list[Path]:
    from pipelines.fetch.transfer import Refused, is_whole_binary

    try:
        return [client.download(query["url"], stem.with_suffix(query["suffix"]), is_whole_binary, query.get("params"))]
    except Refused as refusal:
        if query.get("may_lack") and (refusal.status == 404 or "does not intersect" in refusal.reason):
            return []
        raise


def _waves(selection: Selection) -> list[Request]:
    if selection.start < date(2005, 2, 1) or selection.end > date(2019, 5, 31):
        raise InputError(
            selection.place, "this hindcast covers February 2005 to May 2019", "Change the period, or use era5."
        )
    names = [
        name
        for kind, names in {"wave": ("hs", "tp"), "wind": ("wind",)}.items()
        if kind in selection.kinds
        for name in names
    ]
    return [
        Request(
            f"{first:%Y-%m}-{name}",
            {
                "url": f"{selection.url}/{first:%Y%m}/gribs/multi_1.{selection.options.grid}.{name}.{first:%Y%m}.grb2",
                "suffix": ".grb2",
                "may_lack": True,
            },
            2e7,
            _get,
        )
        for first, _ in selection.spans("month")
        for name in names
    ]


def _currents(selection: Selection) -> list[Request]:
    if selection.start < _HYCOM[0][0] or selection.end > _HYCOM_END:
        raise InputError(selection.place, f"HYCOM GOFS 3.1 covers {_HYCOM[0][0]} to {_HYCOM_END}", "Change the period.")
    requests, first = [], selection.start
    while first <= selection.end:
        _, path, is_360 = max(run for run in _HYCOM if run[0] <= first)
        ends = [start for start, _, _ in _HYCOM if start > first] + [
            date(first.year + 1, 1, 1),
            first + timedelta(_HYCOM_DAYS),
        ]
        last = min(min(ends) - timedelta(1), selection.end)
        boxes = [(selection.west, selection.east)]
        if is_360:
            boxes = (
                [(selection.west % 360, 359.99), (0, selection.east)]
                if selection.west < 0 <= selection.east
                else [(selection.west % 360, selection.east % 360)]
            )
        for west, east in boxes:
            params = {
                "var": ["water_u", "water_v"],
                "south": selection.south,
                "north": selection.north,
                "west": west,
                "east": east,
            }
            params |= {
                "time_start": f"{first}T00:00:00Z",
                "time_end": f"{last}T21:00:00Z",
                "vertCoord": selection.rotor_depth_m,
                "accept": "netcdf4",
            }
            query = {
                "url": f"{selection.url}/{path.format(year=first.year)}",
                "params": params,
                "suffix": ".nc",
                "may_lack": True,
            }
            requests.append(
                Request(str(first), query, 4 * 8 * ((last - first).days + 1) * selection.cells(0.08) / len(boxes), _get)
            )
        first = last + timedelta(1)
    return requests


def _elevation(selection: Selection) -> list[Request]:
    south, north, west, east = (
        max(selection.south - 0.1, -90),
        min(selection.north + 0.1, 90),
        max(selection.west - 0.1, -180),
        min(selection.east + 0.1, 180),
    )
    url = f"{selection.url}?altitude%5B({south:g}):({north:g})%5D%5B({west:g}):({east:g})%5D"
    return [Request("elevation", {"url": url, "suffix": ".nc"}, 2 * selection.cells(1 / 60), _get)]


WAVEWATCH = Provider(_waves)
HYCOM = Provider(_currents, {1: 1})
ETOPO = Provider(_elevation)
NATURAL_EARTH = Provider(lambda selection: [Request("coast", {"url": selection.url, "suffix": ".zip"}, 3e6, _get)])
