"""A Temoa database as a power system, with the defaults of its version where it is silent."""

from collections import defaultdict
from itertools import pairwise
from pathlib import Path

from pipelines.ingest.systems import temoa_limits, temoa_operation, temoa_plant
from pipelines.ingest.systems.draft import HOURS_PER_YEAR, Draft
from pipelines.ingest.systems.temoa_file import TemoaFile
from pipelines.ingest.systems.temoa_system import TemoaSystem
from warehouse.errors import listed
from warehouse.notes import Warn
from warehouse.study.power_system import Expansion

_RATE = 0.05
_ROUNDING = 1e-3


def read_temoa(file: Path, settings: Expansion, note: Warn) -> Draft:
    system = TemoaSystem(TemoaFile(file, settings.ignore, note), settings)
    system.check_names()
    year_shares = _add_time(system)
    _add_demand(system, year_shares)
    temoa_plant.add(system)
    _add_sequence(system, year_shares)
    temoa_operation.add(system)
    temoa_limits.add(system)
    _add_reserves(system)
    _add_emission_costs(system)
    return system.draft


def _add_emission_costs(system: TemoaSystem) -> None:
    for (area, period, emission), cost in system.db["cost_emission"].items():
        if period not in system.periods:
            continue
        for region in system.area("cost_emission", area):
            usd_per_t = cost * system.units.usd / system.units.t(emission)
            system.draft.add("emission_costs", region=region, emission=emission, period=period, usd_per_t=usd_per_t)
    priced = system.draft.column("emission_costs", "emission")
    emitters = {key[3] for key in system.db["emission_activity"] if key[1] in priced}
    spared = sorted(name for name in emitters if system.has("annual", name) and system.has("flex", name))
    if spared:
        system.db.note(
            "system_rule_ignored",
            f"the emissions of {listed(spared)} are charged for, though Temoa spares what is annual and flex.",
        )


def _shares(system: TemoaSystem, table: str, what: str, values: list[float]) -> list[float]:
    """Shares that add up to 1 but for rounding, which is kept, as Temoa keeps it, from version 3 on."""
    if abs(sum(values) - 1) > _ROUNDING:
        raise system.db.error(table, f"{what} add up to {sum(values):g}", "Make them add up to 1.")
    return [value / sum(values) for value in values] if system.rules == 2 else values


def _year_shares(system: TemoaSystem) -> list[float]:
    """Each slice's share of the year: as it is listed, or in version 4 from its season's share and its hours."""
    db = system.db
    hours = db["time_of_day"]
    given = db["segment_fraction"]
    if given:
        absent = [name for name in system.slices if name not in given]
        if absent:
            raise db.error("segment_fraction", f"it has no row for {' '.join(absent[0])}", "Add one.")
        return _shares(system, "segment_fraction", "its shares", [given[name] for name in system.slices])
    empty = [season for season, share in db["time_season"].items() if not share]
    if empty:
        raise db.error("time_season", f"{empty[0]} has no share of the year", "Give it one, or remove it.")
    shares = [db["time_season"][season] * hours[hour] / sum(hours.values()) for season, hour in system.slices]
    return _shares(system, "time_season", "its shares", shares)


def _add_time(system: TemoaSystem) -> list[float]:
    """Add the periods and the slices. Returns each slice's share of the year."""
    db = system.db
    draft = system.draft
    first_hour = system.settings.first_hour
    if not system.periods:
        raise db.error("time_period", "it has no period", "Flag at least two years 'f'; the last ends the plan.")
    discount_rate = db["setting"].get("global_discount_rate", _RATE)
    for start, end in pairwise(system.years):
        draft.add("periods", period=start, years=end - start, discount_rate=discount_rate)
    year_shares = _year_shares(system)
    count = len(db["time_of_day"])
    draft.has_clock = first_hour is not None or count in (1, 24)
    for number, season in enumerate(db["time_season"]):
        shares = year_shares[number * count : (number + 1) * count]
        for i, share in enumerate(shares):
            start_h = round((first_hour or 0) + 24 * sum(shares[:i]) / sum(shares), 3) % 24
            clock = {"start_h": start_h, "length_h": 24 * share / sum(shares), "year_share": share}
            draft.add("slices", slice=number * count + i, season_number=number, season=season, **clock)
    return year_shares


def _add_sequence(system: TemoaSystem, year_shares: list[float]) -> None:
    """Add how seasons follow each other, which stores and ramps depend on, and whose accounting holds."""
    db = system.db
    stated = system.settings.time_sequencing
    steps = db["time_season_sequential"]
    processes = system.draft.tables["grid_processes"]
    sequencing = stated or ("representative_periods" if steps else db.version.time_sequencing)
    is_tied = any(
        row["storage_hours"] or row["ramp_up"] is not None or row["ramp_down"] is not None for row in processes
    )
    if not stated and system.rules == 4 and len(db["time_season"]) > 1 and is_tied:
        db.note(
            "system_assumed",
            f"Temoa keeps `time_sequencing` in its configuration. It is taken as {sequencing}; set it if not.",
        )
    system.draft.add("settings", rules=system.rules, time_sequencing=sequencing)
    seasons: dict[str, float] = defaultdict(float)
    for (season, _), share in zip(system.slices, year_shares, strict=True):
        seasons[season] += share
    if not steps and sequencing == "representative_periods" and any(row["is_seasonal"] for row in processes):
        remedy = "List the order of the year there, or set `time_sequencing: seasonal_timeslices`."
        raise db.error("time_season_sequential", "seasonal storage needs it, and it is empty", remedy)
    if steps:
        total = sum(steps.values())
        order = [(name, season, length / total) for (name, season), length in steps.items()]
    else:
        order = [(season, season, share) for season, share in seasons.items()]
    for season, share in seasons.items():
        listed_share = sum(part for _, name, part in order if name == season)
        if abs(listed_share - share) > _ROUNDING:
            problem = f"{season} has {listed_share:.4g} of the year here, and {share:.4g} as a season"
            raise db.error("time_season_sequential", problem, "Make them agree.")
    for position, (name, season, share) in enumerate(order):
        system.draft.add("sequence", position=position, name=name, season=season, year_share=share)


def _add_demand(system: TemoaSystem, year_shares: list[float]) -> None:
    db = system.db
    spread = db["demand_specific_distribution"]
    for (region, period, commodity), amount in db["demand"].items():
        if period not in system.periods:
            continue
        given = []
        for season, hour in system.slices:
            of_every_period: float = spread.get((region, 0, season, hour, commodity), 0.0)
            given.append(spread.get((region, period, season, hour, commodity), of_every_period))
        what = f"the shares of {commodity} in {region}"
        shares = _shares(system, "demand_specific_distribution", what, given) if any(given) else year_shares
        for i, share in enumerate(shares):
            mw = amount * system.units.mwh * share / (HOURS_PER_YEAR * year_shares[i])
            system.draft.add("demand", region=region, commodity=commodity, period=period, slice=i, demand_mw=mw)
    makers = defaultdict(set)
    for place, _, technology, _, output in db["efficiency"]:
        makers[place, output].add(technology)
    shared = sorted({commodity for region, _, commodity in db["demand"] if len(makers[region, commodity]) > 1})
    if system.rules == 2 and shared:
        db.note(
            "system_rule_ignored",
            f"the model does not honour Temoa's rule that the makers of {listed(shared)} keep fixed shares.",
        )


def _add_reserves(system: TemoaSystem) -> None:
    db = system.db
    margins = dict(db["planning_reserve_margin"])
    areas = {area: system.area("planning_reserve_margin", area) for area in margins}
    default = db.version.reserve_margin
    if default is not None:
        areas |= {region: [region] for region in system.regions if not any(region in area for area in areas.values())}
    counted = {
        row["region"] for row in system.draft.tables["grid_processes"] if row["is_reserve"] and not row["to_region"]
    }
    for area, regions in areas.items():
        if counted.intersection(regions) or (system.rules == 2 and db["reserve"]):
            for region in regions:
                system.draft.add("reserves", area=area, region=region, reserve_margin=margins.get(area, default))
    if system.draft.tables["grid_reserves"] or system.settings.reserve_margin is not None:
        _note_reserve_defaults(system)


def _note_reserve_defaults(system: TemoaSystem) -> None:
    db = system.db
    settings = system.settings
    if system.rules == 4 and not settings.reserve_method:
        db.note(
            "system_assumed",
            "Temoa keeps the reserve's method in its configuration. "
            "It is taken as static; set `reserve_method` if not.",
        )
    uncredited = {
        key[1]
        for key in system.processes
        if system.has("reserve", key[1]) and not system.ends(key[0])
        if any((key[0], period, *key[1:]) not in db["capacity_credit"] for period in system.periods_of(key))
    }
    if system.rules == 2 and uncredited and settings.default_capacity_credit is None:
        db.note(
            "system_assumed",
            f"where {listed(sorted(uncredited), 5)} have no capacity credit it is taken as 1, as Temoa did until "
            "August 2023. For a later Temoa, set `default_capacity_credit: 0`.",
        )
