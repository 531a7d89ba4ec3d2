"""The place of a file that holds one point."""

from pathlib import Path

import numpy as np

from pipelines.ingest.formats.reading import Reading
from warehouse.errors import suggest


def locate(file: Path, in_file: tuple[float, float] | None, reading: Reading) -> tuple[float, float]:
    """By the site list where each file is a site, else by the file, else by the source. NaN where none says."""
    source = reading.source
    site_id = reading.site_ids.get(file)
    site = (reading.sites or {}).get(site_id or "", {})
    if "latitude" in site:
        return site["latitude"], site["longitude"]
    stated = None if source.latitude is None or source.longitude is None else (source.latitude, source.longitude)
    if in_file and stated and np.abs((np.subtract(in_file, stated) + 180) % 360 - 180).max() > 0.01:
        problem = f"it says that it is at {in_file[0]:g}, {in_file[1]:g}, so the source's coordinates are not used"
        reading.assume("key_not_used", file, problem)
    if in_file:
        return in_file
    if site_id and reading.sites:
        problem = f"it does not say where it is, and the site list gives no place for '{site_id}'"
        reading.lack(file, problem, f"Add one. {suggest(site_id, list(reading.sites)[:5000])}")
    elif site_id and (not stated or len(set(reading.site_ids.values())) > 1):
        remedy = "Name a list of `site_id`, `latitude` and `longitude` under `sites`."
        reading.lack(file, "it does not say where it is", remedy, sites="FILE")
    elif stated:
        return stated
    else:
        remedy = "Give `latitude` and `longitude` on the source."
        reading.lack(file, "it has no latitude and longitude", remedy, latitude="DEGREES", longitude="DEGREES")
    return np.nan, np.nan
