"""A pool of processes that solves the nodes of one batch side by side.

A node is a few milliseconds of mostly Python, so threads would only take turns. Starting processes costs about a
second, so the pool starts only once a search has proved long, and the search goes on in this process until it is up.
A node's outcome depends on nothing but its task, so the answer is the same wherever each one is solved.
"""

import os
import signal
import tempfile
import threading
import time
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path

import joblib
from joblib.externals.loky.backend import get_context
from threadpoolctl import threadpool_limits

from pipelines.optimize.solver.node_solver import NodeSolver, Outcome, Task

_START_AFTER_S = 2.0  # of CPU time, so that a busy machine does not look like a long search
_MAX_PROCESSES = 8  # a batch has 16 nodes of uneven cost, so more would mostly wait


class NodePool(ExitStack):
    """Solves batches of tasks on up to `cores` cores, by default all. Use it in a `with`, which ends its processes."""

    def __init__(self, node_solver: NodeSolver, scratch: Path | None = None, cores: int | None = None) -> None:
        super().__init__()
        self._node_solver, self._scratch = node_solver, scratch
        self._processes = min(cores or joblib.cpu_count(), _MAX_PROCESSES)
        self._solving_s = 0.0
        self._warm_ups: list[Future[None]] = []

    def solve(self, tasks: list[Task]) -> list[Outcome]:
        """The outcome of each task, in order."""
        try:
            if self._processes > 1 and not self._warm_ups and self._solving_s > _START_AFTER_S:
                self._start()
            if len(tasks) > 1 and self._is_ready():
                return list(self._executor.map(partial(_solve, self._file), tasks))
        except BrokenExecutor:  # a process died, perhaps for want of memory, so the rest of the search stays here
            self._processes = 1
        started = time.thread_time()
        outcomes = [self._node_solver(task) for task in tasks]
        self._solving_s += time.thread_time() - started
        return outcomes

    def _is_ready(self) -> bool:
        return self._processes > 1 and any(warm_up.done() for warm_up in self._warm_ups)

    def _start(self) -> None:
        """Write the problem to a file that every process maps, so that its arrays are in memory only once more."""
        folder = self.enter_context(tempfile.TemporaryDirectory(dir=self._scratch, ignore_cleanup_errors=True))
        self._file = Path(folder, "node_solver.joblib")
        joblib.dump(self._node_solver, self._file)
        # Forking is unsafe beside DuckDB's threads, and "spawn" would run a user's script again in each process.
        self._executor = ProcessPoolExecutor(self._processes, get_context("loky"), _prepare_process, (os.getpid(),))
        self.callback(self._executor.shutdown, wait=False, cancel_futures=True)
        self._warm_ups = [self._executor.submit(_warm_up, self._file) for _ in range(self._processes)]


def _prepare_process(parent_id: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the search to handle
    threadpool_limits(1)
    threading.Thread(target=_exit_with_parent, args=(parent_id,), daemon=True).start()


def _exit_with_parent(parent_id: int) -> None:
    """An executor's process would wait for tasks for ever once its parent is killed."""
    while os.getppid() == parent_id:
        time.sleep(0.5)
    os._exit(1)


@cache
def _load(file: Path) -> NodeSolver:
    return joblib.load(file, mmap_mode="c")


def _warm_up(file: Path) -> None:
    _load(file)


def _solve(file: Path, task: Task) -> Outcome:
    return _load(file)(task)
