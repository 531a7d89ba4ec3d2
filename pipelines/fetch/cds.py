"""ERA5 from the Climate Data Store: a job for each month, halved for as long as it is refused as too large."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipelines.fetch.plan import Provider, Request, Selection
from warehouse.errors import InputError
from warehouse.workspace import read_json, write_json

if TYPE_CHECKING:
    from pipelines.fetch.transfer import Client

_VARIABLES = {
    "wind": ["100m_u_component_of_wind", "100m_v_component_of_wind"],
    "wave": ["significant_height_of_combined_wind_waves_and_swell", "peak_wave_period", "mean_wave_period"],
    "sun": ["surface_solar_radiation_downwards", "total_sky_direct_solar_radiation_at_surface", "2m_temperature"],
}


def _plan(selection: Selection) -> list[Request]:
    if "current" in selection.kinds:
        raise InputError(selection.place, "ERA5 has no currents", "Use the dataset hycom for them.")
    variables = [name for kind in sorted(selection.kinds) for name in _VARIABLES[kind]]
    # Snapped outwards, or the store would interpolate onto a grid that starts at the corner.
    area = [
        -(-selection.north // 0.5) * 0.5,
        selection.west // 0.5 * 0.5,
        selection.south // 0.5 * 0.5,
        -(-selection.east // 0.5) * 0.5,
    ]
    requests = []
    for first, last in selection.spans("month"):
        inputs = {
            "product_type": ["reanalysis"],
            "variable": variables,
            "year": [f"{first:%Y}"],
            "month": [f"{first:%m}"],
            "day": [f"{day:02}" for day in range(first.day, last.day + 1)],
            "time": [f"{hour:02}:00" for hour in range(24)],
            "area": area,
            "data_format": "netcdf",
            "download_format": "unarchived",
        }
        size = 2.5 * 24 * (last.day - first.day + 1) * len(variables) * selection.cells(0.25)
        requests.append(Request(f"{first:%Y-%m}", {"url": selection.url, "inputs": inputs}, size, _get))
    return requests


def _key() -> str:
    settings = Path(os.environ.get("CDSAPI_RC") or Path.home() / ".cdsapirc")
    lines = settings.read_text("utf-8-sig").splitlines() if settings.is_file() else []
    keys = [
        os.environ.get("CDSAPI_KEY", ""),
        *(line.split(":", 1)[1] for line in lines if line.strip().startswith("key:")),
    ]
    if not (key := next(filter(None, map(str.strip, keys)), "")):
        remedy = (
            "Make an account at the Climate Data Store, accept the dataset's terms, and set CDSAPI_KEY or write "
            "~/.cdsapirc."
        )
        raise InputError("the dataset era5", "it needs a key", remedy)
    return key


def _get(client: "Client", stem: Path, query: dict[str, Any]) -> list[Path]:
    from pipelines.fetch.transfer import Refused, is_whole_binary

    days = query["inputs"]["day"]
    file = stem.with_name(f"{stem.name}-{days[0]}-{days[-1]}.nc")
    try:
        return [file if file.is_file() else client.download(_run_job(client, file, query), file, is_whole_binary)]
    except Refused as refusal:
        if len(days) == 1 or not any(words in refusal.reason.lower() for words in ("too large", "cost limits")):
            raise
    halves = days[: len(days) // 2], days[len(days) // 2 :]
    return [part for half in halves for part in _get(client, stem, query | {"inputs": query["inputs"] | {"day": half}})]


def _run_job(client: "Client", file: Path, query: dict[str, Any]) -> str:
    """The address of the result. A job can queue for hours, so a rerun rejoins it."""
    from pipelines.fetch.transfer import Refused

    api, headers, mark = (
        f"{query['url']}/retrieve/v1",
        {"PRIVATE-TOKEN": client.secret(_key())},
        file.with_suffix(".job"),
    )
    if not (job := (earlier := read_json(mark))):
        submit = f"{api}/processes/reanalysis-era5-single-levels/execution"
        write_json(mark, job := client.json("POST", submit, headers=headers, json={"inputs": query["inputs"]})["jobID"])
    try:
        wait_s = 1.0
        while client.json("GET", f"{api}/jobs/{job}", headers=headers)["status"] in ("accepted", "running"):
            client.wait(wait_s := min(1.5 * wait_s, 30))
        return str(client.json("GET", f"{api}/jobs/{job}/results", headers=headers)["asset"]["value"]["href"])
    except Refused:
        mark.unlink()
        if earlier:  # it has expired since
            return _run_job(client, file, query)
        raise


PROVIDER = Provider(_plan)
