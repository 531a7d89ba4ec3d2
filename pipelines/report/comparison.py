"""Two publications or cases side by side. It asks the models of `what_if`, with the first of them as the base."""

from collections import defaultdict
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from pipelines.drawing.charts import Table, number, percent
from pipelines.drawing.units import Units, study_units
from pipelines.report.cases import read_cases
from warehouse.database import Connection, rows
from warehouse.dbt.memory import MemoryModels
from warehouse.dbt.project import nodes
from warehouse.errors import InputError, listed, suggest
from warehouse.publish import history
from warehouse.publish.summaries import case_table
from warehouse.study.differences import differences, stated_keys
from warehouse.workspace import Workspace

_READ = ("sites", "frontiers", "frontier_points", "frontier_allocations", "frontier_supply", "frontier_parts")
_EFFECTS = """
    select effects.*, share_met_target, stated_limit_usd_per_mwh
    from what_if.effects join intermediate.int_case_points using (case_name, frontier, point)
    order by frontier, effects.base_point, point
"""
_FIGURES = {
    "annual_cost_usd": ("annual_cost_change_usd", "Cost, {} a year"),
    "cost_usd_per_mwh": ("cost_change_usd_per_mwh", "Cost, {}"),
    "cvar_mw": ("cvar_change_mw", "Firm {}"),
    "mean_mw": ("mean_change_mw", "Mean {}"),
}
# Of the other summary tables: the columns that name a row, and the figure to compare.
_OTHERS = {
    "Expansions": ("expansion_cases", ["expansion", "expansion_case"], "present_cost_usd"),
    "Break-even": ("break_even", ["expansion", "frontier", "point", "year"], "break_even_usd_per_mwh"),
    "Hurricanes": ("hurricane_costs", ["expansion"], "expected_cost_usd"),
    "Calibrations": ("calibration_scores", ["calibration"], "r2"),
}


@dataclass(frozen=True)
class Side:
    title: str
    schema: str
    column: str
    value: int | str

    def query(self, table: str, columns: str = "*") -> tuple[str, list[int | str]]:
        return f"select {columns} from {self.schema}.{table} where {self.column} = ?", [self.value]


@dataclass(frozen=True)
class Comparison:
    first: Side
    second: Side
    is_simulated: bool
    changed_keys: list[str] | None  # None if they are not known
    tables: dict[str, Table]  # by title


def compare(connection: Connection, workspace: Workspace, names: list[str]) -> Comparison:
    first, second = _sides(connection, workspace, names)
    studies = [rows(connection, *side.query("study"))[0] for side in (first, second)]
    changed_keys = None
    if all(study.get("settings") for study in studies):
        paths = [_paths(connection, workspace, side) for side in (first, second)]
        keys = [
            stated_keys(study["settings"], own if all(paths) else None)
            for study, own in zip(studies, paths, strict=True)
        ]
        changed_keys = list(map(str, differences(*keys)))
    tables = _frontier_tables(connection, first, second)
    tables |= {title: _other_table(connection, first, second, *about) for title, about in _OTHERS.items()}
    is_simulated = any(study["is_simulated"] for study in studies)
    return Comparison(
        first, second, is_simulated, changed_keys, {title: each for title, each in tables.items() if each.rows}
    )


def _sides(connection: Connection, workspace: Workspace, names: list[str]) -> list[Side]:
    """One case is set beside the base, and one publication beside the current one."""
    numbers = [row["publication"] for row in rows(connection, "from publications order by publication")]
    if not names:
        if len(numbers) < 2:
            remedy = "Edit the study and run it again, or name two cases."
            raise InputError(workspace.root, "there is only one publication", remedy)
        return [_publication(number) for number in numbers[-2:]]
    cases = {case["case_name"]: case for case in read_cases(connection)}
    sides = [_side(name, cases, numbers, workspace) for name in names]
    if len(sides) == 2:
        return sides
    return [_case("base"), *sides] if sides[0].schema == "what_if" else [*sides, _publication(numbers[-1])]


def _publication(number: int) -> Side:
    return Side(f"publication {number}", "history", "publication", number)


def _case(name: str) -> Side:
    return Side(f"the case '{name}'", "what_if", "case_name", name)


def _side(name: str, cases: dict[str, dict[str, Any]], numbers: list[int], workspace: Workspace) -> Side:
    """A case may be called 2030, so a publication may also be written @3."""
    if name in cases:
        if cases[name]["status"] in ("failed", "not_run"):
            remedy = cases[name]["message"] or "Run the study first."
            raise InputError(workspace.root, f"the case '{name}' has no results", remedy)
        return _case(name)
    digits = name.removeprefix("@")
    if digits.isdecimal() and int(digits) in numbers:
        return _publication(int(digits))
    remedy = f"The publications are {listed(numbers[::-1])}."
    if cases and not digits.isdecimal():
        remedy = suggest(name, cases)
    raise InputError(workspace.root, f"there is no case or publication '{name}'", remedy)


def _paths(connection: Connection, workspace: Workspace, side: Side) -> dict[str, list[str]] | None:
    if side.schema == "history":
        return history.paths_of(workspace, int(side.value))
    query = "select key, value from what_if.changes where case_name = ? and key similar to 'sources[.].*[.]path'"
    changed = connection.execute(query, [side.value]).fetchall()
    base = history.paths_of(workspace, rows(connection, "from publications where is_current")[0]["publication"])
    return base and base | {key.removeprefix("sources.").removesuffix(".path"): [value] for key, value in changed}


def _frontier_tables(connection: Connection, first: Side, second: Side) -> dict[str, Table]:
    with closing(MemoryModels()) as models:
        for table in _READ:
            models.give(f"lake.{case_table(table)}", _as_cases(connection, table, first, second))
        models.build("what_if_effects")
        models.build("what_if_mixes")
        effects = rows(models.connection, _EFFECTS)
        mixes = rows(models.connection, "from what_if.mixes order by kind desc, name")
    units = study_units(connection)
    lines: dict[str, list[list[str]]] = defaultdict(list)
    base = {(row["frontier"], row["point"]): row for row in effects if row["case_name"] == "base"}
    pairs = [(base.pop((row["frontier"], row["base_point"]), {}), row) for row in effects if row["case_name"] != "base"]
    for before, after in [*pairs, *((row, {}) for row in base.values())]:
        frontier = (before or after)["frontier"]
        sizes_mw = [row["mw"] for row in mixes if row["frontier"] == frontier]
        lines[frontier] += _plan_lines(before, after, mixes, units.for_sizes(sizes_mw))
    return {f"Frontier '{name}'": Table(["Plan", "Figure", "A", "B", "Change"], own, 2) for name, own in lines.items()}


def _as_cases(connection: Connection, table: str, first: Side, second: Side) -> Any:
    """With NULL for whatever an earlier release did not keep."""
    types = nodes()[f"lake.{case_table(table)}"].column_types
    parts = [
        "select " + ", ".join(f"null::{data_type} as {column}" for column, data_type in types.items()) + " where false"
    ]
    values: list[int | str] = []
    for name, side in (("base", first), ("other", second)):
        if rows(connection, "from duckdb_tables() where schema_name = ? and table_name = ?", [side.schema, table]):
            query, own = side.query(table, f"'{name}' as case_name, * exclude ({side.column})")
            parts.append(query)
            values += own
    return connection.sql(" union all by name ".join(parts), params=values).to_arrow_table()


def _change(change: float | None) -> str:
    return "none" if change == 0 else number(change, 4, "+")


def _plan_lines(
    before: dict[str, Any], after: dict[str, Any], mixes: list[dict[str, Any]], units: Units
) -> list[list[str]]:
    plans = (before, after)
    lines = [
        [f"Limit, {units.price}", *(units.price.cell(plan.get("stated_limit_usd_per_mwh"), 4) for plan in plans), ""],
        ["Share to meet", *(percent(plan.get("share_met_target")) for plan in plans), ""],
        ["Share met", *(percent(plan.get("share_met")) for plan in plans), ""],
    ]
    for column, (change, title) in _FIGURES.items():
        unit = units.of_column(column)
        cells = [unit.cell(plan.get(column), 4) for plan in plans]
        lines.append([title.format(unit), *cells, _change(unit.of(after.get(change)))])
    sizes: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for position, plan in enumerate(plans):
        for row in mixes:
            if all(row[key] == plan.get(key) for key in ("case_name", "frontier", "point")):
                sizes[f"{row['name']}, {units.power}"][position] = row["mw"] / units.power.size
                if row["mwh"]:
                    sizes[f"{row['name']}, {units.energy}"][position] = row["mwh"] / units.energy.size
    has_plan = [plan.get("mean_mw") is not None or plan.get("annual_cost_usd") is not None for plan in plans]
    for title, both in sizes.items():
        cells = [number(size, 4) if has else "" for size, has in zip(both, has_plan, strict=True)]
        lines.append(
            [title, *cells, _change(both[1] - both[0] if cells[0] != cells[1] else 0) if all(has_plan) else ""]
        )
    if not all(has_plan):
        lines.insert(0, ["Has a plan", *("yes" if has else "no" for has in has_plan), ""])
    points = " and ".join(dict.fromkeys(str(plan["point"]) for plan in plans if plan))
    filled = [line for line in lines if any(line[1:])]
    return [[points if position == 0 else "", *line] for position, line in enumerate(filled)]


def _other_table(connection: Connection, first: Side, second: Side, table: str, keys: list[str], figure: str) -> Table:
    found: dict[tuple, list[float | None]] = defaultdict(lambda: [None, None])
    for position, side in enumerate((first, second)):
        for *names, value in connection.execute(*side.query(table, ", ".join([*keys, figure]))).fetchall():
            found[tuple(names)][position] = value
    lines = []
    for key, (before, after) in found.items():
        change = None if before is None or after is None else after - before
        cells = [number(before, 5), number(after, 5)]
        lines.append([*map(str, key), *cells, _change(0 if cells[0] == cells[1] else change)])
    return Table([*keys, f"{figure} in A", "in B", "Change"], sorted(lines), len(keys))
