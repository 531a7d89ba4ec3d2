"""Exporting a supply. PyPSA gets its load and its store too, and a generator that stands for the shortfall."""

import polars as pl

from pipelines.questions.export import OFFSET_H, Export
from warehouse.database import rows

# Over the steps that the plan was dispatched on.
_LOAD = f"""
    with dispatched as (
        select local_time - to_hours({OFFSET_H}) as time, demand_mw, step_hours
        from frontier_dispatch join scenario_sets using (scenario_set)
        join scenario_steps using (scenario_set, scenario)
        where frontier = $1 and point = $2 and local_time is not null
    )
    select unnest(range(time, time + to_hours(step_hours), interval 1 hour)) as snapshot, demand_mw from dispatched
"""
_UNSERVED_USD_PER_MWH = 10_000.0  # any price above zero makes PyPSA serve all that it can


class SupplyExport(Export):
    limit = "1 - share_met_target"
    merit = "share_met_target"

    def _load(self, point: int) -> pl.DataFrame:
        return self.connection.sql(_LOAD, params=[self.name, point]).pl()

    def snapshots(self, point: int) -> pl.Series | None:
        load = self._load(point)
        return load["snapshot"] if len(load) else None

    def extend_network(self, point: int, tables: dict[str, pl.DataFrame], years: float) -> None:
        """The store starts empty and loses its energy on charging, as Offing's does."""
        load = self._load(point).join(tables["snapshots"], "snapshot", "semi").sort("snapshot")
        if load.is_empty():
            return
        tables["loads"] = pl.DataFrame({"name": ["demand"], "bus": ["shore"]})
        tables["loads-p_set"] = load.rename({"snapshot": "", "demand_mw": "demand"})
        unserved = {
            "name": "unserved_" if "unserved" in tables["generators"]["name"] else "unserved",
            "bus": "shore",
            "p_nom": load["demand_mw"].max(),
            "marginal_cost": _UNSERVED_USD_PER_MWH,
            "capital_cost": 0.0,
            "carrier": "AC",
        }
        generators = tables["generators"].with_columns(marginal_cost=0.0)
        tables["generators"] = pl.concat([generators, pl.DataFrame([unserved])], how="diagonal")
        (costs,) = rows(self.connection, "from frontier_costs where frontier = ? and point = ?", [self.name, point])
        if costs["storage_mw"] > 0:
            store = {
                "name": "store",
                "bus": "shore",
                "p_nom": costs["storage_mw"],
                "max_hours": costs["storage_mwh"] / costs["storage_mw"],
                "efficiency_store": costs["storage_efficiency"],
                "capital_cost": costs["storage_cost_usd"] / costs["storage_mw"] * years,
            }
            tables["storage_units"] = pl.DataFrame([store])
