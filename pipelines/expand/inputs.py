"""A system, its offers and its storms, from the tables that dbt prepared."""

from collections import defaultdict
from dataclasses import fields
from statistics import fmean
from typing import Any

from pipelines.expand.conventions import BY_VERSION
from pipelines.expand.system import (
    Level,
    Limit,
    Link,
    Material,
    Process,
    Relation,
    Route,
    Slice,
    Split,
    Standard,
    Step,
    System,
    Term,
    Terms,
)
from pipelines.expand.tree import StormClass
from warehouse.database import Connection, rows

Row = dict[str, Any]


class Tables:
    """The rows of one expansion."""

    def __init__(self, connection: Connection, expansion: str) -> None:
        self._connection = connection
        self._expansion = expansion

    def rows(self, table: str, order: str = "all") -> list[Row]:
        query = f"select * exclude (expansion) from {table} where expansion = ? order by {order}"
        return rows(self._connection, query, [self._expansion])

    def by(self, table: str, *keys: str, order: str = "all") -> dict[Any, list[Row]]:
        """A table's rows, grouped by the values of some columns. A key that is absent gives no rows."""
        groups = defaultdict(list)
        for row in self.rows(table, order):
            group = tuple(row[key] for key in keys) if len(keys) > 1 else row[keys[0]]
            groups[group].append(row)
        return groups


def _filled(kind: type, row: Row) -> Row:
    """The row's values for the fields of a dataclass, without NULLs, so that its defaults apply."""
    return {field.name: row[field.name] for field in fields(kind) if row.get(field.name) is not None}


def _each(kind: type, found: list[Row]) -> Any:
    return tuple(kind(**_filled(kind, row)) for row in found)


def _processes(tables: Tables) -> tuple[Process, ...]:
    routes = tables.by("lake.grid_routes", "process")
    terms = tables.by("lake.grid_terms", "process")
    rates = tables.by("lake.grid_emission_rates", "process", "route")
    factors = tables.by("intermediate.int_grid_availability", "process")
    survival = tables.by("lake.grid_survival", "process")
    derates = tables.by("lake.grid_derates", "process")
    parts = {
        name: (kind, tables.by(f"lake.grid_{name}", "process"))
        for name, kind in (("links", Link), ("levels", Level), ("materials", Material))
    }
    splits = defaultdict(list)
    for found in tables.by("lake.grid_splits", "split").values():
        weights = tuple(row["weight"] for row in found)
        splits[found[0]["process"]].append(Split(weights=weights, **_filled(Split, found[0])))

    def route(row: Row) -> Route:
        emitted = tuple((rate["emission"], rate["rate_t_per_mwh"]) for rate in rates[row["process"], row["route"]])
        return Route(row["input"], row["output"], row["efficiency"], emitted)

    return tuple(
        Process(
            routes=tuple(map(route, routes[row["process"]])),
            terms={term["period"]: Terms(**_filled(Terms, term)) for term in terms[row["process"]]},
            availability=tuple(factor["capacity_factor"] for factor in factors[row["process"]]) or None,
            survival=tuple(year["share"] for year in survival[row["process"]]),
            derates=tuple((derate["season"], derate["share"]) for derate in derates[row["process"]]),
            splits=tuple(splits[row["process"]]),
            **{name: _each(kind, found[row["process"]]) for name, (kind, found) in parts.items()},
            **_filled(Process, row),
        )
        for row in tables.rows("lake.grid_processes")
    )


def read_system(tables: Tables) -> System:
    periods = tables.rows("lake.grid_periods")
    blocks = tables.by("intermediate.int_grid_slices", "block", order="block, slice")
    demand = tables.by("intermediate.int_grid_demand", "region", "commodity", "period")
    settings = next(iter(tables.rows("lake.grid_settings")), {})
    commodities = tables.rows("lake.grid_commodities")
    costs = tables.rows("lake.grid_emission_costs")
    return System(
        periods={row["period"]: row["years"] for row in periods},
        discount_rate=periods[0]["discount_rate"],
        slices=tuple(Slice(number=block[0]["slice"], **_filled(Slice, block[0])) for block in blocks.values()),
        processes=_processes(tables),
        demand_mw={key: tuple(row["demand_mw"] for row in found) for key, found in demand.items()},
        limits=tuple(
            Limit(weights={(t["region"], t["subject"]): t["weight"] for t in terms}, **_filled(Limit, terms[0]))
            for terms in tables.by("lake.grid_limits", "limit_id").values()
        ),
        reserves=tuple(
            (frozenset(row["region"] for row in area), area[0]["reserve_margin"])
            for area in tables.by("lake.grid_reserves", "area").values()
        ),
        emission_costs_usd_per_t={(row["region"], row["emission"], row["period"]): row["usd_per_t"] for row in costs},
        relations=tuple(
            Relation(terms=_each(Term, terms), **_filled(Relation, terms[0]))
            for terms in tables.by("lake.grid_relations", "relation").values()
        ),
        standards=tuple(
            Standard(
                regions=frozenset(row["region"] for row in members),
                technologies=frozenset(row["technology"] for row in members),
                **_filled(Standard, members[0]),
            )
            for members in tables.by("lake.grid_standards", "name", "area", "period").values()
        ),
        annual=frozenset(row["commodity"] for row in commodities if row["is_annual"]),
        spilt=frozenset((row["region"], row["commodity"]) for row in commodities if row["may_spill"]),
        conventions=BY_VERSION[settings.get("rules", 2)],
        sequence=_each(Step, tables.rows("lake.grid_sequence")),
        **_filled(System, settings),
    )


def read_storms(tables: Tables, system: System, name: str) -> StormClass:
    """The storm class `name`, with the damage to each asset. A line takes the mean of that at its two ends."""
    found = tables.by("intermediate.int_storm_damage", "storm_class")[name]
    damage = {(row["region"], row["curve"]): row["damage_share"] for row in found}
    curves = {row["technology"]: row["curve"] for row in tables.rows("lake.storm_exposure")}
    if not found:
        return StormClass()
    shares = {}
    for process in system.processes:
        curve = curves[process.technology]
        if curve:
            ends = (process.region, process.to_region or process.region)
            shares[process.asset] = fmean(damage[region, curve] for region in ends)
    return StormClass(found[0]["annual_probability"], shares)
