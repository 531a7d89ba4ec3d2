"""Gusts by return period, fragility curves, and the curve of each technology."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ingest.systems.records import Column, keyed, read_records, style_of
from pipelines.ingest.tabular.cells import names, within
from pipelines.ingest.tabular.tables import open_table
from warehouse.errors import InputError, listed, suggest
from warehouse.lake.results import Work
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
    settings, at = study.expansions[name].hurricanes, ("expansions", name, "hurricanes")
    assert settings
    if unknown := set(settings.regions) - set(system["regions"]):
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
    batch, mph = table.whole(), {}
    for i, column in enumerate(table.columns):
        if match := re.fullmatch(_GUST, plain(column)):
            if int(match[1]) in mph:
                raise InputError(file, f"two columns hold the {match[1]}-year gust", "Remove one.")
            factor = _TO_MPH[match[2]]
            mph[int(match[1])] = within(batch, i, 0, 300 / factor, "Check its unit.", required=True) * factor
    years = sorted(settings.high_return_years + settings.low_return_years)
    if absent_years := [year for year in years if year not in mph]:
        remedy = "Add it, or set `high_return_years` and `low_return_years` to those that the file has."
        raise InputError(file, f"there is no column gust_{absent_years[0]}y_mph among {listed(table.columns)}", remedy)
    if settings.regions:
        floors = sorted(settings.regions, key=settings.regions.__getitem__)
        places = [
            max((r for r in floors if settings.regions[r] <= gust), key=floors.index, default="")
            for gust in mph[max(mph)]
        ]
    elif (region := table.find("region")) is not None:
        places = names(batch, region).to_list()
    elif len(regions) == 1:
        places = regions * len(batch.lines)
    else:
        remedy = f"Add a column 'region'; or `regions`, with each one's least {max(mph)}-year gust in mph."
        raise InputError(file, "nothing says which region a place is in", remedy)
    for row, place in enumerate(places):
        if place and place not in regions:
            raise InputError(batch.place(row), f"there is no region '{place}'", suggest(place, regions))
    if absent := [name for name in regions if name not in places]:
        raise InputError(file, f"no place is in {listed(absent)}", "Give each region a place; its gusts may be 0.")
    return [
        {"place": int(row), "region": places[row], "return_years": year, "gust_mph": mph[year][row]}
        for row in np.flatnonzero(np.array(places) != "")
        for year in years
    ]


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
    check_patterns(settings.curves, technologies, "technology", place_of := partial(study.place, *at, "curves"))
    matches = first_matches(settings.curves, technologies)
    chosen = {technology: (settings.curves[pattern], place_of(pattern)) for technology, pattern in matches.items()}
    style = style_of(study.expansions[at[1]])
    records = read_records(file, style, {"technology": _NAME, "curve": _NAME}, note) if file else []
    listing = {name: (row["curve"], row.place) for (name,), row in keyed(records, "technology").items()}
    loose = {plain(name): entry for name, entry in listing.items()}
    chosen = {t: entry for t in technologies if (entry := chosen.get(t) or listing.get(t) or loose.get(plain(t)))}
    if absent := [technology for technology in technologies if technology not in chosen]:
        remedy = "Give each one under `curves`, by name or pattern, as in `'Solar*': CURVE`; `none` spares it."
        raise InputError(study.place(*at), f"these technologies have no fragility curve: {listed(absent, 60)}", remedy)
    for curve, place in chosen.values():
        if curve not in curves and plain(curve) not in _SPARED:
            raise InputError(place, f"there is no fragility curve '{curve}'", suggest(curve, [*sorted(curves), "none"]))
    return {technology: curve if curve in curves else None for technology, (curve, _) in chosen.items()}
