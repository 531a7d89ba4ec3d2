"""A power system from plain tables: files, or the sheets of a workbook, named as docs/systems.md says."""

import calendar
import re
from collections import ChainMap
from itertools import chain, pairwise, product
from pathlib import Path

from pipelines.ingest.systems.draft import Draft
from pipelines.ingest.systems.records import Column, Record, keyed, read_records, style_of
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet, sheet_names
from warehouse.errors import InputError, listed, suggest
from warehouse.notes import Warn
from warehouse.study.power_system import Expansion
from warehouse.study.sources import Source
from warehouse.text import plain

POWER = "electricity"
CO2 = "co2"
CAPTURED = "co2_captured"
_RATE = 0.05
_LIFE_YEARS = 40
_NAME = Column(is_required=True)
_TEXT = Column()
_SHARE = Column((0, 1))
_AMOUNT = Column((0, 1e7))
_YEAR = Column((1800, 2500), is_whole=True)
_PERIOD = Column((1800, 2500), is_required=True, is_whole=True)
_MONTH = Column((1, 12), is_required=True, is_whole=True)
_HOUR = Column((0, 24), is_required=True)
_TABLES = {
    "periods": {"period": _PERIOD, "years": Column((1, 100), True, True), "co2_cap_t": Column((-1e12, 1e12))},
    "seasons": {"season": _NAME, "first_month": _MONTH, "last_month": _MONTH},
    "demand": {"region": _NAME, "period": _PERIOD, "season": _NAME, "hour": _HOUR, "demand_mw": Column((0, 1e7), True)},
    "plants": {
        "technology": _NAME,
        "region": _TEXT,
        "to_region": _TEXT,
        "year": _YEAR,
        "existing_mw": _AMOUNT,
        "max_mw": _AMOUNT,
        "life_years": Column((1, 500)),
        "capex_usd_per_kw": Column((0, 1e5)),
        "fixed_usd_per_kw_year": Column((0, 5e3)),
        "variable_usd_per_mwh": Column((-1e3, 1e6)),
        "fuel": _TEXT,
        "efficiency": Column((0.01, 1)),
        "storage_hours": Column((0.01, 8760)),
        "capacity_credit": _SHARE,
        "co2_t_per_mwh": Column((-10, 10)),
        "capture_share": _SHARE,
        "capture_usd_per_t": Column((-1e3, 1e4)),
    },
    "fuels": {
        "fuel": _NAME,
        "period": _YEAR,
        "price_usd_per_mwh": Column((0, 1e5), True),
        "co2_t_per_mwh": Column((0, 5)),
    },
    "availability": {
        "technology": _NAME,
        "region": _TEXT,
        "season": _NAME,
        "hour": _HOUR,
        "capacity_factor": Column((0, 1), True),
    },
}
_OPTIONAL = ("fuels", "availability")
Tables = dict[str, list[Record]]


def _find_tables(files: list[Path], style: Source, place: str, note: Warn) -> Tables:
    tables: Tables = {}
    for file in files:
        stem = plain(re.sub(r"\s*\(\d+\)$", "", file.name.split(".")[0]))
        sheets = sheet_names(file) if stem not in _TABLES and is_spreadsheet(file) else []
        for name, sheet in [(plain(sheet), sheet) for sheet in sheets] or [(stem, "")]:
            label = f"{file.name}, sheet '{sheet}'," if sheet else file.name
            if name in tables:
                raise InputError(file, f"this is a second table of {name}", "Keep one of them.")
            if name in _TABLES:
                of_sheet = style.model_copy(update={"sheet": sheet or None})
                tables[name] = read_records(file, of_sheet, _TABLES[name], note)
                continue
            remedy = suggest(name, set(_TABLES) - set(tables))
            if "?" in remedy:  # it is nearly a table's name: a slip, unless that table is there too
                meant = remedy.split("'")[1]
                given = [*sheets, *(other.name for other in files)]
                if not any(meant in plain(other) for other in given):
                    raise InputError(file, f"'{sheet or stem}' is not a table of a power system", remedy)
            note("left_out", f"{label} is not a table of a power system, and is not used.")
    for name in _TABLES:
        if name not in tables and name not in _OPTIONAL:
            remedy = f"Give a Temoa database, or files or sheets named {', '.join(_TABLES)} (docs/systems.md)."
            raise InputError(place, f"there is no table '{name}'", remedy)
    return {name: [] for name in _OPTIONAL} | tables


def read_plain(files: list[Path], place: str, settings: Expansion, note: Warn) -> Draft:
    rate = _RATE if settings.discount_rate is None else settings.discount_rate
    reader = _Reader(_find_tables(files, style_of(settings), place, note), rate)
    reader.add_periods()
    reader.add_slices(note)
    reader.add_demand()
    reader.add_fuels()
    reader.add_plants()
    reader.doubt_plants(note)
    return reader.draft


class _Reader:
    def __init__(self, tables: Tables, rate: float) -> None:
        self.tables = tables
        self.rate = rate
        self.draft = Draft()
        self.regions = list(dict.fromkeys(row["region"] for row in tables["demand"]))

    def add_periods(self) -> None:
        rows = sorted(keyed(self.tables["periods"], "period").values(), key=lambda row: row["period"])
        for row, following in pairwise(rows):
            if row["period"] + row["years"] != following["period"]:
                problem = f"{row['years']} years from {row['period']} do not lead to {following['period']}"
                raise row.error(problem, "Let each period last until the next.")
        self.periods = [row["period"] for row in rows]
        for row in rows:
            self.draft.add("periods", period=row["period"], years=row["years"], discount_rate=self.rate)
            if "co2_cap_t" in row:
                self.draft.add_limit(CO2, "emission", row["period"], [(None, CO2, 1)], most=row["co2_cap_t"])

    def add_slices(self, note: Warn) -> None:
        seasons = keyed(self.tables["seasons"], "season")
        demand = self.tables["demand"]
        for (name,), row in seasons.items():
            count = (row["last_month"] - row["first_month"]) % 12 + 1
            self.draft.months[name] = [(row["first_month"] + i - 1) % 12 + 1 for i in range(count)]
        if sorted(chain(*self.draft.months.values())) != list(range(1, 13)):
            raise row.error("the seasons do not make a year", "Put each month in exactly one season.")
        hours = {row["hour"] for row in demand}
        self.shift_h = int(hours == set(range(1, 25)))
        if self.shift_h:
            note("system_assumed", "The system's hours run from 1 to 24, so each is read as the hour that ends then.")
        for row in demand:
            row.require_known("season", self.draft.months)
            if row["hour"] - self.shift_h == 24:
                raise row.error("no part of a day begins at hour 24", "Give the hour at which it begins, from 0.")
        self.slices: dict[tuple[str, float], int] = {}
        for number, (name, months) in enumerate(self.draft.months.items()):
            starts = sorted({row["hour"] for row in demand if row["season"] == name})
            if not starts:
                raise seasons[name,].error(f"the season '{name}' has no demand", "Add its rows to the table demand.")
            share = sum(calendar.mdays[month] for month in months) / 365  # type: ignore[attr-defined]
            for start, end in pairwise([*starts, starts[0] + 24]):
                clock = {
                    "start_h": start - self.shift_h,
                    "length_h": end - start,
                    "year_share": share * (end - start) / 24,
                }
                self.draft.add("slices", slice=len(self.slices), season_number=number, season=name, **clock)
                self.slices[name, start] = len(self.slices)

    def add_demand(self) -> None:
        rows = keyed(self.tables["demand"], "region", "period", "season", "hour")
        for row in rows.values():
            row.require_known("period", self.periods)
        for region, period, ((season, hour), i) in product(self.regions, self.periods, self.slices.items()):
            if (region, period, season, hour) not in rows:
                first = next(row for row in rows.values() if row["region"] == region)
                raise first.error(f"{region} has no demand for {period}, {season}, hour {hour:g}", "Add it, even if 0.")
            mw = rows[region, period, season, hour]["demand_mw"]
            self.draft.add("demand", region=region, commodity=POWER, period=period, slice=i, demand_mw=mw)

    def _add_process(self, taken: str | None, made: str, efficiency: float, **figures: object) -> int:
        process = self.draft.add_process(loan_years=figures["life_years"], loan_rate=self.rate, **figures)
        self.draft.add("routes", process=process, route=0, input=taken, output=made, efficiency=efficiency)
        return process

    def add_fuels(self) -> None:
        """Each is a technology that costs nothing to build, and whose running cost is the price."""
        rows = keyed(self.tables["fuels"], "fuel", "period")
        self.fuel_co2: dict[str, float] = {}
        for row in rows.values():
            row.require_known("period", self.periods)
            if row["fuel"] == POWER or any(plant["technology"] == row["fuel"] for plant in self.tables["plants"]):
                raise row.error(
                    f"'{row['fuel']}' names a fuel and something else", "Rename the fuel or the technology."
                )
            co2_t_per_mwh = row.get("co2_t_per_mwh", 0)
            if self.fuel_co2.setdefault(row["fuel"], co2_t_per_mwh) != co2_t_per_mwh:
                raise row.error(f"{row['fuel']} has two values of co2_t_per_mwh", "Give the same in each of its rows.")
        for fuel, region in product(self.fuel_co2, self.regions):
            figures = {"region": region, "technology": fuel, "vintage": self.periods[0], "life_years": 1000}
            process = self._add_process(None, fuel, 1, capex_usd_per_mw=0, **figures)
            for period in self.periods:
                priced = rows.get((fuel, period)) or rows.get((fuel, None))
                if not priced:
                    first = next(row for row in rows.values() if row["fuel"] == fuel)
                    raise first.error(f"{fuel} has no price for {period}", "Add one, or a row with no period.")
                costs = {"fixed_usd_per_mw_year": 0, "variable_usd_per_mwh": priced["price_usd_per_mwh"]}
                self.draft.add("terms", process=process, period=period, capacity_credit=0, **costs)

    def _check_plant(self, row: Record) -> None:
        kinds = [key for key in ("fuel", "storage_hours", "to_region") if key in row]
        if len(kinds) > 1:
            raise row.error(f"it has both {kinds[0]} and {kinds[1]}", "A row is a power station, a store or a line.")
        if "to_region" in row and row.get("region", row["to_region"]) == row["to_region"]:
            raise row.error("a line needs two regions", "Give a region that differs from to_region.")
        if "fuel" in row and "efficiency" not in row:
            raise row.error("a plant that burns fuel has no efficiency", "Add it, as a share.")
        if "existing_mw" in row and row.get("year", 9999) > self.periods[-1]:
            raise row.error(
                "an existing plant needs its year", f"Give the year it opened or opens, up to {self.periods[-1]}."
            )
        if "existing_mw" not in row and "capex_usd_per_kw" not in row:
            raise row.error("it has neither existing_mw nor capex_usd_per_kw", "Give one; 0 makes it free to build.")

    def add_plants(self) -> None:
        plants = self.tables["plants"]
        limits = []
        self.factors = keyed(self.tables["availability"], "technology", "region", "season", "hour")
        for row in self.factors.values():
            row.require_known("technology", dict.fromkeys(plant["technology"] for plant in plants))
            row.require_known("region", self.regions)
            if (row["season"], row["hour"]) not in self.slices:
                raise row.error(
                    f"demand has no {row['season']}, hour {row['hour']:g}", "Use the same seasons and hours."
                )
        lines = {(row["technology"], row.get("region"), row["to_region"]) for row in plants if "to_region" in row}
        for row in plants:
            for column, known in (("region", self.regions), ("to_region", self.regions), ("fuel", self.fuel_co2)):
                row.require_known(column, known)
            if "existing_mw" in row:
                self._check_plant(row)
            elif row.get("year", self.periods[0]) not in self.periods:
                raise row.error(f"{row['year']} is not a period in which to build", "Give a period, or leave it empty.")
            if (row["technology"], row.get("to_region"), row.get("region")) in lines:
                raise row.error("this line is also listed the other way", "A line carries both ways: list it one way.")
            if "max_mw" in row:
                limit = Record({key: row.get(key) for key in ("technology", "region", "to_region", "max_mw")})
                limit.place = row.place
                limits.append(limit)
        new = keyed([row for row in plants if "existing_mw" not in row], "technology", "region", "to_region", "year")
        for name, to_region in dict.fromkeys((key[0], key[2]) for key in new):
            for region, year in product(self.regions, self.periods):
                keys = [(name, place, to_region, when) for place in (region, None) for when in (year, None)]
                rows = [new[key] for key in keys if key in new]  # the most particular first
                if rows:
                    option = Record(ChainMap(*rows))
                    option.place = rows[0].place
                    self._check_plant(option)
                    self._add_plant(option, region, year)
        for row in plants:
            if not row.get("existing_mw"):
                continue
            if "region" not in row and len(self.regions) > 1:
                raise row.error("an existing plant needs its region", "Fill it in.")
            self._add_plant(row, row.get("region", self.regions[0]), row["year"])
        for (name, region, to_region), row in keyed(limits, "technology", "region", "to_region").items():
            place = f"{region}-{to_region}" if to_region else region
            for period in self.periods:
                self.draft.add_limit(name, "capacity", period, [(place, name, 1)], most=row["max_mw"])

    def doubt_plants(self, note: Warn) -> None:
        processes = self.draft.tables["grid_processes"]
        shaped = {key[0] for key in self.factors}
        unfuelled = [processes[route["process"]] for route in self.draft.tables["grid_routes"] if not route["input"]]
        steady = sorted({process["technology"] for process in unfuelled} - shaped - set(self.fuel_co2))
        if steady:
            note(
                "system_suspect",
                f"With no fuel and no availability, these can always run at full power: {listed(steady)}.",
            )
        ended = [process for process in processes if process["vintage"] + process["life_years"] <= self.periods[0]]
        retired = sorted({process["technology"] for process in ended})
        if retired:
            note(
                "system_suspect",
                f"Plants of {listed(retired)} retire before {self.periods[0]}. Check their life_years.",
            )

    def _add_plant(self, row: Record, region: str, year: int) -> None:
        """A line is a process each way, and each bears half its cost."""
        ways = [(region, row["to_region"]), (row["to_region"], region)] if "to_region" in row else [(region, None)]
        efficiency = row.get("efficiency", 1)
        life_years = row.get("life_years", _LIFE_YEARS)
        burnt_t = self.fuel_co2.get(row.get("fuel", ""), 0) / efficiency
        captured_t = burnt_t * row.get("capture_share", 0)
        for start, end in ways:
            process = self._add_process(
                POWER if end or "storage_hours" in row else row.get("fuel"),
                POWER,
                efficiency,
                region=start,
                to_region=end,
                technology=row["technology"],
                vintage=year,
                existing_mw=row.get("existing_mw"),
                life_years=life_years,
                capex_usd_per_mw=row.get("capex_usd_per_kw", 0) * 1e3 / len(ways),
                storage_hours=row.get("storage_hours"),
                is_reserve=not end,
            )
            for emission, rate in ((CO2, burnt_t - captured_t + row.get("co2_t_per_mwh", 0)), (CAPTURED, captured_t)):
                if rate or emission == CO2:
                    self.draft.add("emission_rates", process=process, route=0, emission=emission, rate_t_per_mwh=rate)
            factors = self._availability(row["technology"], start)
            for i, factor in enumerate(factors):
                self.draft.add("availability", process=process, slice=i, capacity_factor=factor)
            terms = {
                "fixed_usd_per_mw_year": row.get("fixed_usd_per_kw_year", 0) * 1e3 / len(ways),
                "variable_usd_per_mwh": row.get("variable_usd_per_mwh", 0)
                + captured_t * row.get("capture_usd_per_t", 0),
                "capacity_credit": row.get("capacity_credit", min(factors, default=1)),
            }
            for period in self.periods:
                self.draft.add("terms", process=process, period=period, **terms)

    def _availability(self, technology: str, region: str) -> list[float]:
        first = next((row for key, row in self.factors.items() if key[0] == technology), None)
        if first is None:
            return []
        factors = []
        for season, hour in self.slices:
            of_region = self.factors.get((technology, region, season, hour))
            row = of_region or self.factors.get((technology, None, season, hour))
            if not row:
                problem = f"{technology} has no capacity factor for {region}, {season}, hour {hour:g}"
                raise first.error(problem, "Give it one for every season and hour, wherever it can stand.")
            factors.append(row["capacity_factor"])
        return factors
