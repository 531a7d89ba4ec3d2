"""A piece of work, what it is given as it runs, and the readers that most jobs need."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from inspect import isfunction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from warehouse.lake.code import code_digest, library_versions
from warehouse.lake.fingerprints import digest
from warehouse.lake.reads import Reads, World, reader
from warehouse.lake.recorded_study import recorded
from warehouse.progress import Progress, Tracker
from warehouse.study.schema import Study
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    from warehouse.lake.results import Result


@dataclass(kw_only=True)
class Output(Tracker):
    """A private folder to fill, and ways to report."""

    folder: Path
    facts: dict[str, Any] = field(default_factory=dict)
    earlier: list["Result"] = field(default_factory=list)  # of the same job, newest first
    scheduler: str | None = None  # the address of a Dask cluster


class Work(Output):
    """What a running job is given. Whatever it reads through `study` or a reader is recorded in `reads`."""

    def __init__(self, job: "Job", world: World, progress: Progress, **output: Any) -> None:
        super().__init__(**output)
        self.name = job.name
        self.inputs = job.inputs
        self.start = job.start
        self.reads = Reads(world)
        self.study: Study = recorded(world.study, self.reads)
        self.workspace: Workspace = world.workspace  # only for where to write
        self.digests_of = world.digests.of
        self.say = progress.say


@dataclass(frozen=True)
class Job:
    """`run` is called with a `Work` and then the `arguments`. It is a plain function, so that it knows nothing else."""

    step: str
    name: str
    run: Callable[..., None]
    arguments: tuple[str, ...] = ()
    seed: int | None = None  # for the log
    derived: bool = False  # rebuilt from the lake at will, so kept outside it and only once
    outputs: Callable[[], dict[str, Any]] = dict  # the state of what it keeps outside its own folder, by name
    remaining: str = ""  # what is left to do, where that says more than what has changed
    is_wrap_up: bool = False  # it runs even after Ctrl-C, so that what was finished is published
    is_repeated: bool = False  # its result will do, and yet each run tries for a better one
    is_exclusive: bool = False  # it writes outside its folder, so the cases of a study take turns at it
    may_fail: bool = False  # the run goes on without it. Its result is then only an error, and is never current.
    start: "Result | None" = None  # it may go on from this, which must then change no more than its gap allows

    def __post_init__(self) -> None:
        if not isfunction(self.run) or self.run.__closure__:
            raise TypeError(f"The job {self.label} could hold values that no read records. Give it a plain function.")

    @cached_property
    def inputs(self) -> dict[str, str]:
        """Digests of what decides its result before it has read anything."""
        module = self.run.__module__
        return {
            "code": digest([code_digest(module), self.run.__name__]),
            "libraries": digest(library_versions(module)),
            "arguments": digest(self.arguments),
        }

    @property
    def label(self) -> str:
        return f"{self.step} {self.name}"


@reader("{} {}")
def result_of(world: World, kind: str, name: str) -> "Result":
    """Of an earlier job, by the two parts of its label."""
    result = world.result(kind, name)
    if result is None:
        raise KeyError(f"{kind} {name}")
    return result


@reader("results")
def results_of(world: World, *steps: str) -> "list[Result]":
    """Of these steps; without any, of all."""
    return world.results_of(*steps) if steps else world.all_results()


@reader("code")
def code_of(world: World, name: str) -> list[Any]:
    """For a job that imports "module:name" by that name, which the search for its imports cannot see."""
    module = name.partition(":")[0]
    return [code_digest(module), library_versions(module)]
