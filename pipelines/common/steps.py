"""What a step declares, and what it is given. pipelines/walk.py lists the steps and walks them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from warehouse.lake.jobs import Job
from warehouse.lake.reads import World
from warehouse.lake.results import Result
from warehouse.progress import Progress

START = "start"  # in `Step.checks`, for one that comes before every step


@dataclass(frozen=True)
class Waiting:
    """A job that cannot be looked up until another has run."""

    label: str


@dataclass(frozen=True)
class Step:
    """A part of a run. It says only which jobs there are: what each depends on is recorded as it runs."""

    name: str
    jobs: Callable[[World], Iterable[Job | Waiting]]  # each is settled before the next is asked for
    needs: tuple[str, ...] = ()  # steps that must be wholly current; a command that runs this step runs them too
    may_use: tuple[str, ...] = ()  # the same, but the step goes on with whichever of their results are current
    # Checks to run after the earlier step named, so that a mistake is reported before the long steps between.
    checks: Mapping[str, Callable[[World], None]] = field(default_factory=dict)
    announce: Callable[[World, Progress], None] | None = None  # says what it is about to do, before its first job
    tell: Callable[[World, Result, Progress], None] | None = None  # says what a job has found, as soon as it is made
    is_parallel: bool = False  # its jobs need nothing of each other, so other processes or a cluster may take some
    needs_memory: bool = False  # its jobs are a run's peak, so no idle process is kept beside them
    precedes_searches: bool = False  # its jobs make most frontiers stale, so workers get ready beside them
