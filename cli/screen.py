"""Progress on standard error, and tables on standard output."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box, progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pipelines.drawing import charts
from warehouse.notes import Note
from warehouse.progress import Advance, Progress
from warehouse.text import printable

_QUIET_S = 20


class Screen(Progress):
    """Shows a run's progress: as bars on a terminal, and as occasional lines in a log."""

    def __init__(self) -> None:
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)

    def say(self, message: str) -> None:
        self._console.print(printable(message))

    def warn(self, note: Note) -> None:
        self._console.print(Text.assemble(("Warning: ", "yellow"), printable(str(note))))

    @contextmanager
    def task(self, label: str) -> Iterator[Advance]:
        started = time.perf_counter()
        with (self._bar if self._console.is_terminal else self._lines)(printable(label)) as advance:
            yield advance
        self.say(f"{label}: {time.perf_counter() - started:.1f} s")

    @contextmanager
    def _bar(self, label: str) -> Iterator[Advance]:
        columns = [
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
        ]
        with progress.Progress(*columns, console=self._console, transient=True, refresh_per_second=4) as bar:
            task = bar.add_task(label, total=None)
            yield lambda share: bar.update(task, total=1, completed=share)

    @contextmanager
    def _lines(self, label: str) -> Iterator[Advance]:
        """For a log file, which a bar would fill with redrawing."""
        last = time.perf_counter()

        def advance(share: float) -> None:
            nonlocal last
            if time.perf_counter() - last > _QUIET_S:
                last = time.perf_counter()
                self.say(f"{label}: {share:.0%}")

        yield advance


def print_table(columns: Sequence[str], rows: Sequence[Sequence[Any]], numeric: Sequence[bool] = ()) -> None:
    """Print rows under their headers, with `numeric` columns to the right. A wide table is never cut short."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for i, name in enumerate(columns):
        table.add_column(Text(printable(name)), justify="right" if numeric and numeric[i] else "left")
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    console = Console(width=100_000, file=sys.stdout)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def print_text_table(table: charts.Table) -> None:
    """One of the report's."""
    print_table(table.header, table.rows, [position >= table.text_columns for position in range(len(table.header))])
