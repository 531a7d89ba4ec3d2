"""How steps tell the user what they are doing. The CLI draws it; by default it is silent."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from warehouse.notes import Note

Advance = Callable[[float], None]


class Progress:
    def say(self, message: str) -> None:
        """A line about the run."""

    def warn(self, note: Note) -> None:
        """Something that the user should know before trusting a result."""

    @contextmanager
    def task(self, label: str) -> Iterator[Advance]:
        """Long work. Call what it yields with the share that is done, from 0 to 1."""
        yield lambda share: None
