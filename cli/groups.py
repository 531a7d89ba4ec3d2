"""`offing --help`, with its commands in the manual's three tiers."""

from typing import Any

from typer.core import TyperGroup

TIERS = {
    "Start here": ("demo", "init", "run", "sql"),
    "How to: look at data, compare, share and tidy": (
        "inspect",
        "fetch",
        "status",
        "compare",
        "report",
        "export",
        "dbt",
        "prune",
    ),
    "How to: run only some steps": ("ingest", "build", "scenarios", "optimize", "calibrate", "expand", "forecast"),
    "Reference": ("catalog", "schema"),
}


class GroupedCommands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for title, names in TIERS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(9), self.commands[name].get_short_help_str(200)) for name in names])
