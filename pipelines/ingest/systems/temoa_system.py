"""What every part of the Temoa reader shares: the database, its units, its periods, places and processes."""

from collections import defaultdict

from pipelines.ingest.systems.draft import Draft
from pipelines.ingest.systems.temoa_file import TemoaFile
from pipelines.ingest.systems.temoa_units import Units
from pipelines.ingest.systems.temoa_versions import COLUMNS
from warehouse.errors import suggest
from warehouse.study.power_system import Expansion

_LIFE_YEARS = 40
ProcessKey = tuple[str, str, int]  # place, technology, vintage
Member = tuple[str, str, float]  # place, technology, weight


class TemoaSystem:
    def __init__(self, db: TemoaFile, settings: Expansion) -> None:
        self.db = db
        self.settings = settings
        self.draft = Draft()
        self.units = Units(db)
        self.rules = db.version.rules
        self.years = sorted(year for year, flag in db["time_period"].items() if flag == "f")
        self.periods = self.years[:-1]
        self.slices = [(season, hour) for season in db["time_season"] for hour in db["time_of_day"]]
        self.places = list(dict.fromkeys(key[0] for key in db["efficiency"]))  # regions, and links such as R1-R2
        self._known = {*self.places, *(key[0] for key in db["demand"])}
        self.regions = [place for place in self.places if not self.ends(place)]
        self.routes: dict[ProcessKey, list[tuple[str, str, float]]] = defaultdict(list)  # input, output, efficiency
        for (place, taken, technology, vintage, made), efficiency in db["efficiency"].items():
            self.routes[place, technology, vintage].append((taken, made, efficiency))
        self.processes: dict[ProcessKey, int] = {}  # the number of each that is in the draft
        self._vintages: dict[tuple[str, str], list[int]] = defaultdict(list)

    def ends(self, place: str) -> list[str]:
        """The two regions of a link; nothing for a region."""
        ends = place.split("-")
        return ends if len(ends) == 2 and set(ends) <= self._known else []

    def has(self, flag: str, technology: str) -> bool:
        return bool(self.db[flag].get(technology))

    def life_years(self, key: ProcessKey) -> float:
        return self.db["lifetime_process"].get(key) or self.db["lifetime_tech"].get(key[:2], _LIFE_YEARS)

    def periods_of(self, key: ProcessKey) -> list[int]:
        """The periods in which a process stands."""
        return [period for period in self.periods if key[2] <= period < key[2] + self.life_years(key)]

    def register(self, key: ProcessKey, process: int) -> None:
        self.processes[key] = process
        self._vintages[key[:2]].append(key[2])

    def standing(self, place: str, technology: str, period: int | None = None) -> list[ProcessKey]:
        """A technology's processes: all of them, or those that stand in a period."""
        keys = [(place, technology, vintage) for vintage in self._vintages[place, technology]]
        return [key for key in keys if period is None or period in self.periods_of(key)]

    def area(self, table: str, area: str, key: object = None) -> list[str]:
        """The places of `global`, of `A+B` or of one name. Only in version 2 does `global` take in the links."""
        if area == "global":
            return self.places if self.rules == 2 else self.regions
        members = [name.strip() for name in area.split("+")]
        unknown = [name for name in members if name not in self.places]
        if unknown:
            raise self.db.error(table, f"there is no region '{unknown[0]}'", suggest(unknown[0], self.places), key)
        return members

    def members(self, table: str, key: tuple, name: str, kind: str = "either") -> list[Member]:
        """What a row of a limit counts, within the area that begins its key: a technology, `a+b`, or a group."""
        db = self.db
        places = self.area(table, key[0], key)
        group_tables = [] if kind == "technology" else [kind, "tech_group_member"]
        for groups in group_tables:
            listed = [(row, weight) for row, weight in db.get(groups, {}).items() if row[1] == name]
            if listed:
                found = [(place, row[2], weight) for row, weight in listed for place in self.area(groups, row[0])]
                return [member for member in found if member[0] in places]
        if kind not in ("technology", "either"):
            groups = db.name(kind if kind in db else "tech_group_member")
            raise db.error(table, f"the group '{name}' has no members", f"List them in {groups}.", key)
        names = [name] if name in db["technology"] else [part.strip() for part in name.split("+")]
        unknown = [part for part in names if part not in db["technology"]]
        if unknown:
            known = [*db["technology"], *(row[1] for row in db["tech_group_member"])]
            what = "technology" if kind == "technology" else "technology or group with members"
            raise db.error(table, f"there is no {what} '{unknown[0]}'", suggest(unknown[0], known), key)
        found = [(place, part, 1.0) for place in places for part in names]
        return [member for member in found if self.standing(*member[:2])] or found

    def check_names(self) -> None:
        """A misspelt name would otherwise make a plant free, or a limit void."""
        db = self.db
        known = {
            "tech": ("technology", db["technology"]),
            "season": ("season", db["time_season"]),
            "tod": ("time of day", db["time_of_day"]),
        }
        for table, columns in COLUMNS.items():
            roles = columns.split()[:-1]
            if len(roles) <= 1 or table == "segment_fraction" or (table == "tech_group_member" and self.rules == 2):
                continue
            for position, role in enumerate(roles):
                if role not in known:
                    continue
                what, names = known[role]
                unknown = {key[position] for key in db[table]} - set(names)
                if unknown:
                    name = min(unknown)
                    raise db.error(table, f"there is no {what} '{name}'", suggest(name, names))
