"""Exporting a supply. PyPSA gets its load and all its parts too, and a generator that stands for the shortfall."""

import json
from typing import Any

import polars as pl

from pipelines.questions.export import OFFSET_H, Export
from warehouse.database import rows
from warehouse.text import as_text

# Over the steps that the plan was dispatched on.
_LOAD = f"""
    with dispatched as (
        select local_time - to_hours({OFFSET_H}) as time, demand_mw, price_usd_per_mwh, step_hours
        from frontier_dispatch join scenario_sets using (scenario_set)
        join scenario_steps using (scenario_set, scenario)
        where frontier = $1 and point = $2 and local_time is not null
    )
    select unnest(range(time, time + to_hours(step_hours), interval 1 hour)) as snapshot, demand_mw, price_usd_per_mwh
    from dispatched
"""
_STORES = """
    select parts.*, efficiency, discharge_efficiency, loss_per_hour, cyclic
    from frontier_parts as parts join frontier_stores using (frontier, part)
    where frontier = ? and point = ? order by parts.part_number
"""
_BACKUPS = """
    select parts.*, usd_per_mwh, co2_t_per_mwh
    from frontier_parts as parts join frontier_backups using (frontier, part)
    where frontier = ? and point = ? and mw > 0 order by parts.part_number
"""
_UNSERVED_USD_PER_MWH = 10_000.0  # any price above zero makes PyPSA serve all that it can
Network = dict[str, pl.DataFrame]


class SupplyExport(Export):
    limit = "1 - share_met_target"
    merit = "share_met_target"

    def _load(self, point: int) -> pl.DataFrame:
        return self.connection.sql(_LOAD, params=[self.name, point]).pl()

    def snapshots(self, point: int) -> pl.Series | None:
        load = self._load(point)
        return load["snapshot"] if len(load) else None

    def extend_network(self, point: int, tables: Network, years: float) -> None:
        load = self._load(point).join(tables["snapshots"], "snapshot", "semi").sort("snapshot")
        if load.is_empty():
            return
        tables["loads"] = pl.DataFrame({"name": ["demand"], "bus": ["shore"]})
        tables["loads-p_set"] = load.select(pl.col("snapshot").alias(""), demand="demand_mw")
        tables["generators"] = tables["generators"].with_columns(marginal_cost=0.0)
        self._add_stores(point, tables, years)
        backups = rows(self.connection, _BACKUPS, [self.name, point])
        for backup in backups:
            costs = {
                "marginal_cost": backup["usd_per_mwh"],
                "capital_cost": backup["annual_cost_usd"] / backup["mw"] * years,
            }
            _add_unmet(tables, as_text(backup["part"]), backup["mw"], backup["co2_t_per_mwh"], **costs)
        market = json.loads(self.frontier["settings"]).get("market")
        if market:
            _add_market(tables, market, load)
        self._add_shortfall(point, tables, load, backups)

    def _add_stores(self, point: int, tables: Network, years: float) -> None:
        stores = rows(self.connection, _STORES, [self.name, point])
        units = [
            {
                "name": as_text(store["part"]) if len(stores) > 1 else "store",
                "bus": "shore",
                "p_nom": store["mw"],
                "max_hours": store["mwh"] / store["mw"],
                "efficiency_store": store["efficiency"],
                "capital_cost": store["annual_cost_usd"] / store["mw"] * years,
                "p_min_pu": -store["charge_mw"] / store["mw"],
                "efficiency_dispatch": store["discharge_efficiency"],
                "standing_loss": store["loss_per_hour"],
                "cyclic_state_of_charge": store["cyclic"],
            }
            for store in stores
            if store["mw"] > 0
        ]
        if units:
            tables["storage_units"] = pl.DataFrame(units)

    def _add_shortfall(self, point: int, tables: Network, load: pl.DataFrame, backups: list[dict[str, Any]]) -> None:
        """It is dearer than anything else. What else does not count as met is held to the plan's target."""
        dearest = max([0.0, *(backup["usd_per_mwh"] for backup in backups), *load["price_usd_per_mwh"].drop_nulls()])
        cost = max(_UNSERVED_USD_PER_MWH, 100 * dearest)
        _add_generator(tables, "unserved", load["demand_mw"].to_numpy().max(), marginal_cost=cost, carrier="AC")
        found = self.point(point)
        if found and found["model_limit"] < 1 and "unmet" in tables["carriers"]:
            target = {
                "name": "share_met",
                "type": "primary_energy",
                "carrier_attribute": "unmet",
                "sense": "<=",
                "constant": found["model_limit"] * load["demand_mw"].sum(),
            }
            tables["global_constraints"] = pl.DataFrame([target])


def _unused(tables: Network, name: str) -> str:
    while name in tables["generators"]["name"] or name in tables["carriers"]["name"]:
        name += "_"
    return name


def _append(tables: Network, table: str, row: dict[str, Any]) -> None:
    tables[table] = pl.concat([tables[table], pl.DataFrame([row])], how="diagonal_relaxed")


def _add_generator(tables: Network, name: str, mw: float, **more: Any) -> str:
    """Returns the name that it gets."""
    name = _unused(tables, name)
    _append(tables, "generators", {"name": name, "bus": "shore", "p_nom": float(mw), "capital_cost": 0.0} | more)
    return name


def _add_unmet(tables: Network, name: str, mw: float, co2_t_per_mwh: float | None, **more: Any) -> str:
    name = _add_generator(tables, name, mw, carrier=_unused(tables, name), **more)
    _append(tables, "carriers", {"name": name, "unmet": 1.0, "co2_emissions": co2_t_per_mwh or 0.0})
    tables["carriers"] = tables["carriers"].fill_null(0.0)
    return name


def _add_market(tables: Network, market: dict[str, Any], load: pl.DataFrame) -> None:
    price = pl.col("price_usd_per_mwh")
    costs = {}
    if market.get("buy_mw"):
        name = _add_unmet(tables, "bought", market["buy_mw"], market.get("co2_t_per_mwh"))
        costs[name] = (price + market.get("fee_usd_per_mwh", 0)).clip(0)
    if market.get("sell_mw"):
        name = _add_generator(tables, "sold", market["sell_mw"], p_min_pu=-1.0, p_max_pu=0.0, carrier="AC")
        costs[name] = price
    tables["generators-marginal_cost"] = load.select(pl.col("snapshot").alias(""), **costs)
