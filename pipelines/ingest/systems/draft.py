"""A power system as rows of the lake's `grid_` tables, whichever reader found it. Units are MW, MWh, USD and t."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from warehouse.lake.jobs import Work
from warehouse.lake.tables import write_table

HOURS_PER_YEAR = 8760
_POLICIES = ("limits", "relations", "standards")
Row = dict[str, Any]
Term = tuple[str | None, str, float]  # region, technology or emission, weight


class Draft:
    def __init__(self) -> None:
        self.tables: dict[str, list[Row]] = defaultdict(list)
        self.months: dict[str, list[int]] = {}  # by season, where the files say
        self.has_clock = True  # whether the files say when in the day each slice is

    def add(self, table: str, **row: Any) -> None:
        self.tables[f"grid_{table}"].append(row)

    def column(self, table: str, column: str) -> list[Any]:
        """Its distinct values, in order."""
        values = (row.get(column) for row in self.tables[f"grid_{table}"])
        return [value for value in dict.fromkeys(values) if value is not None]

    def add_process(self, **row: Any) -> int:
        process = len(self.tables["grid_processes"])
        self.add("processes", process=process, **row)
        return process

    def add_limit(self, name: str, measure: str, period: int, terms: Iterable[Term], **bounds: float) -> None:
        limit = {"limit_id": len(self.tables["grid_limits"]), "name": name, "measure": measure, "period": period}
        for region, subject, weight in terms:
            self.add("limits", region=region, subject=subject, weight=weight, **limit, **bounds)

    def _supply(self) -> list[str]:
        """The commodities that power stations may make, the likeliest alone if there is one."""
        processes = self.tables["grid_processes"]
        for key in ("is_reserve", "storage_hours"):
            made = {route["output"] for route in self.tables["grid_routes"] if processes[route["process"]].get(key)}
            if len(made - {None}) == 1:
                return list(made - {None})
        return self.column("demand", "commodity")

    def write(self, expansion: str, work: Work) -> None:
        """Its names also go in the result's facts, against which a study is checked without reading tables."""
        embodied = [row["name"] for row in self.tables["grid_materials"] if row["is_emission"]]
        last_period = self.tables["grid_periods"][-1]
        work.facts |= {
            "periods": self.column("periods", "period"),
            "last_year": last_period["period"] + last_period["years"] - 1,
            "seasons": self.column("slices", "season"),
            "starts_h": sorted(self.column("slices", "start_h")),
            "months": self.months,
            "has_clock": self.has_clock,
            "regions": sorted({*self.column("processes", "region"), *self.column("demand", "region")}),
            "technologies": self.column("processes", "technology"),
            "commodities": self.column("routes", "output"),
            "supply": self._supply(),
            "emissions": list(dict.fromkeys([*self.column("emission_rates", "emission"), *embodied])),
            "limits": list(dict.fromkeys(name for table in _POLICIES for name in self.column(table, "name"))),
            "standards": self.column("standards", "name"),
            "has_levels": bool(self.tables["grid_levels"]),
        }
        for table, rows in self.tables.items():
            write_table(work.folder, table, [row | {"expansion": expansion} for row in rows])
