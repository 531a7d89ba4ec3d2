"""Providers that serve plain files to anyone: WAVEWATCH III, ETOPO1 and Natural Earth."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipelines.fetch.plan import Provider, Request, Selection
from warehouse.errors import InputError

if TYPE_CHECKING:
    from pipelines.fetch.transfer import Client

# The hindcast has a file for each of these. Its only wind is at 10 m.
_WAVEWATCH_FIELDS = {"wave": ("hs", "tp"), "wind": ("wind",)}


def get_file(client: "Client", stem: Path, query: dict[str, Any]) -> list[Path]:
    """Downloads the query's `url`, with any `params`, to a file with its `suffix`.

    `may_lack` marks a record with known gaps, where a file or a range that is not there is no error. A server
    that is out of order answers the same, so each run asks for it again.
    """
    from pipelines.fetch.transfer import Refused, is_whole_binary

    try:
        return [client.download(query["url"], stem.with_suffix(query["suffix"]), is_whole_binary, query.get("params"))]
    except Refused as refusal:
        if query.get("may_lack") and (refusal.status == 404 or "does not intersect" in refusal.reason):
            return []
        raise


def _plan_wavewatch(selection: Selection) -> list[Request]:
    """A GRIB file for each month and field. The archive serves whole grids, whatever the region."""
    selection.require_kinds("WAVEWATCH III", _WAVEWATCH_FIELDS)
    if selection.start < date(2005, 2, 1) or selection.end > date(2019, 5, 31):
        raise InputError(
            selection.place, "this hindcast covers February 2005 to May 2019", "Change the period, or use era5."
        )
    names = [name for kind in sorted(selection.kinds) for name in _WAVEWATCH_FIELDS[kind]]
    return [
        Request(
            f"{first:%Y-%m}-{name}",
            {
                "url": f"{selection.url}/{first:%Y%m}/gribs/multi_1.{selection.options.grid}.{name}.{first:%Y%m}.grb2",
                "suffix": ".grb2",
                "may_lack": True,
            },
            2e7,
            get_file,
        )
        for first, _ in selection.spans("month")
        for name in names
    ]


def _plan_etopo(selection: Selection) -> list[Request]:
    """One ERDDAP subset, with a margin so that a site on the region's edge has a depth."""
    south = max(selection.south - 0.1, -90)
    north = min(selection.north + 0.1, 90)
    west = max(selection.west - 0.1, -180)
    east = min(selection.east + 0.1, 180)
    url = f"{selection.url}?altitude%5B({south:g}):({north:g})%5D%5B({west:g}):({east:g})%5D"
    return [Request("elevation", {"url": url, "suffix": ".nc"}, 2 * selection.cell_count(1 / 60), get_file)]


def _plan_natural_earth(selection: Selection) -> list[Request]:
    """The whole world's coastline, as one zipped shapefile."""
    return [Request("coast", {"url": selection.url, "suffix": ".zip"}, 3e6, get_file)]


WAVEWATCH = Provider(_plan_wavewatch)
ETOPO = Provider(_plan_etopo)
NATURAL_EARTH = Provider(_plan_natural_earth)
