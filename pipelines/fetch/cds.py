"""ERA5 from the Climate Data Store: a job for each month, halved for as long as it is refused as too large.

A job is submitted, polled until it ends, and then asked for its results. Those are the address of a file or, for a
job that failed or was rejected, HTTP 400 with the reason. This follows ecmwf-datastores-client 0.5.3 and the server's
source, github.com/ecmwf-projects/cads-processing-api-service at 9239f1a.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urljoin

from pipelines.fetch.plan import Provider, Request, Selection, era5_heights_m
from warehouse.errors import InputError, RunError
from warehouse.workspace import read_json, write_json

if TYPE_CHECKING:
    from pipelines.fetch.transfer import Client

_VARIABLES = {
    "wind": ["{height_m}m_u_component_of_wind", "{height_m}m_v_component_of_wind"],
    "wave": ["significant_height_of_combined_wind_waves_and_swell", "peak_wave_period", "mean_wave_period"],
    "sun": ["surface_solar_radiation_downwards", "total_sky_direct_solar_radiation_at_surface", "2m_temperature"],
}
_TOO_LARGE = ("too large", "cost limits")
_QUEUE_IS_FULL = "temporarily limited"
_QUEUE_WAITS_S = (60, 120, 240, 480, 900, 900, 900)  # an hour in all


def _plan(selection: Selection) -> list[Request]:
    """A request for each month, with every variable that the study needs."""
    selection.require_kinds("ERA5", _VARIABLES)
    variables = [name for kind in sorted(selection.kinds) for name in _variables(selection, kind)]
    if selection.needs_air:
        variables += [name for name in ("surface_pressure", "2m_temperature") if name not in variables]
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
        size = 2.5 * 24 * (last.day - first.day + 1) * len(variables) * selection.cell_count(0.25)
        requests.append(Request(f"{first:%Y-%m}", {"url": selection.url, "inputs": inputs}, size, _get))
    return requests


def _variables(selection: Selection, kind: str) -> list[str]:
    if kind != "wind":
        return _VARIABLES[kind]
    heights_m = era5_heights_m(selection.hub_heights_m)
    return [name.format(height_m=height_m) for height_m in heights_m for name in _VARIABLES[kind]]


def _key() -> str:
    """The personal token, from where cdsapi looks for it."""
    settings = Path(os.environ.get("CDSAPI_RC") or Path.home() / ".cdsapirc")
    lines = settings.read_text("utf-8-sig").splitlines() if settings.is_file() else []
    keys = [
        os.environ.get("CDSAPI_KEY", ""),
        *(line.split(":", 1)[1] for line in lines if line.strip().startswith("key:")),
    ]
    key = next((key.strip() for key in keys if key.strip()), "")
    if not key:
        remedy = (
            "Make an account at the Climate Data Store, accept the dataset's terms, and set CDSAPI_KEY or write "
            "~/.cdsapirc."
        )
        raise InputError("the dataset era5", "it needs a key", remedy)
    return key


def _get(client: "Client", stem: Path, query: dict[str, Any]) -> list[Path]:
    """Saves the query's days as one file, or as several if the store finds them too many for one job."""
    from pipelines.fetch.transfer import Refused

    days = query["inputs"]["day"]
    file = stem.with_name(f"{stem.name}-{days[0]}-{days[-1]}.nc")
    try:
        return [file if file.is_file() else _retrieve_when_queue_allows(client, file, query)]
    except Refused as refusal:
        if len(days) == 1 or not any(words in refusal.reason.lower() for words in _TOO_LARGE):
            raise
    halves = days[: len(days) // 2], days[len(days) // 2 :]
    files = []
    for half in halves:
        inputs = query["inputs"] | {"day": half}
        files += _get(client, stem, query | {"inputs": inputs})
    return files


def _retrieve_when_queue_allows(client: "Client", file: Path, query: dict[str, Any]) -> Path:
    """While the store is busy it accepts a job and rejects it moments later. The job is then submitted again."""
    from pipelines.fetch.transfer import Refused

    waits_s = list(_QUEUE_WAITS_S)
    while True:
        try:
            return _retrieve(client, file, query)
        except Refused as refusal:
            if _QUEUE_IS_FULL not in refusal.reason.lower():
                raise
            if not waits_s:
                raise RunError(
                    f"The Climate Data Store has had no room in its queue for {sum(_QUEUE_WAITS_S) // 60} minutes "
                    f"({refusal}). Run again later; what is downloaded is kept."
                ) from None
        client.wait(waits_s.pop(0))


def _retrieve(client: "Client", file: Path, query: dict[str, Any]) -> Path:
    """Runs one job and downloads its result. A job can queue for hours, so its id is kept for a rerun to rejoin."""
    from pipelines.fetch.transfer import Refused, is_whole_binary

    api = f"{query['url']}/retrieve/v1"
    headers = {"PRIVATE-TOKEN": client.secret(_key())}
    job_file = file.with_suffix(".job")
    job_id = read_json(job_file)
    is_rejoined = bool(job_id)
    if not is_rejoined:
        submit = f"{api}/processes/reanalysis-era5-single-levels/execution"
        job_id = client.json("POST", submit, headers=headers, json={"inputs": query["inputs"]})["jobID"]
        write_json(job_file, job_id)
    try:
        return client.download(_await_result(client, f"{api}/jobs/{job_id}", headers), file, is_whole_binary)
    except Refused as refusal:
        if refusal.status == 401:  # the key is at fault, and the job may keep its place in the queue
            raise
        job_file.unlink()
        if not is_rejoined:
            raise
    # An earlier run's job may have expired, or have failed for a reason that has passed.
    return _retrieve(client, file, query)


def _await_result(client: "Client", job_url: str, headers: dict[str, str]) -> str:
    """The address of a job's file, once there is one. Raises `Refused`, with the reason, if there will be none."""
    from pipelines.fetch.transfer import Refused

    wait_s = 1.0
    while True:
        status = client.json("GET", job_url, headers=headers)["status"]
        if status not in ("accepted", "running"):
            break
        wait_s = min(1.5 * wait_s, 30)
        client.wait(wait_s)
    if status not in ("successful", "failed", "rejected"):  # only these have results to ask for
        raise Refused(404, f"The job was {status}")
    results_url = f"{job_url}/results"
    return urljoin(results_url, client.json("GET", results_url, headers=headers)["asset"]["value"]["href"])


PROVIDER = Provider(_plan)
