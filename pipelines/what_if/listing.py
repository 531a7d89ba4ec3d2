"""The list of cases with what became of each, and the warnings that the study itself does not have."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from pipelines.what_if.conditions import MOST_TRIALS, untried_frontiers
from warehouse.errors import listed
from warehouse.lake.jobs import Work, results_of
from warehouse.lake.reads import World, reader
from warehouse.lake.results import Result
from warehouse.lake.tables import write_table
from warehouse.notes import Note
from warehouse.study.what_if import BASE, Case, as_text, cases_of

_MOST_NAMED = 3


@reader("what_if")
def _cases(world: World) -> list[Case]:
    return [Case(BASE, BASE, {}), *cases_of(world.study).values()]


def list_cases(work: Work) -> None:
    cases = _cases(work)
    results = {result.name: result for result in results_of(work, "base case", "cases") if not result.interrupted}
    write_table(work.folder, "cases", [_row(number, case, results.get(case.name)) for number, case in enumerate(cases)])
    write_table(work.folder, "case_changes", [row for case in cases for row in _change_rows(case)])
    notes = {
        name: [Note(*note) for note in result.facts["notes"]] for name, result in results.items() if not result.error
    }
    rows = [{"case_name": name} | note._asdict() for name, own in notes.items() for note in own]
    write_table(work.folder, "case_notes", rows)
    work.notes += _failures(work, results)
    work.notes += _without_effect(cases, results)
    work.notes += _beyond_base(notes)


def _row(number: int, case: Case, result: Result | None) -> dict[str, Any]:
    changes = "; ".join(f"{key}: {as_text(value)}" for key, value in case.changes.items())
    row = {"case_name": case.name, "case_number": number, "what_if": case.what_if, "changes": changes}
    return row | {"has_run": result is not None, "error": result.error if result else None}


def _change_rows(case: Case) -> Iterator[dict[str, Any]]:
    for key, value in case.changes.items():
        yield {"case_name": case.name, "key": key, "value": None if value is None else as_text(value)}


def _cases_named(names: list[str]) -> str:
    return f"the case{'s' if len(names) > 1 else ''} {listed((repr(name) for name in names), _MOST_NAMED)}"


def _failures(work: Work, results: dict[str, Result]) -> Iterator[Note]:
    by_error: dict[str, list[str]] = defaultdict(list)
    for name, result in results.items():
        if result.error:
            by_error[result.error].append(name)
    for error, names in by_error.items():
        yield Note("case_failed", f"Nothing is published of {_cases_named(names)}. {error}", names[0])
    for result in results_of(work, "trials"):
        if result.error:
            message = f"The other cases' plans could not be tried in the case '{result.name}'. {result.error}"
            yield Note("regret_unknown", message, result.name)
    for frontier in untried_frontiers(work):
        message = (
            f"Frontier '{frontier}' has regrets only between cases that differ in fixed costs alone: the others would "
            f"take over {MOST_TRIALS:,} trials. Use fewer cases of weather, demand, limits or running costs."
        )
        yield Note("regret_unknown", message, frontier)


def _without_effect(cases: list[Case], results: dict[str, Result]) -> Iterator[Note]:
    """One case of a sweep may well be the study itself. If all are, its key is likely the wrong one."""
    digests: dict[str, set[str | None]] = defaultdict(set)
    for case in cases:
        digests[case.what_if].add(results[case.name].facts.get("results_digest") if case.name in results else None)
    base = digests.pop(BASE)
    for name, own in digests.items():
        if own == base != {None}:
            message = (
                f"What if '{name}' gives just the sites and plans of the study itself. Check that its keys are used."
            )
            yield Note("case_without_effect", message, name)


def _beyond_base(notes: dict[str, list[Note]]) -> Iterator[Note]:
    """Each kind once, in the words of the first case that has it."""
    known = {(note.code, note.subject) for note in notes.get(BASE, [])}
    found: dict[tuple[str, str | None], dict[str, str]] = defaultdict(dict)
    for name, own in notes.items():
        for note in own:
            if (note.code, note.subject) not in known:
                found[note.code, note.subject].setdefault(name, note.message)
    for (code, subject), messages in found.items():
        first, *others = messages
        alike = f" Likewise in {_cases_named(others)}." if others else ""
        yield Note(code, f"In the case '{first}': {messages[first]}{alike}", subject)
