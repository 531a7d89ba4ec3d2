"""How steps tell the user what they are doing. The CLI draws it; by default it is silent."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from warehouse.notes import Note, Notes

Advance = Callable[[float], None]


@dataclass
class Tracker:
    """How one piece of work reports as it goes."""

    advance: Advance = lambda share: None
    notes: Notes = field(default_factory=Notes)  # shown on every run that uses its result
    interrupted: bool = False  # Ctrl-C cut it short. Its result is published, but the next run makes it again.

    def note(self, code: str, message: str, subject: str | None = None) -> None:
        self.notes.add(code, message, subject)


class Progress:
    def say(self, message: str) -> None:
        """A line about the run."""

    def warn(self, note: Note) -> None:
        """Something that the user should know before trusting a result."""

    @contextmanager
    def task(self, label: str) -> Iterator[Advance]:
        """Long work. Call what it yields with the share that is done, from 0 to 1."""
        yield lambda share: None


class Unwatched(Progress):
    """For work that goes on beside another. It has no bar of its own, and says only when it is done."""

    def __init__(self, shown: Progress) -> None:
        self._shown = shown

    @contextmanager
    def task(self, label: str) -> Iterator[Advance]:
        started = time.perf_counter()
        yield lambda share: None
        self._shown.say(f"{label}: {time.perf_counter() - started:.1f} s")
