"""What other tools need of a frontier of firm output, beside its generators."""

import polars as pl

from pipelines.questions.export import Export
from warehouse.database import rows


class FirmExport(Export):
    def extend_network(self, point: int, tables: dict[str, pl.DataFrame], years: float) -> None:
        """With a link, the generators stand at a bus of their own, behind it."""
        link_mw = self.frontier["link_mw"]
        if not link_mw:
            return
        query = "select link_cost_usd from frontier_costs where frontier = ? and point = ?"
        (costs,) = rows(self.connection, query, [self.name, point])
        link = {
            "name": "export",
            "bus0": "hub",
            "bus1": "shore",
            "carrier": "AC",
            "p_nom": link_mw,
            "capital_cost": costs["link_cost_usd"] / link_mw * years,
        }
        tables["buses"] = pl.DataFrame({"name": ["shore", "hub"]})
        tables["generators"] = tables["generators"].with_columns(bus=pl.lit("hub"))
        tables["links"] = pl.DataFrame([link])
