"""A frontier's stores and backup plant as the solver takes them, and their sizes and dispatch as rows of the lake."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pipelines.questions.fleet import Fleet, Row
from pipelines.questions.plan_tables import Tables
from pipelines.questions.supply.keys import SupplyKeys
from pipelines.questions.supply.load import Load
from pipelines.questions.supply.part_keys import STORE_FIGURES
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.parts import Backup, Sizes, Store, StoreSize

if TYPE_CHECKING:
    from pipelines.solver.supply.dispatch import Dispatch


def _in_order(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: row["part_number"])


def stores_of(fleet: Fleet[SupplyKeys]) -> tuple[Store, ...]:
    """With the costs and efficiencies that dbt works out. Hours beside one size give the other."""
    if not fleet.keys.storage:
        return ()
    stores = []
    for given, row in zip(fleet.keys.storage, _in_order(fleet.rows_of("frontier_stores")), strict=True):
        store = Store(**{key: row[key] for key in STORE_FIGURES}, **given.values_of("mw", "mwh", "charge_mw", "hours"))
        if store.hours and store.mw is not None:
            store = replace(store, mwh=store.mw * store.hours, hours=None)
        elif store.hours and store.mwh is not None:
            store = replace(store, mw=store.mwh / store.hours, hours=None)
        stores.append(store)
    return tuple(stores)


def backups_of(fleet: Fleet[SupplyKeys]) -> tuple[Backup, ...]:
    if not fleet.keys.backup:
        return ()
    pairs = zip(fleet.keys.backup, _in_order(fleet.rows_of("frontier_backups")), strict=True)
    return tuple(Backup(row["annual_cost_usd_per_mw"], row["usd_per_mwh"], given.mw) for given, row in pairs)


def size_rows(sizes: Sizes) -> list[Row]:
    """Of the table `solved_parts`."""
    rows = [*(size._asdict() for size in sizes.stores), *({"mw": mw} for mw in sizes.backup_mw)]
    return [row | {"part_number": number} for number, row in enumerate(rows)]


def sizes_from(rows: list[Row]) -> Sizes:
    rows = _in_order(rows)
    stores = [StoreSize(row["mw"], row["mwh"], row["charge_mw"]) for row in rows if row.get("mwh") is not None]
    return Sizes(tuple(stores), tuple(row["mw"] for row in rows[len(stores) :]))


def sizes_of_named(names: list[str], demand: Demand, parts: Mapping[str, Row]) -> Sizes | None:
    """From another case's rows of `frontier_parts`. None if this frontier lacks a part, or fixes it at another size."""
    if any(row["mw"] for name, row in parts.items() if name not in names):
        return None
    rows = [parts.get(name, {}) for name in names]
    stores = [StoreSize(*(row.get(key) or 0.0 for key in StoreSize._fields)) for row in rows[: len(demand.stores)]]
    backup_mw = [row.get("mw") or 0.0 for row in rows[len(demand.stores) :]]
    sizes = Sizes(tuple(stores), tuple(backup_mw))
    allowed = demand.grown(sizes, 1)
    return sizes if np.allclose(allowed.stores, stores) and np.allclose(allowed.backup_mw, backup_mw) else None


def dispatch_tables(
    load: Load, dispatch: "Dispatch", key: Row, marginal_usd_per_mwh: np.ndarray | None = None
) -> Tables:
    """Of a store, only its levels are kept. dbt works out the rest, which must then balance."""
    demand = load.demand
    key = key | {"scenario": load.steps}
    steps = {"unserved_mw": dispatch.unserved_mw}
    if demand.market:
        steps |= {"bought_mw": dispatch.bought_mw, "sold_mw": dispatch.sold_mw}
    if marginal_usd_per_mwh is not None:
        steps["marginal_cost_usd_per_mwh"] = marginal_usd_per_mwh
    yield "supply_steps", key | steps
    for number, store in enumerate(demand.stores):
        start_mwh = np.where(demand.kept(store) == 0, 0, np.nan)
        start_mwh[0] = dispatch.first_mwh[number]
        yield (
            "part_steps",
            key | {"part_number": number, "start_mwh": start_mwh, "stored_mwh": dispatch.stored_mwh[number]},
        )
    for number, made_mw in enumerate(dispatch.backup_mw, len(demand.stores)):
        yield "part_steps", key | {"part_number": number, "made_mw": made_mw}
