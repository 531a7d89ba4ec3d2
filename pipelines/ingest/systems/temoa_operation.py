"""The rules of a Temoa database on how a process runs: its splits, its linked technology, and a store's levels."""

from pipelines.ingest.systems.temoa_system import ProcessKey, TemoaSystem
from warehouse.errors import suggest


def add(system: TemoaSystem) -> None:
    for side in ("input", "output"):
        _add_splits(system, f"limit_tech_{side}_split", side == "input", is_yearly=False)
        _add_splits(system, f"limit_tech_{side}_split_annual", side == "input", is_yearly=True)
    _add_links(system)
    _add_levels(system)


def _standing_in(
    system: TemoaSystem, places: list[str], technology: str, period: int | None = None
) -> list[ProcessKey]:
    return [key for place in places for key in system.standing(place, technology, period)]


def _add_splits(system: TemoaSystem, table: str, is_input: bool, is_yearly: bool) -> None:
    """A share of a process's inputs or outputs, as weights on its routes whose sum is compared with zero."""
    db = system.db
    side = 0 if is_input else 1
    known = {str(route[side]) for routes in system.routes.values() for route in routes}
    for row, share in db[table].items():
        area, period, technology, commodity, operator = row
        if commodity not in known:
            raise db.error(
                table, f"nothing {'takes' if is_input else 'makes'} '{commodity}'", suggest(commodity, known), row
            )
        for key in _standing_in(system, system.area(table, area, row), technology, period):
            if not any(route[side] == commodity for route in system.routes[key]):
                continue  # as in Temoa, a vintage that has no such route is not bound
            about = {
                "split": len(system.draft.tables["grid_splits"]),
                "process": system.processes[key],
                "period": period,
            }
            for number, route in enumerate(system.routes[key]):
                is_counted = 1 if route[side] == commodity else 0
                weight = is_counted - share
                if is_input:  # a route's flow is its output
                    _, _, efficiency = route
                    weight /= efficiency
                system.draft.add("splits", **about, route=number, weight=weight, operator=operator, is_yearly=is_yearly)


def _add_links(system: TemoaSystem) -> None:
    """Each unit of an emission that a process takes up is one unit of output of its linked technology."""
    db = system.db
    for (place, technology, emission), driven in db["linked_tech"].items():
        for key in system.standing(system.area("linked_tech", place)[0], technology):
            driven_key = (place, driven, key[2])
            lasts_as_long = set(system.periods_of(key)) <= set(system.periods_of(driven_key))
            if not lasts_as_long or driven_key not in system.processes:
                problem = f"{technology} of {key[2]} in {place} has no {driven} of the same vintage and life"
                raise db.error("linked_tech", problem, "Give the two the same vintages and lifetime.")
            mwh_per_t = system.units.mwh / system.units.t(emission)
            system.draft.add(
                "links", process=system.processes[key], emission=emission, technology=driven, mwh_per_t=mwh_per_t
            )


def _add_levels(system: TemoaSystem) -> None:
    """How full a store is as a slice begins. A seasonal store's rows name a step of the year's sequence."""
    db = system.db
    table = "limit_storage_level_fraction"
    steps = {row["name"]: row["season"] for row in system.draft.tables["grid_sequence"]}
    for (area, name, hour, technology, vintage, operator), share in db[table].items():
        seasons = steps if system.has("seas_stor", technology) else {season: season for season in db["time_season"]}
        if name not in seasons:
            raise db.error(table, f"{technology} has no season '{name}'", suggest(name, seasons))
        if db["technology"][technology] != "ps":
            raise db.error(table, f"{technology} is not a store", "Remove the row, or flag the technology 'ps'.")
        at = {"step": name, "slice": system.slices.index((seasons[name], hour))}
        for key in _standing_in(system, system.area(table, area), technology):
            if vintage in (0, key[2]):
                system.draft.add("levels", process=system.processes[key], **at, operator=operator, share=share)
