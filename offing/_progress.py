"""A run's progress as plain lines, which a notebook and a terminal both show."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from warehouse.notes import Note
from warehouse.progress import Advance, Progress
from warehouse.text import printable


class Lines(Progress):
    def __init__(self, is_shown: bool, shows_warnings: bool = False) -> None:
        self.warnings: list[str] = []
        self._is_shown = is_shown
        self._shows_warnings = is_shown or shows_warnings

    def say(self, message: str) -> None:
        if self._is_shown:
            print(printable(message), file=sys.stderr, flush=True)

    def warn(self, note: Note) -> None:
        self.warnings.append(note.message)
        if self._shows_warnings:
            print(printable(f"Warning: {note}"), file=sys.stderr, flush=True)

    @contextmanager
    def task(self, label: str) -> Iterator[Advance]:
        started = last = time.perf_counter()
        is_live = self._is_shown and (sys.stderr.isatty() or "ipykernel" in sys.modules)

        def advance(share: float) -> None:
            nonlocal last
            if is_live and time.perf_counter() - last > 0.25:
                last = time.perf_counter()
                print(printable(f"{label}: {share:.0%}"), end="\r", file=sys.stderr, flush=True)

        yield advance
        self.say(f"{label}: {time.perf_counter() - started:.1f} s")
