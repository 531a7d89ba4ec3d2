"""A whole study for some files, joined from the entries that inspecting them suggests."""

import os
import re
from collections.abc import Collection
from datetime import UTC
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.common.land import is_at_sea
from pipelines.ingest.geography.bathymetry import depths_m
from pipelines.ingest.inspection.entries import Entry
from pipelines.ingest.inspection.summary import Summary
from warehouse.errors import InputError
from warehouse.study.catalog import load_catalog, load_devices
from warehouse.study.rules import reader_of
from warehouse.timezones import fixed_zone, parse_timezone

_FIXED_TURBINE = "offshore_wind_15mw"
_FLEET_MW = 100
_LEASED_FLEET_MW = 1000
# Those of NREL's typical site. Costs that follow depth and distance need a bathymetry and a coastline.
_OFFSHORE_COSTS = {"capex_usd_per_kw": 4575, "opex_usd_per_kw_year": 78.6}


def _unused(name: str, taken: Collection[str]) -> str:
    candidate = name
    number = 1
    while candidate in taken:
        number += 1
        candidate = f"{name}_{number}"
    return candidate


def _source_name(summary: Summary, keys: Entry) -> str:
    """Weather is named after its format, and any other source after its reader."""
    reader = _reader(keys)
    if reader != "weather":
        return reader.split()[0]
    words = re.sub(r"\W+", "_", summary.facts.get("format", "").lower().removeprefix("a "))
    return words[:20].strip("_") or "weather"


def _from(folder: Path, path: Any) -> Any:
    """A path, or a list of them, as a study in this folder must write it. Words to fill in stay."""
    if isinstance(path, list):
        return [_from(folder, each) for each in path]
    return path if Path(path).is_absolute() or path == "FILE" else Path(os.path.relpath(path, folder)).as_posix()


def _with_paths(keys: dict[str, Any], folder: Path) -> dict[str, Any]:
    paths = ("path", "sites", "power_curve", "wind_correction")
    return {key: _from(folder, value) if key in paths else value for key, value in keys.items()}


def fit_demands(summaries: list[Summary]) -> list[str]:
    """Repeats a demand that has no day in common with the weather, if it has a whole year. Returns what to check."""
    readers = [(summary, reader_of(summary.source)) for summary in summaries if summary.source and summary.span]
    weather = [
        summary.span for summary, reader in readers if reader in ("weather", "capacity_factors") and summary.span
    ]
    notes = []
    for summary, reader in readers:
        if reader != "demand" or not weather or not summary.span or "repeat_year" in summary.keys:
            continue
        first, last = summary.span
        if all(first <= end and start <= last for start, end in weather):
            continue
        problem = f"{summary.title} is of other dates than the weather"
        repeated = _year_to_repeat(first, last)
        if repeated:
            summary.entry["sources"]["data"]["repeat_year"] = repeated
            notes.append(f"{problem}, so `repeat_year` repeats one year of it.")
        else:
            notes.append(f"{problem}, and has no whole year to repeat. The frontier `supply` needs one or the other.")
    return notes


def _year_to_repeat(first: np.datetime64, last: np.datetime64) -> bool | int:
    """True for a record of one year; else its last whole calendar year, give or take a day; else False."""
    day = np.timedelta64(1, "D")
    if 364 <= (last - first) / day <= 367:
        return True
    year = (last + day).astype("datetime64[Y]") - 1
    return int(str(year)) if first - day <= year else False


def draft_study(summaries: list[Summary], file: Path) -> Entry:
    """Each file is a source, each kind of weather in it a technology, and one frontier shares a fleet among them."""
    sources: Entry = {}
    technologies: Entry = {}
    of_turbines: Entry = {}
    at_sea: set[str] = set()
    site_list = None
    zoned = [summary for summary in summaries if "zones" in summary.entry]
    if len(zoned) > 1:
        problem = f"both it and {zoned[1].title} hold zones, and a study has one set of them"
        raise InputError(zoned[0].title, problem, "Name one of them. The other may go under `exclusions` afterwards.")
    zones = _with_paths(zoned[0].entry["zones"], file.parent) if zoned else {}
    has_leases_at_sea = zones.get("as_sites") and is_at_sea(*zoned[0].positions.T).mean() > 0.5
    for summary in summaries:
        name = ""
        for keys in summary.entry.get("sources", {}).values():
            if keys["path"] == "FILE":  # a list of sites, which belongs to the series of another file
                site_list = _from(file.parent, keys["sites"])
                continue
            name = _unused(_source_name(summary, keys), sources)
            # A guess that is written down would pass for a fact, and silence the run's warning.
            certain = {key: value for key, value in keys.items() if key not in summary.assumed}
            sources[name] = _with_paths(certain, file.parent)
            if len(summary.positions) and is_at_sea(*summary.positions.T).mean() > 0.5:
                at_sea.add(name)
        for kind, keys in summary.entry.get("technologies", {}).items():
            if name:
                technologies[_unused(kind, technologies)] = keys | {"source": name}
            else:  # a turbine's file or a wind atlas, which describes the wind of the other files
                of_file = {key: value for key, value in keys.items() if key not in ("device", "source")}
                of_turbines |= _with_paths(of_file, file.parent)
    readers = {name: _reader(keys) for name, keys in sources.items()}
    for name, keys in sources.items():
        if site_list and (keys.get("sites") == "FILE" or readers[name] == "capacity_factors"):
            keys["sites"] = site_list
    has_maps = {"bathymetry", "coastline"} <= set(readers.values())
    for keys in technologies.values():
        if load_devices()[keys["device"]]["kind"] == "wind":
            if has_leases_at_sea or (not zones.get("as_sites") and (has_maps or keys["source"] in at_sea)):
                keys["device"] = _offshore_turbine(summaries, zoned[0]) if has_leases_at_sea else _FIXED_TURBINE
                if not has_maps:
                    keys |= _OFFSHORE_COSTS
            keys |= of_turbines or {"wakes": True}
    study: Entry = {
        "name": file.stem,
        "day_timezone": _day_timezone([summary for summary in summaries if "zones" not in summary.entry]),
    }
    if zones:
        study["zones"] = zones
    study["sources"] = sources
    if technologies:
        study["technologies"] = technologies
    if not technologies and "capacity_factors" not in readers.values():
        return study
    frontiers: Entry = {"firm": {"total_mw": _LEASED_FLEET_MW if has_leases_at_sea else _FLEET_MW, "gap": 0.001}}
    if not technologies:  # series of one's own may come without ratings, and so without units
        frontiers["firm"]["continuous"] = True
    demands = [name for name, reader in readers.items() if reader == "demand"]
    if demands:
        study["scenarios"] = {"hourly": {"method": "history", "step_hours": 1}}
        supply = {"risk": "shortfall", "scenarios": "hourly", "demand": demands[0], "storage": "battery", "gap": 0.001}
        frontiers = {"supply": supply} | frontiers
    return study | {"frontiers": frontiers}


def _offshore_turbine(summaries: list[Summary], leases: Summary) -> str:
    """The floating one if the leases are all too deep for the fixed one, as far as a bathymetry shows."""
    most_m = float(load_devices()[_FIXED_TURBINE]["max_depth_m"])
    for summary in summaries:
        if summary.source and reader_of(summary.source) == "bathymetry":
            found_m = depths_m(summary.files, summary.source, *leases.positions.T)
            at_sea_m = found_m[found_m > 0]
            if len(at_sea_m) and at_sea_m.min() > most_m:
                return "floating_wind_15mw"
    return _FIXED_TURBINE


def _day_timezone(summaries: list[Summary]) -> str:
    """A zone that the user gave a file, a demand's before others; else the sun's at the sites; else UTC."""
    sources = sorted((s.source for s in summaries if s.source), key=lambda source: reader_of(source) != "demand")
    for source in sources:
        if source.timezone and parse_timezone(source.timezone) != UTC:
            return source.timezone
    longitudes = np.concatenate([[], *(summary.positions[:, 1] for summary in summaries)])
    if not len(longitudes):
        return "UTC"
    middle_deg = np.angle(np.exp(1j * np.radians(longitudes)).mean(), deg=True)
    return fixed_zone(round(middle_deg / 15))


def _reader(source: dict[str, Any]) -> str:
    """Or the dataset's own words, where inspection left a choice of them."""
    dataset = source.get("dataset", "weather")
    return load_catalog().datasets[dataset].reader if dataset in load_catalog().datasets else dataset
