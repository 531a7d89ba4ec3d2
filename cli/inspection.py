"""`offing inspect`: printing what Offing reads from files, or from a study's sources."""

import re
from dataclasses import astuple
from itertools import groupby
from pathlib import Path

import yaml

from cli.screen import print_table
from cli.source_keys import files_and_keys
from pipelines.ingest.inspection.step import inspect_files, inspect_study
from pipelines.ingest.inspection.summary import Summary
from pipelines.study import load_study
from warehouse.errors import InputError, listed
from warehouse.text import open_text, printable

_COLUMNS = ["variable", "read as", "unit", "level", "time", "mean", "missing"]


def inspect(words: list[str]) -> bool:
    """Print a summary of each file or source, and return whether all is well.

    A study's source must lack no fact. A loose file need only be readable, since a study could still supply the rest.
    """
    paths, keys = files_and_keys(words)
    if not paths:
        raise InputError("offing inspect", "no file is named", "Name a data file or a study.")
    studies = [path for path in paths if _is_study(path)]
    with_keys = [study for study in studies if study in keys]
    if with_keys:
        raise InputError(with_keys[0], "options are for data files", "Write the keys in the study.")
    is_well = True
    for study in studies:
        for summary in inspect_study(load_study(study)):
            _print(summary)
            is_well &= not summary.lacks
    files = [path for path in paths if path not in studies]
    for summary in inspect_files(files, keys) if files else []:
        _print(summary, is_loose=True)
        is_well &= not summary.is_unreadable
    return is_well


def _is_study(path: Path) -> bool:
    if path.suffix.lower() not in (".yaml", ".yml") or not path.is_file():
        return False
    with open_text(path) as text:
        return bool(re.search(r"""(^|[{,] *)["']?(sources|expansions)["']? *:""", text.read(1_000_000), re.MULTILINE))


def _checks(summary: Summary) -> list[str]:
    """Those that passed need only their names."""
    lines = [f"FAILED {check.check_name}: {check.message}" for check in summary.checks if check.has_failed]
    lines += [f"Cannot tell {check.check_name}: {check.message}" for check in summary.checks if check.passed is None]
    passed = {check.check_name for check in summary.checks if check.passed}
    passed -= {check.check_name for check in summary.checks if not check.passed}
    return lines + ([f"Passed: {', '.join(sorted(passed))}"] if passed else [])


def _print(summary: Summary, is_loose: bool = False) -> None:
    lines = [summary.title, *(f"  {key.capitalize()}: {value}" for key, value in summary.facts.items())]
    print(printable("\n".join(lines)))
    if summary.variables:
        print()
        print_table(_COLUMNS, [astuple(variable) for variable in summary.variables])
    by_reason = groupby(sorted(summary.unused, key=summary.unused.__getitem__), summary.unused.__getitem__)
    unused = [f"{listed(names, 40)} ({reason})" for reason, names in by_reason]
    for title, items in (
        ("Not used", unused),
        ("Checks", _checks(summary)),
        ("Warnings", summary.warnings),
        ("It cannot be read yet", summary.lacks),
    ):
        if items:
            print(printable(f"\n{title}:" + "".join(f"\n  - {item}" for item in items)))
    if any(re.search(r"`\w+: ", text) for text in summary.lacks + summary.warnings) and is_loose:
        print("\nA key can be tried here as an option: `--timezone UTC-5`, or `--columns power_mw=NAME` for a pair.")
    if summary.entry:
        text = yaml.safe_dump(summary.entry, sort_keys=False, allow_unicode=True, width=1000)
        to_fill = (
            " Replace the words in capitals."
            if re.search(r": (DEGREES|UNIT|METRES|FILE|NAME|SOURCE|ZONE)\n", text)
            else ""
        )
        print(printable(f"\nFor a study in this folder:{to_fill}\n\n{text}"), end="")
    print()
