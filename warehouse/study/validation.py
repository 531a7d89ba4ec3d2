"""Checking each key of a study on its own, and saying what is wrong with one in plain words."""

from typing import Any, Literal, get_args, get_origin

from pydantic import ValidationError

from warehouse.errors import InputError, suggest
from warehouse.study.frontiers import Frontier, FrontierKinds
from warehouse.study.schema import Origin, Study
from warehouse.study.types import Section, section_in

_REMEDIES = {
    "float": "Write a plain number such as 2500000 or 0.05, with no unit, comma or percent sign.",
    "int": "Write a whole number, with no unit or comma.",
    "date": "Write the date as YYYY-MM-DD.",
    "bool": "Write true or false.",
    "dict": "Write it as `key: value` pairs.",
    "model": "Write it as `key: value` pairs.",
    "string": "Write one piece of text, in quotes if it holds brackets or braces.",
}


def validated(data: dict[str, Any], origin: Origin, kinds: FrontierKinds) -> Study:
    """Without the rules that span several keys."""
    origin.written = data
    written = data.get("frontiers")
    if isinstance(written, dict):
        sources = list(data["sources"]) if isinstance(data.get("sources"), dict) else []
        frontiers = {name: _frontier(keys, name, sources, origin, kinds) for name, keys in written.items()}
        data = data | {"frontiers": frontiers}
    try:
        study = Study.model_validate({"name": origin.file.stem} | data)
    except ValidationError as failure:
        raise _explained(failure, Study, data, (), origin) from None
    study._origin = origin
    return study


def _frontier(written: Any, name: str, sources: list[str], origin: Origin, kinds: FrontierKinds) -> Frontier:
    """In the keys of the question that its `risk` names."""
    at = ("frontiers", name)
    stated = written if isinstance(written, dict) else {}
    risk = stated.get("risk", next(iter(kinds)))
    if not isinstance(risk, str) or risk not in kinds:
        problem = f"{risk!r:.60} is not allowed: it should be {_either([repr(each) for each in kinds])}"
        raise InputError(origin.place(*at, "risk"), problem, "Correct the value.")
    try:
        return kinds[risk].of(written, sources)
    except ValidationError as failure:
        for key, value in stated.items():
            takers = [other for other, kind in kinds.items() if _takes(kind, key, value)]
            if takers and risk not in takers:
                what = f"`{key}: {value}`" if key in kinds[risk].model_fields else f"'{key}'"
                remedy = f"Remove it, or use {_either([f'`risk: {other}`' for other in takers])}."
                raise InputError(origin.place(*at, key), f"{what} does not apply to `risk: {risk}`", remedy) from None
        raise _explained(failure, kinds[risk], written, at, origin) from None


def _takes(kind: type[Frontier], key: str, value: Any) -> bool:
    """Whether a question has this key; and if it is a choice, whether it has this one."""
    if key not in kind.model_fields:
        return False
    annotation = kind.model_fields[key].annotation
    return get_origin(annotation) is not Literal or value in get_args(annotation)


def _either(words: list[str]) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} or {words[-1]}"


def _keys_at(section: type[Section], path: tuple[str | int, ...]) -> list[str]:
    keys = (key for key in path if isinstance(key, str))  # without positions in lists
    for key in keys:
        field = section.model_fields[key]
        section = section_in(field.annotation) or section
        if get_origin(field.annotation) is dict:  # the next key is a name of the user's
            next(keys, None)
    return list(section.model_fields)


def _as_written(path: tuple[str | int, ...], written: Any) -> tuple[str, ...]:
    """Without the position of an item that stands alone in place of its list."""
    keys = []
    for key in path:
        if isinstance(written, list) and isinstance(key, int):
            written = written[key]
        elif isinstance(key, int):
            continue
        else:
            written = written.get(key) if isinstance(written, dict) else None
        keys.append(str(key))
    return tuple(keys)


def _explained(
    failure: ValidationError, section: type[Section], written: Any, at: tuple[str, ...], origin: Origin
) -> InputError:
    """The first fault of a section that stands at `at`."""
    # A misspelt key also makes the right one missing; the misspelling is the better message.
    error = min(failure.errors(), key=lambda each: each["type"] != "extra_forbidden")
    path = (*at, *_as_written(error["loc"], written))
    kind = error["type"]
    if kind == "extra_forbidden":
        remedy = suggest(path[-1], _keys_at(section, error["loc"][:-1]))
        return InputError(origin.place(*path), f"unknown key '{path[-1]}'", remedy)
    if kind == "missing":
        return InputError(origin.place(*path[:-1]), f"the key '{path[-1]}' is missing", "Add it.")
    while origin.lines and path and path not in origin.lines:  # pydantic appends the member of a union that it tried
        path = path[:-1]
    problem = f"{error['input']!r:.60} is not allowed: {error['msg'].replace('Input', 'it', 1)}"
    if kind == "less_than_equal" and error["ctx"]["le"] <= 2:
        return InputError(origin.place(*path), problem, "Write a share, such as 0.07 for 7%.")
    return InputError(origin.place(*path), problem, _REMEDIES.get(kind.split("_")[0], "Correct the value."))
