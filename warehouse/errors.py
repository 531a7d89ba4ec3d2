"""The two ways in which a run stops with a message."""

import importlib
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class InputError(Exception):
    """The user's input is at fault. Says where, what is wrong and what to do about it."""

    def __init__(self, place: object, problem: str, remedy: str) -> None:
        super().__init__(place, problem, remedy)
        self.place = str(place)
        self.problem = problem
        self.remedy = remedy

    def __reduce__(self) -> tuple:
        return InputError, (self.place, self.problem, self.remedy)

    def __str__(self) -> str:
        return f"{self.place}: {self.problem.rstrip('.')}. {self.remedy}"


class RunError(Exception):
    """A run failed for a known reason that is not the input's fault."""


def listed(names: Iterable[object], most: int = 12) -> str:
    """Names joined for a message, cut short where there are many."""
    texts = [str(name) for name in names]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return (", ".join(texts[:most]) or "none") + more


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest known one, or all of them."""
    names = {name.lower(): name for name in known}
    if not names:
        return "There are none to choose from."
    longer = [name for name in names if len(word) > 2 and name.startswith(word.lower() + "_")]
    longer = [word.lower() + "s"] if word.lower() + "s" in names else longer
    mistyped = [name for name in names if _differ_in_one_place(word.lower(), name)]
    close = longer or (mistyped if len(mistyped) == 1 else get_close_matches(word.lower(), names, n=1))
    return f"Did you mean '{names[close[0]]}'?" if close else f"Use one of: {listed(names.values(), 40)}."


def _differ_in_one_place(word: str, name: str) -> bool:
    """One wrong character in a long name is a likelier slip than a missing one, which difflib would prefer."""
    return len(word) == len(name) > 8 and sum(a != b for a, b in zip(word, name, strict=True)) == 1


def import_extra(module: str, extra: str, place: object) -> Any:
    """A heavy library that only some files need."""
    try:
        return importlib.import_module(module)
    except (ImportError, RuntimeError) as error:
        remedy = f"Install Offing with its extra '{extra}': in its folder, pip install '.[{extra}]'."
        raise InputError(place, f"this needs the package {module}, which does not load ({error})", remedy) from None
