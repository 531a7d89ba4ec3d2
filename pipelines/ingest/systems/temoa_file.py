"""A Temoa database of the schema before version 3: its tables, and which of them the model honours."""

import math
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from warehouse.database import quoted
from warehouse.errors import InputError, listed

# The columns read from each table. The last is its value, unless it has only one.
_READ = {
    "time_periods": "t_periods flag",
    "time_season": "t_season",
    "time_of_day": "t_day",
    "SegFrac": "season_name time_of_day_name segfrac",
    "technologies": "tech flag",
    "tech_reserve": "tech",
    "GlobalDiscountRate": "rate",
    "Efficiency": "regions input_comm tech vintage output_comm efficiency",
    "ExistingCapacity": "regions tech vintage exist_cap",
    "CapacityToActivity": "regions tech c2a",
    "LifetimeTech": "regions tech life",
    "LifetimeProcess": "regions tech vintage life_process",
    "LifetimeLoanTech": "regions tech loan",
    "DiscountRate": "regions tech vintage tech_rate",
    "CostInvest": "regions tech vintage cost_invest",
    "CostFixed": "regions periods tech vintage cost_fixed",
    "CostVariable": "regions periods tech vintage cost_variable",
    "CapacityCredit": "regions periods tech vintage cf_tech",
    "CapacityFactorTech": "regions season_name time_of_day_name tech cf_tech",
    "CapacityFactorProcess": "regions season_name time_of_day_name tech vintage cf_process",
    "StorageDuration": "regions tech duration",
    "Demand": "regions periods demand_comm demand",
    "DemandSpecificDistribution": "regions season_name time_of_day_name demand_name dds",
    "EmissionActivity": "regions emis_comm input_comm tech vintage output_comm emis_act",
    "EmissionLimit": "regions periods emis_comm emis_limit",
    "PlanningReserveMargin": "regions reserve_margin",
    "MaxCapacity": "regions periods tech maxcap",
    "MinCapacity": "regions periods tech mincap",
    "MaxActivity": "regions periods tech maxact",
    "MinActivity": "regions periods tech minact",
    "MaxCapacityGroup": "periods group_name max_cap_g",
    "TechGroupWeight": "regions tech group_name weight",
    "MinGenGroupTarget": "periods group_name min_act_g",
    "MinGenGroupWeight": "regions tech group_name act_fraction",
}
_REQUIRED = ("time_periods", "time_season", "time_of_day", "SegFrac", "technologies", "Efficiency", "Demand")
# These name things, or say what the model does anyway: any output may be curtailed.
_DESCRIPTIVE = (
    "commodities", "commodity_labels", "groups", "myopicbaseyear", "regions", "sector_labels", "tech_curtailment",
    "tech_exchange", "tech_groups", "technology_labels", "time_period_labels",
)  # fmt: skip
_YEARS = ("t_periods", "periods", "vintage")
_SIGNED = ("cost_invest", "cost_fixed", "cost_variable", "emis_act", "emis_limit", "weight", "act_fraction")
_POSITIVE = ("efficiency", "c2a", "life", "life_process", "loan", "segfrac", "duration")
_SHARES = ("cf_tech", "cf_process", "dds", "segfrac", "rate", "tech_rate")
_MILLIONS = ("m$", "$m", "m€", "meur", "musd", "mcad", "mdollar", "million")
_UNITS = {
    "Demand": ("demand_units", ("pj", "petajoule")),
    "EmissionLimit": ("emis_limit_units", ("kt", "kilot")),
    "CostInvest": ("cost_invest_units", _MILLIONS),
    "CostVariable": ("cost_variable_units", _MILLIONS),
}
Values = dict[Any, Any]


class TemoaFile(dict[str, Values]):
    """Each table's values by its other columns, in the order of its rows."""

    def __init__(self, file: Path, ignore: list[str], note: Callable[[str], None]) -> None:
        self.file = file
        log = file.with_name(file.name + "-wal")
        if log.is_file() and log.stat().st_size:
            raise InputError(
                file, f"some of its changes are still in {log.name}", "Close the program that has it open."
            )
        try:
            # `immutable` keeps SQLite from writing anything beside the file.
            with closing(sqlite3.connect(f"{file.resolve().as_uri()}?immutable=1", uri=True)) as self._connection:
                self._connection.text_factory = lambda raw: raw.decode("utf-8", "backslashreplace")
                query = "select lower(name), name from sqlite_master where type = 'table' and name not like 'sqlite_%'"
                self._names = dict(self._connection.execute(query))
                self._check_schema({name.lower() for name in ignore}, note)
                self._check_units()
                self.update({table: self._read(table, columns.split()) for table, columns in _READ.items()})
        except sqlite3.DatabaseError as error:
            raise InputError(file, f"the database is damaged ({error})", "Copy or download it again.") from None
        for table in _REQUIRED:
            if not self[table]:
                raise self.error(table, "it is missing or empty", "Fill it in.")

    def error(self, table: str, problem: str, remedy: str) -> InputError:
        return InputError(f"{self.file}, table {table}", problem, remedy)

    def _columns(self, table: str) -> list[str]:
        return [row[0].lower() for row in self._connection.execute("select name from pragma_table_info(?)", [table])]

    def _check_schema(self, ignored: set[str], note: Callable[[str], None]) -> None:
        if "time_periods" not in self._names:
            is_newer = {"timeperiod", "time_period"} & set(self._names)
            problem = "it has the schema of Temoa 3 or later" if is_newer else "it is not a Temoa database"
            raise InputError(self.file, problem, "Give a database of Temoa 2, or plain tables (docs/grid.md).")
        known = {*map(str.lower, _READ), *_DESCRIPTIVE}
        counts = {
            name: self._connection.execute(f"select count(*) from {quoted(name)}").fetchone()[0]
            for key, name in self._names.items()
            if key not in known and not key.startswith("output_")
        }
        unhonoured = {name: f"{name} ({count:,} row{'s' * (count > 1)})" for name, count in counts.items() if count}
        if refused := [name for name in unhonoured if name.lower() not in ignored]:
            problem = f"the model does not honour {listed(map(unhonoured.get, refused), 50)}"
            raise InputError(self.file, problem, f"To solve without, add `ignore: [{', '.join(refused)}]`.")
        if unhonoured:
            note(f"{self.file.name}: the model does not honour {listed(unhonoured.values(), 50)}.")
        if idle := ignored - {name.lower() for name in unhonoured}:
            note(f"{self.file.name}: `ignore` has no effect on {listed(sorted(idle))}.")

    def _check_units(self) -> None:
        for table, (column, words) in _UNITS.items():
            if column in self._columns(table):
                stated = [
                    str(row[0] or "").strip() for row in self._connection.execute(f"select {column} from {table}")
                ]
                units = sorted(set(stated) - {"", "None"})
                if units and not any(word in unit.lower().replace(" ", "") for unit in units for word in words):
                    remedy = "Convert it: energy in PJ, money in millions (M$) and emissions in kt."
                    raise self.error(table, f"its unit is {listed(units, 3)}", remedy)

    def _read(self, table: str, columns: list[str]) -> Values:
        if table.lower() not in self._names:
            return {}
        present, values = self._columns(table), dict[Any, Any]()
        selected = ["'R1'" if name == "regions" and name not in present else name for name in columns]
        if absent := set(selected) - {*present, "'R1'"}:  # the oldest databases have one region, and no such column
            raise self.error(table, f"it has no column {listed(sorted(absent))}", "Use the columns of Temoa 2.")
        query = f"select rowid, {', '.join(selected)} from {table} order by rowid"
        for number, *cells in self._connection.execute(query):
            is_value = [i == len(cells) - 1 and (i > 0 or name == "rate") for i, name in enumerate(columns)]
            row = [self._cell(f"{table}, row {number}", *cell) for cell in zip(columns, cells, is_value, strict=True)]
            key = tuple(row[:-1]) if len(row) > 2 else row[0]
            if values.setdefault(key, row[-1]) != row[-1]:
                raise self.error(f"{table}, row {number}", f"{key} has two values", "Remove one of the rows.")
        return values

    def _cell(self, place: str, column: str, cell: Any, is_value: bool) -> Any:
        if cell is None or not str(cell).strip():
            raise self.error(place, f"{column} is empty", "Fill it in, or remove the row.")
        if column == "flag" or not (is_value or column in _YEARS):
            return str(cell).strip()
        try:
            value = float(cell)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.error(place, f"{column} is '{cell}'", "Write a number with a decimal point.")
        is_low = value <= 0 if column in _POSITIVE else value < 0 and column not in _SIGNED
        if is_low or (column in _SHARES and value > 1 + 1e-6):
            span = "above 0" if column in _POSITIVE else "of 0 or more"
            raise self.error(
                place, f"{column} is {value:g}", f"Give a value {span}{', up to 1' * (column in _SHARES)}."
            )
        return int(value) if column in _YEARS else value
