"""Gusts by return period, fragility curves, and the curve of each technology."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ingest.systems.records import Column, keyed, read_records, style_of
from pipelines.ingest.tabular.cells import names, within
from pipelines.ingest.tabular.table import Batch
from pipelines.ingest.tabular.tables import open_table
from warehouse.errors import InputError, listed, suggest
from warehouse.lake.jobs import Work
from warehouse.lake.tables import write_table
from warehouse.notes import Warn
from warehouse.patterns import check_patterns, first_matches
from warehouse.study.power_system import Hurricanes
from warehouse.study.schema import Study
from warehouse.study.sources import Source
from warehouse.text import plain

_TO_MPH = {"mph": 1.0, "m_s": 1 / 0.44704, "km_h": 1 / 1.609344, "kn": 1.852 / 1.609344}
_GUST = rf"gust_(\d+)_?(?:y|yr|year)_({'|'.join(_TO_MPH)})"
_SPARED = ("none", "notaffected", "not_affected")
_NAME = Column(is_required=True)


def ingest(study: Study, name: str, files: dict[str, Path], system: dict[str, Any], work: Work) -> None:
    settings = study.expansions[name].hurricanes
    at = ("expansions", name, "hurricanes")
    assert settings
    unknown = set(settings.regions) - set(system["regions"])
    if unknown:
        region = min(unknown)
        raise InputError(
            study.place(*at, "regions"), f"there is no region '{region}'", suggest(region, system["regions"])
        )
    style = style_of(study.expansions[name])
    curves = _curves(files["fragility"], style, work.note)
    known = {row["curve"] for row in curves}
    exposure = _exposure(study, at, settings, files.get("technology_curves"), system["technologies"], known, work.note)
    tables = {
        "storm_gusts": _gusts(files["gusts"], style, settings, system["regions"], work.note),
        "storm_curves": curves,
        "storm_exposure": [{"technology": technology, "curve": curve} for technology, curve in exposure.items()],
    }
    for table, rows in tables.items():
        write_table(work.folder, table, [row | {"expansion": name} for row in rows])


def _gusts(file: Path, style: Source, settings: Hurricanes, regions: list[str], note: Warn) -> list[dict[str, Any]]:
    table = open_table(file, style, note, lambda cells: any(re.fullmatch(_GUST, plain(cell)) for cell in cells))
    batch = table.whole()
    mph = {}  # by return period in years
    for i, column in enumerate(table.columns):
        match = re.fullmatch(_GUST, plain(column))
        if not match:
            continue
        return_years = int(match[1])
        if return_years in mph:
            raise InputError(file, f"two columns hold the {match[1]}-year gust", "Remove one.")
        to_mph = _TO_MPH[match[2]]
        mph[return_years] = within(batch, i, 0, 300 / to_mph, "Check its unit.", required=True) * to_mph
    years = sorted(settings.high_return_years + settings.low_return_years)
    absent_years = [year for year in years if year not in mph]
    if absent_years:
        remedy = "Add it, or set `high_return_years` and `low_return_years` to those that the file has."
        raise InputError(file, f"there is no column gust_{absent_years[0]}y_mph among {listed(table.columns)}", remedy)
    if settings.regions:
        places = _regions_by_gust(mph[max(mph)], settings.regions)
    else:
        places = _stated_regions(batch, regions, max(mph))
    for row, place in enumerate(places):
        if place and place not in regions:
            raise InputError(batch.place(row), f"there is no region '{place}'", suggest(place, regions))
    absent = [name for name in regions if name not in places]
    if absent:
        raise InputError(file, f"no place is in {listed(absent)}", "Give each region a place; its gusts may be 0.")
    return [
        {"place": int(row), "region": places[row], "return_years": year, "gust_mph": mph[year][row]}
        for row in np.flatnonzero(np.array(places) != "")
        for year in years
    ]


def _regions_by_gust(gusts_mph: np.ndarray, floors_mph: dict[str, float]) -> list[str]:
    """For each gust, the region with the highest floor that it reaches; empty if it reaches none."""
    ascending = sorted(floors_mph, key=lambda region: floors_mph[region])
    places = []
    for gust_mph in gusts_mph:
        reached = [region for region in ascending if floors_mph[region] <= gust_mph]
        places.append(reached[-1] if reached else "")
    return places


def _stated_regions(batch: Batch, regions: list[str], longest_return_years: int) -> list[str]:
    """Each row's region: that of its column `region`, or else the system's only one."""
    column = batch.table.find("region")
    if column is not None:
        return names(batch, column).to_list()
    if len(regions) == 1:
        return regions * len(batch.lines)
    remedy = f"Add a column 'region'; or `regions`, with each one's least {longest_return_years}-year gust in mph."
    raise InputError(batch.table.file, "nothing says which region a place is in", remedy)


def _curves(file: Path, style: Source, note: Warn) -> list[dict[str, Any]]:
    columns = {"curve": _NAME, "gust_mph": Column((0, 500), True), "damage_fraction": Column((0, 1), True)}
    return [
        {"curve": curve, "gust_mph": gust_mph, "damage_share": row["damage_fraction"]}
        for (curve, gust_mph), row in keyed(read_records(file, style, columns, note), "curve", "gust_mph").items()
    ]


def _exposure(
    study: Study,
    at: tuple[str, ...],
    settings: Hurricanes,
    file: Path | None,
    technologies: list[str],
    curves: set[str],
    note: Warn,
) -> dict[str, str | None]:
    """The study's `curves` come first, in order, and then the file, whose names may differ in case."""
    place_of = partial(study.place, *at, "curves")
    check_patterns(settings.curves, technologies, "technology", place_of)
    matches = first_matches(settings.curves, technologies)
    stated = {technology: (settings.curves[pattern], place_of(pattern)) for technology, pattern in matches.items()}
    style = style_of(study.expansions[at[1]])
    records = read_records(file, style, {"technology": _NAME, "curve": _NAME}, note) if file else []
    listing = {name: (row["curve"], row.place) for (name,), row in keyed(records, "technology").items()}
    loose = {plain(name): entry for name, entry in listing.items()}
    chosen = {}
    for technology in technologies:
        curve_and_place = stated.get(technology) or listing.get(technology) or loose.get(plain(technology))
        if curve_and_place:
            chosen[technology] = curve_and_place
    absent = [technology for technology in technologies if technology not in chosen]
    if absent:
        remedy = "Give each one under `curves`, by name or pattern, as in `'Solar*': CURVE`; `none` spares it."
        raise InputError(study.place(*at), f"these technologies have no fragility curve: {listed(absent, 60)}", remedy)
    for curve, place in chosen.values():
        if curve not in curves and plain(curve) not in _SPARED:
            raise InputError(place, f"there is no fragility curve '{curve}'", suggest(curve, [*sorted(curves), "none"]))
    return {technology: curve if curve in curves else None for technology, (curve, _) in chosen.items()}
