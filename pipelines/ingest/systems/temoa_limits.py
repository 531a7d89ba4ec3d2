"""The policies of a Temoa database. Those on one total in one period are limits; the others are relations.

A relation is a weighted sum of output (MWh a year), capacity or new capacity (MW) over any periods. Temoa adds up
capacities in each technology's own unit, so a term's weight converts its MW to those of the first technology.
"""

from itertools import pairwise
from typing import Any

from pipelines.ingest.systems.draft import HOURS_PER_YEAR, Term
from pipelines.ingest.systems.temoa_system import Member, TemoaSystem
from pipelines.ingest.systems.temoa_versions import GROWTHS
from warehouse.errors import listed

Terms = list[dict[str, Any]]
_MEASURES = {"capacity": "capacity", "activity": "output", "new_capacity": "new_capacity"}


def add(system: TemoaSystem) -> None:
    _add_emission_limits(system)
    _add_totals(system)
    for name, measure in _MEASURES.items():
        _add_shares(system, f"limit_{name}_share", measure)
    _add_resources(system)
    _add_annual_factors(system)
    _add_seasonal_factors(system)
    for table in GROWTHS:
        _add_growth(system, table)
    _add_growth_factors(system)
    _add_standards(system)


def _bounds(operator: str, value: float) -> dict[str, float]:
    sides = {"le": ["most"], "ge": ["least"], "e": ["least", "most"]}[operator]
    return dict.fromkeys(sides, value)


def _unit(system: TemoaSystem, measure: str, members: list[Member]) -> float:
    """The MWh or MW in one unit of a figure that bounds these members."""
    return system.units.mwh if measure == "output" or not members else system.units.mw(*members[0][:2])


def _terms(
    system: TemoaSystem, measure: str, period: int, members: list[Member], factor: float, unit: float, **only: Any
) -> Terms:
    """The members that can count in a period, each weighted by `factor` for every `unit` of the database's."""
    terms = []
    for member in members:
        place, technology, weight = member
        if measure != "output" and system.has("unlim_cap", technology):
            continue
        vintages = [vintage for _, _, vintage in system.standing(place, technology, period)]
        can_count = period in vintages if measure == "new_capacity" else bool(vintages)
        if can_count:
            term = {"measure": measure, "period": period, "region": place, "technology": technology, **only}
            term["weight"] = factor * weight * unit / _unit(system, measure, [member])
            terms.append(term)
    return terms


def _relate(system: TemoaSystem, name: str, terms: Terms, operator: str, value: float = 0.0) -> None:
    """As in Temoa, a relation that has nothing to count is left out."""
    about = {"relation": len(system.draft.tables["grid_relations"]), "name": name, **_bounds(operator, value)}
    for term in terms:
        system.draft.add("relations", **about, **term)


def _add_emission_limits(system: TemoaSystem) -> None:
    for key, value in system.db["limit_emission"].items():
        area, period, emission, operator = key
        terms: list[Term] = [(place, emission, 1.0) for place in system.area("limit_emission", area, key)]
        if period in system.periods:
            system.draft.add_limit(
                emission, "emission", period, terms, **_bounds(operator, value * system.units.t(emission))
            )


def _add_totals(system: TemoaSystem) -> None:
    """Bounds on capacity, output and new capacity: first those of single technologies, and then those of groups."""
    found = [
        (f"limit_{name}", measure, key) for name, measure in _MEASURES.items() for key in system.db[f"limit_{name}"]
    ]
    void = set()
    for table, measure, key in sorted(found, key=lambda row: row[2][3] != "technology"):
        value = system.db[table][key]
        _, period, name, kind, operator = key
        members = system.members(table, key, name, kind)
        if period not in system.periods:
            continue
        unit = _unit(system, measure, members)
        terms = _terms(system, measure, period, members, 1.0, unit)
        if not terms and (system.rules > 2 or measure == "new_capacity"):
            if operator != "le" and value:
                void.add(f"{name} in {period}")
        elif measure == "new_capacity":
            _relate(system, name, terms, operator, value * unit)
        else:
            weighted: list[Term] = []
            for member in members:
                place, technology, weight = member
                weighted.append((place, technology, weight * unit / _unit(system, measure, [member])))
            system.draft.add_limit(name, measure, period, weighted, **_bounds(operator, value * unit))
    if void:
        system.db.note(
            "left_out",
            f"as in Temoa, the floor on {listed(sorted(void))} is left out, since no such plant can stand then.",
        )


def _add_shares(system: TemoaSystem, table: str, measure: str) -> None:
    for key, share in system.db[table].items():
        _, period, name, of, operator = key
        part = system.members(table, key, name)
        whole = system.members(table, key, of)
        unit = _unit(system, measure, part)
        terms = _terms(system, measure, period, part, 1.0, unit) + _terms(system, measure, period, whole, -share, unit)
        _relate(system, name, terms, operator)


def _add_resources(system: TemoaSystem) -> None:
    """As in Temoa, one year's output of each period is added up, whatever the periods' lengths."""
    mwh = system.units.mwh
    for key, value in system.db["limit_resource"].items():
        members = system.members("limit_resource", key, key[1])
        terms = [term for period in system.periods for term in _terms(system, "output", period, members, 1.0, mwh)]
        _relate(system, key[1], terms, key[2], value * mwh)


def _against_capacity(
    system: TemoaSystem, period: int, members: list[Member], hours: float, vintage: int | None = None, **only: Any
) -> Terms:
    """Output, less what the capacity would make in `hours`. Nothing, unless some of the members have a capacity."""
    mwh = system.units.mwh
    full: Terms = []
    for member in members:
        unit = _unit(system, "capacity", [member])
        full += _terms(system, "capacity", period, [member], -hours, unit, vintage=vintage)
    if not full:
        return []
    return _terms(system, "output", period, members, 1.0, mwh, vintage=vintage, **only) + full


def _add_annual_factors(system: TemoaSystem) -> None:
    table = "limit_annual_capacity_factor"
    for key, factor in system.db[table].items():
        _, stated, name, vintage, output, operator = key
        members = system.members(table, key, name)
        for period in [stated] if stated else system.periods:
            terms = _against_capacity(system, period, members, factor * HOURS_PER_YEAR, vintage or None, output=output)
            _relate(system, name, terms, operator)


def _add_seasonal_factors(system: TemoaSystem) -> None:
    table = "limit_seasonal_capacity_factor"
    for key, factor in system.db[table].items():
        _, stated, season, name, operator = key
        members = system.members(table, key, name)
        hours = HOURS_PER_YEAR * sum(
            row["year_share"] for row in system.draft.tables["grid_slices"] if row["season"] == season
        )
        for period in [stated] if stated else system.periods:
            _relate(system, name, _against_capacity(system, period, members, factor * hours, season=season), operator)


def _existing(system: TemoaSystem, measure: str, members: list[Member], year: int | None) -> float:
    """What stood, or was new, in a period before the plan, in the database's units."""
    if year is None:
        return 0.0
    names = {member[:2] for member in members}
    total = 0.0
    for key, capacity in system.db["existing_capacity"].items():
        place, technology, vintage = key
        if (place, technology) not in names:
            continue
        if measure == "capacity":
            share_left = (vintage + system.life_years(key) - year) / (system.periods[0] - year)
            total += capacity * min(1.0, max(0.0, share_left))
        elif vintage == year:
            total += capacity
    return total


def _add_growth(system: TemoaSystem, table: str) -> None:
    """Each period's figure against a seed plus 1 + rate times the one before; for degrowth, the other way round.

    The figure is capacity, new capacity, or the change in new capacity.
    """
    db = system.db
    measure = "new_capacity" if "new" in table else "capacity"
    earlier = [None, None, *sorted(year for year in db["time_period"] if year < system.periods[0])]
    years = [*earlier[-2:], *system.periods]
    for key, rate in db[table].items():
        members = system.members(table, key, key[1])
        unit = _unit(system, measure, members)
        if "degrowth" in table:
            now = -1 - rate
            before = 1.0
        else:
            now = 1.0
            before = -1 - rate
        factors = (-before, before - now, now) if table.endswith("delta") else (0.0, before, now)
        for i in range(len(system.periods)):
            terms = []
            seed = db[f"{table}_seed"][key]
            for year, factor in zip(years[i : i + 3], factors, strict=True):
                if year is None or year not in system.periods:
                    seed -= factor * _existing(system, measure, members, year)
                elif factor:
                    terms += _terms(system, measure, year, members, factor, unit)
            _relate(system, key[1], terms, key[2], seed * unit)


def _add_growth_factors(system: TemoaSystem) -> None:
    """Before version 3.1, capacity is at most a factor times the last period's, or at first times a seed."""
    db = system.db
    for key, factor in db["growth_factor"].items():
        if key not in db["growth_seed"]:
            raise db.error("growth_seed", f"it has no row for {' '.join(key)}", "Add one: its growth is limited.")
        members = system.members("growth_factor", key, key[1], "technology")
        unit = _unit(system, "capacity", members)
        for before, period in pairwise([0, *system.periods]):
            now = _terms(system, "capacity", period, members, 1.0, unit)
            if now:
                last = _terms(system, "capacity", before, members, -factor, unit)
                most_mw = 0.0 if last else factor * db["growth_seed"][key] * unit
                _relate(system, key[1], now + last, "le", most_mw)


def _add_standards(system: TemoaSystem) -> None:
    for key, share in system.db["rps_requirement"].items():
        area, period, group = key
        if period not in system.periods:
            continue
        for region, technology, _ in system.members("rps_requirement", key, group, "group"):
            system.draft.add(
                "standards", name=group, area=area, period=period, share=share, region=region, technology=technology
            )
