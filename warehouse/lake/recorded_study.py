"""A study as a job sees it: the same keys, properties and methods, with each use recorded.

A property or a method is recorded by what it returns, and not by the keys behind that. So a job that asks which kinds
of weather a source must give does not go stale when a technology's cost changes.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from inspect import isfunction
from typing import Any, NoReturn

from pydantic import BaseModel

from warehouse.lake.reads import Read, Reads, World, reader
from warehouse.study.schema import Study
from warehouse.study.types import Section, section_in

# From the study to a value. A text is an attribute or a name in a mapping, and a number a position in a list.
# {"call": ARGUMENTS} calls a method, and {"copy": KEYS} copies a section with some keys changed.
Route = list[Any]
_FINDERS = ("files", "files_within", "one_file")
_FOR_MESSAGES = ("place", "placer")  # these say where a key is written, which decides no result


@dataclass(frozen=True)
class _Branch:
    """Stands for a section, or for a list or mapping of them. What is in it is recorded as it is read."""

    kind: str  # section, list, mapping, method or absent


def _follow(study: Study, route: Route) -> Any:
    value: Any = study
    for step in route:
        if isinstance(step, dict):
            value = value(*step["call"]) if "call" in step else value.model_copy(update=step["copy"])
        elif isinstance(value, Section):
            if step.startswith("_") or hasattr(BaseModel, step):
                raise AttributeError(f"A job cannot use '{step}' of a section. Read its keys by name.")
            value = getattr(value, step)
        else:
            value = value[step]
    return value


def _label(route: Route) -> str:
    """Such as `sources.wind.timezone`, or `files of sources.wind.path`. Other methods go by their section."""
    if route == ["set_keys"]:
        return "the keys of --set"
    names = [str(step) for step in route if not isinstance(step, dict)]
    is_call = isinstance(route[-1], dict) and "call" in route[-1]
    if is_call and names[-1] in _FINDERS:
        return f"files of {'.'.join(route[-1]['call'])}"
    return ".".join(names[:-1] if is_call else names) or "study"


@reader(_label)
def key_at(world: World, route: Route) -> Any:
    try:
        parent = _follow(world.study, route[:-1])
        value = _follow(world.study, route)
    except LookupError:
        return _Branch("absent")
    if isinstance(value, Section):
        return _Branch("section")
    if isinstance(parent, Section) and isinstance(route[-1], str):
        if isfunction(getattr(type(parent), route[-1], None)):
            return _Branch("method")
        field = type(parent).model_fields.get(route[-1])
        if field and value is not None and section_in(field.annotation):
            return _Branch("list" if isinstance(value, list) else "mapping")
    return value


@reader(_label)
def names_at(world: World, route: Route) -> list[Any]:
    """The names in a mapping of sections, or the positions in a list of them."""
    sections = _follow(world.study, route)
    return list(sections if isinstance(sections, dict) else range(len(sections)))


def route_of(read: Read) -> Route:
    """Empty for a read of anything but the study."""
    return json.loads(read.arguments)[0] if read.reader in (key_at.name, names_at.name) else []


def recorded(study: Study, reads: Reads) -> Any:
    return _Recorded(study, reads, [])


class _View:
    def __init__(self, study: Study, reads: Reads, route: Route) -> None:
        self._study = study
        self._reads = reads
        self._route = route

    def _read(self, *steps: Any) -> Any:
        route = [*self._route, *steps]
        value = self._reads.read(key_at, (route,))
        if not isinstance(value, _Branch):
            return value
        match value.kind:
            case "section":
                return _Recorded(self._study, self._reads, route)
            case "mapping":
                return _RecordedMapping(self._study, self._reads, route)
            case "list":
                return list(_RecordedMapping(self._study, self._reads, route).values())
            case "method":
                return lambda *arguments: self._read(*steps, {"call": arguments})
        raise KeyError(route[-1])

    def __reduce__(self) -> NoReturn:
        raise TypeError("What another process read of a study would go unrecorded. Send it the values.")


class _Recorded(_View):
    """A section."""

    def __getattr__(self, name: str) -> Any:
        if name in _FOR_MESSAGES and not self._route:
            return getattr(self._study, name)
        return self._read(name)

    def model_copy(self, update: dict[str, Any]) -> "_Recorded":
        return _Recorded(self._study, self._reads, [*self._route, {"copy": update}])


class _RecordedMapping(_View, Mapping):
    def __getitem__(self, name: Any) -> Any:
        return self._read(name)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._reads.read(names_at, (self._route,)))

    def __len__(self) -> int:
        return len(self._reads.read(names_at, (self._route,)))
