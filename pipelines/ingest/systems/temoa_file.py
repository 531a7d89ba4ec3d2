"""A Temoa database of any version, as the internal tables of `temoa_versions`. What has no place there is named."""

import math
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any

from pipelines.ingest.systems.temoa_versions import COLUMNS, VERSIONS, Version
from warehouse.database import quoted
from warehouse.errors import InputError, listed
from warehouse.notes import Warn, prefixed
from warehouse.sqlite_files import as_last_saved

_REQUIRED = ("time_period", "time_season", "time_of_day", "segment_fraction", "technology", "efficiency", "demand")
# These name things, are Temoa's own notes, or say what the model does anyway: any output may be curtailed.
_DESCRIPTIVE = (
    "commodities", "commoditylabels", "commoditytype", "groups", "myopicbaseyear", "myopicefficiency", "operator",
    "region", "regions", "seasonlabel", "sectorlabel", "sectorlabels", "techcurtailment", "techexchange", "techgroup",
    "technologylabels", "technologytype", "techramping", "techvariable", "timeperiodlabels", "timeperiodtype",
)  # fmt: skip
# What a system is made of, which `ignore` cannot leave out. A case drops these limits with `without_limits`.
_ESSENTIAL = (
    *_REQUIRED, "setting", "commodity", "reserve", "existing_capacity", "capacity_to_activity", "lifetime_tech",
    "lifetime_process", "loan_lifetime_process", "loan_rate", "cost_invest", "cost_fixed", "cost_variable",
    "capacity_credit", "planning_reserve_margin", "capacity_factor_tech", "capacity_factor_process", "storage_duration",
    "demand_specific_distribution", "emission_activity", "limit_emission", "tech_group_member", "capacity_weight",
    "activity_weight",
)  # fmt: skip
_ESSENTIAL_LIMITS = (
    "maxcapacity",
    "mincapacity",
    "maxactivity",
    "minactivity",
    "maxcapacitygroup",
    "mingengrouptarget",
)
_YEARS = ("period", "vintage")
_TEXTS = ("flag", "driven_tech")
_SIGNED = ("cost", "activity", "value", "weight", "growth", "seed")
_POSITIVE = ("efficiency", "c2a", "lifetime", "segfrac", "duration", "hours", "length")
_SHARES = ("factor", "credit", "dsd", "segfrac", "rate", "fraction", "proportion")
_SETTINGS = ("global_discount_rate", "default_loan_rate", "days_per_period")
_OPERATORS = ("le", "ge", "e")
Values = dict[Any, Any]


def _key(table: str) -> str:
    return table.lower().replace("_", "")


class TemoaFile(dict[str, Values]):
    """Each internal table's values by its other columns, in the order of its rows."""

    def __init__(self, file: Path, ignore: list[str], note: Warn) -> None:
        self.file = file
        self.note = prefixed(note, f"{file.name}: ")
        self.units: dict[str, Counter[tuple[str, str]]] = {}  # by table: how often each subject states each unit
        self._origins: dict[tuple[str, Any], str] = {}
        try:
            # `immutable` keeps SQLite from writing anything beside the file.
            with (
                as_last_saved(file) as saved,
                closing(sqlite3.connect(f"{saved.resolve().as_uri()}?immutable=1", uri=True)) as self._connection,
            ):
                self._connection.text_factory = lambda raw: raw.decode("utf-8", "backslashreplace")
                query = "select name from sqlite_master where type = 'table' and name not like 'sqlite_%'"
                self._counts = {name: self._count(name) for (name,) in self._connection.execute(query).fetchall()}
                # A migration may leave an empty table beside its namesake.
                self._names = {_key(name): name for name in sorted(self._counts, key=self._counts.__getitem__)}
                self.version = self._version()
                left_out = self._left_out({_key(name): name.lower() for name in ignore})
                for table in COLUMNS:
                    self[table] = {}
                    self.units[table] = Counter()
                    for source, columns in self.version.sources.get(table, {}).items():
                        name = self._names.get(_key(source))
                        if name and self._counts[name] and name not in left_out:
                            self._read(table, name, columns.split())
        except sqlite3.DatabaseError as error:
            raise InputError(file, f"the database is damaged ({error})", "Copy or download it again.") from None
        for table in _REQUIRED:
            if table in self.version.sources and not self[table]:
                raise self.error(table, "it is missing or empty", "Fill it in.")

    def name(self, table: str, key: Any = None) -> str:
        """What the database calls an internal table, or the one that a key of it came from."""
        source = next(iter(self.version.sources.get(table, [table])))
        return self._origins.get((table, key)) or self._names.get(_key(source), source)

    def error(self, table: str, problem: str, remedy: str, key: Any = None) -> InputError:
        return InputError(f"{self.file}, table {self.name(table, key)}", problem, remedy)

    def _count(self, table: str) -> int:
        return self._connection.execute(f"select count(*) from {quoted(table)}").fetchone()[0]

    def _columns(self, table: str) -> list[str]:
        return [row[0].lower() for row in self._connection.execute("select name from pragma_table_info(?)", [table])]

    def _version(self) -> Version:
        """By the names of its tables, since a database's own number is often left as it was before a migration."""
        remedy = f"Give a database of Temoa {listed(VERSIONS)}, or plain tables (docs/systems.md)."
        if "timeperiods" in self._names:
            return VERSIONS["2"]
        if not {"timeperiod", "technology"} <= set(self._names):
            raise InputError(self.file, "it is not a Temoa database", remedy)
        if "metadata" in self._names:
            query = f"select value from {quoted(self._names['metadata'])} where element = 'DB_MAJOR' and value + 0 >= 5"
            newer = self._connection.execute(query).fetchone()
            if newer:
                raise InputError(self.file, f"it has the schema of Temoa {newer[0]}", remedy)
        seasons = self._columns(self._names.get("timeseason", ""))
        if "segment_fraction" in seasons:
            return VERSIONS["4"]
        return VERSIONS["3.1" if "period" in seasons else "3"]

    def _left_out(self, ignored: dict[str, str]) -> set[str]:
        """The tables with rows that `ignore` names. Any other that the model does not honour is an error."""
        sources = self.version.sources
        known = {self._names.get(_key(name)) for names in sources.values() for name in names}
        kept = {_key(name) for table in _ESSENTIAL for name in sources.get(table, ())} | {*_ESSENTIAL_LIMITS}
        filled = {
            name: f"{name} ({count:,} {'row' if count == 1 else 'rows'})"
            for name, count in self._counts.items()
            if count and _key(name) not in _DESCRIPTIVE and not _key(name).startswith("output")
        }
        refused = [name for name in filled if name not in known and _key(name) not in ignored]
        if refused:
            problem = f"the model does not honour {listed(map(filled.get, refused), 50)}"
            raise InputError(self.file, problem, f"To solve without, add `ignore: [{', '.join(refused)}]`.")
        left_out = [name for name in filled if _key(name) in ignored.keys() - kept]
        if left_out:
            self.note("system_rule_ignored", f"the model does not honour {listed(map(filled.get, left_out), 50)}.")
        idle = ignored.keys() - set(map(_key, left_out))
        if idle:
            self.note("key_not_used", f"`ignore` has no effect on {listed(sorted(ignored[key] for key in idle))}.")
        return set(left_out)

    def _read(self, table: str, source: str, columns: list[str]) -> None:
        present = self._columns(source)
        roles = COLUMNS[table].split()
        chosen = [[name for name in choice.split("|") if name in present or name[0] == "'"] for choice in columns]
        absent = [choice.split("|")[0] for choice, found in zip(columns, chosen, strict=True) if not found]
        if absent:
            remedy = f"Use the columns of Temoa {self.version.name}."
            raise InputError(f"{self.file}, table {source}", f"it has no column {listed(absent)}", remedy)
        selected = [
            f"coalesce(nullif({found[0]}, ''), 0)" if role == "is_set" else found[0]
            for role, found in zip(roles, chosen, strict=True)
        ]
        unit = next((name for name in present if name.endswith("units")), "null")
        order = "sequence + 0, rowid" if "sequence" in present else "rowid"
        query = f"select rowid, {unit}, {', '.join(selected)} from {quoted(source)} order by {order}"
        subject = next((roles.index(role) for role in ("emis_comm", "commodity") if role in roles), 0)
        for number, unit_cell, *cells in self._connection.execute(query):
            if table == "setting" and cells[0] not in _SETTINGS:
                continue
            place = f"{self.file}, table {source}, row {number}"
            last = len(cells) - 1
            kinds = roles
            if table == "setting":  # the range of its value depends on which setting it is
                kinds = [roles[0], "hours" if cells[0] == "days_per_period" else "rate"]
            row = [_cell(place, chosen[i][0], kinds[i], cell, i == last) for i, cell in enumerate(cells)]
            key = tuple(row[:-1]) if len(row) > 2 else row[0]
            if self[table].setdefault(key, row[-1]) != row[-1]:
                if "period" in present and "period" not in selected:
                    raise InputError(place, f"{key} differs between periods", "Give it one value for them all.")
                raise InputError(place, f"{key} has two values", "Remove one of the rows.")
            self._origins[table, key] = source
            stated_unit = str(unit_cell or "").strip()
            if stated_unit not in ("", "None"):
                self.units[table][row[subject], stated_unit] += 1


def _cell(place: str, column: str, role: str, cell: Any, is_value: bool) -> Any:
    """A name as text, a year as a whole number, or a figure within the range of its role."""
    text = "" if cell is None else str(cell).strip()
    if not text:
        raise InputError(place, f"{column} is empty", "Fill it in, or remove the row.")
    if role == "operator" and text not in _OPERATORS:
        raise InputError(place, f"{column} is '{text}'", f"Use one of {listed(_OPERATORS)}.")
    if role in _TEXTS or not (is_value or role in _YEARS):
        return text
    try:
        value = float(cell)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(place, f"{column} is '{cell}'", "Write a number with a decimal point.")
    is_low = value <= 0 if role in _POSITIVE else value < 0 and role not in _SIGNED
    if is_low or (role in _SHARES and value > 1 + 1e-6):
        span = "above 0" if role in _POSITIVE else "of 0 or more"
        if role in _SHARES:
            span += ", up to 1"
        raise InputError(place, f"{column} is {value:g}", f"Give a value {span}.")
    return int(value) if role in _YEARS else value
