"""The processes of a Temoa database: what each costs, turns into what, and emits, and how long it lasts."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from pipelines.ingest.systems.temoa_system import ProcessKey, TemoaSystem
from warehouse.errors import listed

_LOAN_RATE = 0.05
_STORAGE_HOURS = 4
_DAYS = 365
# When each table's commodity or emission arises, and whether it is taken (-1) or given (1).
_MATERIALS = {
    "construction_input": ("built", -1),
    "end_of_life_output": ("retired", 1),
    "emission_embodied": ("built", 1),
    "emission_end_of_life": ("retired", 1),
}


def add(system: TemoaSystem) -> None:
    for key in _process_keys(system):
        process = system.draft.add_process(**_figures(system, key))
        system.register(key, process)
        _add_terms(system, key, process)
        _add_availability(system, key, process)
    _add_routes(system)
    _add_survival(system)
    _add_materials(system)
    _add_commodities(system)


def _add_commodities(system: TemoaSystem) -> None:
    """Add those that balance only over the year, and those whose surplus is waste or comes from a flexible maker."""
    db = system.db
    made = [(key, output) for key in system.processes for _, output, _ in system.routes[key]]
    flexible = {(key[0], output) for key, output in made if system.has("flex", key[1])}
    annual = {name for name, flag in db["commodity"].items() if "a" in flag}
    if system.rules < 4:  # which has no such flag: what an annual technology makes is annual, unless it is a demand
        annual = {output for key, output in made if system.has("annual", key[1])} - {key[2] for key in db["demand"]}
    for region in system.regions:
        for name in sorted({*db["commodity"], *(output for _, output in made)}):
            kinds = {
                "is_annual": name in annual,
                "may_spill": "w" in db["commodity"].get(name, "") or (region, name) in flexible,
            }
            if any(kinds.values()):
                system.draft.add("commodities", region=region, commodity=name, **kinds)


def _named(key: ProcessKey) -> str:
    return " ".join(map(str, key))


def _process_keys(system: TemoaSystem) -> list[ProcessKey]:
    """What may be built, what exists, and what needs no capacity. Plant that only retires has no route."""
    db = system.db
    existing = db["existing_capacity"]
    retiring = {(key[0], *key[2:]) for table in ("end_of_life_output", "emission_end_of_life") for key in db[table]}
    idle = [key for key, size in existing.items() if size and (key not in system.routes or key[2] in system.periods)]
    for key in idle:
        if system.rules == 2 or key[2] in system.periods:
            remedy = f"Give it a row in {db.name('efficiency')}, and a vintage before the first period."
            raise db.error("existing_capacity", f"{_named(key)} cannot run", remedy)
    alive = [_named(key) for key in idle if system.periods_of(key)]
    if alive:
        db.note(
            "left_out",
            f"as in Temoa, the existing {listed(alive)} is left out, since it has no row in {db.name('efficiency')}.",
        )
    retiring = {key for key in retiring if not system.periods_of(key)}
    return [
        key
        for key in dict.fromkeys([*system.routes, *sorted(retiring)])
        if key[2] <= system.periods[-1]
        if (key[2] in system.periods and key in system.routes) or existing.get(key) or system.has("unlim_cap", key[1])
    ]


def _storage_hours(system: TemoaSystem, key: ProcessKey) -> float | None:
    """A year of another length than 365 days changes only how much of it a seasonal store can bridge."""
    if system.db["technology"][key[1]] != "ps":
        return None
    days = system.settings.days_per_period or system.db["setting"].get("days_per_period", _DAYS)
    hours = system.db["storage_duration"].get(key[:2], _STORAGE_HOURS)
    return hours * _DAYS / days if system.has("seas_stor", key[1]) else hours


def _figures(system: TemoaSystem, key: ProcessKey) -> dict[str, Any]:
    db = system.db
    place, technology, vintage = key
    region, to_region = system.ends(place) or (place, None)
    mw = system.units.mw(place, technology)
    life_years = system.life_years(key)
    loans = db["loan_lifetime_process"]
    is_unlimited = system.has("unlim_cap", technology)
    is_annual = system.has("annual", technology)
    if db["technology"][technology] == "ps" and (is_unlimited or is_annual):
        raise db.error("technology", f"the store {technology} is annual or has no capacity", "Clear that flag.")
    # Slices last 24 hours a season, whatever the hours that version 4 gives them.
    hours = sum(db["time_of_day"].values()) / 24 if db.version.name == "4" else 1
    ramps = {f"ramp_{way}": db[f"ramp_{way}_hourly"].get(key[:2]) for way in ("up", "down")}
    return {
        "region": region,
        "to_region": to_region,
        "technology": technology,
        "vintage": vintage,
        "existing_mw": None if vintage in system.periods or is_unlimited else db["existing_capacity"][key] * mw,
        "life_years": life_years,
        "capex_usd_per_mw": db["cost_invest"].get(key, 0) * system.units.usd / mw,
        "loan_years": loans.get(key) or loans.get((place, technology, 0)) or db.version.loan_years or life_years,
        "loan_rate": db["loan_rate"].get(key, db["setting"].get("default_loan_rate", _LOAN_RATE)),
        "storage_hours": _storage_hours(system, key),
        "is_reserve": system.has("reserve", technology) and (system.rules > 2 or not to_region),
        "is_baseload": db["technology"][technology] == "pb",
        "is_unlimited": is_unlimited,
        "is_annual": is_annual,
        "is_seasonal": system.has("seas_stor", technology) and db["technology"][technology] == "ps",
        "follows_demand": _follows_demand(system, key),
        **{name: None if rate is None or is_unlimited else rate * hours for name, rate in ramps.items()},
    }


def _follows_demand(system: TemoaSystem, key: ProcessKey) -> bool:
    """Whether it keeps one share of a demand all year. In version 3 an annual technology is level instead."""
    if system.rules == 2 or (system.rules == 3 and system.has("annual", key[1])):
        return False
    return any(system.db["commodity"].get(made) == "d" for _, made, _ in system.routes.get(key, ()))


def _add_terms(system: TemoaSystem, key: ProcessKey, process: int) -> None:
    db = system.db
    units = system.units
    place, technology, vintage = key
    credit = system.settings.default_capacity_credit
    ends = dict(pairwise(system.years))
    for period in system.periods_of(key):
        at = (place, period, technology, vintage)
        is_last = system.rules == 4 and ends[period] > vintage + system.life_years(key)
        system.draft.add(
            "terms",
            process=process,
            period=period,
            fixed_usd_per_mw_year=db["cost_fixed"].get(at, 0) * units.usd / units.mw(place, technology),
            variable_usd_per_mwh=db["cost_variable"].get(at, 0) * units.usd / units.mwh,
            capacity_credit=db["capacity_credit"].get(at, db.version.capacity_credit if credit is None else credit),
            may_retire=system.has("retire", technology) and vintage < period and not is_last,
        )


def _add_availability(system: TemoaSystem, key: ProcessKey, process: int) -> None:
    """Add its capacity factors, unless Temoa has no use for them, and its derates under a dynamic reserve."""
    db = system.db
    place, technology, vintage = key
    if system.settings.reserve_method == "dynamic" and system.has("reserve", technology):
        for season in db["time_season"]:
            share = db["reserve_capacity_derate"].get((place, season, technology, vintage), 1.0)
            system.draft.add("derates", process=process, season=season, share=share)
    is_level = system.has("annual", technology) and not _follows_demand(system, key)
    if is_level or system.has("unlim_cap", technology) or (system.rules == 3 and db["technology"][technology] == "ps"):
        return
    for i, name in enumerate(system.slices):
        shared = db["capacity_factor_tech"].get((place, *name, technology))
        factor = db["capacity_factor_process"].get((place, *name, technology, vintage), shared)
        if factor is not None:
            system.draft.add("availability", process=process, slice=i, capacity_factor=factor)


def _made(system: TemoaSystem) -> set[str]:
    return {key[4] for key in system.db["efficiency"]} | {key[1] for key in system.db["end_of_life_output"]}


def _add_routes(system: TemoaSystem) -> None:
    """An input that nothing makes is free. In version 2, an output that nothing takes is thrown away."""
    db = system.db
    rates = defaultdict(list)
    for (place, emission, *rest), rate in db["emission_activity"].items():
        rates[place, *rest].append((emission, rate * system.units.t(emission) / system.units.mwh))
    made_anywhere = _made(system)
    wanted = {key[1] for key in db["efficiency"]} | {key[2] for key in db["demand"]}
    free = sorted(
        name for name in {key[1] for key in db["efficiency"]} - made_anywhere if db["commodity"].get(name) != "s"
    )
    unflagged_sources = 1 if system.rules == 2 else 0  # version 2 does not flag its source
    if len(free) > unflagged_sources:
        db.note("system_assumed", f"nothing makes {listed(free)}, so they are free.")
    for (place, technology, vintage), process in system.processes.items():
        for route, (taken, made, efficiency) in enumerate(system.routes[place, technology, vintage]):
            output = made if made in wanted or system.rules > 2 else None
            ends = {"input": taken if taken in made_anywhere else None, "output": output}
            system.draft.add("routes", process=process, route=route, efficiency=efficiency, **ends)
            for emission, rate in rates[place, taken, technology, vintage, made]:
                system.draft.add("emission_rates", process=process, route=route, emission=emission, rate_t_per_mwh=rate)


def _add_survival(system: TemoaSystem) -> None:
    """Add the share that is left in each year of a life, linear between the years that a curve gives."""
    curves: dict[ProcessKey, dict[int, float]] = defaultdict(dict)
    for (place, year, technology, vintage), share in sorted(system.db["lifetime_survival_curve"].items()):
        curves[place, technology, vintage][year] = share
    for key, curve in curves.items():
        if key not in system.processes:
            continue
        years = list(curve)
        shares = list(curve.values())
        end = key[2] + system.life_years(key)
        starts_whole = years[0] == key[2] and shares[0] == 1
        ends_empty = years[-1] == end and shares[-1] == 0
        rises = (np.diff(shares) > 1e-4).any()
        if not starts_whole or not ends_empty or rises:
            remedy = f"Let it fall from 1 in {key[2]} to 0 in {end:g}, the end of its life."
            raise system.db.error(
                "lifetime_survival_curve", f"the curve of {_named(key)} does not fit its life", remedy
            )
        for age, share in enumerate(np.interp(range(years[0], years[-1] + 1), years, shares)):
            system.draft.add("survival", process=system.processes[key], age=age, share=share)


def _add_materials(system: TemoaSystem) -> None:
    """Add what building and retiring one MW takes, gives and emits."""
    made = _made(system)
    for table, (event, sign) in _MATERIALS.items():
        is_emission = table.startswith("emission")
        for (place, name, technology, vintage), amount in system.db[table].items():
            process = system.processes.get((place, technology, vintage))
            if process is None or not (is_emission or name in made):
                continue
            t_or_mwh = system.units.t(name) if is_emission else system.units.mwh
            per_mw = sign * amount * t_or_mwh / system.units.mw(place, technology)
            system.draft.add(
                "materials", process=process, event=event, name=name, is_emission=is_emission, per_mw=per_mw
            )
