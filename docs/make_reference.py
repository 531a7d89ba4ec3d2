"""Writes the reference of commands, tables, datasets and devices from their definitions. `make docs` runs it."""

import re
from pathlib import Path
from typing import Any

import typer
from typer.main import get_command

from cli.groups import TIERS
from cli.main import app
from warehouse.dbt.project import nodes
from warehouse.publish import summaries
from warehouse.study.catalog import (
    load_backup_devices,
    load_catalog,
    load_devices,
    load_farm_costs,
    load_storage_devices,
)

FOLDER = Path(__file__).parent
_SUBJECTS = {
    "wide": "Without a join",
    "study": "The study",
    "sites": "Sites and their output",
    "scenarios": "Scenarios",
    "frontiers": "Plans",
    "supply": "Meeting a demand",
    "what_if": "Cases",
    "calibration": "Calibration",
    "power_system": "The power system",
    "inflow": "Inflow",
}
_OF_TABLES = """\
These are all the tables of `warehouse.duckdb`; [ten of them](essentials.md#ten-tables) serve most studies. A table \
with nothing to hold is empty. Each column has a comment in the file, and a row in `data_dictionary`:

```sql
select column_name, data_type, description from data_dictionary
where schema_name = 'main' and table_name = 'frontier_points'
```

A view unpacks series that are stored compactly. Name a `site_id`, a `scenario_set` or a `plan_id` where you can, \
since only those are then unpacked. The schema `offing_internal` may change in any release."""
_OF_THE_WAREHOUSE = {
    "data_dictionary": "One row per column of each table that a run builds.",
    "data_relations": "One row per join of many rows to one, on a single column.",
    "publications": "One row per run whose results differ from the last.",
}


def _page(title: str, made_from: str, *parts: str) -> str:
    head = f"<!-- Written by make_reference.py from {made_from}. Change that, then run `make docs`. -->"
    return "\n\n".join([head, f"# {title}", *parts]) + "\n"


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(' '.join(cell.split()) for cell in line)} |" for line in lines)


def _parameter(parameter: Any, context: typer.Context) -> list[str]:
    """As `--help` shows it."""
    written, meaning = parameter.get_help_record(context)
    without_type = re.sub(r" <[^|]*>$", "", written)
    return [f"`{without_type.replace('|', ', ')}`", meaning]


def commands() -> str:
    by_name = get_command(app).commands
    parts = [
        "Progress and warnings go to standard error. The exit status is 0 when done, 2 when the input is at fault and "
        "1 otherwise. [The workspace](workspace.md) says what a run writes."
    ]
    for tier, names in TIERS.items():
        parts.append(f"## {tier}")
        for name in names:
            command = by_name[name]
            parts += [f"### offing {name}", " ".join(filter(None, [command.help, command.epilog]))]
            if command.params:
                rows = [_parameter(each, typer.Context(command)) for each in command.params]
                parts.append(_table(["Takes", "Meaning"], rows))
    return _page("Commands", "cli/main.py", *parts)


def tables() -> str:
    rows: dict[str, list[list[str]]] = {subject: [] for subject in _SUBJECTS}
    for node in sorted(nodes().values(), key=lambda node: node.relation):
        if node.has_contract and node.relation.startswith(("main.", "what_if.")):
            name = f"`{node.relation.removeprefix('main.')}`" + (" (a view)" if node.kind == "view" else "")
            rows[node.file.parent.name].append([name, node.declared["description"]])
    rows["study"] += [[f"`{name}`", meaning] for name, meaning in _OF_THE_WAREHOUSE.items()]
    parts = [_OF_TABLES]
    for subject, title in _SUBJECTS.items():
        parts += [f"## {title}", _table(["Table", "What it holds"], rows[subject])]
    parts += [
        "## The summary tables",
        "The schema `history` has these for each [earlier run](workspace.md#earlier-runs), and `what_if` for each "
        f"[case](what-if.md), without `solve_seconds`: {', '.join(f'`{name}`' for name in summaries.TABLES)}.",
    ]
    return _page("Tables", "the descriptions in dbt/models/marts/", *parts)


def _devices(title: str, devices: dict[str, dict[str, str]]) -> list[str]:
    """A column for each device, and then the source of each one's costs."""
    figures = dict.fromkeys(key for device in devices.values() for key, value in device.items() if value)
    rows = [
        [f"`{figure}`", *(device.get(figure, "") for device in devices.values())]
        for figure in figures
        if figure not in ("device", "kind", "model", "cost_source")
    ]
    sources = "\n".join(f"- `{name}`: {device['cost_source']}." for name, device in devices.items())
    return [f"### {title}", _table(["", *(f"`{name}`" for name in devices)], rows), sources]


def _per_kw(farm: dict[str, str]) -> dict[str, str]:
    """A reference farm's costs in dollars a kW. `per_km` is of distance to shore, and `per_m` of depth."""
    return {
        name.replace("musd", "usd_per_kw"): f"{float(musd) * 1000 / float(farm['farm_mw']):.5g}"
        for name, musd in farm.items()
        if "musd" in name and float(musd)
    }


def catalog() -> str:
    datasets = load_catalog().datasets
    rows = [[f"`{name}`", entry.description, entry.time_stamp or ""] for name, entry in datasets.items()]
    parts = [
        "`offing catalog NAME` prints any of these in full, a dataset with its licence and its citation.",
        "## Datasets",
        _table(["`dataset`", "What it is", "What a time stamp means"], rows),
        "## Devices",
        "[Devices](devices.md) and [Costs](costs.md) explain these figures. A cost `per_km` is added for each km from "
        "the shore, and one `per_m` for each metre of depth. `net_efficiency` is what is left after losses.",
    ]
    farm_costs = load_farm_costs()
    devices = {name: device | _per_kw(farm_costs.get(name, {})) for name, device in load_devices().items()}
    for title, kinds in {"Wind": ["wind"], "Sun": ["sun"], "Waves and currents": ["wave", "current"]}.items():
        parts += _devices(title, {name: device for name, device in devices.items() if device["kind"] in kinds})
    parts += _devices("Stores", load_storage_devices())
    parts += _devices("Backup plant", load_backup_devices())
    return _page("Datasets and devices", "data_catalog.yaml and dbt/seeds/", *parts)


PAGES = {"commands.md": commands, "tables.md": tables, "catalog.md": catalog}

if __name__ == "__main__":
    for file, write in PAGES.items():
        (FOLDER / file).write_text(write(), "utf-8")
