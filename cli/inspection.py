"""`offing inspect`: printing what Offing reads from files, or from a study's sources."""

import re
from dataclasses import astuple
from itertools import groupby
from pathlib import Path

import yaml

from cli.screen import print_table
from pipelines.ingest.inspection.step import inspect_files, inspect_study
from pipelines.ingest.inspection.summary import Summary
from warehouse.errors import listed
from warehouse.study.file import load_study
from warehouse.text import open_text, printable

_COLUMNS = ["variable", "read as", "unit", "level", "time", "mean", "missing"]


def inspect(paths: list[Path]) -> bool:
    """Print a summary of each file or source, and return whether all is well.

    A study's source must lack no fact. A loose file need only be readable, since a study could still supply the rest.
    """
    is_well, studies = True, [path for path in paths if _is_study(path)]
    for study in studies:
        for summary in inspect_study(load_study(study)):
            _print(summary)
            is_well &= not summary.lacks
    for summary in inspect_files([path for path in paths if path not in studies]):
        _print(summary)
        is_well &= not summary.is_unreadable
    return is_well


def _is_study(path: Path) -> bool:
    if path.suffix.lower() not in (".yaml", ".yml") or not path.is_file():
        return False
    with open_text(path) as text:
        return bool(re.search(r"""(^|[{,] *)["']?(sources|expansions)["']? *:""", text.read(1_000_000), re.MULTILINE))


def _print(summary: Summary) -> None:
    lines = [summary.title, *(f"  {key.capitalize()}: {value}" for key, value in summary.facts.items())]
    print(printable("\n".join(lines)))
    if summary.variables:
        print()
        print_table(_COLUMNS, [astuple(variable) for variable in summary.variables])
    by_reason = groupby(sorted(summary.unused, key=summary.unused.__getitem__), summary.unused.__getitem__)
    unused = [f"{listed(names, 40)} ({reason})" for reason, names in by_reason]
    for title, items in (
        ("Not used", unused),
        ("Warnings", summary.warnings),
        ("It cannot be read yet", summary.lacks),
    ):
        if items:
            print(printable(f"\n{title}:" + "".join(f"\n  - {item}" for item in items)))
    if summary.entry:
        text = yaml.safe_dump(summary.entry, sort_keys=False, allow_unicode=True, width=1000)
        to_fill = (
            " Replace the words in capitals."
            if re.search(r": (DEGREES|UNIT|METRES|FILE|NAME|SOURCE|ZONE)\n", text)
            else ""
        )
        print(printable(f"\nFor a study in this folder:{to_fill}\n\n{text}"), end="")
    print()
