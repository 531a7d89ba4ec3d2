"""Warnings as data. The seed note_codes.csv gives each code its level and its meaning."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol


class Note(NamedTuple):
    code: str
    message: str
    subject: str | None = None  # the name of what it is about; by default, that of the job's own source or frontier

    def __str__(self) -> str:
        """As it is printed. The code is what a study names to accept it."""
        return f"{self.message} [{self.code}]"


class Warn(Protocol):
    """Takes a warning. A message is stored with its result, so it names no line of the study."""

    def __call__(self, code: str, message: str, subject: str | None = None) -> None: ...


def ignore(code: str, message: str, subject: str | None = None) -> None:
    """For a second look at something that has been warned of, or will be."""


def prefixed(note: Warn, prefix: str) -> Warn:
    def with_prefix(code: str, message: str, subject: str | None = None) -> None:
        note(code, prefix + message, subject)

    return with_prefix


def about(subject: str, clauses: Iterable[Note]) -> Iterator[Note]:
    """Clauses such as "it has no costs" as sentences that name their subject."""
    for clause in clauses:
        yield Note(clause.code, f"'{subject}': {clause.message}.", subject)


class Notes(list[Note]):
    """Each distinct warning, in the order in which they came."""

    def add(self, code: str, message: str, subject: str | None = None) -> None:
        note = Note(code, message, subject)
        if note not in self:
            self.append(note)
