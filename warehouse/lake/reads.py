"""What a job reads is its fingerprint.

A job reaches the study, the user's files and earlier results only through readers. A reader is a function of the
`World` and of a few plain arguments, and each call is recorded with a digest of what it returned. A stored result is
current if the same calls still return the same.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Concatenate, Generic, NamedTuple, ParamSpec, Protocol, TypeVar

from warehouse.errors import InputError
from warehouse.lake.fingerprints import FileDigests, digest
from warehouse.side_files import with_side_files
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    from warehouse.lake.results import Result
    from warehouse.study.schema import Study

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


@dataclass
class World:
    """All that there is to read: the study, and the current results of the steps so far."""

    study: "Study"
    workspace: Workspace
    digests: FileDigests
    results: dict[str, list["Result"]] = field(default_factory=dict)  # by step
    is_whole: bool = True  # whether every job so far has its result, and none was cut short
    base: "World | None" = None  # for a case of `what_if`, the world of the study itself

    def results_of(self, *steps: str) -> list["Result"]:
        return [result for step in steps for result in self.results.get(step, [])]

    def named(self, kind: str) -> dict[str, "Result"]:
        """Of the jobs whose labels begin with this."""
        return {result.name: result for result in self.all_results() if result.step == kind}

    def all_results(self) -> list["Result"]:
        return self.results_of(*self.results)

    def result(self, kind: str, name: str) -> "Result | None":
        """Of the job with this label. None if that is stale and was not run."""
        return next((result for result in self.all_results() if (result.step, result.name) == (kind, name)), None)


class Read(NamedTuple):
    reader: str  # as "module:name"
    arguments: str  # as JSON
    digest: str  # of what it returned
    has_files: bool = False  # whether that held files of the user's


class HasReads(Protocol):
    @property
    def reads(self) -> "Reads": ...


class Reader(Generic[_Arguments, _Value]):
    """A job calls it with its `Work` in place of the world. `peek` reads without a job, and so without a record."""

    def __init__(self, peek: Callable[Concatenate[World, _Arguments], _Value], label: Callable[..., str]) -> None:
        self.peek = peek
        self.label = label
        self.name = f"{peek.__module__}:{peek.__name__}"

    def __call__(self, work: HasReads, *arguments: _Arguments.args, **unused: _Arguments.kwargs) -> _Value:
        return work.reads.read(self, arguments)


def reader(
    label: str | Callable[..., str],
) -> Callable[[Callable[Concatenate[World, _Arguments], _Value]], Reader[_Arguments, _Value]]:
    """Makes a reader. `label` is what `offing status` calls it, and may have a `{}` for each argument."""
    return lambda peek: Reader(peek, label.format if isinstance(label, str) else label)


class Reads:
    """The record of one running job."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._found: dict[tuple[str, str], tuple[Any, Read]] = {}
        self._guards = ExitStack()

    def read(self, reader: Reader, arguments: tuple) -> Any:
        key = (reader.name, json.dumps(arguments))
        if key not in self._found:
            value = reader.peek(self._world, *json.loads(key[1]))  # with the arguments that a later run will have
            files: list[Path] = []
            value_digest = digest(_plain(value, self._world.digests, files))
            self._found[key] = (value, Read(*key, value_digest, bool(files)))
            if files:
                self._guards.enter_context(self._world.digests.unchanged(files, self._world.digests.of(files)))
        return self._found[key][0]

    def __iter__(self) -> Iterator[Read]:
        return (read for _, read in self._found.values())

    def check_files(self) -> None:
        """Refuses the job's result if a file has changed since it was first read."""
        self._guards.close()


def _plain(value: Any, digests: FileDigests, files: list[Path]) -> Any:
    """The value as JSON has it. A file counts by its name and contents, and is added to `files`."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Path):
        value = [value]
    if isinstance(value, list) and value and all(isinstance(item, Path) for item in value):
        read = with_side_files(value)
        files += read
        return [[file.name for file in read], digests.of(read)]
    if isinstance(value, Mapping):  # its order can matter
        return [_plain(list(value), digests, files), _plain(list(value.values()), digests, files)]
    if isinstance(value, set | frozenset):
        return sorted(value)
    if isinstance(value, list | tuple):
        return [_plain(item, digests, files) for item in value]
    return getattr(value, "digest", None) or repr(value)


class Replay:
    """Tells whether recorded reads would still return the same."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._digests: dict[tuple[str, str], str] = {}

    def is_same(self, read: Read) -> bool:
        """Ask in the order of reading, and stop at the first change: a later read may make sense only before that."""
        return self._digest(read.reader, read.arguments) == read.digest

    def digest_now(self, name: str, arguments: str) -> str | None:
        """Of what a reader returns, in any order. None if it asks for what is no longer there."""
        try:
            return self._digest(name, arguments)
        except (InputError, LookupError, AttributeError, TypeError):
            return None

    def _digest(self, name: str, arguments: str) -> str | None:
        key = (name, arguments)
        if key not in self._digests:
            reader = _reader_named(name)
            if reader is None:
                return None
            value = reader.peek(self._world, *json.loads(arguments))
            self._digests[key] = digest(_plain(value, self._world.digests, []))
        return self._digests[key]

    def changes(self, reads: list[Read]) -> list[str]:
        """The labels of the reads that have changed, without the keys within a section that is named."""
        labels: list[str] = []
        for read in reads:
            if self.digest_now(read.reader, read.arguments) != read.digest:
                reader = _reader_named(read.reader)
                labels.append(reader.label(*json.loads(read.arguments)) if reader else "code")
        sections = tuple(f"{label}." for label in labels)
        return [label for label in dict.fromkeys(labels) if not label.startswith(sections)]


@cache
def _reader_named(name: str) -> Reader | None:
    """The name comes from a file in the workspace, so nothing but a reader of ours is ever called."""
    if not name.startswith(("warehouse.", "pipelines.")):
        return None
    try:
        found = resolve_name(name)
    except (ImportError, AttributeError, ValueError):
        return None
    return found if isinstance(found, Reader) else None
