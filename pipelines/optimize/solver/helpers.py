"""Other cores for the search. A node is a few milliseconds of Python, so threads would only take turns."""

import mmap
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from types import TracebackType

from threadpoolctl import threadpool_limits

from pipelines.optimize.solver.node_solver import NodeSolver, Outcome, Task

_START_AFTER_S = 0.3  # a search that ends sooner is not worth a process
_MAX_HELPERS = 7


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Helpers:
    """Solves batches of tasks, sharing them with helper processes once those are up. Results do not depend on that."""

    def __init__(self, node_solver: NodeSolver, scratch: Path | None = None, cores: int | None = None) -> None:
        self._node_solver, self._scratch = node_solver, scratch
        self._count = min((cores or usable_cores()) - 1, _MAX_HELPERS)
        self._spent_s = 0.0
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._processes: list[subprocess.Popen[bytes]] = []

    def __call__(self, tasks: list[Task]) -> list[Outcome]:
        if self._count and self._folder is None and self._spent_s > _START_AFTER_S:
            self._start()
        started = time.perf_counter()
        ready = [p for p in self._processes if self._folder and Path(self._folder.name, f"ready-{p.pid}").exists()][
            : len(tasks) - 1
        ]
        shares = [tasks[i :: len(ready) + 1] for i in range(len(ready) + 1)]
        sent = [self._send(process, share) for process, share in zip(ready, shares[1:], strict=True)]
        outcomes = [Outcome()] * len(tasks)
        outcomes[:: len(shares)] = map(self._node_solver, shares[0])
        for i, process in enumerate(ready, 1):
            outcomes[i :: len(shares)] = (sent[i - 1] and self._receive(process)) or map(self._node_solver, shares[i])
        self._spent_s += time.perf_counter() - started
        return outcomes

    def _start(self) -> None:
        """The node_solver's arrays go to a file that every helper maps, so they are in memory only once more."""
        self._folder = tempfile.TemporaryDirectory(dir=self._scratch, ignore_cleanup_errors=True)
        buffers: list[pickle.PickleBuffer] = []
        body, spans = pickle.dumps(self._node_solver, protocol=5, buffer_callback=buffers.append), []
        with Path(self._folder.name, "arrays").open("wb") as file:
            for buffer in buffers:
                file.write(bytes(-file.tell() % 64))
                spans.append((file.tell(), file.tell() + file.write(buffer.raw())))
        Path(self._folder.name, "node_solver").write_bytes(pickle.dumps((body, spans)))
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()", self._folder.name]
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3]), "OPENBLAS_NUM_THREADS": "1"}
        self._processes = [
            subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
            )
            for _ in range(self._count)
        ]

    # A helper that dies is dropped, and its share is solved here.
    def _send(self, process: subprocess.Popen[bytes], tasks: list[Task]) -> bool:
        assert process.stdin is not None
        try:
            process.stdin.write(pickle.dumps(tasks))
            process.stdin.flush()
        except OSError:
            self._drop(process)
            return False
        return True

    def _receive(self, process: subprocess.Popen[bytes]) -> list[Outcome]:
        assert process.stdout is not None
        try:
            return list(pickle.load(process.stdout))
        except (EOFError, OSError, pickle.UnpicklingError):
            self._drop(process)
            return []

    def _drop(self, process: subprocess.Popen[bytes]) -> None:
        self._processes.remove(process)
        process.kill()
        process.communicate()

    def __enter__(self) -> "Helpers":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        for process in list(self._processes):
            self._drop(process)
        if self._folder:
            self._folder.cleanup()


def serve() -> None:
    """A helper's whole life. It ends when its input closes, so it never outlives the run."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    folder = Path(sys.argv[1])
    body, spans = pickle.loads((folder / "node_solver").read_bytes())
    with (folder / "arrays").open("rb") as file:
        arrays = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY))
    node_solver = pickle.loads(body, buffers=[arrays[start:stop] for start, stop in spans])
    threadpool_limits(1)
    (folder / f"ready-{os.getpid()}").touch()
    while True:
        try:
            tasks = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        sys.stdout.buffer.write(pickle.dumps([node_solver(task) for task in tasks]))
        sys.stdout.buffer.flush()
