"""An expansion's settings against the names in its system. These run before any long step."""

import re
from functools import partial
from typing import Any

from warehouse.errors import InputError, listed
from warehouse.notes import Warn, ignore
from warehouse.patterns import check_patterns
from warehouse.study.power_system import Case, Portfolios
from warehouse.study.rules import require_known
from warehouse.study.schema import Study

MOST_BRANCHING_PERIODS = 11  # a tree doubles with each
Facts = dict[str, Any]
_LARGEST_FACTOR = 10
_QUARTERS = [[12, 1, 2], [3, 4, 5], [6, 7, 8], [9, 10, 11]]


def check_expansion(study: Study, name: str, system: Facts) -> None:
    settings = study.expansions[name]
    at = ("expansions", name)
    for key, case in settings.cases.items():
        _check_case(study, (*at, "cases", key), case, system)
    if (settings.block_starts_h or settings.portfolios) and not system["has_clock"]:
        remedy = "Add `first_hour`, the hour at which the first of them begins."
        raise InputError(study.place(*at), "the database does not say when its times of day are", remedy)
    for start_h in settings.block_starts_h:
        if all(abs(start_h - hour) > 0.01 for hour in system["starts_h"]):
            remedy = f"Use some of {listed((f'{hour:g}' for hour in system['starts_h']), 24)}."
            raise InputError(study.place(*at, "block_starts_h"), f"no slice begins at hour {start_h:g}", remedy)
    if settings.block_starts_h and system["has_levels"]:
        remedy = "Remove it, or `ignore` the table of storage levels."
        raise InputError(study.place(*at, "block_starts_h"), "the system sets its stores' levels by slice", remedy)
    if settings.portfolios:
        _check_portfolios(study, (*at, "portfolios"), settings.portfolios, system)
    if settings.hurricanes and len(system["periods"]) > MOST_BRANCHING_PERIODS:
        problem = f"{len(system['periods'])} periods make {2 ** (len(system['periods']) - 1):,} scenarios"
        raise InputError(study.place(*at, "hurricanes"), problem, f"Use at most {MOST_BRANCHING_PERIODS} periods.")


def _check_case(study: Study, at: tuple[str, ...], case: Case, system: Facts) -> None:
    for name in case.without_limits:
        require_known(study, (*at, "without_limits"), "limit", name, system["limits"])
    for key in ("emission_limits_t", "emission_prices_usd_per_t"):
        for name, path in getattr(case, key).items():
            require_known(study, (*at, key, name), "emission", name, system["emissions"])
            if not isinstance(path, dict):
                continue
            last = system["periods"][-1]
            if min(path) > last:
                problem = f"it begins in {min(path)}, and is read only as each period begins"
                raise InputError(study.place(*at, key, name), problem, f"Begin it by {last}, or add a period.")
    for pattern, required_mw in case.mandates_mw.items():
        check_patterns([pattern], system["technologies"], "technology", partial(study.place, *at, "mandates_mw"))
        if max(required_mw) > system["last_year"]:
            problem = f"{max(required_mw)} is after the system's last year, {system['last_year']}"
            raise InputError(
                study.place(*at, "mandates_mw", pattern), problem, "Give an earlier year, or add a period."
            )
    for key in ("without_technologies", "capital_cost", "fixed_cost", "fuel_price"):
        what = "fuel" if key == "fuel_price" else "technology"
        known = system["commodities" if key == "fuel_price" else "technologies"]
        given = getattr(case, key)
        check_patterns(given, known, what, partial(study.place, *at, key))
        if not isinstance(given, dict):
            continue
        for name, path in given.items():
            factor = max(path.values()) if isinstance(path, dict) else path
            if factor > _LARGEST_FACTOR:
                remedy = f"Give a factor on the system's own figure, such as 1.5, of at most {_LARGEST_FACTOR}."
                raise InputError(study.place(*at, key, name), f"{factor:g} looks like a price", remedy)


def _check_portfolios(study: Study, at: tuple[str, ...], portfolios: Portfolios, system: Facts) -> None:
    for key, known, likely in (("region", "regions", "regions"), ("commodity", "commodities", "supply")):
        name = getattr(portfolios, key)
        if name is not None:
            require_known(study, (*at, key), key, name, system[known])
        elif len(system[likely]) != 1:
            remedy = f"Add `{key}`, one of {listed(system[known], 40)}."
            raise InputError(study.place(*at), f"nothing says which {key} the plans feed", remedy)
    for name in portfolios.standards:
        require_known(study, (*at, "standards"), "standard", name, system["standards"])
    for year in portfolios.years:
        if not system["periods"][0] <= year <= system["last_year"]:
            remedy = f"Give years from {system['periods'][0]} to {system['last_year']}."
            raise InputError(study.place(*at, "years"), f"{year} is outside the system's periods", remedy)
    if portfolios.seasons and set(portfolios.seasons) != set(system["seasons"]):
        remedy = f"Give the months of each of {listed(system['seasons'])}."
        raise InputError(study.place(*at, "seasons"), "these are not the system's seasons", remedy)
    if not season_months(portfolios, system, ignore):
        remedy = f"Add `seasons: {{{system['seasons'][0]}: [12, 1, 2], ...}}`."
        raise InputError(study.place(*at), "the database does not say which months its seasons are", remedy)


def season_months(portfolios: Portfolios, system: Facts, note: Warn) -> dict[str, list[int]]:
    """The months (1 to 12) of each season; empty if they cannot be known.

    They are as the study or the tables say. Failing that, 4 or 12 numbered seasons are taken in order, with a note.
    """
    seasons = system["seasons"]
    stated = portfolios.seasons or system["months"]
    if stated:
        return stated
    if len(seasons) == 1:
        return {seasons[0]: list(range(1, 13))}
    numbers = [_ending_number(season) for season in seasons]
    if len(seasons) not in (4, 12) or sorted(numbers) != list(range(1, len(seasons) + 1)):
        return {}
    first = "December to February" if len(seasons) == 4 else "January"
    note(
        "system_assumed",
        f"The season {seasons[numbers.index(1)]} is taken as {first}, and the rest in order. Set `seasons` if not.",
    )
    months = _QUARTERS if len(seasons) == 4 else [[month] for month in range(1, 13)]
    return {season: months[number - 1] for season, number in zip(seasons, numbers, strict=True)}


def _ending_number(season: str) -> int:
    """3 for `S3`, and 0 for a name that ends in no number."""
    found = re.search(r"\d+$", season)
    return int(found[0]) if found else 0
