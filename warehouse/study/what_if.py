"""The cases that a study's `what_if` names."""

import json
from collections import Counter
from itertools import product
from math import prod
from typing import Any, NamedTuple

from warehouse.errors import InputError
from warehouse.study.changes import Changes
from warehouse.study.schema import Study

BASE = "base"  # the case that is the study itself
MOST_CASES = 500


class Case(NamedTuple):
    name: str
    what_if: str  # the entry that it comes from
    changes: Changes


def as_text(value: Any) -> str:
    """A value as one would write it on a line of a study."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {as_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_text, value)) + "]"
    return value if isinstance(value, str) else json.dumps(value)


def cases_of(study: Study) -> dict[str, Case]:
    """By name, without the base. A sweep's cases are named after its values, as in `wind_cost=0.8`."""
    return {case.name: case for case in _cases(study)}


def _cases(study: Study) -> list[Case]:
    cases = []
    for name, entry in study.what_if.items():
        swept = {key: values for key, values in entry.items() if isinstance(values, list)}
        for chosen in product(*swept.values()):
            words = [as_text(value) for value, values in zip(chosen, swept.values(), strict=True) if len(values) > 1]
            changes = entry | dict(zip(swept, chosen, strict=True))
            cases.append(Case(f"{name}={','.join(words)}" if words else name, name, changes))
    return cases


def check_what_if(study: Study) -> None:
    """All but what each case makes of the study."""
    count = 0
    for name, entry in study.what_if.items():
        place = study.place("what_if", name)
        if name == BASE:
            raise InputError(place, f"'{BASE}' is the name of the study itself", "Give this case another.")
        if not entry:
            raise InputError(place, "this case changes nothing", "Give it keys, as in `{frontiers.firm.alpha: 0.1}`.")
        for key, values in entry.items():
            if values == []:
                remedy = "List some values. `null` removes the key."
                raise InputError(study.place("what_if", name, key), "an empty list makes no case", remedy)
        count += prod(len(values) for values in entry.values() if isinstance(values, list))
        if count > MOST_CASES:
            problem = f"this brings the study to {count:,} cases, and the limit is {MOST_CASES}"
            raise InputError(place, problem, "List fewer values: the lists of one case multiply.")
    cases = _cases(study)
    counts = Counter(case.name for case in cases)
    for case in cases:
        if counts[case.name] > 1:
            problem = f"two cases are called '{case.name}'"
            raise InputError(study.place("what_if", case.what_if), problem, "List each value once.")
