"""Drafting the entries of a study for files that were inspected. Words in capitals are for the user to fill in."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pipelines.ingest.formats.reading import Finding, Reading
from pipelines.ingest.inspection.summary import Summary
from warehouse.study.sources import SITE_ID

Entry = dict[str, Any]
_DEVICES = {"wind": "onshore_wind_6mw", "sun": "solar_pv_tracking_1mw", "wave": "wave_1500kw", "current": "current_4mw"}


def source_entry(**keys: Any) -> Entry:
    return {"sources": {"data": keys}}


def wind_entry(**keys: Any) -> Entry:
    return {"technologies": {"wind": {"device": _DEVICES["wind"], "source": "SOURCE", **keys}}}


def _keys_of(findings: Iterable[Finding]) -> Entry:
    keys: Entry = {}
    for finding in findings:
        for key, value in finding.keys.items():
            keys[key] = {**keys.get(key, {}), **value} if isinstance(value, dict) else value
    return keys


def draft_entry(summary: Summary, reading: Reading, **keys: Any) -> Entry:
    """A source with the keys that would settle what is lacking or assumed, and a technology for each kind it serves."""
    keys["path"] = path_pattern(summary.files)
    assumed = _keys_of(reading.assumptions.values())
    lacking = _keys_of(reading.lacks.values())
    summary.assumed = {key: value for key, value in assumed.items() if key not in lacking}
    keys |= _keys_of([*reading.assumptions.values(), *reading.lacks.values()])
    keys |= _stated_keys(summary, keys)
    summary.assumed = {key: value for key, value in summary.assumed.items() if key not in summary.keys}
    if keys.get("latitude") == "DEGREES" and _are_named_after_sites(summary.files):
        del keys["latitude"], keys["longitude"]
        start, end = _common_ends(summary.files)
        keys |= {"path": f"{start}{SITE_ID}{end}", "sites": "FILE"}
    entry = source_entry(**keys)
    kinds = [kind for kind in _DEVICES if f"{kind} power" in summary.facts.get("serves", "")]
    if kinds:
        entry["technologies"] = {kind: {"device": _DEVICES[kind], "source": "data"} for kind in kinds}
    return entry


def _stated_keys(summary: Summary, drafted: Entry) -> Entry:
    """The user's own, with numbers as numbers. Their pairs add to the drafted ones."""
    if not (summary.source and summary.keys):
        return {}
    stated = summary.source.model_dump(mode="json", include=set(summary.keys), exclude_unset=True)
    return {key: drafted.get(key, {}) | value if isinstance(value, dict) else value for key, value in stated.items()}


def path_pattern(files: list[Path]) -> str | list[str]:
    """One pattern with `*`, if that names just these files; else their list."""
    paths = [file.as_posix() for file in files]
    if len(paths) == 1:
        return paths[0]
    start, end = _common_ends(files)
    matched = glob.glob(f"{glob.escape(start)}*{glob.escape(end)}")  # noqa: PTH207
    return f"{start}*{end}" if sorted(map(Path, matched)) == sorted(files) else paths


def _are_named_after_sites(files: list[Path]) -> bool:
    """Whether the names of several files differ by more than dates."""
    if len(files) < 2:
        return False
    start, end = _common_ends(files)
    differences = "".join(file.as_posix().removeprefix(start).removesuffix(end) for file in files)
    return not re.fullmatch(r"[\d_-]+", differences)


def _common_ends(files: list[Path]) -> tuple[str, str]:
    """What all the paths begin and end with, in whole words."""
    paths = [file.as_posix() for file in files]
    start = re.sub(r"[^\W_]*$", "", os.path.commonprefix(paths))  # noqa: RUF071
    reversed_rests = [path.removeprefix(start)[::-1] for path in paths]
    end = os.path.commonprefix(reversed_rests)[::-1]  # noqa: RUF071
    return start, re.sub(r"^[^\W_]*", "", end)
