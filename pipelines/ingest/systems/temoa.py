"""A Temoa database as a power system, with Temoa's defaults where it is silent."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from pipelines.ingest.systems.draft import HOURS_PER_YEAR, Draft, Term
from pipelines.ingest.systems.temoa_file import TemoaFile
from warehouse.errors import listed, suggest
from warehouse.study.power_system import Expansion

_MWH_PER_PJ = 1e9 / 3600
_LIFE_YEARS, _LOAN_YEARS, _RATE, _STORAGE_HOURS, _RESERVE_MARGIN = 40, 10, 0.05, 4, 0.2
_ROUNDING = 1e-3


def read_temoa(file: Path, settings: Expansion, note: Callable[[str], None]) -> Draft:
    reader = _Reader(TemoaFile(file, settings.ignore, note), note)
    reader.check_names()
    reader.add_time(settings.first_hour)
    reader.add_demand()
    reader.add_processes()
    reader.add_limits()
    reader.add_reserves()
    return reader.draft


class _Reader:
    def __init__(self, db: TemoaFile, note: Callable[[str], None]) -> None:
        self.db, self.draft = db, Draft()
        self.note = lambda message: note(f"{db.file.name}: {message}")
        self.years = sorted(int(float(year)) for year, flag in db["time_periods"].items() if flag == "f")
        self.periods = self.years[:-1]
        self.slices = [(season, hour) for season in db["time_season"] for hour in db["time_of_day"]]
        self.places = list(dict.fromkeys(key[0] for key in db["Efficiency"]))  # regions, and links such as R1-R2
        self.regions = [place for place in self.places if not self._ends(place)]

    def _ends(self, place: str) -> list[str]:
        ends = place.split("-")
        return ends if len(ends) == 2 and set(ends) <= {*self.places, *(key[0] for key in self.db["Demand"])} else []

    def _members(self, table: str, area: str) -> list[str]:
        members = self.places if area == "global" else [name.strip() for name in area.split("+")]
        if unknown := [name for name in members if name not in self.places]:
            raise self.db.error(table, f"there is no region '{unknown[0]}'", suggest(unknown[0], self.places))
        return members

    def _mw(self, place: str, technology: str) -> float:
        """Of one unit of capacity, whatever that is."""
        return self.db["CapacityToActivity"].get((place, technology), 1) * _MWH_PER_PJ / HOURS_PER_YEAR

    def check_names(self) -> None:
        """A misspelt name would otherwise make a plant free, or a limit void."""
        db, used = self.db, {key[2] for key in self.db["Efficiency"]}
        if unknown := used - set(db["technologies"]):
            name = min(unknown)
            raise db.error("Efficiency", f"'{name}' is not in technologies", suggest(name, db["technologies"]))
        positions = {1: "ExistingCapacity CostInvest LifetimeTech CapacityToActivity StorageDuration TechGroupWeight"}
        positions[2] = "CostFixed CostVariable CapacityCredit MaxCapacity MinCapacity MaxActivity MinActivity"
        positions[3] = "CapacityFactorTech CapacityFactorProcess EmissionActivity"
        for position, tables in positions.items():
            for table in tables.split():
                if unknown := {key[position] for key in db[table]} - set(db["technologies"]):
                    name = min(unknown)
                    raise db.error(table, f"there is no technology '{name}'", suggest(name, db["technologies"]))
        for table in ("CapacityFactorTech", "CapacityFactorProcess", "DemandSpecificDistribution"):
            if unknown := {key[1:3] for key in db[table]} - set(self.slices):
                name = min(unknown)
                raise db.error(table, f"there is no slice {' '.join(name)}", "Use time_season and time_of_day.")

    def _shares(self, table: str, what: str, values: list[float]) -> list[float]:
        if abs(sum(values) - 1) > _ROUNDING:
            raise self.db.error(table, f"{what} add up to {sum(values):g}", "Make them add up to 1.")
        return [value / sum(values) for value in values]

    def add_time(self, first_hour: float | None) -> None:
        db = self.db
        if not self.periods:
            raise db.error("time_periods", "it has no period", "Flag at least two years 'f'; the last ends the plan.")
        rate = next(iter(db["GlobalDiscountRate"]), _RATE)
        for start, end in pairwise(self.years):
            self.draft.add("periods", period=start, years=end - start, discount_rate=rate)
        if absent := [name for name in self.slices if name not in db["SegFrac"]]:
            raise db.error("SegFrac", f"it has no row for {' '.join(absent[0])}", "Add one.")
        self.shares = self._shares("SegFrac", "its shares", [db["SegFrac"][name] for name in self.slices])
        count = len(db["time_of_day"])
        self.draft.has_clock = first_hour is not None or count in (1, 24)
        for number, season in enumerate(db["time_season"]):
            shares = self.shares[number * count : (number + 1) * count]
            for i, share in enumerate(shares):
                start_h = round((first_hour or 0) + 24 * sum(shares[:i]) / sum(shares), 3) % 24
                clock = {"start_h": start_h, "length_h": 24 * share / sum(shares), "year_share": share}
                self.draft.add("slices", slice=number * count + i, season_number=number, season=season, **clock)

    def add_demand(self) -> None:
        spread = self.db["DemandSpecificDistribution"]
        for (region, period, commodity), pj in self.db["Demand"].items():
            if period not in self.periods:
                continue
            given = [spread.get((region, *name, commodity), 0) for name in self.slices]
            what = f"the shares of {commodity} in {region}"
            shares = self._shares("DemandSpecificDistribution", what, given) if any(given) else self.shares
            for i, share in enumerate(shares):
                mw = pj * _MWH_PER_PJ * share / (HOURS_PER_YEAR * self.shares[i])
                self.draft.add("demand", region=region, commodity=commodity, period=period, slice=i, demand_mw=mw)
        makers = defaultdict(set)
        for place, _, technology, _, output in self.db["Efficiency"]:
            makers[place, output].add(technology)
        if shared := sorted({key[2] for key in self.db["Demand"] if len(makers[key[0], key[2]]) > 1}):
            self.note(f"the model does not honour Temoa's rule that the makers of {listed(shared)} keep fixed shares.")

    def add_processes(self) -> None:
        db, routes, rates = self.db, defaultdict(list), defaultdict(list)
        for (place, taken, technology, vintage, made), efficiency in db["Efficiency"].items():
            routes[place, technology, vintage].append((taken, made, efficiency))
        for (place, emission, *rest), rate in db["EmissionActivity"].items():
            rates[place, *rest].append((emission, rate * 1e3 / _MWH_PER_PJ))
        made_anywhere = {key[4] for key in db["Efficiency"]}
        wanted = {key[1] for key in db["Efficiency"]} | {key[2] for key in db["Demand"]}
        if len(free := sorted({key[1] for key in db["Efficiency"]} - made_anywhere)) > 1:
            self.note(f"nothing makes {listed(free)}, so they are free.")
        for key, mw in db["ExistingCapacity"].items():
            if mw and (key not in routes or key[2] in self.periods):
                remedy = "Give it a row in Efficiency, and a vintage before the first period."
                raise db.error("ExistingCapacity", f"{' '.join(map(str, key))} cannot run", remedy)
        for (place, technology, vintage), ways in routes.items():
            if vintage not in self.periods and not db["ExistingCapacity"].get((place, technology, vintage)):
                continue
            process = self._add_process(place, technology, vintage)
            for route, (taken, made, efficiency) in enumerate(ways):
                ends = {"input": taken if taken in made_anywhere else None, "output": made if made in wanted else None}
                self.draft.add("routes", process=process, route=route, efficiency=efficiency, **ends)
                for emission, rate in rates[place, taken, technology, vintage, made]:
                    self.draft.add(
                        "emission_rates", process=process, route=route, emission=emission, rate_t_per_mwh=rate
                    )

    def _add_process(self, place: str, technology: str, vintage: int) -> int:
        db, key, mw, flag = self.db, (place, technology, vintage), self._mw(place, technology), self.db["technologies"]
        region, to_region = self._ends(place) or (place, None)
        life_years = db["LifetimeProcess"].get(key) or db["LifetimeTech"].get(key[:2], _LIFE_YEARS)
        process = self.draft.add_process(
            region=region,
            to_region=to_region,
            technology=technology,
            vintage=vintage,
            existing_mw=None if vintage in self.periods else db["ExistingCapacity"][key] * mw,
            life_years=life_years,
            capex_usd_per_mw=db["CostInvest"].get(key, 0) * 1e6 / mw,
            loan_years=db["LifetimeLoanTech"].get(key[:2], _LOAN_YEARS),
            loan_rate=db["DiscountRate"].get(key, _RATE),
            storage_hours=db["StorageDuration"].get(key[:2], _STORAGE_HOURS) if flag[technology] == "ps" else None,
            is_reserve=technology in db["tech_reserve"] and not to_region,
            is_baseload=flag[technology] == "pb",
        )
        for period in (period for period in self.periods if vintage <= period < vintage + life_years):
            at = (place, period, technology, vintage)
            self.draft.add(
                "terms",
                process=process,
                period=period,
                fixed_usd_per_mw_year=db["CostFixed"].get(at, 0) * 1e6 / mw,
                variable_usd_per_mwh=db["CostVariable"].get(at, 0) * 1e6 / _MWH_PER_PJ,
                capacity_credit=db["CapacityCredit"].get(at, 1),
            )
        for i, name in enumerate(self.slices):
            shared = db["CapacityFactorTech"].get((place, *name, technology))
            if (factor := db["CapacityFactorProcess"].get((place, *name, technology, vintage), shared)) is not None:
                self.draft.add("availability", process=process, slice=i, capacity_factor=factor)
        return process

    def _add_limit(self, table: str, name: str, period: int, terms: list[Term], value: float) -> None:
        """Capacity is limited in the database's unit, so each term's weight converts its MW."""
        measure = "emission" if table == "EmissionLimit" else "capacity" if "Capacity" in table else "output"
        scale = {"emission": 1e3, "output": _MWH_PER_PJ}.get(measure) or self._mw(str(terms[0][0]), terms[0][1])
        if measure == "capacity":
            terms = [(place, tech, weight * scale / self._mw(str(place), tech)) for place, tech, weight in terms]
        if period in self.periods:
            self.draft.add_limit(
                name, measure, period, terms, **{"least" if table[:3] == "Min" else "most": value * scale}
            )

    def add_limits(self) -> None:
        db, present = self.db, {(key[0], key[2]) for key in self.db["Efficiency"]}
        for table in ("EmissionLimit", "MaxCapacity", "MinCapacity", "MaxActivity", "MinActivity"):
            for (area, period, name), value in db[table].items():
                members = self._members(table, area)
                members = [place for place in members if (place, name) in present] or members
                self._add_limit(table, name, period, [(place, name, 1.0) for place in members], value)
        for table, weights in (("MaxCapacityGroup", "TechGroupWeight"), ("MinGenGroupTarget", "MinGenGroupWeight")):
            for (period, group), value in db[table].items():
                terms: list[Term] = [
                    (place, technology, weight)
                    for (area, technology, name), weight in db[weights].items()
                    if name == group
                    for place in self._members(weights, area)
                ]
                if not terms:
                    raise db.error(table, f"the group '{group}' has no members", f"List them in {weights}.")
                self._add_limit(table, group, period, terms, value)

    def add_reserves(self) -> None:
        margins = self.db["PlanningReserveMargin"]
        areas = {area: self._members("PlanningReserveMargin", area) for area in margins}
        areas |= {region: [region] for region in self.regions if not any(region in area for area in areas.values())}
        if not self.db["tech_reserve"]:
            return
        for area, regions in areas.items():
            for region in regions:
                self.draft.add("reserves", area=area, region=region, reserve_margin=margins.get(area, _RESERVE_MARGIN))
